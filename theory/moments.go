package theory

import (
	"math"
	"slices"

	"github.com/ldverify/ldverify/theory/chain"
)

// MeanRate returns the long-run mean of a valid process, all copies included.
//
// Each product is rounded before it is added, so that the result has the same
// bits on a CPU that fuses the two: generated cases depend on it.
func (p *Process) MeanRate() float64 {
	total := 0.0
	p.Leaves(func(leaf *Process, copies float64) { total += float64(copies * leaf.leafMean()) })
	return total
}

func (p *Process) leafMean() float64 {
	switch p.Kind {
	case Bernoulli:
		return p.P * p.Size
	case Compound:
		return p.Rate * p.Jump.MeanRate()
	case Exponential, Gaussian:
		return p.Mean
	case Gamma:
		return p.Shape * p.Scale
	case Discrete:
		return weightedMean(p.Probs, p.Values)
	case Markov:
		return weightedMean(chain.Stationary(chain.Rescaled(p.Transitions)), p.Rates)
	case Fluid:
		return weightedMean(chain.Stationary(p.Generator), p.Rates)
	case BirthDeath:
		return weightedMean(chain.BirthDeathStationary(p.Births, p.Deaths), p.Rates)
	case OnOff:
		return weightedMean(chain.BirthDeathStationary([]float64{p.Lambda}, []float64{p.Mu}), []float64{p.Base, p.Peak})
	case MMInf:
		// Exponents are carried apart, since the mean number of calls alone may overflow.
		alpha, a := math.Frexp(p.Alpha)
		lambda, l := math.Frexp(p.Lambda)
		mu, m := math.Frexp(p.Mu)
		return math.Ldexp(alpha*(lambda/mu), a+l-m)
	default:
		return p.Rate
	}
}

func weightedMean(weights, values []float64) float64 {
	total, mass := 0.0, 0.0
	for i, w := range weights {
		total += float64(w * values[i])
		mass += w
	}
	return total / mass
}

// Support returns the least and the greatest rate that a valid process can
// sustain, either of which may be infinite. A slotted chain sustains the mean of
// its best cycle, which can fall short of its top rate.
func (p *Process) Support() (low, high float64) {
	p.Leaves(func(leaf *Process, copies float64) {
		l, h := leaf.leafSupport()
		low += float64(copies * l)
		high += float64(copies * h)
	})
	return low, high
}

func (p *Process) leafSupport() (low, high float64) {
	if amounts := p.Amounts(); amounts != nil {
		if p.Kind == Markov {
			return chain.CycleMeans(p.Transitions, p.Rates)
		}
		return slices.Min(amounts), slices.Max(amounts)
	}
	switch p.Kind {
	case Gaussian:
		return math.Inf(-1), math.Inf(1)
	case Compound:
		jumpLow, jumpHigh := p.Jump.Support()
		if jumpLow < 0 {
			low = math.Inf(-1)
		}
		if jumpHigh > 0 {
			high = math.Inf(1)
		}
		return low, high
	default:
		return 0, math.Inf(1)
	}
}

// Amounts lists what one copy can yield, or returns nil for a sum and where the
// list is not finite. Do not modify it.
func (p *Process) Amounts() []float64 {
	switch {
	case p.Kind == Constant, (p.Kind == Poisson || p.Kind == Compound) && p.Rate == 0:
		return []float64{p.Rate}
	case p.Kind == Gaussian && p.Variance == 0:
		return []float64{p.Mean}
	case p.Kind == Bernoulli && (p.P == 0 || p.P == 1):
		return []float64{p.P * p.Size}
	case p.Kind == Bernoulli:
		return []float64{0, p.Size}
	case p.Kind == OnOff:
		return []float64{p.Base, p.Peak}
	case p.Kind == Markov, p.Kind == Fluid, p.Kind == BirthDeath:
		return p.Rates
	case p.Kind == Discrete:
		var amounts []float64
		for i, prob := range p.Probs {
			if prob > 0 {
				amounts = append(amounts, p.Values[i])
			}
		}
		return amounts
	}
	return nil
}
