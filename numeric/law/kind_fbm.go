package law

import (
	"math"
	"math/big"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

// brownian is fbm with a limiting cgf. It is the Gaussian law, read in continuous time.
type brownian struct{ gaussian }

// fractional is fbm without a limiting cgf. It has a mean, a support and a cgf over each finite time.
// Each quantity of the long run refuses it by Process.CheckLimit, and its Λ decides nothing.
type fractional struct{ *theory.Process }

func init() {
	builtIn(theory.FBM, func(p *theory.Process) Law {
		if !p.HasLimit() {
			return fractional{p}
		}
		return brownian{gaussian{p}}
	})
}

func (fractional) Pole() float64 { return math.Inf(1) }

// Cumulant has the scale of one unit of time.
func (f fractional) Cumulant(float64) Cumulant {
	return Cumulant{Curve: unknownCurve{}, Theta: 1 / math.Sqrt(f.Variance)}
}

func (fractional) EncloseCGF(ball.Prec, ball.Ball) ball.Ball { return ball.Whole }

func (f fractional) EncloseMean(ball.Prec) ball.Ball { return ball.Float(f.Mean) }

func (fractional) Edge(Side) *big.Rat { return nil }

func (fractional) EdgeCost(ball.Prec, Side) ball.Ball { return ball.Inf }

// unknownCurve is a cgf about which float64 can tell nothing.
type unknownCurve struct{}

func (unknownCurve) At(float64) solve.Point { return BeyondFloat }
