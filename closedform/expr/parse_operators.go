package expr

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// This file reads the operators, from the loosest to the tightest, and then numbers and names.

// expression reads anything but definitions, with Python's "a if condition else b" outermost.
func (p *parser) expression() *Expr {
	start := p.peek(0)
	e := p.disjunction()
	if !p.acceptWord("if") {
		return e
	}
	chosen := p.typed(start, e, false)
	condition := p.operand(p.disjunction, true)
	return apply(opIf, condition, chosen, p.otherwise())
}

// otherwise reads "else" and what follows it.
func (p *parser) otherwise() *Expr {
	if !p.acceptWord("else") {
		return p.fail(p.peek(0), `expected "else", but found %v`, p.peek(0))
	}
	return p.nested(p.number)
}

// chain reads operands joined by left-associative operators.
func (p *parser) chain(read func() *Expr, isCondition bool, ops ...operator) *Expr {
	start := p.peek(0)
	left := read()
	for {
		op, found := p.acceptOne(ops...)
		if !found {
			return left
		}
		left = apply(op, p.typed(start, left, isCondition), p.operand(read, isCondition))
	}
}

func (p *parser) disjunction() *Expr { return p.chain(p.conjunction, true, opOr) }
func (p *parser) conjunction() *Expr { return p.chain(p.comparison, true, opAnd) }
func (p *parser) sum() *Expr         { return p.chain(p.term, false, opAdd, opSub) }

// comparison reads a < b < c as a < b and b < c.
func (p *parser) comparison() *Expr {
	start := p.peek(0)
	left := p.sum()
	result := left
	for links := 0; ; links++ {
		op, found := p.acceptOne(opLess, opAtMost, opGreater, opAtLeast, opEqual, opUnequal)
		if !found {
			return result
		}
		link := apply(op, p.typed(start, left, false), p.operand(p.sum, false))
		left = link.args[1]
		if links == 0 {
			result = link
		} else {
			result = apply(opAnd, result, link)
		}
	}
}

// term reads products and quotients, and products without a sign where they can mean only one thing.
func (p *parser) term() *Expr {
	start := p.peek(0)
	left := p.remainder()
	isDivisor := false // whether the last factor was one
	for {
		op, hasSign := p.acceptOne(opMul, opDiv) // without a sign, op is the first
		if !hasSign && !p.continuesProduct() {
			return left
		}
		if !hasSign && isDivisor && !p.isMathematica {
			return p.fail(p.peek(0), "a/b c may mean (a/b)*c or a/(b*c); write one of those")
		}
		left = apply(op, p.typed(start, left, false), p.operand(p.remainder, false))
		isDivisor = op == opDiv
	}
}

// remainder reads R's a %% b, which binds more tightly than a product.
func (p *parser) remainder() *Expr {
	start := p.peek(0)
	left := p.signed()
	for p.accept("%%") {
		left = p.limited(start, modulo(p.typed(start, left, false), p.operand(p.signed, false)))
	}
	return left
}

func (p *parser) signed() *Expr {
	return p.nested(func() *Expr {
		switch {
		case p.accept("-"):
			return apply(opNeg, p.operand(p.signed, false))
		case p.accept("+"):
			return p.operand(p.signed, false)
		case p.accept("√"):
			return p.radical()
		}
		return p.power()
	})
}

// radical reads what follows √.
func (p *parser) radical() *Expr {
	isBracketed := p.peek(0).is("(")
	e := apply(opSqrt, p.operand(p.signed, false))
	if !isBracketed && p.continuesProduct() {
		return p.fail(p.peek(0), "√a b may mean sqrt(a)*b or sqrt(a*b); write one of those")
	}
	return e
}

func (p *parser) power() *Expr {
	start := p.peek(0)
	base := p.factorial()
	switch {
	case p.accept("²"):
		return apply(opPow, p.typed(start, base, false), integer(2))
	case p.accept("³"):
		return apply(opPow, p.typed(start, base, false), integer(3))
	case !p.accept("^"):
		return base
	}
	base = p.typed(start, base, false)
	first := p.next
	exponent := p.operand(p.signed, false)
	if p.isMATLAB && p.hasOutermost(first, "^") {
		return p.fail(start, "a^b^c is (a^b)^c in MATLAB, and a^(b^c) elsewhere; write one of those")
	}
	return apply(opPow, base, exponent)
}

func (p *parser) factorial() *Expr {
	start := p.peek(0)
	e := p.primary()
	if !p.accept("!") {
		return e
	}
	if p.peek(0).is("!") {
		return p.fail(p.peek(0), "n!! may mean the double factorial or (n!)!; write the first with prod")
	}
	return apply(opFactorial, p.typed(start, e, false))
}

func (p *parser) primary() *Expr {
	t := p.take()
	switch {
	case t.is("("):
		inner := p.expression()
		p.expect(")")
		return inner
	case t.is("["):
		return p.list()
	case t.kind == numberToken:
		return p.literal(t)
	case t.kind != nameToken:
		return p.fail(t, `expected a number, a name or "(", but found %v`, t)
	case p.isCalled(t):
		return p.call(t)
	case p.peek(0).is("["):
		return p.indexed(t)
	}
	return p.named(t)
}

func (p *parser) literal(t token) *Expr {
	_, exponent, _ := strings.Cut(strings.ToLower(t.text), "e")
	power, _ := strconv.Atoi(exponent) // 0 if there is none, and an extreme int after an overflow
	if len(t.text) > maxLiteralLength || power > maxLiteralExponent || power < -maxLiteralExponent {
		const message = "the number is past the limit of %d digits and an exponent of ±%d"
		return p.fail(t, message, maxLiteralLength, maxLiteralExponent)
	}
	value, _ := new(big.Rat).SetString(t.text) // the scanner has checked its form
	return &Expr{op: opNumber, name: t.text, value: value}
}

// named returns the number that a name stands for.
func (p *parser) named(t token) *Expr {
	m := p.scope.find(t.text, false)
	if m != nil {
		return p.valueOf(t, m)
	}
	plain, hasModule := withoutModule(t.text)
	op, isConstant := constantNamed(plain)
	if isConstant {
		return apply(op)
	}
	if hasModule && usualConstants[plain] != nil {
		return usualConstants[plain]
	}
	return Variable(t.text)
}

func constantNamed(name string) (operator, bool) {
	i := slices.Index(symbols[:opDefine], name)
	return operator(max(i, 0)), i >= 0
}

// indexed reads an entry of a list or a matrix. With literal indices it is a name like any other.
func (p *parser) indexed(list token) *Expr {
	name := list.text
	m := p.scope.find(name, false)
	if m != nil && !m.isDefinition {
		other := p.valueOf(list, m)
		if other.op != opVariable {
			return p.fail(list, "%v is a number, and has no entries", list)
		}
		name = other.name
	}
	e := &Expr{op: opIndex, name: strings.TrimPrefix(name, parameterPrefix)}
	isLiteral := true
	for len(e.args) < 2 && p.accept("[") {
		index := p.number()
		p.expect("]")
		e.args = append(e.args, index)
		switch {
		case index.op != opNumber:
			isLiteral = false
		case !index.value.IsInt():
			return p.fail(list, "an index of %v is not a whole number", list)
		default:
			name += "[" + index.value.Num().String() + "]"
		}
	}
	if isLiteral {
		return Variable(name)
	}
	return e
}
