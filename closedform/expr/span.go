package expr

import (
	"slices"

	"github.com/ldverify/ldverify/closedform/expr/internal/algebra"
)

// span is an interval that holds every value which a domain allows one variable, for given values of the others.
type span struct {
	x *Expr
	// low and high are comparisons with x on their left, or nil where there is no end.
	low, high *Expr
	// rest are conditions on the other variables that the domain implies.
	rest []*Expr
	// exact says that the interval allows x nothing that the domain does not.
	exact bool
}

// The sides of a point, and the ends of a span.
const (
	leftSide  = -1
	rightSide = 1
)

// spanOf finds the span of a variable.
func (p *prover) spanOf(name string, given []*Expr) span {
	s := span{x: Variable(name), exact: true}
	s.rest = slices.DeleteFunc(slices.Clone(given), func(condition *Expr) bool { return condition.mentions(name) })
	var lows, highs []*Expr
	for _, condition := range given {
		if !condition.mentions(name) {
			continue
		}
		switch bound := p.solvedFor(name, condition, s.rest); {
		case bound == nil || !bound.op.isOrder():
			s.exact = false
		case bound.op.holds(1):
			lows = append(lows, bound)
		default:
			highs = append(highs, bound)
		}
	}
	low, lowIsTightest := p.tightest(lows, s.rest)
	high, highIsTightest := p.tightest(highs, s.rest)
	s.low, s.high, s.exact = low, high, s.exact && lowIsTightest && highIsTightest
	for _, low := range lows {
		for _, high := range highs {
			room := apply(opLess, low.args[1], high.args[1])
			if low.op.holds(0) && high.op.holds(0) {
				room = apply(opAtMost, room.args...)
			}
			if !p.follows(room, s.rest) {
				s.rest = append(s.rest, room)
			}
		}
	}
	return s
}

// tightest picks one of several bounds on the same side, and reports whether it implies the others.
func (p *prover) tightest(bounds, given []*Expr) (best *Expr, impliesAll bool) {
	implies := func(a, b *Expr) bool {
		op := b.op
		if !a.op.holds(0) {
			op = op.weak()
		}
		return p.follows(apply(op, a.args[1], b.args[1]), given)
	}
	impliesAll = true
	for _, bound := range bounds {
		if best == nil || implies(bound, best) {
			best = bound
		} else if !implies(best, bound) {
			impliesAll = false
		}
	}
	return best, impliesAll
}

// solvedFor rewrites a comparison that is linear in a variable with that variable alone on the left, or returns nil.
func (p *prover) solvedFor(name string, condition *Expr, given []*Expr) *Expr {
	if !condition.op.isComparison() {
		return nil
	}
	left, right, x := condition.args[0], condition.args[1], Variable(name)
	switch {
	case left.infinite() != 0 || right.infinite() != 0:
		return nil
	case left.isVariable(name) && !right.mentions(name):
		return condition
	case right.isVariable(name) && !left.mentions(name):
		return apply(condition.op.mirrored(), x, left)
	}
	slope := p.simplified(condition.gap().Derivative(name), given)
	signs := p.signsOn(slope, given)
	if slope.mentions(name) || signs != algebra.Positive && signs != algebra.Negative {
		return nil
	}
	// The bound is free of x only if the comparison is linear.
	bound := p.simplified(minus(x, over(condition.gap(), slope)), given)
	switch {
	case bound.mentions(name):
		return nil
	case signs == algebra.Negative:
		return apply(condition.op.mirrored(), x, bound)
	}
	return apply(condition.op, x, bound)
}

// bound returns the comparison that ends the span on one side, or nil.
func (s span) bound(side int) *Expr {
	if side == leftSide {
		return s.low
	}
	return s.high
}

// end returns where the span ends on one side, which may be inf or -inf.
func (s span) end(side int) *Expr {
	switch {
	case s.bound(side) != nil:
		return s.bound(side).args[1]
	case side == leftSide:
		return apply(opNeg, apply(opInf))
	}
	return apply(opInf)
}

// beyond returns the part of the span from a point, which it includes, to the end on one side.
func (s span) beyond(point *Expr, side int) span {
	if side == leftSide {
		s.high = apply(opAtMost, s.x, point)
	} else {
		s.low = apply(opAtLeast, s.x, point)
	}
	return s
}

// conditions returns the span as a domain.
func (s span) conditions() []*Expr {
	return slices.DeleteFunc(slices.Concat(s.rest, []*Expr{s.low, s.high}), func(e *Expr) bool { return e == nil })
}

// interior returns the span without its ends, as a domain.
func (s span) interior() []*Expr {
	given := s.conditions()
	for i := len(s.rest); i < len(given); i++ {
		given[i] = apply(given[i].op.strict(), given[i].args...)
	}
	return given
}
