package expr

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMathMLKeepsTheStructure(t *testing.T) {
	for text, want := range map[string]string{
		"sqrt(mu1/2)": "<msqrt><mfrac><msub><mi>μ</mi><mn>1</mn></msub><mn>2</mn></mfrac></msqrt>",
		"(a - b)^2":   "<msup><mrow><mo>(</mo><mrow><mi>a</mi><mo>−</mo><mi>b</mi></mrow><mo>)</mo></mrow><mn>2</mn></msup>",
		"a < b":       "<mrow><mi>a</mi><mo>&lt;</mo><mi>b</mi></mrow>",
	} {
		assert.Equal(t, []string{`<math displaystyle="true">` + want + "</math>"}, MustParse(text).MathML(""))
	}
	assert.Len(t, MustParse("c = 1; if(c < 2, sum(k, 0, c, x[k]), process.cgf(p, c))").MathML("y"), 2)
}
