package expr

// exactDerivative returns the derivative of e, which is undefined exactly where e has none.
// The rules of calculus give it where every part of e is smooth. Elsewhere, as for
// max(x, 0)^2 at 0, it is the limit of the difference quotient.
func (x *unknown) exactDerivative(e *Expr) *Expr {
	derivative := x.derivative(e)
	if derivative.op == opLimitAt && x.lacksRule(e) {
		return derivative
	}
	if forgetsDomain(e) {
		derivative = apply(opAdd, derivative, apply(opMul, integer(0), e))
	}
	smooth := (&smoothness{x, map[*Expr]*Expr{}}).of(e)
	if smooth == nil {
		return derivative
	}
	return apply(opIf, smooth, derivative, x.differenceQuotient(e))
}

// forgetsDomain reports whether a derivative of e may be defined where e is not, as that of log(x) is.
func forgetsDomain(e *Expr) (forgets bool) {
	e.eachNode(func(node *Expr) {
		forgets = forgets || node.op >= opLog && node.op <= opLog2 || node.op == opLog1p
	})
	return forgets
}

// differenceQuotient returns the derivative of e by its definition.
func (x *unknown) differenceQuotient(e *Expr) *Expr {
	near := freshVariable("near", e, x.node)
	rise := apply(opSub, x.put(near, e), e)
	return limitAt(near, x.node, apply(opDiv, rise, apply(opSub, near, x.node)))
}

// smoothness finds conditions under which the rules of calculus apply. A nil condition always holds.
type smoothness struct {
	x    *unknown
	done map[*Expr]*Expr
}

func (s *smoothness) of(e *Expr) *Expr {
	if !s.x.in(e) || s.x.is(e) || s.x.lacksRule(e) {
		return nil
	}
	condition, done := s.done[e]
	if !done {
		condition = s.find(e)
		s.done[e] = condition
	}
	return condition
}

func (s *smoothness) find(e *Expr) *Expr {
	first, last := e.args[0], e.args[len(e.args)-1]
	switch e.op {
	case opIf:
		return bothHold(s.of(first), whicheverHolds(first, s.of(e.args[1]), s.of(last)))
	case opAnd:
		return bothHold(s.of(first), whicheverHolds(first, s.of(last), nil))
	case opOr:
		return bothHold(s.of(first), whicheverHolds(first, nil, s.of(last)))
	case opSum, opProd, opIntegral:
		ends, inside := bothHold(s.of(first), s.of(e.args[1])), s.of(last)
		if inside == nil || !unknownAt(e.ownVariable()).in(inside) {
			return bothHold(ends, inside)
		}
		if e.op == opIntegral {
			return apply(opLess, integer(1), integer(0)) // a kink may move through the range
		}
		kinks := e.withArgs([]*Expr{first, e.args[1], apply(opIf, inside, integer(0), integer(1))})
		kinks.op = opSum
		return apply(opLess, kinks, oneHalf())
	}
	condition := s.of(first)
	if last != first {
		condition = bothHold(condition, s.of(last))
	}
	return bothHold(condition, s.awayFromKink(e))
}

// awayFromKink is the condition that the outermost operation of e is smooth at its arguments.
func (s *smoothness) awayFromKink(e *Expr) *Expr {
	first, last := e.args[0], e.args[len(e.args)-1]
	switch {
	case e.op == opMin, e.op == opMax, e.op.isComparison():
		return apply(opUnequal, first, last)
	case e.op == opAbs, e.op == opSqrt:
		return apply(opUnequal, first, integer(0))
	case e.op == opFloor, e.op == opCeil:
		return apply(opUnequal, first, e)
	case e.op == opPow:
		if n := last.literal(); n == nil || !n.IsInt() {
			return apply(opUnequal, first, integer(0))
		}
	}
	return nil
}

func bothHold(a, b *Expr) *Expr {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return apply(opAnd, a, b)
}

// whicheverHolds is the condition "then" where test holds, and "otherwise" elsewhere.
func whicheverHolds(test, then, otherwise *Expr) *Expr {
	if then == nil && otherwise == nil {
		return nil
	}
	indicator := func(condition *Expr) *Expr {
		if condition == nil {
			return integer(1)
		}
		return apply(opIf, condition, integer(1), integer(0))
	}
	return apply(opGreater, apply(opIf, test, indicator(then), indicator(otherwise)), oneHalf())
}

func oneHalf() *Expr { return apply(opDiv, integer(1), integer(2)) }
