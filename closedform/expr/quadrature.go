package expr

import (
	"cmp"
	"math"
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

const (
	// The trapezoid's step is halved from 1 at least leastHalvings times, and at most mostHalvings.
	leastHalvings, mostHalvings = 4, 5
	// mostNode is where the nodes end, within 1e-275 of a finite end or past 1e137.
	mostNode = 6
	// mostSplits lets a few jumps of the integrand be found to the last bit.
	mostSplits = 200
	// worstQuadrature is the relative error past which an integral is taken to diverge.
	worstQuadrature = 1e-3
)

// panel is the integral over a part of the range.
type panel struct {
	low, high float64
	// sum is the integral, and mass is that of the absolute value.
	sum, mass float64
	// change is what the last halving of the step changed. Splitting the panel lessens it, but not the noise,
	// which is that of the integrand and of what lies beyond the outermost nodes.
	change, noise float64
	// doubted is the mass of the values whose noise is not known.
	doubted float64
}

// integrate returns the integral of f by the double exponential rules of Takahasi and Mori (1974), which take
// infinite limits and integrable singularities at the ends. Where they do not converge, as at a kink, the range
// is split. Like any rule that samples, it can miss a narrow spike.
//
// The result is a doubtful NaN if the integral diverges, or f is not finite inside the range.
func integrate(f func(float64) rounded.Value, low, high float64) rounded.Value {
	switch {
	case low == high:
		return rounded.Exact(0)
	case low > high:
		return floatStep(opNeg, integrate(f, high, low), rounded.Value{})
	}
	var panels []panel
	if math.IsInf(low, -1) && math.IsInf(high, 1) {
		panels = append(panels, newPanel(f, low, 0))
		low = 0
	}
	panels = append(panels, newPanel(f, low, high))
	total := totalOf(panels)
	for len(panels) <= mostSplits && !total.isSettled() {
		slices.SortFunc(panels, func(a, b panel) int { return cmp.Compare(b.change, a.change) })
		worst := panels[0]
		middle := worst.middle()
		panels[0] = newPanel(f, worst.low, middle)
		panels = append(panels, newPanel(f, middle, worst.high))
		total = totalOf(panels)
	}
	noise := total.change + total.noise + 2*rounded.Eps*total.mass
	switch {
	case !(noise <= worstQuadrature*total.mass):
		return rounded.Doubtful(math.NaN())
	case total.mass == 0, total.doubted > worstQuadrature*total.mass:
		return rounded.Doubtful(total.sum)
	}
	return withNoise(total.sum, noise+total.doubted)
}

func totalOf(panels []panel) (total panel) {
	for _, p := range panels {
		total.sum += p.sum
		total.mass += p.mass
		total.change += p.change
		total.noise += p.noise
		total.doubted += p.doubted
	}
	return total
}

// isSettled reports whether more work would not help, which is also so of NaN.
func (p panel) isSettled() bool { return !(p.change > 16*rounded.Eps*p.mass+min(p.noise, 1e-6*p.mass)) }

func (p panel) middle() float64 {
	switch {
	case math.IsInf(p.high, 1):
		return p.low + 4*max(1, math.Abs(p.low))
	case math.IsInf(p.low, -1):
		return p.high - 4*max(1, math.Abs(p.high))
	}
	return p.low/2 + p.high/2
}

// node maps the whole line onto the panel, and returns x(t) and the size of its slope.
func (p panel) node(t float64) (x, weight float64) {
	u, slope := math.Pi/2*math.Sinh(t), math.Pi/2*math.Cosh(t)
	switch {
	case math.IsInf(p.high, 1):
		return p.low + math.Exp(u), slope * math.Exp(u)
	case math.IsInf(p.low, -1):
		return p.high - math.Exp(u), slope * math.Exp(u)
	}
	// The distance from the nearer end keeps the digits that tanh would lose.
	share := 1 / (1 + math.Exp(2*math.Abs(u)))
	distance := (p.high - p.low) * share
	weight = 2 * slope * distance * (1 - share)
	if t < 0 {
		return p.low + distance, weight
	}
	return p.high - distance, weight
}

func newPanel(f func(float64) rounded.Value, low, high float64) panel {
	p := panel{low: low, high: high}
	// On each side, reach is the outermost node that has a value, and edge is its term.
	var reach, edge [2]float64
	for halvings := 0; halvings <= mostHalvings; halvings++ {
		step, before := math.Ldexp(1, -halvings), p.sum
		p.sum, p.mass, p.noise, p.doubted = p.sum/2, p.mass/2, p.noise/2, p.doubted/2
		for k := -mostNode << halvings; k <= mostNode<<halvings; k++ {
			t := float64(k) * step
			x, weight := p.node(t)
			if halvings > 0 && k%2 == 0 || x <= low || x >= high {
				continue
			}
			y, side := f(x), int(truth(k > 0))
			if !rounded.Finite(y.X*weight) && math.Abs(t) > max(1, reach[side]) {
				continue // far out, x^2*exp(-x) is Inf*0; the edge answers for what is left out
			}
			p.add(y, weight*step)
			if math.Abs(t) >= reach[side] {
				reach[side], edge[side] = math.Abs(t), math.Abs(y.X*weight)
			}
		}
		p.change = math.Abs(p.sum - before)
		if halvings >= leastHalvings && p.isSettled() {
			break
		}
	}
	p.noise += edge[0] + edge[1]
	return p
}

func (p *panel) add(y rounded.Value, weight float64) {
	p.sum += y.X * weight
	p.mass += math.Abs(y.X * weight)
	if y.Noise <= math.Abs(y.X) {
		p.noise += y.Noise * weight
	} else {
		p.doubted += math.Abs(y.X * weight)
	}
}
