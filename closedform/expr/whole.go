package expr

import (
	"math"
	"slices"
)

// wholeVariable returns n for the condition floor(n) == n, written either way round, and otherwise "".
func wholeVariable(condition *Expr) string {
	if condition.op != opEqual {
		return ""
	}
	for side, rounded := range condition.args {
		other := condition.args[1-side]
		if rounded.op == opFloor && other.op == opVariable && rounded.args[0].isVariable(other.name) {
			return other.name
		}
	}
	return ""
}

func (e *Expr) isVariable(name string) bool { return e.op == opVariable && e.name == name }

// takeWhole notes which variables the conditions call whole, and returns the other conditions.
// A constant bound on a whole variable moves to the nearest whole number inside it: n > 0 becomes n >= 1.
func (p *prover) takeWhole(conditions []*Expr) (given []*Expr) {
	for _, condition := range conditions {
		if name := wholeVariable(condition); name != "" {
			p.whole = append(p.whole, name)
		} else {
			given = append(given, condition)
		}
	}
	for i, condition := range given {
		name, limit, isUpper, ok := condition.Bound()
		if !ok || !slices.Contains(p.whole, name) || !(math.Abs(limit) < 1<<50) {
			continue
		}
		// The limit is rounded, so the condition itself is asked about the whole number next to it.
		nearest, op, inward := int64(math.Round(limit)), opAtLeast, int64(1)
		if isUpper {
			op, inward = opAtMost, -1
		}
		fails := func(n int64) bool {
			holds, _ := samplePoint{}.value(Compile(substituted(condition, name, integer(n))))
			return holds.IsZero()
		}
		if fails(nearest) {
			given[i] = apply(op, Variable(name), integer(nearest+inward))
		} else if fails(nearest - inward) {
			given[i] = apply(op, Variable(name), integer(nearest))
		}
	}
	return given
}

// substituted returns e with one variable replaced.
func substituted(e *Expr, name string, value *Expr) *Expr {
	return e.Substitute(map[string]*Expr{name: value})
}
