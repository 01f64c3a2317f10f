package expr

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/closedform/expr/tex"
)

func TestLaTeXHasThePrintedValue(t *testing.T) {
	for text, expected := range map[string]float64{
		`\frac{2^3/3!}{\sum_{k=0}^{3} 2^k/k!}`:                           4.0 / 19,
		`-2^{2} + \sqrt[3]{27} - \frac{1}{2}(4 - 2)`:                     -2,
		`\binom{5}{2} \prod_{k=1}^{3} \frac{1}{k}`:                       10.0 / 6,
		`\begin{cases} 1 & 2 < 1 \\ (3 - 5)^+ & \text{else} \end{cases}`: 0,
	} {
		e, err := Parse(text)
		require.NoError(t, err, text)
		value, err := Compile(e).Float(nil)
		require.NoError(t, err, text)
		assert.InDelta(t, expected, value.X, 1e-15, text)
	}
}

func TestLaTeXKnowsTheLets(t *testing.T) {
	lets, err := NewLets([]string{"lam=2", "g(x)=x+1"})
	require.NoError(t, err)
	e, err := lets.Parse(`\frac{g(5)}{lam}`)
	require.NoError(t, err)
	value, err := Compile(e).Float(nil)
	require.NoError(t, err)
	assert.Equal(t, 3.0, value.X)
}

// FuzzLaTeX checks that any text is translated or refused, and that no translation is taken for LaTeX again.
func FuzzLaTeX(f *testing.F) {
	for _, text := range []string{
		`$$E(c) := \frac{\mu^0}{\alpha} - \left|\hat\lambda_{i}'\right|. \tag{3}$$`,
		`\sum_{i,j=0}^{n} q_{ij} e^{-x} \prod_{0 \le k < n} k! \sqrt[3]{2} \binom nk`,
		`\int_0^\infty \log_2 x \,\mathrm{d}x + \lim_{x \to 0^+} \frac{d^2}{dx^2} \sup_{s \in (0, 1]} (s \wedge x)^+`,
		`\begin{cases} \infty 1_{\{x > 0\}} & \text{if } x \in \{1, 2\} \\ {a \over b} & \text{otherwise} \end{cases}`,
		`\begin{align} f(x) &\stackrel{def}{=} x \\ y &\le f(2), \text{ where } x = {\rm load} \end{align}`,
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for kind := tex.Formula; kind <= tex.Definition; kind++ {
			plain, err := tex.Translate(text, kind, nil)
			if err == nil {
				assert.NotEmpty(t, plain)
				assert.False(t, tex.Is(plain), plain)
			}
		}
		e, err := Parse(text)
		if err == nil && len(text) < 300 {
			_, err = Parse(e.String())
			assert.NoError(t, err, e.String())
		}
	})
}
