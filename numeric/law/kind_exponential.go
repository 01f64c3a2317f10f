package law

import (
	"math/big"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/theory"
)

// exponential has Λ(θ) = -log(1 - θ·mean): it is a gamma law of shape 1.
type exponential struct{ *theory.Process }

func init() { builtIn(theory.Exponential, func(p *theory.Process) Law { return exponential{p} }) }

func (e exponential) Pole() float64 { return 1 / e.Mean }

func (e exponential) Phases() (Phases, bool) { return erlang(1, e.Mean) }

func (e exponential) Cumulant(float64) Cumulant {
	return Cumulant{Curve: gammaCurve{1, e.Mean}, Theta: 0.5 / e.Mean}
}

func (e exponential) EncloseCGF(p ball.Prec, theta ball.Ball) ball.Ball {
	return encloseGamma(p, 1, times(p, theta, e.Mean))
}

func (e exponential) EncloseMean(ball.Prec) ball.Ball { return ball.Float(e.Mean) }

func (exponential) Edge(side Side) *big.Rat { return edgeOfHalfLine(side) }

// EdgeCost is infinite, since an amount is never 0.
func (exponential) EdgeCost(ball.Prec, Side) ball.Ball { return ball.Inf }

func (e exponential) Streams(copies float64, random *rand.Rand) ([]Stream, error) {
	return pooled(distuv.Gamma{Alpha: copies, Beta: 1 / e.Mean, Src: random}.Rand)
}
