package witness_test

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/internal/sample"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/witness"
	"github.com/ldverify/ldverify/theory"
)

func sources(n int) *theory.Process {
	return &theory.Process{Kind: theory.OnOff, Lambda: 1, Mu: 4, Peak: 3, Base: 1, Copies: n}
}

func sumOf(parts ...*theory.Process) *theory.Process {
	return &theory.Process{Kind: theory.Sum, Of: parts}
}

func TestExpanded(t *testing.T) {
	got, err := witness.Expanded(sources(2))
	require.NoError(t, err)
	assert.Empty(t, cmp.Diff(&theory.Process{Kind: theory.BirthDeath, Births: []float64{2, 1}, Deaths: []float64{4, 8}, Rates: []float64{2, 4, 6}}, got))
}

func TestMerged(t *testing.T) {
	still := &theory.Process{Kind: theory.BirthDeath, Rates: []float64{1e-9}, Copies: 1e9}
	got, err := witness.Merged(sumOf(sources(2), theory.ConstantRate(9), still))
	require.NoError(t, err)
	assert.Empty(t, cmp.Diff(&theory.Process{
		Kind:      theory.Fluid,
		Generator: [][]float64{{-2, 1, 1, 0}, {4, -5, 0, 1}, {4, 0, -5, 1}, {0, 4, 4, -8}},
		Rates:     []float64{12, 14, 14, 16},
	}, got))
}

func TestDenseRoutesAgreeWithTheFastOnes(t *testing.T) {
	for i := range 60 {
		s := sample.New(1, i)
		fluid := &theory.Process{Kind: theory.Fluid, Generator: s.Generator(2+s.IntN(4), 1)}
		for range fluid.Generator {
			fluid.Rates = append(fluid.Rates, 4*s.Float64())
		}
		p, theta := sumOf(fluid, sources(1+s.IntN(2))), s.Sign()*s.Decades(-1, 1)
		value, err := witness.DenseCGF(p, theta)
		require.NoError(t, err)
		assert.InEpsilon(t, cumulant.Of(p).Value(theta).X, value.X, 1e-11, p)

		_, peak := p.Support()
		capacity := p.MeanRate() + (peak-p.MeanRate())*(0.05+0.9*s.Float64())
		want, err := cumulant.Exponent(p, theory.ConstantRate(capacity))
		require.NoError(t, err)
		got, err := witness.DenseExponent(p, capacity)
		require.NoError(t, err)
		assert.InEpsilon(t, want.X, got.X, 1e-10, p)
	}
}

func TestUntruncatedReachesTheExponentOfTheCalls(t *testing.T) {
	calls := &theory.Process{Kind: theory.MMInf, Lambda: 3, Mu: 2, Alpha: 0.5}
	for _, capacity := range []float64{0.76, 1, 5} {
		got, err := witness.Untruncated(calls, capacity, func(p *theory.Process) (rounded.Value, error) {
			return cumulant.Exponent(p, theory.ConstantRate(capacity))
		})
		require.NoError(t, err)
		assert.InEpsilon(t, 4-3/capacity, got.X, 1e-11)
	}
	_, err := witness.Untruncated(calls, 1, func(p *theory.Process) (rounded.Value, error) { return rounded.Exact(p.States()), nil })
	assert.ErrorIs(t, err, theory.ErrUnsupported)
}

func TestEdgesAndCaps(t *testing.T) {
	got, err := witness.DenseExponent(sources(1), 3)
	require.NoError(t, err)
	assert.Equal(t, math.Inf(1), got.X)
	_, err = witness.DenseExponent(sources(1), 1)
	assert.ErrorIs(t, err, theory.ErrUnstable)
	_, err = witness.DenseCGF(sources(1), math.MaxFloat64)
	assert.ErrorContains(t, err, "eigensolver failed")
	_, err = witness.Expanded(sources(5000))
	assert.ErrorIs(t, err, theory.ErrUnsupported)
	for _, p := range []*theory.Process{sources(7), sources(1e15), {Kind: theory.Poisson, Rate: 1}, {Kind: theory.MMInf, Lambda: 1, Mu: 1, Alpha: 1}} {
		_, err = witness.DenseCGF(p, 1)
		assert.ErrorIs(t, err, theory.ErrUnsupported, p)
	}
}
