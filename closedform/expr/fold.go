package expr

import "math/big"

// maxFoldedBits bounds the numbers that are worked out while an expression is built.
const maxFoldedBits = 2048

// literal returns the value of a number, its negative or a fraction of two, and nil for anything else.
func (e *Expr) literal() *big.Rat {
	switch {
	case e.op == opNumber:
		return e.value
	case e.op == opDiv && e.args[0].op == opNumber && e.args[1].op == opNumber && e.args[1].value.Sign() != 0:
		return new(big.Rat).Quo(e.args[0].value, e.args[1].value)
	case e.op == opNeg && e.args[0].op != opNeg:
		if x := e.args[0].literal(); x != nil {
			return new(big.Rat).Neg(x)
		}
	}
	return nil
}

// folded returns a op b for one of the four operations, worked out if both are literal, and without needless 0 and 1.
func folded(op operator, a, b *Expr) *Expr {
	x, y := a.literal(), b.literal()
	isSmall := func(x *big.Rat) bool { return x != nil && x.Num().BitLen()+x.Denom().BitLen() <= maxFoldedBits }
	exact := isSmall(x) && isSmall(y)
	switch {
	case op == opAdd && exact:
		return Rational(new(big.Rat).Add(x, y))
	case op == opAdd:
		return plus(a, b)
	case op == opSub && exact:
		return Rational(new(big.Rat).Sub(x, y))
	case op == opSub && a == b:
		return integer(0)
	case op == opSub:
		return minus(a, b)
	case op == opMul && exact:
		return Rational(new(big.Rat).Mul(x, y))
	case op == opMul:
		return times(a, b)
	case exact && y.Sign() != 0:
		return Rational(new(big.Rat).Quo(x, y))
	}
	return over(a, b)
}

// Folded returns e inlined, with each sum, difference, product and quotient of literals worked out.
// Balls cannot show that 10*0.3 is whole, or that 0.3 - 0.3 is 0, but fractions can.
func (e *Expr) Folded() *Expr {
	return e.Inline().inlineWith(func(node *Expr) *Expr {
		isArithmetic := node.op == opAdd || node.op == opSub || node.op == opMul || node.op == opDiv
		if !isArithmetic || node.args[0].literal() == nil || node.args[1].literal() == nil || node.args[1].is(0) {
			return node
		}
		return folded(node.op, node.args[0], node.args[1])
	})
}

// shifted returns e + n.
func shifted(e *Expr, n int) *Expr {
	if n < 0 {
		return folded(opSub, e, integer(int64(-n)))
	}
	return folded(opAdd, e, integer(int64(n)))
}

// infinite returns 1 for inf, -1 for -inf, and 0 for anything else.
func (e *Expr) infinite() int {
	switch e.op {
	case opInf:
		return 1
	case opNeg:
		return -e.args[0].infinite()
	}
	return 0
}
