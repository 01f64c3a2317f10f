package multiplex

import (
	"math"

	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/numeric/law"
)

// clock is a part that brings one job each period. It gives f a peak at each multiple of the period,
// and a dip between two of them.
type clock struct {
	part
	period float64
	size   *law.Total
}

// envelope returns a bound on the clock's cgf that is smooth in t, and touches it once in each period.
//
// With x = Λ_size(θ) and r the fraction in t/period, the cgf is x·t/period + log(1 + r·(e^x - 1)) - r·x.
// The bound takes the greatest value of the last two terms over r.
func (c clock) envelope(t float64) law.Horizon {
	jobs := t / c.period
	return law.Horizon{Curve: envelopeCurve{c.size, jobs}, Top: jobs*c.size.High + math.Abs(c.size.High)}
}

type envelopeCurve struct {
	size *law.Total
	jobs float64
}

func (e envelopeCurve) At(theta float64) solve.Point {
	x := e.size.At(theta)
	if math.IsInf(x.Value, 1) {
		return x
	}
	height, slope := ripple(math.Abs(x.Value))
	return solve.Point{
		Value: e.jobs*x.Value + height,
		Slope: (e.jobs + math.Copysign(slope, x.Value)) * x.Slope,
		Noise: (e.jobs + 1) * (x.Noise + 4*eps*math.Abs(x.Value)),
	}
}

// ripple returns the greatest log(1 + r·(e^x - 1)) - r·x over r, and its slope in x >= 0. It is even in x.
func ripple(x float64) (height, slope float64) {
	if x < 0.05 {
		square := x * x
		return square * (1.0/8 - square*(1.0/576-square/25920)), x * (1.0/4 - square*(1.0/144-square/4320))
	}
	rest := -math.Expm1(-x)
	r := 1/x - 1/math.Expm1(x)
	return x + math.Log(rest/x) - r*x, r*x/rest - r
}
