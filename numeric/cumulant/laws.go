package cumulant

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

var (
	outsideDomain = solve.Point{Value: math.Inf(1)}
	beyondFloat   = solve.Point{Value: math.Inf(1), Noise: math.Inf(1)}
)

// lawOf returns the law of one copy, and the order of its natural θ.
func lawOf(p *theory.Process, mean float64) (law, float64) {
	spread := 0.0
	if amounts := p.Amounts(); amounts != nil {
		if spread = slices.Max(amounts) - slices.Min(amounts); !(spread > 0) {
			return gaussian{mean: amounts[0]}, math.Inf(1)
		}
	}
	switch p.Kind {
	case theory.Bernoulli:
		return discrete{[]float64{0, p.Size}, []float64{1 - p.P, p.P}}, 1 / spread
	case theory.Discrete:
		probs := slices.DeleteFunc(slices.Clone(p.Probs), func(prob float64) bool { return prob == 0 })
		floats.Scale(1/floats.Sum(probs), probs)
		return discrete{p.Amounts(), probs}, 1 / spread
	case theory.Poisson:
		return compound{p.Rate, Of(theory.ConstantRate(1))}, 1
	case theory.Compound:
		jump := Of(p.Jump)
		return compound{p.Rate, jump}, min(jump.Theta, 1/jump.MeanSize)
	case theory.Exponential:
		return gamma{1, p.Mean}, 0.5 / p.Mean
	case theory.Gamma:
		return gamma{p.Shape, p.Scale}, 0.5 / p.Scale
	case theory.Gaussian:
		return gaussian{p.Mean, p.Variance}, 1 / math.Sqrt(p.Variance)
	case theory.MMInf:
		return calls{p.Lambda, p.Alpha / p.Mu}, 0.5 * p.Mu / p.Alpha
	case theory.OnOff:
		return onOff{p.Lambda, p.Mu, p.Base, spread}, (p.Lambda + p.Mu) / spread
	default:
		return chainLaw(p, mean, spread)
	}
}

type gaussian struct{ mean, variance float64 }

func (g gaussian) at(theta float64) solve.Point {
	linear, square := theta*g.mean, theta*g.variance*theta/2
	if !rounded.Finite(linear + square) {
		return beyondFloat
	}
	return solve.Point{Value: linear + square, Slope: g.mean + g.variance*theta, Noise: 2 * eps * (math.Abs(linear) + 2*square)}
}

// discrete has no value of probability 0, which could otherwise set the shift.
type discrete struct{ values, probs []float64 }

func (d discrete) at(theta float64) solve.Point {
	shift := math.Inf(-1)
	var excess, size, mass, moment, spread float64
	for _, v := range d.values {
		shift = max(shift, theta*v)
	}
	if !rounded.Finite(shift) {
		return beyondFloat
	}
	for i, v := range d.values {
		grown, weight := d.probs[i]*math.Expm1(theta*v), d.probs[i]*math.Exp(theta*v-shift)
		excess, size = excess+grown, size+math.Abs(grown)
		mass, moment, spread = mass+weight, moment+weight*v, spread+weight*math.Abs(theta*v)
	}
	p := solve.Point{Slope: moment / mass, Noise: 2 * eps * spread / mass}
	if excess > -0.5 && shift < 700 {
		p.Value = math.Log1p(excess)
		p.Noise += 3 * eps * size / (1 + excess)
	} else {
		p.Value = shift + rounded.Log(mass)
		p.Noise += 2 * eps * (2 + math.Abs(shift) + math.Abs(p.Value))
	}
	return p
}

type compound struct {
	rate float64
	jump *CGF
}

func (c compound) at(theta float64) solve.Point {
	jump := c.jump.At(theta)
	if math.IsInf(jump.Value, 1) {
		return jump
	}
	tilted, value := c.rate*math.Exp(jump.Value), c.rate*math.Expm1(jump.Value)
	if !rounded.Finite(tilted * jump.Slope) {
		return beyondFloat
	}
	return solve.Point{Value: value, Slope: tilted * jump.Slope, Noise: tilted*jump.Noise + 2*eps*math.Abs(value)}
}

// pastPole classifies θ by room = 1 - θ/pole. So near the pole that rounding
// could carry θ across it, float64 gives no answer.
func pastPole(room float64) (solve.Point, bool) {
	const margin = 1e-12
	if room < -margin {
		return outsideDomain, true
	}
	return beyondFloat, room < margin || math.IsInf(room, 1)
}

type gamma struct{ shape, scale float64 }

func (g gamma) at(theta float64) solve.Point {
	room := 1 - g.scale*theta
	if p, past := pastPole(room); past {
		return p
	}
	value, slope := -g.shape*math.Log1p(-g.scale*theta), g.shape*g.scale/room
	return solve.Point{Value: value, Slope: slope, Noise: 2 * eps * (math.Abs(value) + math.Abs(theta*slope))}
}

// calls is M/M/∞: Poisson arrivals of exponential volumes.
type calls struct{ rate, volume float64 }

func (c calls) at(theta float64) solve.Point {
	room := 1 - c.volume*theta
	if p, past := pastPole(room); past {
		return p
	}
	value := c.rate * c.volume * theta / room
	return solve.Point{Value: value, Slope: c.rate * c.volume / (room * room), Noise: 3 * eps * math.Abs(value) * (1 + 1/room)}
}

type onOff struct{ on, off, base, spread float64 }

// at takes the larger root of z² + (on + off - g)z - on·g, with g = θ·spread,
// in whichever form does not cancel.
func (s onOff) at(theta float64) solve.Point {
	g, coupling := theta*s.spread, 2*math.Sqrt(s.on)*math.Sqrt(s.off)
	linear, gap := s.off-g+s.on, g-s.off+s.on
	radical := math.Hypot(gap, coupling)
	z, share := (radical-linear)/2, (radical+gap)/(2*radical)
	if linear > 0 {
		z = 2 * s.on * (g / (linear + radical))
	}
	if gap < 0 {
		share = coupling / (radical - gap) * coupling / (2 * radical)
	}
	return solve.Point{
		Value: z + theta*s.base,
		Slope: s.base + share*s.spread,
		Noise: 4 * eps * (math.Abs(z) + math.Abs(g)*share + math.Abs(theta*s.base)),
	}
}
