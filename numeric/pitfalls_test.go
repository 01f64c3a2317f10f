package numeric_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/metzler"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

// Each test here is a fault that numerical libraries have had. NaN passing a closeness
// test is in properties/claim, and the cases that each CPU draws are in properties.

// For the generator [-1 1; 1 -1] and the rates 0 and 1, the growth rate is θ/2 - 1 + sqrt(θ²/4 + 1).
func TestAMatrixExponentialWithALargeNorm(t *testing.T) {
	generator := [][]float64{{-1, 1}, {1, -1}}
	for _, c := range [][2]float64{{1e3, 1e3}, {1, 1e9}, {1e200, 1}} {
		theta, time := c[0], c[1]
		logMGF, _, _ := metzler.Exp(generator, []float64{0, 1}, theta, time).RowSums().Cumulants([]float64{0, 1})
		assert.InEpsilon(t, theta/2-1+math.Hypot(theta/2, 1), logMGF/time, 1e-6, c)
	}
	assert.InDelta(t, 0.5, metzler.Transitions(generator, 1e21)[0][1], 1e-12)
}

// ring steps from each state to the next. Its cgf is θ times the mean of its rates.
func ring(n int) *theory.Process {
	p := &theory.Process{Kind: theory.Markov}
	for i := range n {
		p.Transitions, p.Rates = append(p.Transitions, make([]float64, n)), append(p.Rates, float64(i%2))
		p.Transitions[i][(i+1)%n] = 1
	}
	return p
}

// halves is two blocks, with the rates 0 and 1, that a chain leaves once in 1e12 slots.
func halves(n int) *theory.Process {
	p := &theory.Process{Kind: theory.Markov}
	for i := range n {
		row := make([]float64, n)
		for j := range row {
			row[j] = map[bool]float64{true: 1 - 1e-12, false: 1e-12}[i%2 == j%2] * 2 / float64(n)
		}
		p.Transitions, p.Rates = append(p.Transitions, row), append(p.Rates, float64(i%2))
	}
	return p
}

func TestPeriodicAndNearlySplitChainsOfAnySize(t *testing.T) {
	for _, n := range []int{2, 32} {
		cgf, err := numeric.CGF(t.Context(), ring(n), 3)
		require.NoError(t, err)
		assert.InEpsilon(t, 1.5, cgf, 1e-12, n)
		// At so small a θ the chain is the fluid with both rates 1e-12.
		cgf, err = numeric.CGF(t.Context(), halves(n), 2e-12)
		require.NoError(t, err)
		assert.InEpsilon(t, math.Sqrt2*1e-12, cgf, 1e-10, n)
	}
}

func TestABracketThatWouldUnderflowOrMeetsNaN(t *testing.T) {
	// The product of two of these values is 0.
	root, err := solve.RootBetween(func(x float64) float64 { return 1e-200 * (x - 3) }, 0, 10)
	require.NoError(t, err)
	assert.Equal(t, 3.0, root)
	tiny, err := solve.Crossing(func(x float64) solve.Point { return solve.Point{Value: x - 1e-300} }, 1)
	require.NoError(t, err)
	assert.InEpsilon(t, 1e-300, tiny.X, 1e-14)
	_, err = solve.RootBetween(func(x float64) float64 { return (x - 3) * math.Sqrt((x-2)*(x-4)) }, 0, 10)
	assert.ErrorIs(t, err, solve.ErrNaN)
}

func TestLogSumExpWithNoWeightOnTheLargestTerm(t *testing.T) {
	value := cumulant.Of(&theory.Process{Kind: theory.Discrete, Values: []float64{0, 1, 1e6}, Probs: []float64{0.5, 0.5, 0}}).Value(1)
	assert.True(t, value.Trusted())
	assert.InEpsilon(t, math.Log((1+math.E)/2), value.X, 1e-15)
}

func TestASmallResidualFarFromTheRoot(t *testing.T) {
	root, err := solve.Crossing(func(x float64) solve.Point { return solve.Point{Value: 1e-40 * math.Log(x/1e6)} }, 1)
	require.NoError(t, err)
	assert.InEpsilon(t, 1e6, root.X, 1e-14)
}

// A fused 0.1*10 - 1 is 5.6e-17, and not 0.
func TestAFusedMultiplyAddChangesNoMean(t *testing.T) {
	net := &theory.Process{Kind: theory.Sum, Of: []*theory.Process{{Kind: theory.Gaussian, Mean: -1}, {Kind: theory.Constant, Rate: 0.1, Copies: 10}}}
	low, high := net.Support()
	assert.Equal(t, []float64{0, 0, 0}, []float64{net.MeanRate(), low, high})
}
