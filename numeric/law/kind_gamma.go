package law

import (
	"math"
	"math/big"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

// gamma has Λ(θ) = -shape·log(1 - θ·scale).
type gamma struct{ *theory.Process }

func init() { builtIn(theory.Gamma, func(p *theory.Process) Law { return gamma{p} }) }

func (g gamma) Pole() float64 { return 1 / g.Scale }

func (g gamma) Phases() (Phases, bool) { return erlang(g.Shape, g.Scale) }

func (g gamma) Cumulant(float64) Cumulant {
	return Cumulant{Curve: gammaCurve{g.Shape, g.Scale}, Theta: 0.5 / g.Scale}
}

func (g gamma) EncloseCGF(p ball.Prec, theta ball.Ball) ball.Ball {
	return encloseGamma(p, g.Shape, times(p, theta, g.Scale))
}

func (g gamma) EncloseMean(p ball.Prec) ball.Ball {
	return p.Mul(ball.Float(g.Shape), ball.Float(g.Scale))
}

func (gamma) Edge(side Side) *big.Rat { return edgeOfHalfLine(side) }

// EdgeCost is infinite, since an amount is never 0.
func (gamma) EdgeCost(ball.Prec, Side) ball.Ball { return ball.Inf }

func (g gamma) Streams(copies float64, random *rand.Rand) ([]Stream, error) {
	return pooled(distuv.Gamma{Alpha: copies * g.Shape, Beta: 1 / g.Scale, Src: random}.Rand)
}

type gammaCurve struct{ shape, scale float64 }

func (g gammaCurve) At(theta float64) solve.Point {
	room := 1 - g.scale*theta
	p, past := pastPole(room)
	if past {
		return p
	}
	value, slope := -g.shape*math.Log1p(-g.scale*theta), g.shape*g.scale/room
	return solve.Point{Value: value, Slope: slope, Noise: 2 * eps * (math.Abs(value) + math.Abs(theta*slope))}
}

func encloseGamma(p ball.Prec, shape float64, scaledTheta ball.Ball) ball.Ball {
	if ball.One.AtMost(scaledTheta) {
		return ball.Inf
	}
	return p.Mul(ball.Float(-shape), p.Log1p(scaledTheta.Neg()))
}
