package tail

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric/internal/joint"
	"github.com/ldverify/ldverify/numeric/internal/sample"
	"github.com/ldverify/ldverify/theory"
)

// noisyWalk returns the walk of a chain with whole rates, plus noise.
func noisyWalk(t *testing.T, transitions [][]float64, rates []float64, noise latticeLaw) *latticeWalk {
	t.Helper()
	phases, err := joint.Of(&theory.Process{Kind: theory.Markov, Transitions: transitions, Rates: rates}, exactly)
	require.NoError(t, err)
	w := &latticeWalk{moves: phases.Moves, law: phases.Law}
	for _, rate := range rates {
		w.steps = append(w.steps, latticeLaw{noise.first + int(rate), noise.masses})
	}
	return w
}

func TestSweepsAgreeWithDoubling(t *testing.T) {
	for i := range 60 {
		s := sample.New(1, i)
		p := &theory.Process{Kind: theory.Markov, Transitions: s.Transitions(1+s.IntN(4), 1)}
		for range p.Transitions {
			p.Rates = append(p.Rates, float64(s.IntN(9)))
		}
		noise := latticeLaw{-int(p.MeanRate()) - 3, []float64{0.5, 0.25, 0, 0, 0.125, 0, 0.125}}
		w := noisyWalk(t, p.Transitions, p.Rates, noise)
		blocks, err := doubleBlocks(t.Context(), w)
		require.NoError(t, err)
		sweeps, err := factorise(t.Context(), w, maxLadderWork)
		require.NoError(t, err, p)
		assert.InEpsilon(t, blocks.mean(), sweeps.mean(w.law, w.drift()), 1e-12, p)

		height := big.NewInt(int64(s.Decades(0, 2.4)))
		want, err := blocks.reach(t.Context(), height)
		require.NoError(t, err)
		got, err := sweeps.reach(t.Context(), w.law, height)
		require.NoError(t, err, p)
		assert.InDelta(t, want.Value, got.Value, 1e-11*want.Value, "%v at %v", p, height)

		far := big.NewInt(int64(s.Decades(3, 9)))
		want, err = blocks.reach(t.Context(), far)
		require.NoError(t, err)
		got, err = sweeps.reach(t.Context(), w.law, far)
		require.NoError(t, err, p)
		assert.InEpsilon(t, want.Log, got.Log, 1e-11, "%v at %v", p, far)
	}
}

func TestSweepsGiveUpRatherThanStopShort(t *testing.T) {
	leaky := latticeLaw{-1, []float64{0.75 - 1e-10, 0, 0.25}}
	for name, w := range map[string]*latticeWalk{
		"the budget":           noisyWalk(t, [][]float64{{0.5 + 1e-9, 0.5 - 1e-9}, {0.5, 0.5}}, []float64{-1, 1}, nothing()),
		"a nearly split chain": noisyWalk(t, [][]float64{{1, 1e-40}, {2e-40, 1}}, []float64{-1, 1}, nothing()),
		"mass missing":         noisyWalk(t, [][]float64{{1}}, []float64{0}, leaky),
	} {
		_, err := factorise(t.Context(), w, 1e6)
		assert.ErrorIs(t, err, errTooFine, name)
	}
}

func TestSweepsGoOnPastUnderflow(t *testing.T) {
	w := noisyWalk(t, [][]float64{{0.75, 0.25}, {0.75, 0.25}}, []float64{-1, 1}, nothing())
	sweeps, err := factorise(t.Context(), w, 1e6)
	require.NoError(t, err)
	got, err := sweeps.reach(t.Context(), w.law, new(big.Int).Lsh(big.NewInt(1), 900))
	require.NoError(t, err)
	assert.Zero(t, got.Value)
	assert.InEpsilon(t, -0x1p900*math.Log(3), got.Log, 1e-13)
}
