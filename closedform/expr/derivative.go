package expr

// Derivative returns the partial derivative of e by a parameter. Where e has a
// kink or a jump, it is the derivative of the branch that is taken.
func (e *Expr) Derivative(name string) *Expr {
	derivative := tooIntricate
	attempt(func() { derivative = unknownAt(Variable(name)).derivative(e.Inline()) })
	return derivative
}

// derivative applies the rules of calculus to an inlined expression.
func (x *unknown) derivative(e *Expr) *Expr {
	memo := map[*Expr]*Expr{}
	var derive func(e *Expr) *Expr
	derive = func(e *Expr) *Expr {
		switch {
		case memo[e] != nil:
		case x.is(e):
			memo[e] = integer(1)
		case !x.in(e) || e.op.isCondition():
			memo[e] = integer(0)
		case x.lacksRule(e):
			memo[e] = x.differenceQuotient(e)
		case e.op.binds() && x.hiddenIn(e, 2):
			memo[e] = binderRule(e, integer(0), derive)
		case e.op.binds():
			memo[e] = binderRule(e, derive(e.args[2]), derive)
		default:
			memo[e] = chainRule(e, derive)
		}
		return memo[e]
	}
	return derive(e)
}

// lacksRule reports whether no rule gives the derivative of e's outermost operation.
func (x *unknown) lacksRule(e *Expr) bool {
	switch e.op {
	case opSum, opProd:
		return x.in(e.args[0]) || x.in(e.args[1]) || e.args[1].infinite() != 0
	case opIntegral:
		// Over an infinite range, the derivative of an integral need not be the integral of the derivative.
		return (e.args[0].infinite() != 0 || e.args[1].infinite() != 0) && x.in(e.args[2])
	case opErfc, opFloor, opCeil, opLambertW:
		return false
	}
	return e.op > opIf && !e.op.isCondition() || e.op == opCall || e.op == opIndex
}

// binderRule differentiates a sum, a product or an integral, given the derivative of its body.
func binderRule(e, slope *Expr, derive func(*Expr) *Expr) *Expr {
	low, high := e.args[0], e.args[1]
	if e.op == opProd {
		k := e.ownVariable()
		before := e.withArgs([]*Expr{low, shifted(k, -1), e.args[2]})
		after := e.withArgs([]*Expr{shifted(k, 1), high, e.args[2]})
		sum := e.withArgs([]*Expr{low, high, times(slope, times(before, after))})
		sum.op = opSum
		return sum
	}
	inside := slope
	if !slope.is(0) {
		inside = e.withArgs([]*Expr{low, high, slope})
	}
	if e.op == opSum {
		return inside
	}
	return plus(inside, minus(times(derive(high), e.bodyAt(high)), times(derive(low), e.bodyAt(low))))
}

func chainRule(e *Expr, derive func(*Expr) *Expr) *Expr {
	if e.op == opIf {
		return apply(opIf, e.args[0], derive(e.args[1]), derive(e.args[2]))
	}
	a, b := e.args[0], e.args[len(e.args)-1]
	da, db := derive(a), derive(b)
	if da.is(0) && db.is(0) {
		return da
	}
	switch e.op {
	case opAdd:
		return plus(da, db)
	case opSub:
		return minus(da, db)
	case opMul:
		return plus(times(da, b), times(a, db))
	case opDiv:
		return over(minus(da, times(e, db)), b)
	case opPow:
		if b.is(0) {
			return b
		}
		return plus(times(times(b, apply(opPow, a, minus(b, integer(1)))), da), times(times(e, apply(opLog, a)), db))
	case opNeg:
		return apply(opNeg, da)
	case opSqrt:
		return over(da, times(integer(2), e))
	case opExp, opExpm1:
		return times(apply(opExp, a), da)
	case opLog:
		return over(da, a)
	case opLog10:
		return over(da, times(a, apply(opLog, integer(10))))
	case opLog2:
		return over(da, times(a, apply(opLog, integer(2))))
	case opLog1p:
		return over(da, plus(integer(1), a))
	case opErfc:
		density := over(apply(opExp, apply(opNeg, times(a, a))), apply(opSqrt, apply(opPi)))
		return times(times(integer(-2), density), da)
	case opLambertW:
		return over(da, times(apply(opExp, e), plus(integer(1), e)))
	case opFloor, opCeil:
		return integer(0)
	case opAbs:
		return apply(opIf, apply(opLess, a, integer(0)), apply(opNeg, da), da)
	case opMin:
		return apply(opIf, apply(opLess, a, b), da, db)
	default:
		return apply(opIf, apply(opLess, a, b), db, da)
	}
}

// The constructors below drop the zeros and ones that differentiation leaves.

func plus(a, b *Expr) *Expr {
	switch {
	case a.is(0):
		return b
	case b.is(0):
		return a
	}
	return apply(opAdd, a, b)
}

func minus(a, b *Expr) *Expr {
	switch {
	case b.is(0):
		return a
	case a.is(0):
		return apply(opNeg, b)
	}
	return apply(opSub, a, b)
}

func times(a, b *Expr) *Expr {
	switch {
	case a.is(0), b.is(1):
		return a
	case b.is(0), a.is(1):
		return b
	}
	return apply(opMul, a, b)
}

func over(a, b *Expr) *Expr {
	if a.is(0) || b.is(1) {
		return a
	}
	return apply(opDiv, a, b)
}
