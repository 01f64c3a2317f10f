package expr

import "math/big"

// The bounds on a body that is multiplied out.
const (
	maxGeometricTerms  = 64
	maxGeometricDegree = 12
)

// geometricTerm is coefficient·k^degree·ratio^k, times binomial(top, k) if it has a top.
type geometricTerm struct {
	coefficient *Expr
	degree      int
	ratio       *Expr
	top         *Expr
}

// geometric writes e as a sum of such terms in k, or returns nil.
func (t *translator) geometric(e *Expr, k *unknown) []geometricTerm {
	t.Spend(20)
	one := integer(1)
	switch {
	case k.is(e):
		return []geometricTerm{{coefficient: one, degree: 1, ratio: one}}
	case !k.in(e):
		return []geometricTerm{{coefficient: e, ratio: one}}
	}
	a, b := e.args[0], e.args[len(e.args)-1]
	switch e.op {
	case opAdd:
		left, right := t.geometric(a, k), t.geometric(b, k)
		if left != nil && right != nil {
			return append(left, right...)
		}
	case opSub:
		return t.geometric(apply(opAdd, a, apply(opNeg, b)), k)
	case opNeg:
		return t.geometric(apply(opMul, integer(-1), a), k)
	case opExpm1:
		return t.geometric(shifted(apply(opExp, a), -1), k)
	case opMul:
		return multiplied(t.geometric(a, k), t.geometric(b, k))
	case opDiv:
		below := t.geometric(b, k)
		if len(below) == 1 && below[0].degree == 0 && below[0].top == nil {
			inverse := geometricTerm{coefficient: over(one, below[0].coefficient), ratio: over(one, below[0].ratio)}
			return multiplied(t.geometric(a, k), []geometricTerm{inverse})
		}
	case opExp:
		if slope, start := t.linear(a, k); slope != nil {
			return []geometricTerm{{coefficient: apply(opExp, start), ratio: apply(opExp, slope)}}
		}
	case opPow:
		return t.geometricPower(a, b, k)
	case opBinomial:
		if k.is(b) && !k.in(a) {
			return []geometricTerm{{coefficient: one, ratio: one, top: a}}
		}
	}
	return nil
}

func (t *translator) geometricPower(base, exponent *Expr, k *unknown) []geometricTerm {
	if !k.in(exponent) {
		n, known := t.smallWhole(t.form(exponent), maxGeometricDegree)
		if !known || n < 0 {
			return nil
		}
		product := t.geometric(integer(1), k)
		for range n {
			product = multiplied(product, t.geometric(base, k))
		}
		return product
	}
	slope, start := t.linear(exponent, k)
	switch {
	case slope == nil || k.in(base):
		return nil
	case k.is(exponent):
		return []geometricTerm{{coefficient: integer(1), ratio: base}}
	case t.isZero(base):
		return nil // 0^(n - k) is not 0^n/0^k
	}
	return []geometricTerm{{coefficient: apply(opPow, base, start), ratio: apply(opPow, base, slope)}}
}

func multiplied(left, right []geometricTerm) (product []geometricTerm) {
	if len(left)*len(right) > maxGeometricTerms {
		return nil
	}
	for _, a := range left {
		for _, b := range right {
			term := geometricTerm{times(a.coefficient, b.coefficient), a.degree + b.degree, times(a.ratio, b.ratio), a.top}
			if a.top != nil && b.top != nil || term.degree > maxGeometricDegree {
				return nil
			}
			if b.top != nil {
				term.top = b.top
			}
			product = append(product, term)
		}
	}
	return product
}

// linear writes e as slope·k + start, or returns nil.
func (t *translator) linear(e *Expr, k *unknown) (slope, start *Expr) {
	terms := t.geometric(e, k)
	if terms == nil {
		return nil, nil
	}
	byDegree := [2]*Expr{nought, nought}
	for _, term := range terms {
		if term.degree > 1 || !term.ratio.is(1) || term.top != nil {
			return nil, nil
		}
		byDegree[term.degree] = plus(byDegree[term.degree], term.coefficient)
	}
	return byDegree[1], byDegree[0]
}

// closedForm returns the value of a sum or a product whose ends are whole, with high >= low - 1, or nil.
func (t *translator) closedForm(e *Expr) *Expr {
	if e.op == opProd {
		return t.closedProduct(e)
	}
	low, high := e.args[0], e.args[1]
	var total *Expr
	for _, term := range t.geometric(e.args[2], unknownAt(e.ownVariable())) {
		var value *Expr
		switch {
		case term.top == nil:
			partial := t.antidifference(term)
			value = minus(partial(shifted(high, 1)), partial(low))
		case t.form(low).IsZero() && t.form(minus(high, term.top)).IsZero():
			value = binomialSum(term, high)
		default:
			return nil
		}
		value = apply(opMul, term.coefficient, value)
		if total != nil {
			value = apply(opAdd, total, value)
		}
		total = value
	}
	return total
}

// infiniteSum returns the value of a sum up to inf whose terms fall geometrically.
func (t *translator) infiniteSum(e, low *Expr) *Expr {
	terms := t.geometric(e.args[2], unknownAt(e.ownVariable()))
	if terms == nil || e.op != opSum {
		t.GiveUp("an infinite sum or product has no closed form")
	}
	total := nought
	for _, term := range terms {
		falls := bothHold(apply(opLess, term.ratio, integer(1)), apply(opGreater, term.ratio, integer(-1)))
		if term.top != nil || !t.decide(falls) {
			t.GiveUp("an infinite sum is not known to converge")
		}
		total = minus(total, apply(opMul, term.coefficient, t.antidifference(term)(low)))
	}
	return total
}

// antidifference returns an F with F(k+1) - F(k) = k^d·r^k. It is Q(k)·r^k for the polynomial Q with
// r·Q(k+1) - Q(k) = k^d, whose coefficients follow from the highest down.
func (t *translator) antidifference(term geometricTerm) func(k *Expr) *Expr {
	r, isFlat := term.ratio, t.isZero(shifted(term.ratio, -1))
	q := make([]*Expr, term.degree+2)
	q[0], q[term.degree+1] = nought, nought
	for m := term.degree; m >= 0; m-- {
		solved, divisor := m, shifted(r, -1)
		if isFlat {
			solved, divisor = m+1, integer(int64(m+1))
		}
		rest := integer(int64(truth(m == term.degree)))
		for i := solved + 1; i < len(q); i++ {
			choose := integer(new(big.Int).Binomial(int64(i), int64(m)).Int64())
			rest = minus(rest, times(r, times(choose, q[i])))
		}
		q[solved] = over(rest, divisor)
	}
	return func(k *Expr) *Expr { return times(horner(q, k), apply(opPow, r, k)) }
}

// horner returns the polynomial with the given coefficients, the constant first, at x.
func horner(coefficients []*Expr, x *Expr) *Expr {
	if len(coefficients) == 0 {
		return nought
	}
	return plus(coefficients[0], times(x, horner(coefficients[1:], x)))
}

// binomialSum returns the sum of binomial(n, k)·k^d·r^k from 0 to n, which is (r·d/dr)^d applied to (1 + r)^n.
func binomialSum(term geometricTerm, n *Expr) *Expr {
	r := unknownAt(Variable(indexPrefix))
	sum := apply(opPow, shifted(r.node, 1), n)
	for range term.degree {
		sum = times(r.node, r.derivative(sum))
	}
	return r.put(term.ratio, sum)
}

// closedProduct handles products and quotients of constants, of exponentials, and of positive linear functions.
func (t *translator) closedProduct(e *Expr) *Expr {
	low, high, body := e.args[0], e.args[1], e.args[2]
	k, count := unknownAt(e.ownVariable()), shifted(minus(high, low), 1)
	sumOf := func(term *Expr) *Expr {
		sum := e.withBody(term)
		sum.op = opSum
		return sum
	}
	switch {
	case !k.in(body):
		return apply(opPow, body, count)
	case body.op == opMul, body.op == opDiv:
		return apply(body.op, e.withBody(body.args[0]), e.withBody(body.args[1]))
	case body.op == opExp:
		return apply(opExp, sumOf(body.args[0]))
	case body.op == opPow && !k.in(body.args[0]) && t.isPositive(body.args[0]):
		return apply(opPow, body.args[0], sumOf(body.args[1]))
	}
	slope, _ := t.linear(body, k)
	if slope == nil {
		return nil
	}
	least := e.bodyAt(low)
	if !t.isPositive(slope) {
		slope, least = apply(opNeg, slope), e.bodyAt(high)
	}
	if !t.isPositive(slope) || !t.isPositive(least) {
		return nil
	}
	// The factors are slope·z, slope·(z + 1), and so on.
	z := over(least, slope)
	return times(apply(opPow, slope, count), over(apply(opGamma, plus(z, count)), apply(opGamma, z)))
}
