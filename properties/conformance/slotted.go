package conformance

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// This file works out phase-type, modulated and correlated amounts by long sums. It solves no
// linear system and finds no eigenvalue, since the laws do.

// doublings is how often a number of steps is doubled. What is left over is of the order of 2^-doublings.
const doublings = 56

func product(a, b mat.Matrix) *mat.Dense {
	var c mat.Dense
	c.Mul(a, b)
	return &c
}

// absorption is uniformised: its chain moves at the ticks of a Poisson clock of rate q. The time of
// tick k has the transform (q/(q - θ))^k, so E[exp(θX)] is a sum over the tick that absorbs.
type absorption theory.ByPhases

func (absorption) method() string { return "a sum over the ticks of the uniformised chain" }

// entered marks the phases that the chain can be in. The sum may diverge on the others.
func (a absorption) entered() []bool {
	entered := make([]bool, len(a.Start))
	for range a.Start {
		for j, chance := range a.Start {
			entered[j] = entered[j] || chance > 0
			for i, row := range a.Moves {
				entered[j] = entered[j] || entered[i] && row[j] > 0
			}
		}
	}
	return entered
}

// tick returns the clock's rate, and the chances of the moves at one tick, times q/(q - θ).
func (a absorption) tick(theta float64) (q float64, step *mat.Dense) {
	n, entered := len(a.Start), a.entered()
	leaving := make([]float64, n)
	for i, row := range a.Moves {
		leaving[i] = floats.Sum(row[:i]) + floats.Sum(row[i+1:]) + a.Exits[i]
	}
	q = slices.Max(leaving) + 2*math.Abs(theta)
	step = mat.NewDense(n, n, nil)
	step.Apply(func(i, j int, _ float64) float64 {
		switch {
		case !entered[i]:
			return 0
		case i == j:
			return (q - leaving[i]) / (q - theta)
		}
		return a.Moves[i][j] / (q - theta)
	}, step)
	return q, step
}

// moments returns E[exp(θX)] and E[X·exp(θX)], which are +Inf if the sum diverges.
func (a absorption) moments(theta float64) (transform, moment float64) {
	n := len(a.Start)
	q, power := a.tick(theta)
	total := mat.DenseCopyOf(mat.NewDiagDense(n, slices.Repeat([]float64{1 / (q - theta)}, n)))
	for range doublings {
		total.Add(total, product(power, total))
		power = product(power, power)
		if mat.Sum(power) < 1e-30 {
			start, exits := mat.NewVecDense(n, a.Start), mat.NewVecDense(n, a.Exits)
			// The square of the sum of the powers counts the kth power k + 1 times, as the mean time of a tick does.
			mass := floats.Sum(a.Start)
			return mat.Inner(start, total, exits) / mass, mat.Inner(start, product(total, total), exits) / mass
		}
	}
	return math.Inf(1), math.Inf(1)
}

func (a absorption) cgf(theta float64) (float64, error) {
	transform, _ := a.moments(theta)
	return math.Log(transform), nil
}

func (a absorption) slope(theta float64) (float64, error) {
	transform, moment := a.moments(theta)
	if math.IsInf(transform, 1) {
		return transform, nil
	}
	return moment / transform, nil
}

func (a absorption) mean() (float64, error) { return a.slope(0) }

func (absorption) support() (low, high float64) { return 0, math.Inf(1) }

// edgeCost is infinite, since a stay in a phase has a density.
func (absorption) edgeCost(law.Side) (float64, error) { return math.Inf(1), nil }

// modulation adds up the weights of all the paths over a very long horizon.
type modulation struct {
	moves [][]float64
	of    []defined
}

func modulationOf(d theory.ByModulation) modulation {
	m := modulation{moves: d.Moves}
	for _, part := range d.Of {
		m.of = append(m.of, definitionOf(part))
	}
	return m
}

func (modulation) method() string { return "the growth of a sum over the paths of the chain" }

// pathGrowth weighs a path by its moves, and by exp(logWeights[i]) for each visit to state i. It returns the rate
// at which the total weight grows with the horizon, and the weighted mean of the amounts along a path.
func pathGrowth(moves *mat.Dense, logWeights, amounts []float64) (rate, mean float64) {
	rate = slices.Max(logWeights)
	var weights, averages mat.Dense // over the paths between two states
	weights.Apply(func(i, _ int, prob float64) float64 { return prob * math.Exp(logWeights[i]-rate) }, moves)
	averages.Apply(func(i, _ int, weight float64) float64 { return weight * amounts[i] }, &weights)
	for k := range doublings {
		total := mat.Sum(&weights)
		if !(total > 0) {
			return math.Inf(-1), math.NaN()
		}
		rate += math.Ldexp(math.Log(total), -k)
		weights.Scale(1/total, &weights)
		averages.Scale(0.5/total, &averages)
		averages.Add(product(&averages, &weights), product(&weights, &averages))
		weights.Copy(product(&weights, &weights))
	}
	return rate, mat.Sum(&averages) / mat.Sum(&weights)
}

// tilted returns the cgf and its slope.
func (m modulation) tilted(theta float64) (value, slope float64, err error) {
	n := len(m.of)
	values, slopes := make([]float64, n), make([]float64, n)
	for i, part := range m.of {
		var valueErr, slopeErr error
		values[i], valueErr = part.cgf(theta)
		if math.IsInf(values[i], 1) {
			return values[i], values[i], valueErr
		}
		slopes[i], slopeErr = part.slope(theta)
		err = cmp.Or(err, valueErr, slopeErr)
	}
	value, slope = pathGrowth(mat.NewDense(n, n, slices.Concat(m.moves...)), values, slopes)
	return value, slope, err
}

func (m modulation) cgf(theta float64) (float64, error) {
	value, _, err := m.tilted(theta)
	return value, err
}

func (m modulation) slope(theta float64) (float64, error) {
	_, slope, err := m.tilted(theta)
	return slope, err
}

func (m modulation) mean() (float64, error) { return m.slope(0) }

// atEnds returns the chain that yields each part's end, or false if one is infinite.
func (m modulation) atEnds(side law.Side) (finiteChain, bool) {
	ends := make([]float64, len(m.of))
	for i, part := range m.of {
		ends[i] = endOn(side, part)
		if math.IsInf(ends[i], 0) {
			return finiteChain{}, false
		}
	}
	return finiteChain{ByChain: theory.ByChain{Moves: m.moves, Rates: ends}}, true
}

func (m modulation) support() (low, high float64) {
	end := func(side law.Side) float64 {
		ends, isFinite := m.atEnds(side)
		if !isFinite {
			return math.Inf(int(side))
		}
		return endOn(side, ends)
	}
	return end(law.Bottom), end(law.Top)
}

// edgeCost is the decay of the paths that keep to the best walks, with each draw at its end.
func (m modulation) edgeCost(side law.Side) (float64, error) {
	logChances := make([]float64, len(m.of))
	for i, part := range m.of {
		cost, err := part.edgeCost(side)
		if err != nil {
			return 0, err
		}
		logChances[i] = -cost
	}
	ends, _ := m.atEnds(side)
	rate, _ := pathGrowth(ends.alongBestWalks(side), logChances, ends.Rates)
	return -rate, nil
}

// covariances describes a normal sum, whose cgf is θ·mean + θ²·variance/2.
type covariances theory.ByCovariance

const mostLags = 1 << 16

func (covariances) method() string { return "the variance of a long sum" }

// addedVariance returns what one more slot adds to the variance of a long sum: its own, and twice its
// covariance with each slot before it. It stops once the later half of the lags is negligible.
func (c covariances) addedVariance() (float64, error) {
	total := c.At(0)
	for first := 1; first < mostLags; first *= 2 {
		size := 0.0
		for lag := first; lag < 2*first; lag++ {
			covariance := c.At(lag)
			total += 2 * covariance
			size += math.Abs(covariance)
		}
		if first >= 16 && size <= 1e-13*total {
			return total, nil
		}
	}
	return 0, errNotSettled
}

func (c covariances) cgf(theta float64) (float64, error) {
	variance, err := c.addedVariance()
	return theta*c.Mean + theta*theta*variance/2, err
}

func (c covariances) slope(theta float64) (float64, error) {
	variance, err := c.addedVariance()
	return c.Mean + theta*variance, err
}

func (c covariances) mean() (float64, error) { return c.Mean, nil }

func (c covariances) support() (low, high float64) {
	if c.At(0) == 0 {
		return c.Mean, c.Mean
	}
	return math.Inf(-1), math.Inf(1)
}

// edgeCost is 0, since only an amount that is certain has an end.
func (covariances) edgeCost(law.Side) (float64, error) { return 0, nil }
