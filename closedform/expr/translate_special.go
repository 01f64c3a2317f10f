package expr

import (
	"math/big"
	"strconv"

	"github.com/ldverify/ldverify/closedform/expr/internal/algebra"
)

// maxRecurrence is the most steps by which a gamma function or a binomial coefficient is written out.
const maxRecurrence = 200

// special translates what is not elementary.
func (t *translator) special(e *Expr) algebra.Form {
	switch e.op {
	case opSum, opProd:
		return t.sum(e)
	case opIntegral:
		return t.form(t.closedIntegral(e))
	case opLimitAt:
		return t.form(t.limit(e))
	case opFloor:
		return t.floor(e.args[0])
	case opCeil:
		return t.floor(apply(opNeg, e.args[0])).Neg()
	case opGamma:
		return t.Gamma(t.needing(e.args[0], opGreater))
	case opLgamma:
		return t.Log(t.Gamma(t.needing(e.args[0], opGreater)))
	case opFactorial:
		return t.Gamma(t.needing(apply(opAdd, e.args[0], integer(1)), opGreater))
	case opBinomial:
		return t.form(t.binomial(e.args[0], e.args[1]))
	case opLambertW:
		return t.lambertW(e.args[0], e.args[1])
	case opErfc:
		return t.erfc(t.form(e.args[0]))
	case opBound:
		return t.Variable("bound "+strconv.Itoa(e.depth), algebra.AnySign)
	}
	t.GiveUp("it computes with " + symbols[e.op] + e.calledName())
	return algebra.Form{}
}

// calledName returns the name of a quantity that is called or of a list that is indexed, and otherwise "".
func (e *Expr) calledName() string {
	if e.op == opCall || e.op == opIndex {
		return e.name
	}
	return ""
}

func (t *translator) limit(e *Expr) *Expr {
	value := findLimit(e, t)
	if value == nil {
		t.GiveUp("a derivative or limit does not exist on part of the domain")
	}
	return value
}

// A translator is the signOracle of a proof. A sign that the domain leaves open splits the proof.

func (t *translator) sign(e *Expr) int {
	switch {
	case t.decide(apply(opGreater, e, nought)):
		return 1
	case t.isZero(e):
		return 0
	}
	return -1
}

func (t *translator) isZero(e *Expr) bool { return t.decide(apply(opEqual, e, nought)) }
func (t *translator) admit(e *Expr)       { t.form(e) }
func (t *translator) spend(work int)      { t.Spend(work) }

func (t *translator) wholeValue(e *Expr) int {
	n, known := t.smallWhole(t.form(e), maxWrittenTerms)
	if !known {
		t.GiveUp("a limit has a number of terms that is not fixed")
	}
	return n
}

// isPositive reports whether e is known to be positive, without splitting the proof.
func (t *translator) isPositive(e *Expr) bool { return t.Signs(t.form(e)) == algebra.Positive }

func (t *translator) floor(e *Expr) algebra.Form {
	f := t.form(e)
	if t.isWhole(e) {
		return f
	}
	if x := f.Rational(); x != nil {
		return algebra.Constant(new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom())))
	}
	if (e.op == opAdd || e.op == opSub) && t.isWhole(e.args[1]) {
		return t.form(apply(e.op, apply(opFloor, e.args[0]), e.args[1]))
	}
	signs := t.Signs(f)
	if signs&algebra.Positive != 0 {
		signs |= algebra.Zero
	}
	whole := t.Opaque("floor", f, signs)
	fraction := t.Add(f, whole.Neg())
	t.Assume(fraction, algebra.Zero|algebra.Positive)
	t.Assume(t.Add(fraction, algebra.Integer(-1)), algebra.Negative)
	return whole
}

// fallingBinomial returns n·(n - 1)···(n - k + 1)/k!.
func fallingBinomial(n *Expr, k int) *Expr {
	product := integer(int64(truth(k >= 0)))
	for i := range k {
		product = over(times(product, shifted(n, -i)), integer(int64(i+1)))
	}
	return product
}

func (t *translator) binomial(n, k *Expr) *Expr {
	if count, known := t.smallWhole(t.form(k), maxRecurrence); known && count >= 0 {
		return fallingBinomial(n, count)
	}
	rest := minus(n, k)
	exceedsMinusOne := func(e *Expr) bool { return t.decide(apply(opGreater, shifted(e, 1), nought)) }
	switch {
	case !exceedsMinusOne(n):
	case exceedsMinusOne(k) && exceedsMinusOne(rest):
		return over(apply(opFactorial, n), times(apply(opFactorial, k), apply(opFactorial, rest)))
	case t.isWhole(n) && t.isWhole(k):
		return nought
	}
	t.GiveUp("a binomial coefficient is outside the range of its factorials")
	return nil
}

func (t *translator) lambertW(x, branch *Expr) algebra.Form {
	which, known := t.smallWhole(t.form(branch), 1)
	sign := t.sign(x)
	switch {
	case !known || which > 0 || which < 0 && sign >= 0:
		t.GiveUp("lambertw is not defined on the domain")
	case sign == 0:
		return algebra.Integer(0)
	case sign < 0:
		t.needing(plus(x, apply(opExp, integer(-1))), opAtLeast)
	}
	return t.LambertW(t.form(x), which)
}

// erfc knows only that erfc(x) + erfc(-x) = 2, and that both are positive.
func (t *translator) erfc(x algebra.Form) algebra.Form {
	if x.IsZero() {
		return algebra.Integer(1)
	}
	value, mirrored := t.Opaque("erfc", x, algebra.Positive), t.Opaque("erfc", x.Neg(), algebra.Positive)
	if !x.HasMinus() {
		return value
	}
	value = t.Add(algebra.Integer(2), mirrored.Neg())
	t.Assume(value, algebra.Positive)
	return value
}

// symbolicPower translates a power whose exponent is no small multiple of 1/2.
func (t *translator) symbolicPower(base, exponent *Expr) algebra.Form {
	t.transcendental = true
	p := t.form(exponent)
	isWhole := t.isWhole(exponent) || p.Rational() != nil && p.Rational().IsInt()
	if !isWhole && t.Signs(t.form(base))&algebra.Negative != 0 {
		return t.Exp(t.Mul(p, t.Log(t.needing(base, opGreater))))
	}
	sign := t.sign(base)
	if sign == 0 {
		if t.sign(exponent) < 0 {
			t.GiveUp("it divides by zero")
		}
		return algebra.Integer(int64(1 - t.sign(exponent)))
	}
	if sign > 0 {
		return t.exp(t.Mul(p, t.log(t.form(base))))
	}
	return t.Mul(t.exp(t.Mul(p, t.log(t.form(base).Neg()))), t.alternation(exponent))
}

// alternation returns (-1)^n for a whole n.
func (t *translator) alternation(n *Expr) algebra.Form {
	if x := t.form(n).Rational(); x != nil {
		return algebra.Integer(1 - 2*int64(x.Num().Bit(0)))
	}
	switch n.op {
	case opNeg:
		return t.alternation(n.args[0])
	case opAdd, opSub:
		return t.Mul(t.alternation(n.args[0]), t.alternation(n.args[1]))
	case opMul:
		for side, factor := range n.args {
			if x := t.form(factor).Rational(); x != nil {
				return t.Pow(t.alternation(n.args[1-side]), int(x.Num().Bit(0)))
			}
		}
	}
	return t.Alternation(t.form(n))
}
