package cumulant

import (
	"math"
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

// Noise does not see an intermediate product that underflows or overflows. None
// can while parameters and arguments keep within these bounds and their inverses.
const (
	parameterBound = 1e60
	argumentBound  = 1e100
)

func outside(x, bound float64) bool {
	size := math.Abs(x)
	return x != 0 && !(1/bound <= size && size <= bound)
}

// hasExtremes leaves out probabilities, which are only ever weights in a sum.
func hasExtremes(leaf *theory.Process, copies float64) bool {
	scalars := []float64{copies, leaf.Rate, leaf.Size, leaf.Mean, leaf.Variance, leaf.Shape, leaf.Scale,
		leaf.Lambda, leaf.Mu, leaf.Peak, leaf.Base, leaf.Alpha}
	extreme := func(list []float64) bool {
		return slices.ContainsFunc(list, func(x float64) bool { return outside(x, parameterBound) })
	}
	return slices.ContainsFunc([][]float64{scalars, leaf.Values, leaf.Rates, leaf.Births, leaf.Deaths}, extreme) ||
		slices.ContainsFunc(leaf.Generator, extreme)
}

// vouch makes a value doubtful if it was found at an extreme scale.
func (c *CGF) vouch(v rounded.Value, arguments ...float64) rounded.Value {
	if c.extreme || slices.ContainsFunc(arguments, func(x float64) bool { return outside(x, argumentBound) }) {
		return rounded.Doubtful(v.X)
	}
	return v
}
