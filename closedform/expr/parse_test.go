package expr

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func isNoParameter(string) bool { return false }

// readings gives texts with the plain form of each.
var readings = map[string]string{
	"2^n! + n!^2 - -n!":       "2^factorial(n) + factorial(n)^2 - -factorial(n)",
	"if(n!=1, n!, 0)":         "if(n != 1, factorial(n), 0)",
	"lambertw(x)":             "lambertw(x, 0)",
	"e^-x + E**2*e + Pi":      "exp(-x) + exp(2)*exp(1) + pi",
	"e = 2; Pi = 3; e^Pi":     "e = 2; Pi = 3; e^Pi",
	"sum(e, 0, 2, e^2)":       "sum(e, 0, 2, e^2)",
	"diff(e^2, e)":            "diff(e^2, e)",
	"gamma = 2; gamma*floor":  "gamma = 2; gamma*floor",
	"limit = 2; gamma(limit)": "limit = 2; gamma(limit)",
	"I(x) = x^2":              "x^2",
	"pi = 2*pi; pi_ + pi":     "pi_8 = 2*pi; pi_ + pi_8",

	"f(x, y) = x - y; f(y, x)":         "y - x",
	"f(x) = 2*x; g(x) = f(f(x)); g(1)": "2*(2*1)",
	"exp(x) = 1 + x; exp(2)":           "1 + 2",
	"f(x) = a*x; a = 2; f(a)":          "a_ = 2; a*a_",
	"f(x) = sum(k, 0, 2, k*x); f(k)":   "sum(k_, 0, 2, k_*k)",
	"f(x) = k*x; sum(k, 0, 2, f(k))":   "sum(k_, 0, 2, k*k_)",
	"f(p) = p[1]; f(rates)":            "rates[1]",
	"f(x) = diff(x*y, x); f(y)":        "x_ = y; diff(x_*y, x_)",

	"Rational(1, 2)*Abs(x)**Max(a, b, c)":            "1/2*abs(x)^max(max(a, b), c)",
	"sp.log(x, 2) + sympy.oo + np.e**x":              "log(x)/log(2) + inf + exp(x)",
	"scipy.special.gammaln(x) + sp.LambertW(x, -1)":  "lgamma(x) + lambertw(x, -1)",
	"Piecewise((a, (x > 0) & Ne(x, 1)), (b, True))":  "if(x > 0 and x != 1, a, b)",
	"Sum(k*sp.Product(j, (j, 1, k)), (k, 0, n))":     "sum(k, 0, n, k*prod(j, 1, k, j))",
	"1 + a if x < 0 else b if x < 1 else c":          "if(x < 0, 1 + a, if(x < 1, b, c))",
	"np.where(x > 0, np.minimum(x, 1), math.Log(x))": "if(x > 0, min(x, 1), log(x))",

	"a.^2.*p.rate./nchoosek(n, k)":         "a^2.*p.rate/binomial(n, k)",
	"if(a ~= b && b < Inf, (a.^b).^c, 0)":  "if(a != b and b < inf, (a^b)^c, 0)",
	"lambertw(-1, x) + symsum(k, k, 1, n)": "lambertw(x, -1) + sum(k, 1, n, k)",

	"r <- choose(n, k); pmin(ceiling(r), lfactorial(n))": "r = binomial(n, k); min(ceil(r), lgamma(n + 1))",
	"if (x<-1) 2*a %% b else 0":                          "if(x < -1, 2*(a - b*floor(a/b)), 0)",

	"Log[2, x] Exp[x]/2 Sqrt[1.5*^-3]":        "log(x)/log(2)*exp(x)/2*sqrt(1.5e-3)",
	"Sum[Binomial[n, k] E^k, {k, n}]":         "sum(k, 1, n, binomial(n, k)*exp(k))",
	"If[x > 0, ProductLog[-1, x], Infinity]":  "if(x > 0, lambertw(x, -1), inf)",
	"f[x_] := 2x; Piecewise[{{f[y], y > 0}}]": "if(y > 0, 2*y, 0)",
	"2 mu (1 - load)(1 + x^2 y)/c":            "2*mu*(1 - load)*(1 + x^2*y)/c",
	"log (x) + process.cgf (a, x)":            "log(x) + process.cgf(a, x)",
}

func TestReadings(t *testing.T) {
	for text, want := range readings {
		e, err := Parse(text)
		if assert.NoError(t, err, text) {
			assert.Equal(t, want, e.WithConstants(isNoParameter).String(), text)
		}
	}
}

func TestAParameterIsNoConstant(t *testing.T) {
	e := MustParse("e^2 + E").WithConstants(func(name string) bool { return name == "e" })
	assert.Equal(t, "e^2 + exp(1)", e.String())
}

func TestWhatMayMeanTwoThingsIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"n!!":                         "double factorial",
		"a.^b.^c":                     "(a^b)^c in MATLAB",
		"x.*a^b^c":                    "(a^b)^c in MATLAB",
		"Log(a, b)":                   "may have the base a",
		"Gamma[a, x]":                 "incomplete gamma",
		"a/b c":                       "(a/b)*c or a/(b*c)",
		"√a b":                        "sqrt(a)*b or sqrt(a*b)",
		"gamma (1 - x)":               "gamma(x) or gamma*(x)",
		"log x":                       "expected an operator",
		"sin (x)":                     `"sin" is no function`,
		"1 000":                       "expected an operator",
		"a = 2\nx":                    "expected an operator",
		"erf(x)":                      "1 - erfc(x)",
		"a if x < 0":                  `expected "else"`,
		"Sum(k)":                      "expected a range",
		"f(x, x) = x; 1":              "two parameters named x",
		"f(x) = x; f(1, 2)":           "f takes 1 argument",
		"f(n) = n*f(n - 1); f(3)":     `"f" calls itself`,
		"f(y) = limit(y, x, 0); f(x)": "cannot take an argument with x",

		"f(x) = x*x; " + strings.Repeat("f(", 60) + "1" + strings.Repeat(")", 60): "past the limit",
		strings.Repeat("tanh(", 60) + "1" + strings.Repeat(")", 60):               "past the limit",
		strings.Repeat("1 if a < b else ", 300) + "0":                             "nested past the limit",
	} {
		_, err := Parse(text)
		assert.ErrorContains(t, err, want, "%.40s", text)
	}
}

func TestAFunctionsSumDoesNotCaptureItsArgument(t *testing.T) {
	e := MustParse("f(x) = sum(k, 1, 2, k*x); sum(k, 1, 3, f(k))")
	for _, read := range []*Expr{e, MustParse(e.String())} {
		got, err := Compile(read).Run(nil, Scope{})
		require.NoError(t, err)
		assert.Equal(t, 18.0, got.X)
	}
}

func TestDerivedFunctionsKeepTheirDigits(t *testing.T) {
	sign := func(x float64) float64 { return math.Copysign(1, x) }
	for name, want := range map[string]func(float64) float64{
		"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh, "sign": sign,
	} {
		for _, x := range []float64{-500, -2, -1e-12, 1e-200, 0.3, 500} {
			got, err := Compile(MustParse(name + "(x)")).Float([]float64{x})
			require.NoError(t, err)
			assert.InEpsilon(t, want(x), got.X, 1e-14, "%s(%g)", name, x)
		}
	}
}

func TestStatements(t *testing.T) {
	for text, want := range map[string]string{
		"x = y":                        "x == y",
		"n! = n*(n - 1)!;":             "factorial(n) == n*factorial(n - 1)",
		"x <-1":                        "x < -1",
		"Eq(a, b)":                     "a == b",
		"a = 2; f(x) = a*x; f(y) >= a": "2*y >= 2",
	} {
		e, err := ParseStatement(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, e.Inline().String())
	}
	for _, text := range []string{"x", "a < b < c", "a = b = c", "n!=1", "a < b and b < c", "a = 1; b"} {
		_, err := ParseStatement(text)
		assert.Error(t, err, text)
	}
}

func TestLets(t *testing.T) {
	lets, err := NewLets([]string{"c=capacity", "mu=1/mu", "r = mu/c", "f(x)=x*r"})
	require.NoError(t, err)
	e, err := lets.Parse("capacity = 2; c = 3; f(c) + capacity")
	require.NoError(t, err)
	assert.Equal(t, "3*(1/mu/capacity) + 2", e.Inline().String())

	for _, bad := range [][]string{{"c"}, {"c="}, {"a.b=1"}, {"c=1", "c=2"}, {"c=x<1"}, {"c=1; 2"}} {
		_, err := NewLets(bad)
		assert.Error(t, err, bad)
	}
}
