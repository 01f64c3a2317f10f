package expr

import (
	"math"
	"math/rand"
	"strings"
	"testing"

	"github.com/leanovate/gopter"
	"github.com/leanovate/gopter/gen"
	"github.com/leanovate/gopter/prop"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric/kit/ball"
)

type point map[string]float64

func (at point) inputs(p *Program) (inputs []float64) {
	for _, name := range p.Variables {
		inputs = append(inputs, at[name])
	}
	return inputs
}

func (at point) enclose(e *Expr, prec ball.Prec) ball.Ball {
	p := Compile(e)
	b, _ := p.Ball(prec, ball.Floats(at.inputs(p)))
	return b
}

// randomExpr draws over x and y, with the given operators.
func randomExpr(r *rand.Rand, depth int, ops ...operator) *Expr {
	if depth == 0 || r.Intn(6) == 0 {
		return MustParse([]string{"x", "y", "x", "y", "1", "2", "0.5", "3"}[r.Intn(8)])
	}
	next := func() *Expr { return randomExpr(r, depth-1, ops...) }
	switch op := ops[r.Intn(len(ops))]; op {
	case opIf:
		return apply(op, apply(opLess+operator(r.Intn(4)), next(), next()), next(), next())
	case opPow:
		return apply(op, next(), MustParse([]string{"2", "3", "-1", "0.5", "y"}[r.Intn(5)]))
	case opAdd, opSub, opMul, opDiv, opMin, opMax:
		return apply(op, next(), next())
	default:
		return apply(op, next())
	}
}

var (
	smoothOps = []operator{opAdd, opSub, opMul, opDiv, opPow, opNeg, opSqrt, opExp, opLog, opLog10, opLog2, opExpm1, opLog1p}
	allOps    = append([]operator{opAbs, opMin, opMax, opIf}, smoothOps...)
)

// forRandom checks a property on many seeds, each of which gives a source and a point.
func forRandom(t *testing.T, runs int, holds func(r *rand.Rand, at point) bool) {
	t.Helper()
	parameters := gopter.DefaultTestParametersWithSeed(1)
	parameters.MinSuccessfulTests = runs
	properties := gopter.NewProperties(parameters)
	properties.Property(t.Name(), prop.ForAllNoShrink(func(seed int64) bool {
		r := rand.New(rand.NewSource(seed))
		return holds(r, point{"x": 3 * r.NormFloat64(), "y": 3 * r.NormFloat64()})
	}, gen.Int64()))
	properties.TestingRun(t)
}

func TestEvaluation(t *testing.T) {
	for text, want := range map[string]float64{
		"-x^2 + 2**-1":                           -8.5,
		"2^3^2":                                  512,
		"12/x/2 - 1 - 1":                         0,
		"λ − μ×2":                                -9,
		"mu = 1; mu = mu + 1; mu + params.mu":    9,
		"ρ₀ = x²; √ρ₀":                           3,
		"E = x + 1":                              4,
		"pi = 0.25; 4*pi":                        1,
		"if(1 < x <= 3 and x != 2, 1, 2)":        1,
		"if(x > 4 or x == 3, -inf, 0)":           math.Inf(-1),
		"if(x > 0, 1, log(-1))":                  1,
		"min(x, 2, 5) + max(1, abs(-x))":         5,
		"np.sqrt(4) + math.pow(2, 3) + ln(1)":    10,
		"log10(1e3) + log2(8) + expm1(log1p(0))": 6,
	} {
		e, err := Parse(text)
		require.NoError(t, err, text)
		at, p := point{"x": 3, "lambda": 5, "mu": 7}, Compile(e)
		got, err := p.Float(at.inputs(p))
		require.NoError(t, err)
		assert.True(t, got.X == want || math.Abs(got.X-want) < 1e-14, "%s gives %v", text, got.X)
		assert.Equal(t, want, at.enclose(e, 128).Float64(), text)
	}
}

func TestParseErrorsNameTheirColumn(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "column 1: expected a number",
		"(x + 1":                   `column 7: expected ")"`,
		"2x":                       "column 2: expected an operator",
		"λ*$":                      "column 3: unexpected character",
		"mu(1 - x)":                `column 1: "mu" is no function`,
		"if(x, 1, 2)":              "column 4: expected a condition",
		"1 + (x < 2)":              "column 5: expected a number",
		"sqrt(1, 2)":               "takes 1 argument",
		"inf = 2; 3":               "cannot be defined",
		"1e99999999999999999999":   "past the limit",
		strings.Repeat("(", 1000):  "nested past the limit",
		strings.Repeat("x+", 1e6):  "past the limit",
		strings.Repeat("-", 10000): "nested past the limit",
	} {
		_, err := Parse(text)
		assert.ErrorContains(t, err, want, "%.20s", text)
	}
}

func TestDefinitionsDoNotBlowUp(t *testing.T) {
	e := MustParse(strings.Repeat("x = x + x; ", 500) + "x")
	assert.Equal(t, math.Ldexp(1, 500), point{"x": 1}.enclose(e.Derivative("x"), 64).Float64())
}

func TestLaTeX(t *testing.T) {
	assert.Equal(t, `\frac{\mu}{\alpha} - \left(\lambda + 1\right)^{2} \, \sqrt{x}`, MustParse("mu/alpha - (lambda + 1)^2*sqrt(x)").LaTeX())
	assert.Equal(t, `\begin{cases} \infty & \mathit{a\_b} \ge 1 \\ x \cdot 2 & \text{otherwise} \end{cases}`, MustParse("if(a_b >= 1, inf, x*2)").LaTeX())
}

func TestTextParsesBack(t *testing.T) {
	forRandom(t, 1000, func(r *rand.Rand, at point) bool {
		e := randomExpr(r, 4, allOps...)
		again := MustParse(e.String())
		a, b := at.enclose(e, 64), at.enclose(again, 64)
		return assert.Equal(t, e.String(), again.String()) && (a.Undefined() && b.Undefined() || a.Contains(b))
	})
}

func TestABallContainsTheValueAtFourTimesThePrecision(t *testing.T) {
	forRandom(t, 3000, func(r *rand.Rand, at point) bool {
		e := randomExpr(r, 4, allOps...)
		coarse, fine := at.enclose(e, 64), at.enclose(e, 256)
		return fine.Undefined() || !fine.Accurate(100) || assert.True(t, coarse.Contains(ball.Point(fine.Mid())), "%v at %v", e, at)
	})
}

func TestNoiseCoversTheErrorOfFloat64(t *testing.T) {
	forRandom(t, 3000, func(r *rand.Rand, at point) bool {
		e := randomExpr(r, 4, allOps...)
		p, exact := Compile(e), at.enclose(e, 256)
		got, _ := p.Float(at.inputs(p))
		return !got.Trusted() || math.IsInf(got.X, 0) || assert.LessOrEqual(t, math.Abs(got.X-exact.Float64()), 4*got.Noise, "%v at %v", e, at)
	})
}

func TestDerivativeMatchesADifference(t *testing.T) {
	const prec, step = ball.Prec(512), 0x1p-100
	compared := 0
	forRandom(t, 600, func(r *rand.Rand, at point) bool {
		e := randomExpr(r, 3, allOps...)
		moved := e.Substitute(map[string]*Expr{"x": MustParse("x + h")})
		at["h"] = step
		difference := prec.Div(prec.Sub(at.enclose(moved, prec), at.enclose(e, prec)), ball.Float(step))
		slope := at.enclose(e.Derivative("x"), prec)
		if !difference.Accurate(60) || !slope.Accurate(60) || !(math.Abs(slope.Float64()) < 1e9) {
			return true
		}
		compared++
		return assert.InDelta(t, difference.Float64(), slope.Float64(), 1e-12*(1+math.Abs(slope.Float64())), "%v at %v", e, at)
	})
	assert.Greater(t, compared, 200)
}
