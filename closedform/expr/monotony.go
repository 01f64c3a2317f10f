package expr

import (
	"fmt"
	"slices"
)

// curve is a function of one variable, which is defined and has a derivative all through the interior of a span.
type curve struct {
	span
	f, slope *Expr
}

// byMonotony shows a sign by following the function along one variable, from a place where its sign is known.
// Convexity is this rule used twice: the slope is 0 at a point, and grows away from it.
func (p *prover) byMonotony(c signClaim, depth int) argument {
	if c.op == opUnequal {
		return nil
	}
	for _, name := range Compile(c.f).Variables {
		s := p.spanOf(name, c.given)
		slope := p.slopeOn(c.f, s, depth-1)
		if slope == nil || p.unmetNeed(c.f, s.conditions(), depth-1) != nil {
			continue
		}
		if shown := p.along(curve{s, c.f, slope}, c, depth-1); shown != nil {
			return shown
		}
	}
	return nil
}

func (p *prover) along(k curve, c signClaim, depth int) argument {
	for _, side := range []int{leftSide, rightSide} {
		if shown := p.fromEnd(k, c, side, depth); shown != nil {
			return shown
		}
	}
	for _, point := range p.turningPoints(k) {
		if shown := p.fromPoint(k, c, point, depth); shown != nil {
			return shown
		}
	}
	return p.betweenEnds(k, c, depth)
}

// turningPoints guesses where a curve is least or greatest: at the zeros of its slope, or else at a tie.
func (p *prover) turningPoints(k curve) (points []*Expr) {
	guesses := append(p.zerosOf(k.slope, k.x.name, k.rest), integer(0), integer(1))
	for _, name := range Compile(k.f).Variables {
		if name != k.x.name {
			guesses = append(guesses, Variable(name))
		}
	}
	for _, guess := range guesses {
		if !slices.ContainsFunc(points, guess.readsAs) {
			points = append(points, guess)
			p.suspect(k.x.name, guess)
		}
	}
	return points
}

// comparisons is how the value at a starting point, and the slope to its right, must compare with 0.
type comparisons struct{ start, slope operator }

// waysTo lists the ways to reach a sign. A strict one needs a strict start or a strict slope.
func waysTo(op operator) []comparisons {
	if op.holds(0) {
		return []comparisons{{op, op}}
	}
	return []comparisons{{op, op.weak()}, {op.weak(), op}}
}

// slopeTowards returns the comparison for the slope on one side of the starting point.
func (way comparisons) slopeTowards(side int) operator {
	if side == leftSide {
		return way.slope.mirrored()
	}
	return way.slope
}

// fromEnd shows that the function has the sign at one end, and moves away from 0 from there on.
func (p *prover) fromEnd(k curve, c signClaim, side, depth int) argument {
	for _, way := range waysTo(c.op) {
		slope := signClaim{k.slope, way.slopeTowards(-side), k.interior()}
		if !p.plausible(slope) {
			continue
		}
		start := p.endValue(k.f, k.span, side, depth)
		if start == nil {
			return nil
		}
		shown := allOf(
			func() argument { return p.holds(signClaim{start, way.start, k.rest}, depth) },
			func() argument {
				if bound := k.bound(side); bound == nil || !bound.op.holds(0) {
					return argument{}
				}
				return p.atStart(c, way, k.x.name, k.end(side), depth)
			},
			func() argument { return p.sign(slope, depth) },
		)
		if shown != nil {
			const format = "%v: it tends to %s at %s = %s, and its derivative in %[3]s is %[5]s"
			return because(fmt.Sprintf(format, c, quoted(start), k.x.name, quoted(k.end(side)), quoted(k.slope)), shown)
		}
	}
	return nil
}

// atStart covers the starting point itself, which a strict slope says nothing about.
func (p *prover) atStart(c signClaim, way comparisons, x string, point *Expr, depth int) argument {
	there := c.at(x, point)
	if way.start == c.op || p.isEmpty(there.given) {
		return argument{}
	}
	return p.holds(there, depth)
}

// fromPoint shows that the function has the sign at a point, and moves away from 0 on both sides of it.
// The point need not lie in the span, since the two sides cover the span wherever it lies.
func (p *prover) fromPoint(k curve, c signClaim, point *Expr, depth int) argument {
	value := substituted(k.f, k.x.name, point)
	for _, way := range waysTo(c.op) {
		promising := func(side int) bool {
			return p.plausible(signClaim{k.slope, way.slopeTowards(side), k.beyond(point, side).interior()})
		}
		away := func(side int) argument {
			half := k.beyond(point, side)
			slope := p.slopeOn(k.f, half, depth)
			if slope == nil || p.unmetNeed(k.f, half.conditions(), depth) != nil {
				return nil
			}
			return p.sign(signClaim{slope, way.slopeTowards(side), half.interior()}, depth)
		}
		if !promising(leftSide) || !promising(rightSide) || p.unmetNeed(point, k.rest, depth) != nil {
			continue
		}
		shown := allOf(
			func() argument { return p.holds(signClaim{value, way.start, k.rest}, depth) },
			func() argument { return p.atStart(c, way, k.x.name, point, depth) },
			func() argument { return away(leftSide) },
			func() argument { return away(rightSide) },
		)
		if shown != nil {
			const format = "%v, by its value at %s = %s and the sign of its derivative in %[2]s on each side"
			return because(fmt.Sprintf(format, c, k.x.name, quoted(point)), shown)
		}
	}
	return nil
}

// betweenEnds shows that the function has the sign at both ends of a bounded span, and bends away from 0 between them.
func (p *prover) betweenEnds(k curve, c signClaim, depth int) argument {
	if k.low == nil || k.high == nil || c.op == opEqual {
		return nil
	}
	bend := p.slopeOn(k.slope, k.span, depth)
	if bend == nil {
		return nil
	}
	for _, way := range waysTo(c.op) {
		end := func(side int) argument {
			value, op := p.endValue(k.f, k.span, side, depth), way.start
			if k.bound(side).op.holds(0) {
				op = c.op
			}
			if value == nil {
				return nil
			}
			return p.holds(signClaim{value, op, k.rest}, depth)
		}
		shown := allOf(
			func() argument { return p.sign(signClaim{bend, way.slope.mirrored(), k.interior()}, depth-1) },
			func() argument { return end(leftSide) },
			func() argument { return end(rightSide) },
		)
		if shown != nil {
			return because(fmt.Sprintf("%v, by its second derivative in %s and its values at both ends", c, k.x.name), shown)
		}
	}
	return nil
}
