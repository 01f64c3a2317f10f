package expr

import (
	"encoding/xml"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

func FuzzParse(f *testing.F) {
	for _, text := range []string{
		"c = capacity; μ/α - λ/c", "if(a < b <= 2 and c != 1, -x^-2, sqrt(y))", "sum(k, 0, 3, p.rates[k]*root(x, 0, inf, x - k))", "9^9^9^9",
		"process.cgf(arrivals, 1e-3)", "pi = 2; np.exp(pi)²", "min(1, 2, 3)", "√x − ∞", "maximum(t, -1, 1, erfc(t)) + unstable",
	} {
		f.Add(text)
	}
	for text := range readings {
		f.Add(text)
	}
	scope := Scope{
		Entry: func(string) (float64, bool) { return 1, true },
		Call:  func(Call, []float64) (rounded.Value, int, error) { return rounded.Exact(1), 1, nil },
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = ParseStatement(text) // neither may panic
		_, _ = NewLets([]string{text})
		e, err := Parse(text)
		if err != nil || len(text) > 300 {
			return
		}
		again, err := Parse(e.String())
		require.NoError(t, err, e.String())
		assert.Equal(t, e.String(), again.String())
		assert.NotEmpty(t, e.LaTeX())
		assert.NoError(t, xml.Unmarshal([]byte(e.MathML("y")[0]), new(struct{})))
		program := Compile(e)
		inputs := slices.Repeat([]float64{0.75}, len(program.Variables))
		if value, err := program.Run(inputs, scope); err == nil && program.Explicit() {
			// A float64 value that is trusted lies by its enclosure.
			if exact, err := program.Ball(256, ball.Floats(inputs)); err == nil && value.Trusted() && exact.Accurate(60) && rounded.Finite(value.X) {
				assert.InDelta(t, exact.Float64(), value.X, 1e-9*math.Abs(value.X)+1e-300)
			}
		}
	})
}
