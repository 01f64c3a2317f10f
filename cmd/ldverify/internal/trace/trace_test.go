package trace

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/properties/estimate"
	"github.com/ldverify/ldverify/theory"
)

func write(t testing.TB, amounts []float64) string {
	var text []byte
	for _, x := range amounts {
		text = append(strconv.AppendFloat(text, x, 'g', -1, 64), '\r', '\n')
	}
	name := filepath.Join(t.TempDir(), "trace")
	require.NoError(t, os.WriteFile(name, text, 0o600))
	return name
}

func TestATraceThatOutgrowsMemoryIsGoneThroughWholeEachTime(t *testing.T) {
	amounts := make([]float64, 2*heldValues+7)
	for i := range amounts {
		amounts[i] = float64(i)
	}
	file, err := Read(t.Context(), write(t, amounts), Options{})
	require.NoError(t, err)
	defer file.Close()
	for range 2 {
		var seen []float64
		require.NoError(t, file.Each(t.Context(), func(x float64) { seen = append(seen, x) }))
		assert.True(t, slices.Equal(amounts, seen))
	}
}

func BenchmarkTrace(b *testing.B) {
	for _, size := range []struct{ lines, states int }{{1e5, 8}, {1e6, 8}, {1e7, 8}, {1e5, 100}} {
		b.Run(fmt.Sprintf("lines=%d/states=%d", size.lines, size.states), func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 1))
			amounts := make([]float64, size.lines)
			level := 0.0
			for i := range amounts {
				level = 0.7*level + 300*random.ExpFloat64()
				amounts[i] = math.Round(level)
			}
			name := write(b, amounts)
			question := estimate.Question{Service: theory.ConstantRate(1300), Buffer: 10_000, M: 3, States: size.states}
			for b.Loop() {
				file, err := Read(b.Context(), name, Options{})
				require.NoError(b, err)
				trace, err := estimate.NewTrace(b.Context(), file.Each)
				require.NoError(b, err)
				_, err = trace.Answer(b.Context(), question)
				require.NoError(b, err)
				file.Close()
			}
		})
	}
}
