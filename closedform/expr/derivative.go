package expr

// Derivative returns the partial derivative of e by a parameter. Where e has a
// kink or a jump, it is the derivative of the branch that is taken.
func (e *Expr) Derivative(name string) *Expr {
	memo := map[*Expr]*Expr{}
	var derive func(e *Expr) *Expr
	derive = func(e *Expr) *Expr {
		if _, ok := memo[e]; !ok {
			memo[e] = integer(0)
			if e.op == opVariable && e.name == name {
				memo[e] = integer(1)
			} else if len(e.args) > 0 && !e.op.isCondition() {
				memo[e] = chainRule(e, derive)
			}
		}
		return memo[e]
	}
	return derive(e.Inline())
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
