package expr

import (
	"fmt"
	"slices"
)

// search is a root, a minimum or a maximum that is being put in closed form.
type search struct {
	curve
	node *Expr
	// cut lists the sides on which the range was cut short, because the body is infinite beyond.
	cut []int
}

// settlement is the outcome of an attempt to put a search in closed form. Either it has a value and
// the argument for it, or a comparison on which the value depends, or the reason why there is neither.
type settlement struct {
	value  *Expr
	shown  argument
	open   *Expr
	reason string
}

func (o operator) searches() bool { return o == opRoot || o == opMinimum || o == opMaximum }

// settle finds the closed form of a search that has no bound variable but its own. Guesses are tried as roots.
func (p *prover) settle(node *Expr, given, guesses []*Expr) settlement {
	s, failure := p.openSearch(node, given)
	switch {
	case s == nil:
		return failure
	case node.op == opRoot:
		return p.settleRoot(s, guesses)
	}
	return p.settleExtremum(s)
}

// openSearch gives the body a free variable, and shows that it is smooth on the range.
func (p *prover) openSearch(node *Expr, given []*Expr) (*search, settlement) {
	name := node.name
	for slices.Contains(p.names, name) {
		name += "_"
	}
	x := Variable(name)
	var limits []*Expr
	for i, op := range []operator{opAtLeast, opAtMost} {
		end, open := p.branchesTaken(node.args[i], given)
		switch {
		case open != nil:
			return nil, settlement{open: open}
		case end.infinite() == 2*i-1:
			continue
		case p.unmetNeed(end, given, maxDepth) != nil:
			return nil, settlement{reason: "the end " + quoted(end) + " of the range is not shown to be a number"}
		}
		limits = append(limits, apply(op, x, end))
	}
	s := &search{node: node}
	body, open := p.branchesTaken(node.bodyAt(x), slices.Concat(given, limits))
	for open != nil {
		if !open.mentions(name) {
			return nil, settlement{open: open}
		}
		bound := p.finitePart(s, body, name, open, given, limits)
		if bound == nil || len(s.cut) == maxSplits {
			return nil, settlement{reason: "the formula changes inside the range, at " + quoted(open)}
		}
		limits = append(limits, bound)
		body, open = p.branchesTaken(body, slices.Concat(given, limits))
	}
	s.span, s.f = p.spanOf(name, slices.Concat(given, limits)), body
	s.rest = given
	if !s.exact || s.low != nil && s.high != nil && !p.isShown(apply(opLess, s.end(leftSide), s.end(rightSide)), given) {
		return nil, settlement{reason: "the order of the ends of the range is not shown"}
	}
	s.slope = p.slopeOn(body, s.span, maxDepth)
	if s.slope == nil {
		return nil, settlement{reason: quoted(body) + " is not shown to be defined and smooth all through the range"}
	}
	return s, settlement{}
}

func (p *prover) isShown(comparison *Expr, given []*Expr) bool {
	return p.holds(signClaim{comparison.gap(), comparison.op, given}, maxDepth) != nil
}

// finitePart returns the bound on x beyond which the body is -inf, for a maximum, or else inf, or nil if there is none.
func (p *prover) finitePart(s *search, body *Expr, x string, open *Expr, given, limits []*Expr) *Expr {
	beyond := 1
	if s.node.op == opMaximum {
		beyond = -1
	}
	bound := p.solvedFor(x, open, given)
	if bound == nil || !bound.op.isOrder() || p.unmetNeed(open, slices.Concat(given, limits), 0) != nil {
		return nil
	}
	for _, kept := range []*Expr{bound, bound.negated()} {
		outside := slices.Concat(given, limits, []*Expr{kept.negated()})
		if there, _ := p.branchesTaken(body, outside); p.infiniteSign(there, outside) == beyond {
			side := rightSide
			if kept.op.holds(1) {
				side = leftSide
			}
			s.cut = append(s.cut, side)
			return kept
		}
	}
	return nil
}

// infiniteSign returns 1 or -1 if e is inf or -inf wherever it has a value, and 0 if that is not seen.
func (p *prover) infiniteSign(e *Expr, given []*Expr) int {
	if e.writtenSize(maxProofSteps) > maxProofSteps {
		return 0
	}
	switch e.op {
	case opInf:
		return 1
	case opNeg:
		return -p.infiniteSign(e.args[0], given)
	case opAdd:
		return min(max(p.infiniteSign(e.args[0], given)+p.infiniteSign(e.args[1], given), -1), 1)
	case opSub:
		return min(max(p.infiniteSign(e.args[0], given)-p.infiniteSign(e.args[1], given), -1), 1)
	case opMul, opDiv:
		for i, arg := range e.args {
			sign := p.infiniteSign(arg, given)
			if sign != 0 && (i == 0 || e.op == opMul) && p.follows(apply(opGreater, e.args[1-i], integer(0)), given) {
				return sign
			}
		}
	}
	return 0
}

// inside shows that a point is defined, and lies strictly between the ends of the range.
func (p *prover) inside(s *search, point *Expr) argument {
	within := func(bound *Expr) func() argument {
		return func() argument {
			if bound == nil {
				return argument{}
			}
			return p.holds(signClaim{minus(point, bound.args[1]), bound.op.strict(), s.rest}, maxDepth)
		}
	}
	shown := allOf(within(s.low), within(s.high))
	if shown == nil || p.unmetNeed(point, s.rest, maxDepth) != nil {
		return nil
	}
	return shown
}

// settleExtremum finds a least or greatest value at a stationary point, or at an end.
func (p *prover) settleExtremum(s *search) settlement {
	// way.slope is the comparison for the slope to the right of the extremum.
	way, x := comparisons{slope: opAtLeast}, s.x.name
	if s.node.op == opMaximum {
		way.slope = opAtMost
	}
	reason := "no formula was found for a zero of the derivative " + quoted(s.slope)
	for _, point := range p.zerosOf(s.slope, x, s.rest) {
		within := p.inside(s, point)
		if within == nil {
			reason = fmt.Sprintf("the stationary point %s = %s is not shown to lie in the range", x, quoted(point))
			continue
		}
		if best := p.isExtremum(s, point, way); best != nil {
			value := p.simplified(substituted(s.f, x, point), s.rest)
			claim := fmt.Sprintf("%s = %s, its value at %s = %s", quoted(s.node), quoted(value), x, quoted(point))
			return settlement{value: value, shown: because(claim, within, best)}
		}
		reason = fmt.Sprintf("the stationary point %s = %s is not shown to give the %s", x, quoted(point), symbols[s.node.op])
	}
	for _, side := range []int{leftSide, rightSide} {
		monotone := p.sign(signClaim{s.slope, way.slopeTowards(-side), s.interior()}, maxDepth)
		if monotone == nil {
			continue
		}
		value := p.endValue(s.f, s.span, side, maxDepth)
		if value == nil {
			return settlement{reason: fmt.Sprintf("the limit at %s = %s was not found", x, quoted(s.end(side)))}
		}
		const format = "%s = %s, its limit at %s = %s, since it is monotone"
		claim := fmt.Sprintf(format, quoted(s.node), quoted(value), x, quoted(s.end(side)))
		return settlement{value: value, shown: because(claim, monotone)}
	}
	return settlement{open: p.slopeAtAnEnd(s), reason: reason}
}

// slopeAtAnEnd returns an open comparison of the slope at an end with 0, which decides if the extremum is there.
func (p *prover) slopeAtAnEnd(s *search) *Expr {
	for side, op := range []operator{opGreater, opLess} {
		slope := p.endValue(s.slope, s.span, 2*side-1, 0)
		if slope == nil || slope.infinite() != 0 {
			continue
		}
		if s.node.op == opMinimum {
			op = op.mirrored()
		}
		inward := apply(op, slope, integer(0))
		if !p.follows(inward, s.rest) && !p.follows(inward.negated(), s.rest) {
			return inward
		}
	}
	return nil
}

// isExtremum shows that the body is stationary at a point inside the range and is concave, for a maximum,
// or convex. Failing that, it shows the sign of the slope on each side of the point.
func (p *prover) isExtremum(s *search, point *Expr, way comparisons) argument {
	if bend := p.slopeOn(s.slope, s.span, maxDepth); bend != nil {
		stationary := signClaim{substituted(s.slope, s.x.name, point), opEqual, s.rest}
		shown := allOf(
			func() argument { return supported("the derivative vanishes there", p.sign(stationary, 0)) },
			func() argument {
				return supported("the second derivative keeps its sign", p.sign(signClaim{bend, way.slope, s.interior()}, maxDepth))
			},
		)
		if shown != nil {
			return shown
		}
	}
	towards := func(side int) func() argument {
		slope := signClaim{s.slope, way.slopeTowards(side), s.beyond(point, side).interior()}
		return func() argument { return p.sign(slope, maxDepth) }
	}
	return supported("the derivative changes sign there alone", allOf(towards(leftSide), towards(rightSide)))
}

// settleRoot checks the guesses at a root by substitution, and shows that the range holds no other.
func (p *prover) settleRoot(s *search, guesses []*Expr) settlement {
	reason := "no formula was found that makes " + quoted(s.f) + " vanish inside the range"
	for _, point := range slices.Concat(guesses, p.zerosOf(s.f, s.x.name, s.rest)) {
		vanishes := signClaim{substituted(s.f, s.x.name, point), opEqual, s.rest}
		if !p.plausible(vanishes) {
			continue
		}
		shown := allOf(func() argument { return p.inside(s, point) }, func() argument { return p.sign(vanishes, 0) })
		if shown == nil {
			continue
		}
		if alone := p.crossesOnce(s); alone != nil {
			return settlement{value: point, shown: because(quoted(s.node)+" = "+quoted(point), shown, alone)}
		}
		reason = "the root " + quoted(point) + " is not shown to be the only one in the range"
	}
	return settlement{reason: reason}
}

// crossesOnce shows that a body which has a zero inside its range changes sign there, and nowhere else.
func (p *prover) crossesOnce(s *search) argument {
	bend := p.slopeOn(s.slope, s.span, maxDepth)
	for _, positiveSide := range []int{rightSide, leftSide} {
		// A jump to inf from the negative side would be a second change of sign.
		if slices.Contains(s.cut, -positiveSide) {
			continue
		}
		slope := signClaim{s.slope, comparisons{slope: opGreater}.slopeTowards(positiveSide), s.interior()}
		if shown := p.sign(slope, maxDepth); shown != nil {
			return because("it is the only root, since the function is strictly monotone", shown)
		}
		if bend == nil {
			continue
		}
		// A strictly convex function that starts at or below 0 crosses 0 once. So does its mirror image.
		for i, op := range []operator{opGreater, opLess} {
			side := positiveSide * (2*i - 1)
			start := p.endValue(s.f, s.span, side, maxDepth)
			if start == nil {
				continue
			}
			shown := allOf(
				func() argument { return p.holds(signClaim{start, op.negation(), s.rest}, maxDepth) },
				func() argument { return p.sign(signClaim{bend, op, s.interior()}, maxDepth) },
			)
			if shown != nil {
				const format = "it is the only root, by the value at %s and the sign of the second derivative"
				return because(fmt.Sprintf(format, quoted(s.end(side))), shown)
			}
		}
	}
	return nil
}
