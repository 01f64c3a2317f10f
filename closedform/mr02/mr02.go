// Package mr02 holds what one paper says: M. Mandjes and A. Ridder, "A large deviations
// analysis of the transient of a queue with many Markov fluid inputs", ACM Transactions
// on Modeling and Computer Simulation 12(1), 2002. It is not a stable interface.
package mr02

import (
	"math"
	"slices"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/numeric/kit/metzler"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

// SanovDomain is that of (15) for two states: the share f starts on, and of those that
// start in state i, the share g_i is on later, where p_i is expected.
const SanovDomain = "0 < f < 1 and 0 < g0 < 1 and 0 < g1 < 1 and 0 < p0 < 1 and 0 < p1 < 1"

// The Sanov term. With f0 inside the logarithm, as printed, it gains the sum of f0·log f0.
var (
	Eq15 = &expr.Formula{
		Name: "beta", Cite: "MR02, (15), corrected", Domain: SanovDomain,
		Text: "(1 - f)*(g0*log(g0/p0) + (1 - g0)*log((1 - g0)/(1 - p0))) + f*(g1*log(g1/p1) + (1 - g1)*log((1 - g1)/(1 - p1)))",
	}
	PrintedEq15 = &expr.Formula{
		Name: "printed", Cite: "MR02, (15), as printed", Domain: SanovDomain, Uses: []*expr.Formula{Eq15},
		Text: "beta + f*log(f) + (1 - f)*log(1 - f)",
	}
)

// Model is the paper's queue.
type Model struct{ theory.Transient }

// Tilt is the solution of a Cramér problem such as (12).
type Tilt struct{ Decay, Theta, Variance float64 }

// mgfs is the column of M_i(θ; t).
func (m Model) mgfs(theta, t float64) metzler.Jet {
	return metzler.Exp(m.Generator, m.Rates, theta, t).RowSums()
}

// Cramer is the sup over θ >= 0 of θ·level - Σ shares_i·log M_i(θ; t).
func (m Model) Cramer(shares []float64, level, t float64) Tilt {
	peak := slices.Max(m.Rates)
	_, usual, spread := m.mgfs(0, t).Cumulants(shares)
	if level <= usual {
		return Tilt{}
	}
	// Nearer to the peak than this, the two terms would cancel in every digit.
	if level >= peak*t*(1-1e-9) {
		return Tilt{Decay: math.Inf(1)}
	}
	var last Tilt
	theta, err := solve.Crossing(func(theta float64) solve.Point {
		value, mean, variance := m.mgfs(theta, t).Cumulants(shares)
		last = Tilt{max(0, theta*level-value), theta, variance}
		return solve.Point{Value: mean - level, Slope: max(variance, 0), Noise: 1e-13 * level * (1 + m.Pace()*t)}
	}, min((level-usual)/spread, 100*(m.Pace()+1/t)/peak))
	if err != nil {
		return Tilt{Decay: math.Inf(1)}
	}
	last.Theta = theta.X // the last step is within the noise, and the decay is flat there
	return last
}

// Direct is I0, (12).
func (m Model) Direct(t float64) Tilt { return m.Cramer(m.Start, m.Level-m.Initial+m.Capacity*t, t) }

// Busy is (21), the cost of the last busy period from u on. asPrinted has M(θ; t) for M(θ; t - u).
func (m Model) Busy(shares []float64, u, t float64, asPrinted bool) Tilt {
	if asPrinted {
		return m.Cramer(shares, m.Level+m.Capacity*(t-u), t)
	}
	return m.Cramer(shares, m.Level+m.Capacity*(t-u), t-u)
}

// BahadurRao is the refined approximation of section 4.4.1.
func (m Model) BahadurRao(n, t float64) float64 {
	tilt := m.Direct(t)
	if math.IsInf(tilt.Decay, 1) {
		return 0
	}
	return math.Exp(-n*tilt.Decay) / (math.Sqrt(2*math.Pi*n*tilt.Variance) * tilt.Theta)
}

// fillTime is the least time in which the buffer can rise by some amount.
func (m Model) fillTime(amount float64) float64 {
	return max(amount, 0) / max(slices.Max(m.Rates)-m.Capacity, 0)
}

// OverflowTime is t*, the first time at which (12) is least. It is +Inf if there is no overflow.
func (m Model) OverflowTime() float64 {
	first := m.fillTime(m.Level - m.Initial)
	if m.Level <= m.Initial {
		return 0
	} else if math.IsInf(first, 1) {
		return first
	}
	// (12) grows without bound, so some horizon has it well above what was seen.
	horizon, least := 2*first, math.Inf(1)
	for range 60 {
		decay := m.Direct(horizon).Decay
		if least = min(least, decay); decay > 3*least && horizon*m.Pace() > 10 {
			break
		}
		horizon *= 2
	}
	best, _ := solve.Scan(func(t float64) float64 { return m.Direct(t).Decay }, first, horizon, first/4)
	return best
}

// BifurcationTime is t_b, from which on a path that empties the buffer, with the given cost, is cheaper than (12).
func (m Model) BifurcationTime(emptying func(t float64) float64) (float64, error) {
	first := m.fillTime(m.Level)
	if math.IsInf(first, 1) {
		return first, nil
	}
	time, err := solve.Crossing(func(t float64) solve.Point {
		direct, other := m.Direct(t).Decay, emptying(t)
		if math.IsInf(other, 1) {
			return solve.Point{Value: math.Inf(-1)}
		}
		// The margin settles a tie, as from an empty start, for the direct path.
		return solve.Point{Value: direct*(1-1e-11) - other - math.SmallestNonzeroFloat64, Noise: 1e-12 * min(direct, other)}
	}, 2*first+1/m.Pace())
	return time.X, err
}
