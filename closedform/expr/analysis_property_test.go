package expr

import (
	"fmt"
	"math/rand"
	"testing"

	"github.com/stretchr/testify/assert"
)

// tight lists functions of u that are at least 0 near u = 0, and touch 0 there.
// Some fall below it further on, at a pole, a jump or a turn.
var tight = []string{
	"exp(u) - 1 - u", "u - log1p(u)", "u^2", "u*expm1(u)", "exp(u) + exp(-u) - 2", "u^2 - u^3", "u^2/(1 - u)",
	"expm1(u)", "u + 1/(1 - u) - 1", "exp(u) - 1 - u - 9*floor(u^2)", "if(u < 1, expm1(u) - u, -1)", "log1p(u^2) - u^2/2",
}

func drawn(r *rand.Rand, choices ...string) string { return choices[r.Intn(len(choices))] }

// drawnRange returns two ends about a centre, and a grid that has the ends, the centre and its close neighbours.
func drawnRange(r *rand.Rand, centre float64) (low, high float64, grid []float64) {
	low = centre + []float64{-3, -0.5, 0, 0.25}[r.Intn(4)]
	high = low + []float64{0.5, 1, 5}[r.Intn(3)]
	grid = []float64{centre, centre - 0x1p-20, centre + 0x1p-20}
	for i := range 41 {
		grid = append(grid, low+(high-low)*float64(i)/40)
	}
	return low, high, grid
}

// The rules are asked directly, and their screening is off, so that no sample can cover for them.
func unscreenedProver() *prover {
	p := newProver()
	p.effort, p.ballEffort, p.unscreened = analysisEffort/10, maxBallEffort/20, true
	return p
}

func TestTheAlgebraNeverProvesAFalseInequality(t *testing.T) {
	proved, runs := 0, *equations/8
	forRandom(t, runs, func(r *rand.Rand, _ point) bool {
		centre := float64(r.Intn(5)-2) / 2
		low, high, grid := drawnRange(r, centre)
		text := drawn(r, tight...) + drawn(r, "", "", " - 1e-15", " + 0.125")
		f := substituted(MustParse(text), "u", MustParse(fmt.Sprintf("x - (%v)", centre)))
		domain := MustParse(fmt.Sprint(low, drawn(r, " < ", " <= "), "x", drawn(r, " < ", " <= "), high))
		c := signClaim{f, []operator{opGreater, opAtLeast}[r.Intn(2)], domain.Conjuncts()}
		p := unscreenedProver()
		if p.holds(c, 3) == nil && (p.unmetNeed(f, c.given, 0) != nil || p.byBisection(c) == nil) {
			return true
		}
		proved++
		for _, x := range grid {
			at := point{"x": x}
			value := at.enclose(f, 128)
			fails := value.Undefined() || !value.Bounded() || at.enclose(c.condition(), 128).IsZero()
			if fails && at.enclose(domain, 128).Positive() {
				return assert.Failf(t, "a falsehood was proved", "%v, at %v", c, x)
			}
		}
		return true
	})
	assert.Greater(t, proved, runs/8)
}

func TestTheAlgebraNeverSettlesAFalseExtremum(t *testing.T) {
	settled, runs := 0, *equations/12
	forRandom(t, runs, func(r *rand.Rand, _ point) bool {
		low, high, grid := drawnRange(r, 0)
		body := drawn(r, "", "-") + "(" + drawn(r, tight...) + ")"
		node := MustParse(fmt.Sprintf("maximum(u, %v, %v, %s)", low, high, body)).Inline()
		value := unscreenedProver().settle(node, nil, nil).value
		if value == nil || value.infinite() != 0 {
			return true
		}
		settled++
		claimed, nearest := point{}.enclose(value, 128), 1e300
		for _, u := range grid {
			there := point{"u": u}.enclose(MustParse(body), 128)
			if u < low || u > high || there.Undefined() || !there.Bounded() {
				continue
			}
			if claimed.Below(there) {
				return assert.Failf(t, "too small a maximum", "%v = %v, at %v", node, value, u)
			}
			nearest = min(nearest, claimed.Float64()-there.Float64())
		}
		return assert.Less(t, nearest, 0.05, "too large a maximum: %v", node)
	})
	assert.Greater(t, settled, runs/4)
}
