package posterior

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/perron"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
)

// The log of a state's tilt is kept between these. Below, the state is as good as never
// visited; above, the chain is far from any minimum.
const leastTilt, greatestTilt = -650, 300

// search holds one problem and its workspaces. Matrices are flat, by rows.
type search struct {
	ctx                              context.Context
	n                                int
	counts, totals, empirical, rates []float64
	service                          *cumulant.CGF
	// scale is the order of θ, and zero a θ that is 0 to within rounding.
	weight, scale, zero float64

	dense                    *perron.Dense
	tilts, left, right, rise []float64
	last                     struct{ theta, value, slope float64 }

	best  *point
	found []*point
	// unstable holds chains past the edge of stability that a descent ran into.
	unstable [][]float64
}

// point is a chain, with the objective and its slope. Apart from D, moving a row's
// probability from the best state to state j raises the objective at the rate pull[i]·gap[j].
type point struct {
	p, pull, gap, right []float64
	theta, value, cost  float64
}

func (x *point) usable() bool { return x.pull != nil }

var nowhere = &point{value: math.Inf(1)}

func newSearch(ctx context.Context, f Fit) *search {
	n := len(f.Rates)
	s := &search{
		ctx: ctx, n: n, counts: slices.Concat(f.Counts...), rates: f.Rates, service: cumulant.Of(f.Service), dense: perron.NewDense(n), best: nowhere,
		tilts: make([]float64, n), left: make([]float64, n), right: make([]float64, n), rise: make([]float64, n),
	}
	s.empirical = slices.Clone(s.counts)
	for row := range slices.Chunk(s.empirical, n) {
		s.totals = append(s.totals, floats.Sum(row))
	}
	s.normalise(s.empirical)
	if s.scale = min(1/(slices.Max(f.Rates)-slices.Min(f.Rates)), s.service.Theta); math.IsInf(s.scale, 1) {
		s.scale = 1
	}
	s.zero = 1e-14 * s.scale
	return s
}

func (s *search) normalise(p []float64) []float64 {
	for row := range slices.Chunk(p, s.n) {
		floats.Scale(1/floats.Sum(row), row)
	}
	return p
}

// between returns from + t·(to - from).
func (s *search) between(from, to []float64, t float64) []float64 {
	p := make([]float64, len(from))
	for i, x := range from {
		p[i] = x + t*(to[i]-x)
	}
	return p
}

// excess returns x/y - 1 - log(x/y), which is never negative and keeps its digits near x = y.
func excess(x, y float64) float64 {
	switch d := (x - y) / y; {
	case math.Abs(d) < 0.01:
		return d * d * (1.0/2 - d*(1.0/3-d*(1.0/4-d*(1.0/5-d*(1.0/6-d*(1.0/7-d*(1.0/8-d/9)))))))
	case d < -0.5:
		return d - rounded.Log(x/y)
	default:
		return d - math.Log1p(d)
	}
}

// cost returns D(p), as a sum of terms that are not negative.
func (s *search) cost(p []float64) (total float64) {
	for k, count := range s.counts {
		if count > 0 {
			total += count * excess(p[k], s.empirical[k])
		} else {
			total += s.totals[k/s.n] * p[k]
		}
	}
	return total
}

// growth returns Λ_A(θ, p) + Λ_B(-θ).
func (s *search) growth(p []float64, theta float64) solve.Point {
	return s.growthTo(p, theta, math.NaN())
}

// growthTo has few digits while the exp of growth, less 1, is far from a level.
func (s *search) growthTo(p []float64, theta, level float64) solve.Point {
	beyond, served := solve.Point{Value: math.Inf(1), Noise: math.Inf(1)}, s.service.At(-theta)
	for i, rate := range s.rates {
		log := max(theta*rate+served.Value, leastTilt)
		if !(log < greatestTilt) {
			return beyond
		}
		if s.dense.RowSums[i] = math.Expm1(log); log > -0.5 {
			s.tilts[i] = 1 + s.dense.RowSums[i]
		} else {
			s.tilts[i] = math.Exp(log)
		}
		floats.ScaleTo(s.dense.Off[i*s.n:(i+1)*s.n], s.tilts[i], p[i*s.n:(i+1)*s.n])
	}
	root := s.dense.Beside(level, math.Expm1(s.last.value+s.last.slope*(theta-s.last.theta)))
	if perron.Clears(root, level) && !perron.Clears(root, -1) {
		root = s.dense.Root(root.X) // its log would be in doubt
	}
	if !rounded.Finite(root.Noise) {
		return beyond
	}
	value := math.Log1p(max(root.X, rounded.Eps-1))
	s.last.theta, s.last.value, s.last.slope = theta, value, floats.Dot(s.dense.Weights, s.rates)-served.Slope
	return solve.Point{Value: value, Slope: s.last.slope, Noise: min(root.Noise/math.Abs(1+root.X), 1) + 2*served.Noise}
}

// sloped returns the point of the chain that growth last saw, with the slope of -price·growth.
func (s *search) sloped(p []float64, price float64) *point {
	s.dense.Vectors(s.left, s.right, s.rise)
	memory := make([]float64, 3*s.n)
	x := &point{p: p, theta: s.last.theta, pull: memory[:s.n], gap: memory[s.n : 2*s.n], right: memory[2*s.n:]}
	top, scale := slices.Max(s.rise), price*math.Exp(-s.last.value)
	for i := range x.pull {
		x.pull[i], x.gap[i], x.right[i] = scale*s.left[i]*s.tilts[i], top-s.rise[i], s.right[i]
	}
	if !rounded.Finite(floats.Sum(memory)) {
		return nowhere
	}
	return x
}

// priced evaluates weight·θ*(p) + D(p) for a stable chain whose θ* is finite.
func (s *search) priced(p []float64, guess float64) *point {
	stable := false
	theta := solve.LargestRoot(func(theta float64) solve.Point {
		if !stable && theta < guess/4 {
			if stable = s.growth(p, s.zero).Value < 0; !stable {
				s.unstable = append(s.unstable[:min(len(s.unstable), 2)], p)
				return solve.Point{Value: math.NaN()}
			}
		}
		at := s.growthTo(p, theta, 0)
		stable = stable || at.Value < 0
		return at
	}, guess)
	if !rounded.Finite(theta.Noise) || !(s.last.slope > 0) {
		return nowhere
	}
	x := s.sloped(p, s.weight/s.last.slope)
	if x.usable() {
		x.theta, x.cost = theta.X, s.cost(p)
		x.value = s.weight*theta.X + x.cost
	}
	return x
}

// restored moves p along the ray from the empirical chain until growth at θ is 0, and
// evaluates D there. That makes the constrained problem one without constraints.
func (s *search) restored(p []float64, theta float64) *point {
	end := math.Inf(1)
	for k, q := range s.empirical {
		if p[k] < q {
			end = min(end, q/(q-p[k]))
		}
	}
	if math.IsInf(end, 1) {
		return nowhere
	}
	var x *point
	var slope float64
	ray := floats.SubTo(make([]float64, len(p)), p, s.empirical)
	t, err := solve.Crossing(func(t float64) solve.Point {
		if t >= end {
			return solve.Point{Value: math.Inf(1), Noise: math.Inf(1)}
		}
		moved := s.normalise(s.between(s.empirical, p, t))
		at := s.growth(moved, theta)
		if x = s.sloped(moved, 1); !x.usable() || !rounded.Finite(at.Noise) {
			return solve.Point{Value: math.NaN()}
		}
		slope = 0
		for i, pull := range x.pull {
			slope -= pull * floats.Dot(x.gap, ray[i*s.n:(i+1)*s.n])
		}
		return solve.Point{Value: at.Value, Slope: slope, Noise: at.Noise + 4*rounded.Eps*t*math.Abs(slope)}
	}, min(1, 0.999*end))
	if err != nil || !rounded.Finite(t.Noise) || !(slope > 0) {
		return nowhere
	}
	rising := 0.0 // the slope of D along the ray
	for k, q := range s.empirical {
		if q > 0 {
			rising += s.totals[k/s.n] * (x.p[k] - q) / x.p[k] * ray[k]
		} else {
			rising += s.totals[k/s.n] * p[k]
		}
	}
	floats.Scale(rising/slope, x.pull)
	x.cost = s.cost(x.p)
	// The tangent takes up what is left of growth. Beside an entry that is nearly 0, D is too steep for a tangent.
	if x.value = x.cost - rising/slope*s.last.value; x.value < 0.999*x.cost {
		x.value = x.cost
	}
	return x
}
