package tail

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/theory"
)

func sumOf(parts ...*theory.Process) *theory.Process {
	return &theory.Process{Kind: theory.Sum, Of: parts}
}

func copiesOf(p *theory.Process, copies int) *theory.Process {
	all := p.Clone()
	all.Copies = copies
	return all
}

// writtenOut returns a sum of n equal parts that share no memory.
func writtenOut(p *theory.Process, n int) *theory.Process {
	return sumOf(slices.Repeat([]*theory.Process{p}, n)...).Clone()
}

var (
	threeLevels = &theory.Process{
		Kind: theory.Fluid, Rates: []float64{0, 1, 3}, Generator: [][]float64{{-1, 1, 0}, {1, -2, 1}, {2, 1, -3}},
	}
	twoSlotLevels = &theory.Process{
		Kind: theory.Markov, Rates: []float64{0, 2}, Transitions: [][]float64{{0.9, 0.1}, {0.3, 0.7}},
	}
)

func TestEqualPartsAreLumped(t *testing.T) {
	source := &theory.Process{Kind: theory.OnOff, Lambda: 1, Mu: 2, Peak: 1}
	near := source.Clone()
	near.Peak += 0x1p-52
	arrivals := sumOf(copiesOf(source, 2), near, copiesOf(sumOf(source, threeLevels), 3), writtenOut(source, 10000))
	var copies []float64
	for _, p := range partsOf(arrivals, sumOf(source, source)) {
		copies = append(copies, p.sign*p.copies)
	}
	assert.Equal(t, []float64{10005, 1, 3, -2}, copies)
}

// Twelve parts that were not lumped would be past the limit of states.
func TestASumOfEqualPartsHasTheTailOfCopies(t *testing.T) {
	for _, source := range []*theory.Process{threeLevels, twoSlotLevels} {
		service := theory.ConstantRate(14)
		want, err := Probability(t.Context(), copiesOf(source, 12), service, 2, 0.1)
		require.NoError(t, err)
		got, err := Probability(t.Context(), writtenOut(source, 12), service, 2, 0.1)
		require.NoError(t, err)
		assert.Equal(t, want.Value, got.Value)
		assert.Positive(t, got.Value)
	}
}

// BenchmarkEqualParts shows that a sum takes the time of copies.
func BenchmarkEqualParts(b *testing.B) {
	forms := map[string]*theory.Process{"sum": writtenOut(threeLevels, 5), "copies": copiesOf(threeLevels, 5)}
	for name, arrivals := range forms {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := Probability(b.Context(), arrivals, theory.ConstantRate(6.5), 2, 0.1)
				require.NoError(b, err)
			}
		})
	}
}
