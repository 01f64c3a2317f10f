package law

import (
	"math"
	"math/big"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

// gaussian has Λ(θ) = θ·mean + θ²·variance/2.
type gaussian struct{ *theory.Process }

func init() { builtIn(theory.Gaussian, func(p *theory.Process) Law { return gaussian{p} }) }

func (gaussian) Pole() float64 { return math.Inf(1) }

func (g gaussian) Motion() (drift, variance float64) { return g.Mean, g.Variance }

func (g gaussian) Cumulant(float64) Cumulant {
	return Cumulant{Curve: gaussianCurve{g.Mean, g.Variance}, Theta: 1 / math.Sqrt(g.Variance)}
}

func (g gaussian) EncloseCGF(p ball.Prec, theta ball.Ball) ball.Ball {
	square := p.Mul(theta, times(p, theta, g.Variance))
	return p.Add(times(p, theta, g.Mean), p.Div(square, ball.Float(2)))
}

func (g gaussian) EncloseMean(ball.Prec) ball.Ball { return ball.Float(g.Mean) }

func (g gaussian) Edge(Side) *big.Rat {
	if g.Variance == 0 {
		return new(big.Rat).SetFloat64(g.Mean)
	}
	return nil
}

func (gaussian) EdgeCost(ball.Prec, Side) ball.Ball { return ball.Inf }

func (g gaussian) Streams(copies float64, random *rand.Rand) ([]Stream, error) {
	return pooled(distuv.Normal{Mu: copies * g.Mean, Sigma: math.Sqrt(copies * g.Variance), Src: random}.Rand)
}

type gaussianCurve struct{ mean, variance float64 }

func (g gaussianCurve) At(theta float64) solve.Point {
	linear, square := theta*g.mean, theta*g.variance*theta/2
	if !rounded.Finite(linear + square) {
		return BeyondFloat
	}
	return solve.Point{
		Value: linear + square,
		Slope: g.mean + g.variance*theta,
		Noise: 2 * eps * (math.Abs(linear) + 2*square),
	}
}
