package expr

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	unitSquare = "0 < p < 1 and 0 < q < 1"
	entropy    = "q*log(q/p) + (1 - q)*log((1 - q)/(1 - p))"
	poisson    = "x*log(x/m) - x + m"
)

func TestProvesLegendreTransformsAndRoots(t *testing.T) {
	const positive = "x > 0 and m > 0 and k > 0"
	for _, c := range [][2]string{
		{"maximum(s, -inf, inf, s*x - m*expm1(s)) == " + poisson, positive},
		{"maximum(s, -inf, inf, s*x - m*expm1(s)) == if(x < 0, inf, if(x == 0, m, " + poisson + "))", "m > 0"},
		{"maximum(s, 0, inf, s*x - m*expm1(s)) == if(x > m, " + poisson + ", 0)", positive},
		{"maximum(s, -inf, inf, s*x - m*expm1(s)) >= 0", positive},
		{"maximum(s, -inf, inf, s*x - m*expm1(k*s)) == x/k*log(x/(k*m)) - x/k + m", positive},
		{"maximum(s, -inf, inf, s*x - m*s - v*s^2/2) == (x - m)^2/(2*v)", "v > 0"},
		{"maximum(s, 0, inf, s*x - s^2/2) == max(x, 0)^2/2", ""},
		{"maximum(s, -inf, 1/m, s*x + log(1 - m*s)) == x/m - 1 - log(x/m)", positive},
		{"maximum(s, -inf, inf, if(s < 1/m, s*x + k*log(1 - m*s), -inf)) == x/m - k - k*log(x/(k*m))", positive},
		{"maximum(s, -inf, inf, s*x - if(m*s >= 1, inf, -log1p(-m*s))) == x/m - 1 - log(x/m)", positive},
		{"maximum(s, -inf, inf, s*q - log(1 - p + p*exp(s))) == " + entropy, unitSquare},
		{"maximum(s, -inf, inf, s*q - log1p(p*expm1(s))) == " + entropy, unitSquare},
		{"maximum(x, 0, inf, s*x - (" + poisson + ")) == m*expm1(s)", "m > 0"},
		{"maximum(q, 0, 1, s*q - (" + entropy + ")) == log(1 + p*expm1(s))", "0 < p < 1"},
		{"maximum(s, -inf, inf, s*x - (exp(s) + exp(-s))/2) == x*log(x + sqrt(x^2 + 1)) - sqrt(x^2 + 1)", ""},
		{"minimum(x, 0, 0.25, -x*log(x)) == 0", ""},
		{"minimum(t, 0, inf, (m + x*t)^2/(2*k*t)) == 2*m*x/k", positive},
		{"minimum(s, 1, 2, s^2) == 1 and maximum(s, 0, inf, -exp(-s)) == 0", ""},
		{"root(s, 0, inf, m*expm1(s) + x*expm1(-s)) == log(x/m)", "0 < m < x"},
		{"root(s, 0, inf, m*s + k*s^2/2 - x*s) == 2*(x - m)/k", "m < x and k > 0"},
		{"root(s, 0, inf, if(s < 1/m, k*(1/(1 - m*s) - 1), inf) - x*s) == 1/m - k/x", positive + " and k*m < x"},
		{"root(s, -inf, inf, s^3 + s - 2) == 1", ""},
	} {
		assertProved(t, c[0], c[1])
	}
}

func TestProvesInequalities(t *testing.T) {
	for _, c := range [][2]string{
		{"exp(x) >= 1 + x", ""},
		{"exp(x) > 1 + x", "x != 0"},
		{"exp(x) > 1 + x + x^2/2 + x^3/6", "x > 0"},
		{"log(x) <= x - 1", "x > 0"},
		{"x/(1 + x) <= log1p(x)", "x > -1"},
		{poisson + " >= 0", "x > 0 and m > 0"},
		{"(x + y)/2 >= sqrt(x*y)", "x >= 0 and y >= 0"},
		{"x^3 + y^3 + z^3 >= 3*x*y*z", "x > 0 and y > 0 and z > 0"},
		{"a^2 + b^2 >= 2*a*b and a^2 - a + 1 > 0", ""},
		{"log((exp(x) + exp(-x))/2) <= x^2/2", ""},
		{"(exp(x) + exp(-x))/2 >= 1 + x^2/2", ""},
		{"(exp(x) + exp(-x))/2 <= exp(x^2/2)", ""},
		{entropy + " >= 2*(p - q)^2", unitSquare},
		{"log(1 + p*expm1(s)) <= p*s + s^2/8", "0 <= p <= 1"},
		{"log(1 + p*expm1(s)) <= p*expm1(s)", "0 <= p <= 1"},
		{"(1 + x)*log1p(x) - x >= x^2/(2 + 2*x/3)", "x >= 0"},
		{"x*expm1(x) >= 0", ""},
		{"exp(x) <= 1 + (exp(1) - 1)*x", "0 <= x <= 1"},
		{"exp(abs(x)) >= 1 + abs(x)", ""},
		{"log1p(1/x) > 1/(x + 1)", "x > 0"},
		{"x^x > 0.69", "0.01 <= x <= 2"},
		{"exp(x*y) + x^2 > y*log(2 + x) - 0.4", "-1 <= x <= 1 and 0 <= y <= 1"},
		{"n^2 >= n", "floor(n) == n and n > 0"},
		{"exp(1) > 2.718", ""},
	} {
		assertProved(t, c[0], c[1])
	}
}

func TestRefutesAtTiesEndsAndStationaryPoints(t *testing.T) {
	for _, c := range [][2]string{
		{"exp(x) > 1 + x", ""},
		{"exp(x - 17) > x - 16", ""},
		{poisson + " > 0", "x > 0 and m > 0"},
		{"log(1 + p*expm1(s)) <= p*s + s^2/9", "0 <= p <= 1"},
		{"log(1 + p*expm1(s)) < p*s + s^2/8", "0 <= p <= 1"},
		{"x < 1", "0 < x <= 1"},
		{"exp(x - 123.456) >= x - 122.456 + 1e-9", ""},
		{"(n - 40.5)^2 > 0.3", "floor(n) == n"},
		{"if(x == 12345.5, 0, 1) == 1", ""},
		{"x^x > 0.6923", "0.01 <= x <= 2"},
	} {
		proof := proveText(c[0], c[1])
		if assert.Equal(t, Refuted, proof.Status, "%s: %s", c[0], proof.Reason) {
			assert.True(t, point(proof.Witness).enclose(MustParse(c[0]), 256).IsZero(), c[0])
		}
	}
	assert.Equal(t, Refuted, proveText("maximum(s, -inf, inf, s*x - s^2/2) == x^2", "").Status)
}

// Each of these is false, though a careless use of derivatives would give it.
func TestPolesJumpsAndGapsAreNotSteppedOver(t *testing.T) {
	for _, c := range [][2]string{
		{"1/(x - 1e9) <= -1e-9", "x >= 0"},
		{"x - floor(x/1e9)*2e9 >= 0", "x >= 0"},
		{"exp(x) - if(x > 1e9, exp(x), 0) >= 1", "x >= 0"},
		{"maximum(s, 0, 1, if(s < 1, s, 5)) == 1", ""},
		{"maximum(s, -1, 1, -1/s) == -1", ""},
		{"maximum(s, -inf, inf, s^3 - 3*s) == 2", ""},
		{"maximum(s, -inf, inf, s^2) == 0", ""},
		{"maximum(s, 2, 3, -(s - 1)^2) == 0", ""},
		{"root(s, -2, 2, s^2 - 1) == -1", ""},
		{"root(s, 0, 9, (s - 1)*(s - 2)*(s - 3)) == 1", ""},
		{"root(s, 0, 9, if(s < 2, 1 - s, inf)) == 1", ""},
		{"root(s, 2, 3, s - 1) == 1", ""},
	} {
		assert.NotEqual(t, Proved, proveText(c[0], c[1]).Status, c[0])
	}
}

func TestAnEmptyDomainIsNamed(t *testing.T) {
	for _, domain := range []string{"x > 1 and x < 0", "exp(x) < x", "0 < x < 1 and floor(x) == x"} {
		proof := proveText("x == x", domain)
		require.Equal(t, Unknown, proof.Status, domain)
		assert.Contains(t, proof.Reason, "empty")
	}
}

func TestAnUndefinedPartOfTheDomainIsNamed(t *testing.T) {
	assertProved(t, "x*log(x) >= x - 1", "x >= 0", "x > 0")
	assert.NotEqual(t, Proved, proveText("log(x) <= x - 1", "").Status)
}

// unsettled lists true statements that the prover cannot settle, each with a part of its reason.
var unsettled = [][3]string{
	{"exp(x^2) + exp(y^2) + exp(z^2) >= exp(x*y) + exp(y*z) + exp(z*x)", "", "bisection needs bounds"},
	{"exp(x^2) + exp(y^2) + exp(z^2) >= exp(x*y) + exp(y*z) + exp(z*x)", "0 < x < 1 and 0 < y < 1 and 0 < z < 1", "near x ="},
	{"x^y + y^x > 1", "0 < x < 1 and 0 < y < 1", "bisection"},
	{"maximum(s, -inf, inf, s*x - exp(s) - s^2) >= -1", "", "no formula was found for a zero"},
	{"floor(x^2) <= exp(x^2)*x^2", "", "cannot be followed"},
}

func TestWhatStoppedAProofIsSaid(t *testing.T) {
	for _, c := range unsettled {
		proof := proveText(c[0], c[1])
		assert.Equal(t, Unknown, proof.Status, c[0])
		assert.Contains(t, proof.Reason, c[2], c[0])
	}
}

func BenchmarkUnsettledStatements(b *testing.B) {
	for _, c := range unsettled {
		b.Run(c[2], func(b *testing.B) {
			for b.Loop() {
				proveText(c[0], c[1])
			}
		})
	}
}
