package entropy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// slopes holds the gradient of a twist: by edge k, the mean's derivative is
// flux[k]·mean[k], and that of entropy - Price·mean is flux[k]·net[k].
type slopes struct{ flux, net, mean []float64 }

// differentiate solves Poisson's equation for the costs and the rates: speeding
// an edge up changes a stationary average by its flux times the potential's step.
// The price is netted before the solve, since across a barrier each part is huge.
func (f family) differentiate(x []float64, t Twisted, costs []float64) (slopes, bool) {
	drifts, net := slices.Clone(f.rates), slices.Clone(costs)
	floats.AddConst(-t.Mean, drifts)
	floats.AddConst(-t.Entropy, net)
	floats.AddScaled(net, -t.Price, drifts)
	c := censor(t.Moves, floats.MaxIdx(t.Law))
	netSteps, meanSteps := c.steps(net), c.steps(drifts)
	s := slopes{make([]float64, len(x)), slices.Clone(x), make([]float64, len(x))}
	for k, e := range f.edges {
		s.flux[k] = t.Law[e.from] * t.Moves[e.from][e.to]
		s.net[k] += netSteps[e.to][e.from]
		s.mean[k] = meanSteps[e.to][e.from]
	}
	return s, rounded.Finite(floats.Sum(s.flux) + floats.Sum(s.net) + floats.Sum(s.mean))
}

// blur bounds how far the rounding of each state's net cost moves a twist.
func (f family) blur(t Twisted, costs []float64) (worst float64) {
	noise := make([]float64, len(costs))
	for i, cost := range costs {
		noise[i] = rounded.Eps * (cost + math.Abs(t.Price*(f.rates[i]-t.Mean)))
	}
	steps := censor(t.Moves, floats.MaxIdx(t.Law)).steps(noise)
	for _, e := range f.edges {
		worst = max(worst, math.Abs(steps[e.to][e.from]))
	}
	return worst
}

// censored is a chain whose states were eliminated, as in the GTH algorithm, from
// the last of order to the second. Unlike an LU, it survives a nearly split chain.
type censored struct {
	order []int
	// Between positions in order: moves[k][:k] is the law of the jump from k, and
	// moves[i][k], for i < k, the rate into k.
	moves [][]float64
	outs  []float64
}

// censor works inward from both ends to the anchor, so that sums run from light states to heavy.
func censor(moves [][]float64, anchor int) censored {
	n := len(moves)
	c := censored{make([]int, n), square(n), make([]float64, n)}
	for i := range c.order {
		c.order[i] = i
	}
	slices.Reverse(c.order[:anchor+1])
	for i, from := range c.order {
		for j, to := range c.order {
			c.moves[i][j] = moves[from][to]
		}
	}
	for k := n - 1; k > 0; k-- {
		jump := c.moves[k][:k]
		c.outs[k] = floats.Sum(jump)
		floats.Scale(1/c.outs[k], jump)
		for _, row := range c.moves[:k] {
			if row[k] != 0 {
				floats.AddScaled(row[:k], row[k], jump)
			}
		}
	}
	return c
}

// steps returns h[i] - h[j] for the potential h of a reward whose mean is 0. It
// never forms h, in which the steps within a distant well would be lost.
func (c censored) steps(reward []float64) [][]float64 {
	n := len(c.order)
	gathered, steps := make([]float64, n), square(n)
	for k := n - 1; k > 0; k-- {
		gathered[k] = (gathered[k] + reward[c.order[k]]) / c.outs[k]
		for i, row := range c.moves[:k] {
			gathered[i] += row[k] * gathered[k]
		}
	}
	for k, state := range c.order {
		for j, prob := range c.moves[k][:k] {
			if prob != 0 {
				floats.AddScaled(steps[state], prob, steps[c.order[j]])
			}
		}
		for _, other := range c.order[:k] {
			steps[state][other] += gathered[k]
			steps[other][state] = -steps[state][other]
		}
	}
	return steps
}

func square(n int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, n*n), n))
}
