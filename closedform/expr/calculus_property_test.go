package expr

import (
	"math"
	"math/rand"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ldverify/ldverify/numeric/kit/ball"
)

// identities hold for some whole or real n and m, some signs of a, and any term TERM(k).
var identities = []string{
	"sum(k, m, n + 1, TERM(k)) = sum(k, m, n, TERM(k)) + TERM(n + 1)",
	"sum(k, m, n, TERM(k)) = TERM(m) + sum(k, m + 1, n, TERM(k))",
	"sum(k, 1, n, TERM(k)) = sum(k, 0, n - 1, TERM(k + 1))",
	"sum(k, 0, n, a*TERM(k)) = a*sum(k, 0, n, TERM(n - k))",
	"sum(k, m, n, TERM(k + 1) - TERM(k)) = TERM(n + 1) - TERM(m)",
	"prod(k, 0, n + 1, TERM(k)) = TERM(n + 1)*prod(k, 0, n, TERM(k))",
	"prod(k, 1, n, a*k) = a^n*n!",
	"sum(k, 1, n, k) = n*(n + 1)/2",
	"(1 - a)*sum(k, m, n, a^k) = a^m - a^(n + 1)",
	"sum(k, 0, n, binomial(n, k)*a^k) = (1 + a)^n",
	"binomial(n + 1, m + 1) = binomial(n, m) + binomial(n, m + 1)",
	"(n + 1)! = (n + 1)*n!",
	"(a^2)^(n/2) = a^n",
	"floor(n + a) = n + floor(a)",
	"diff(a*abs(a), a) = 2*abs(a)",
	"diff(max(a, 1)^2, a) = if(a > 1, 2*a, 0)",
	"diff(sum(k, 0, n, a^k), a) = sum(k, 1, n, k*a^(k - 1))",
	"limit((1 + a*s)^(n/s), s, 0) = exp(a*n)",
	"limit(log(1 + exp(a*s))/s, s, inf) = a",
	"limit(sqrt(a^2*s^2 + s)/s, s, inf) = a",
	"limit((s^2 - a^2)/(s - a), s, a) = 2*a",
}

// slipIn changes one character of a statement, which mostly makes it false.
func slipIn(r *rand.Rand, text string) string {
	changes := map[byte]string{'0': "1", '1': "2", '2': "3", '+': "-", '-': "+"}
	for {
		i := r.Intn(len(text))
		if changes[text[i]] != "" {
			return text[:i] + changes[text[i]] + text[i+1:]
		}
	}
}

func pickFrom[T any](r *rand.Rand, choices ...T) T { return choices[r.Intn(len(choices))] }

// The algebra is asked directly, so that the search for a witness cannot cover for it.
func TestTheAlgebraNeverProvesAFalseSumDerivativeOrLimit(t *testing.T) {
	proved, runs := 0, *equations/4
	forRandom(t, runs, func(r *rand.Rand, _ point) bool {
		text := pickFrom(r, identities...)
		if r.Intn(2) == 0 {
			text = slipIn(r, text)
		}
		term := pickFrom(r, "j^2", "j*a^j", "a^j/j!", "1/(j^2 + 1)", "abs(j - 1)", "(-1)^j", "j + 1", "if(j > 0, 1, a)")
		goal, err := ParseStatement("TERM(j) = " + term + "; " + text)
		if !assert.NoError(t, err) {
			return false
		}
		goal = goal.Inline()
		domain := MustParse(strings.Join([]string{
			pickFrom(r, "floor(n) == n and floor(m) == m", "floor(n) == n and floor(m) == m", "floor(m) == m"),
			pickFrom(r, "n >= 0", "n >= 1", "n >= -2"),
			pickFrom(r, "m == 0", "0 <= m <= n", "m >= 0"),
			pickFrom(r, "a > 0", "a > 1", "a >= 0", "a < 0", "0 < 1"),
		}, " and "))
		p := &prover{effort: maxEffort / 10}
		if attempt(func() { p.proveOrInduct(goal, p.takeWhole(domain.Conjuncts())) }) != nil {
			return true
		}
		proved++
		for range 30 {
			at := point{
				"n": pickFrom(r, -2, -1, 0, 0, 1, 2, 3, 2.5), "m": pickFrom(r, 0.0, 0, 1, 2, 4),
				"a": pickFrom(r, -2, -1, 0, 0.5, 1, 3),
			}
			if !at.enclose(domain, 64).Positive() {
				continue
			}
			a, b := at.enclose(goal.args[0], 128), at.enclose(goal.args[1], 128)
			if a.Below(b) || b.Below(a) || len(p.sampled) == 0 && (a.Undefined() || b.Undefined()) {
				return assert.Failf(t, "a falsehood was proved", "%s with %s on %v, at %v", text, term, domain, at)
			}
		}
		return true
	})
	assert.Greater(t, proved, runs/8)
}

// The reference takes no series: it is the function's own value very near the point, at a high precision.
func TestTheAlgebraNeverMistakesALimitOrADerivative(t *testing.T) {
	const prec, step = ball.Prec(512), 0x1p-100
	compared, runs := 0, *equations/2
	forRandom(t, runs, func(r *rand.Rand, _ point) bool {
		f, x := randomExpr(r, 3, allOps...), Variable("x")
		at := point{"x": pickFrom(r, 0.0, 0, 1, 2), "y": pickFrom(r, -1, 0.5, 1, 2)}
		e, near := apply(opDiff, f, x), apply(opDiv, minus(substituted(f, "x", MustParse("x + h")), f), Variable("h"))
		if r.Intn(2) == 0 {
			f = apply(opDiv, f, randomExpr(r, 2, allOps...))
			e, near = apply(opLimit, f, x, x), substituted(f, "x", MustParse("x + h"))
		}
		value := at.enclose(e, 128)
		if value.Undefined() || !value.Bounded() {
			return true
		}
		for _, h := range []float64{-step, step} {
			at["h"] = h * 0x1p40
			farther := at.enclose(near, prec).Float64()
			at["h"] = h
			reference := at.enclose(near, prec)
			// A limit such as that of 1/log(x) is neared too slowly for any point to stand for it.
			if reference.Undefined() || !reference.Accurate(40) || !(math.Abs(farther-reference.Float64()) < 1e-7) {
				continue
			}
			compared++
			if math.Abs(reference.Float64()-value.Float64()) > 1e-6*(1+math.Abs(value.Float64())) {
				return assert.Failf(t, "a wrong value", "%v at %v is %v, not %v", e, at, reference.Float64(), value.Float64())
			}
		}
		return true
	})
	assert.Greater(t, compared, runs/2)
}

func TestTheAlgebraNeverRefutesATrueDerivative(t *testing.T) {
	forRandom(t, *equations/10, func(r *rand.Rand, _ point) bool {
		// Each of these is differentiable everywhere, though not each of its parts is.
		pair := pickFrom(r, [2]string{"max(u, 0)^2", "2*max(u, 0)"}, [2]string{"u*abs(u)", "2*abs(u)"},
			[2]string{"sqrt(u^4)", "2*u"}, [2]string{"max(u, 1) + min(u, 1)", "1"})
		inner := randomExpr(r, 2, opAdd, opSub, opMul)
		goal, err := ParseStatement("u = " + inner.String() + "; diff(" + pair[0] + ", x) = " + pair[1] + "*diff(u, x)")
		return assert.NoError(t, err) && assert.NotEqual(t, Refuted, Prove(goal, nil).Status, "%v", goal)
	})
}
