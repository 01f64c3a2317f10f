package queue

import (
	"math"
	"math/big"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/theory"
)

// mostUnits caps the length of a list of masses.
const mostUnits = 1 << 13

var errUnits = declined("is capped at amounts from 0 to %d steps", mostUnits)

// masses is the law of a whole number: masses[n] is the chance of n.
type masses []float64

// plus returns the law of the sum of two independent numbers, without its masses at limit and above.
func (m masses) plus(other masses, limit int) masses {
	sum := make(masses, min(len(m)+len(other)-1, limit))
	for n, mass := range m[:min(len(m), limit)] {
		if mass > 0 {
			count := min(len(other), len(sum)-n)
			floats.AddScaled(sum[n:n+count], mass, other[:count])
		}
	}
	return sum
}

// times returns the law of the sum of some independent copies, without its masses at limit and above.
func (m masses) times(copies, limit int) masses {
	if copies == 0 {
		return masses{1}
	}
	half := m.times(copies/2, limit)
	sum := half.plus(half, limit)
	if copies%2 == 1 {
		return sum.plus(m, limit)
	}
	return sum
}

// mixed adds another law with a weight. It may reuse the memory of m.
func (m masses) mixed(weight float64, other masses) masses {
	m = append(m, make(masses, max(len(other)-len(m), 0))...)
	floats.AddScaled(m[:len(other)], weight, other)
	return m
}

// trimmed drops the last masses, as long as they are below least.
func (m masses) trimmed(least float64) masses {
	for len(m) > 1 && m[len(m)-1] < least {
		m = m[:len(m)-1]
	}
	return m
}

// tails returns, for each n, the mass above n.
func (m masses) tails() masses {
	above := make(masses, len(m))
	for n := len(m) - 2; n >= 0; n-- {
		above[n] = above[n+1] + m[n+1]
	}
	return above
}

// dot returns the mean of a function, which is 0 past the end of its values.
func (m masses) dot(values []float64) float64 {
	count := min(len(m), len(values))
	return floats.Dot(m[:count], values[:count])
}

func (m masses) mean() float64 { return floats.Sum(m.tails()) }

// poisson returns the first count masses of a Poisson law.
func poisson(mean float64, count int) masses {
	if mean == 0 {
		return masses{1}
	}
	law := make(masses, count)
	peak := int(min(mean, float64(count-1)))
	logFactorial, _ := math.Lgamma(float64(peak + 1))
	law[peak] = math.Exp(float64(peak)*math.Log(mean) - mean - logFactorial)
	for n := peak; n > 0; n-- {
		law[n-1] = law[n] * float64(n) / mean
	}
	for n := peak + 1; n < count && law[n-1] > 1e-300; n++ {
		law[n] = law[n-1] * mean / float64(n)
	}
	return law
}

// lattice is the multiples of a step. A number stands for its shortest decimal, so that 0.3 is three steps of 0.1.
type lattice struct{ step *big.Rat }

func decimal(x float64) *big.Rat {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	return exact
}

// latticeOf returns the coarsest lattice that holds some amounts.
func latticeOf(amounts []float64) lattice {
	numerator, denominator := new(big.Int), big.NewInt(1)
	for _, amount := range amounts {
		x := decimal(amount)
		numerator.GCD(nil, nil, numerator, x.Num())
		common := new(big.Int).GCD(nil, nil, denominator, x.Denom())
		denominator.Mul(denominator, x.Denom()).Quo(denominator, common)
	}
	if numerator.Sign() == 0 {
		return lattice{big.NewRat(1, 1)}
	}
	return lattice{new(big.Rat).SetFrac(numerator, denominator)}
}

// steps returns an amount in steps.
func (l lattice) steps(amount float64) float64 {
	steps, _ := new(big.Rat).Quo(decimal(amount), l.step).Float64()
	return steps
}

func (l lattice) width() float64 {
	width, _ := l.step.Float64()
	return width
}

// point returns the law of the whole steps in an amount.
func (l lattice) point(amount float64) (masses, error) {
	steps := l.steps(amount)
	if steps < 0 || steps >= mostUnits {
		return nil, errUnits
	}
	return append(make(masses, int(steps)), 1), nil
}

// walk visits a process, and each one that its definition in slots names.
func walk(p *theory.Process, visit func(*theory.Process)) {
	visit(p)
	var inner []*theory.Process
	switch d := p.Definition().(type) {
	case theory.ByCount:
		inner = []*theory.Process{d.Size}
	case theory.ByModulation:
		inner = d.Of
	case theory.ByParts:
		inner = d.Of
	}
	for _, part := range inner {
		walk(part, visit)
	}
}

// amountsOf lists the numbers that the amounts of some processes are sums of.
func amountsOf(processes ...*theory.Process) (amounts []float64) {
	for _, p := range processes {
		walk(p, func(part *theory.Process) {
			switch d := part.Definition().(type) {
			case theory.ByMasses:
				amounts = append(amounts, d.Values...)
			case theory.ByChain:
				amounts = append(amounts, d.Rates...)
			}
		})
	}
	return amounts
}
