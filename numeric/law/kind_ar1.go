package law

import (
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

// ar1 has the cgf of a Gaussian law whose variance is the sum of the covariances: variance·(1 + phi)/(1 - phi).
type ar1 struct{ *theory.Process }

func init() { builtIn(theory.AR1, func(p *theory.Process) Law { return ar1{p} }) }

func (ar1) Pole() float64 { return math.Inf(1) }

func (a ar1) Cumulant(float64) Cumulant {
	variance := a.Variance * ((1 + a.Phi) / (1 - a.Phi))
	return Cumulant{Curve: ar1Curve{gaussianCurve{a.Mean, variance}}, Theta: 1 / math.Sqrt(variance)}
}

func (a ar1) EncloseCGF(p ball.Prec, theta ball.Ball) ball.Ball {
	phi := ball.Float(a.Phi)
	gain := p.Div(p.Add(ball.One, phi), p.Sub(ball.One, phi))
	square := p.Mul(gain, p.Mul(theta, times(p, theta, a.Variance)))
	return p.Add(times(p, theta, a.Mean), square.Scaled(-1))
}

func (a ar1) EncloseMean(ball.Prec) ball.Ball { return ball.Float(a.Mean) }

func (a ar1) Edge(side Side) *big.Rat { return gaussian(a).Edge(side) }

func (ar1) EdgeCost(ball.Prec, Side) ball.Ball { return ball.Inf }

// Streams pools the copies, whose sum has the same correlations.
func (a ar1) Streams(copies float64, random *rand.Rand) ([]Stream, error) {
	deviation := math.Sqrt(copies * a.Variance)
	fresh := math.Sqrt((1 - a.Phi) * (1 + a.Phi))
	state := random.NormFloat64()
	return pooled(func() float64 {
		state = a.Phi*state + fresh*random.NormFloat64()
		return copies*a.Mean + deviation*state
	})
}

// ar1Curve adds the noise of a variance that has been rounded.
type ar1Curve struct{ gaussianCurve }

func (a ar1Curve) At(theta float64) solve.Point {
	p := a.gaussianCurve.At(theta)
	p.Noise += eps * theta * a.variance * theta
	return p
}
