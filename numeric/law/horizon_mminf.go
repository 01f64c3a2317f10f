package law

import (
	"math"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
)

// mmInfHorizon adds up two Poisson families of calls: those in progress at time 0, and those that come later.
// With z = (θα - μ)·t, the cgf is θαλt·∫ exp(z·s)·(1/μ + t·(1 - s)) ds over 0 < s < 1.
// No call sends for longer than t, so it is finite for every θ.
type mmInfHorizon struct {
	mmInf
	t float64
}

func (m mmInf) Over(t float64) (Horizon, error) {
	return Horizon{Curve: mmInfHorizon{m, t}, Top: math.Inf(1)}, nil
}

func (m mmInfHorizon) At(theta float64) solve.Point {
	t, tilt := m.t, theta*m.Alpha
	z := math.FMA(theta, m.Alpha, -m.Mu) * t
	moments := expMomentsAt(z)
	integral := moments.flat/m.Mu + t*moments.falling
	value := tilt * m.Lambda * t * integral
	// The noise counts what an ulp of θ or μ does through z.
	sensitivity := (math.Abs(tilt) + m.Mu) * t * ((moments.rising/m.Mu + t*moments.arched) / integral)
	point := solve.Point{
		Value: value,
		Slope: m.Alpha * m.Lambda * t * (rounded.Exp(z)/m.Mu + t*(2*moments.rising+m.Mu*t*moments.arched)),
		Noise: eps * (8 + 2*sensitivity) * math.Abs(value),
	}
	if !rounded.Finite(point.Noise) {
		return BeyondFloat
	}
	return point
}

func (m mmInf) EncloseOver(p ball.Prec, theta, t ball.Ball) (ball.Ball, error) {
	tilt, mu := times(p+64, theta, m.Alpha), ball.Float(m.Mu)
	flat, falling := encloseExpMoments(p, p.Mul(p.Sub(tilt, mu), t))
	integral := p.Add(p.Div(flat, mu), p.Mul(t, falling))
	return p.Mul(p.Mul(times(p, tilt, m.Lambda), t), integral), nil
}
