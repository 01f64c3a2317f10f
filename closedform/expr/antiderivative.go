package expr

// closedIntegral returns the value of an integral by the fundamental theorem. It knows polynomials times
// exponentials, and powers of a linear function that is positive on the range: both are continuous there.
func (t *translator) closedIntegral(e *Expr) *Expr {
	x, body := unknownAt(e.ownVariable()), e.args[2]
	if terms := t.geometric(body, x); terms != nil {
		total := nought
		for _, term := range terms {
			total = plus(total, apply(opMul, term.coefficient, t.exponentialIntegral(term, e.args[0], e.args[1])))
		}
		return total
	}
	a, b := body.args[0], body.args[len(body.args)-1]
	switch {
	case body.op == opAdd, body.op == opSub:
		return apply(body.op, e.withBody(a), e.withBody(b))
	case body.op == opNeg:
		return apply(opNeg, e.withBody(a))
	case body.op == opMul && !x.in(a):
		return apply(opMul, a, e.withBody(b))
	case (body.op == opMul || body.op == opDiv) && !x.in(b):
		return apply(body.op, e.withBody(a), b)
	case body.op == opDiv && !x.in(a) && b.op == opPow && !x.in(b.args[1]):
		return apply(opMul, a, t.powerIntegral(e.withBody(b.args[0]), apply(opNeg, b.args[1])))
	case body.op == opDiv && !x.in(a):
		return apply(opMul, a, t.powerIntegral(e.withBody(b), integer(-1)))
	case body.op == opPow && !x.in(b):
		return t.powerIntegral(e.withBody(a), b)
	case body.op == opSqrt:
		return t.powerIntegral(e.withBody(a), oneHalf())
	}
	t.GiveUp(noAntiderivative)
	return nil
}

const noAntiderivative = "an integral has no antiderivative that is known here"

// exponentialIntegral integrates x^d·exp(c·x). Its antiderivative is Q(x)·exp(c·x), where Q' + c·Q = x^d.
func (t *translator) exponentialIntegral(term geometricTerm, low, high *Expr) *Expr {
	if term.top != nil || !t.decide(apply(opGreater, term.ratio, nought)) {
		t.GiveUp(noAntiderivative)
	}
	c, d := apply(opLog, term.ratio), term.degree
	q := make([]*Expr, d+1)
	q[d] = over(integer(1), c)
	for m := d - 1; m >= 0; m-- {
		q[m] = over(times(integer(int64(-m-1)), q[m+1]), c)
	}
	at := func(x *Expr) *Expr {
		switch {
		case x.infinite() != 0:
			if t.sign(c) != -x.infinite() {
				t.GiveUp("an integral is not known to converge")
			}
			return nought
		case t.isZero(c):
			return over(apply(opPow, x, integer(int64(d+1))), integer(int64(d+1)))
		}
		return times(horner(q, x), apply(opExp, times(c, x)))
	}
	return minus(at(high), at(low))
}

// powerIntegral integrates a power p of the body of e, which must be linear.
func (t *translator) powerIntegral(e, p *Expr) *Expr {
	slope, _ := t.linear(e.args[2], unknownAt(e.ownVariable()))
	if slope == nil || t.isZero(slope) {
		t.GiveUp(noAntiderivative)
	}
	raised := shifted(p, 1)
	at := func(x *Expr) *Expr {
		switch {
		case x.infinite() != 0:
			if t.sign(slope) == x.infinite() && t.sign(raised) < 0 {
				return nought
			}
		case t.sign(e.bodyAt(x)) > 0 && t.isZero(raised):
			return apply(opLog, e.bodyAt(x))
		case t.sign(e.bodyAt(x)) > 0:
			return over(apply(opPow, e.bodyAt(x), raised), raised)
		case t.isZero(e.bodyAt(x)) && t.sign(raised) > 0:
			return nought
		}
		t.GiveUp("an integral is not known to converge")
		return nil
	}
	return over(minus(at(e.args[1]), at(e.args[0])), slope)
}
