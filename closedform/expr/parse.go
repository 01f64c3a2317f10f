package expr

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

const (
	maxTokens          = 20000
	maxNesting         = 200
	maxBinders         = 16
	maxLiteralLength   = 1200
	maxLiteralExponent = 1000
)

// Parse reads a formula: definitions such as "c = capacity;", then a result.
// An error names the column at fault.
func Parse(text string) (*Expr, error) { return parse(text, false) }

// ParseCondition reads a formula whose result is true or false.
func ParseCondition(text string) (*Expr, error) { return parse(text, true) }

// MustParse reads text that is part of the program, as a number or as a condition.
func MustParse(text string) *Expr {
	e, err := Parse(text)
	if err != nil {
		if e, _ = ParseCondition(text); e == nil {
			panic(fmt.Sprintf("expr: %s: %v", text, err))
		}
	}
	return e
}

func parse(text string, condition bool) (*Expr, error) {
	tokens, err := scan(text)
	if err != nil {
		return nil, err
	}
	p := &parser{tokens: tokens}
	e := p.program(condition)
	p.accept(";")
	if next := p.tokens[0]; next.kind == nameToken || next.kind == numberToken || next.text == "(" {
		p.fail(next, "expected an operator before %v; a product needs *", next)
	} else if next.kind != endToken {
		p.fail(next, "unexpected %v", next)
	}
	if p.err != nil {
		return nil, p.err
	}
	return e, nil
}

// parser keeps the first error, and from then on sees only the end of the text.
type parser struct {
	tokens []token
	depth  int
	bound  []string
	err    error
}

func (p *parser) fail(at token, format string, args ...any) *Expr {
	if p.err == nil {
		p.err = fmt.Errorf("column %d: %s", at.column, fmt.Sprintf(format, args...))
	}
	p.tokens = p.tokens[len(p.tokens)-1:]
	return integer(0)
}

func (p *parser) accept(symbol string) bool {
	found := p.tokens[0].kind == symbolToken && p.tokens[0].text == symbol
	if found {
		p.tokens = p.tokens[1:]
	}
	return found
}

func (p *parser) acceptOne(ops ...operator) (operator, bool) {
	i := slices.IndexFunc(ops, func(op operator) bool { return p.accept(symbols[op]) })
	return ops[max(i, 0)], i >= 0
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.fail(p.tokens[0], "expected %q, but found %v", symbol, p.tokens[0])
	}
}

// typed checks that e, which began at start, is of the wanted type.
func (p *parser) typed(start token, e *Expr, condition bool) *Expr {
	switch {
	case e.op.isCondition() == condition:
		return e
	case condition:
		return p.fail(start, "expected a condition, such as a < b")
	}
	return p.fail(start, "expected a number, but this is a condition; use if(condition, x, y)")
}

func (p *parser) operand(read func() *Expr, condition bool) *Expr {
	start := p.tokens[0]
	return p.typed(start, read(), condition)
}

func (p *parser) program(condition bool) *Expr {
	name := p.tokens[0]
	if condition || name.kind != nameToken || p.tokens[1].text != "=" {
		return p.operand(p.disjunction, condition)
	}
	if _, reserved := constantNamed(name.text); reserved && name.text != "pi" || strings.Contains(name.text, ".") {
		return p.fail(name, "%v cannot be defined", name)
	}
	p.tokens = p.tokens[2:]
	value := p.operand(p.disjunction, false)
	if !p.accept(";") && p.tokens[0].kind != endToken {
		return p.fail(p.tokens[0], "expected an operator or \";\" before %v", p.tokens[0])
	}
	if name.text == "pi" {
		// Papers use pi for a stationary share: from here on it is an ordinary name.
		for i, t := range p.tokens {
			if t.text == "pi" {
				p.tokens[i].text = "pi_"
			}
		}
		name.text = "pi_"
	}
	if p.tokens[0].kind == endToken {
		return Let(name.text, value, Variable(name.text)) // "E = ..." alone, as papers write it
	}
	return Let(name.text, value, p.program(false))
}

// chain reads operands joined by left-associative operators.
func (p *parser) chain(read func() *Expr, condition bool, ops ...operator) *Expr {
	start := p.tokens[0]
	left := read()
	for {
		op, ok := p.acceptOne(ops...)
		if !ok {
			return left
		}
		left = apply(op, p.typed(start, left, condition), p.operand(read, condition))
	}
}

func (p *parser) disjunction() *Expr { return p.chain(p.conjunction, true, opOr) }
func (p *parser) conjunction() *Expr { return p.chain(p.comparison, true, opAnd) }
func (p *parser) sum() *Expr         { return p.chain(p.term, false, opAdd, opSub) }
func (p *parser) term() *Expr        { return p.chain(p.signed, false, opMul, opDiv) }

// comparison reads a < b < c as a < b and b < c.
func (p *parser) comparison() *Expr {
	start := p.tokens[0]
	left := p.sum()
	for result, first := left, true; ; first = false {
		op, ok := p.acceptOne(opLess, opAtMost, opGreater, opAtLeast, opEqual, opUnequal)
		if !ok {
			return result
		}
		link := apply(op, p.typed(start, left, false), p.operand(p.sum, false))
		if left = link.args[1]; first {
			result = link
		} else {
			result = apply(opAnd, result, link)
		}
	}
}

func (p *parser) signed() *Expr {
	start := p.tokens[0]
	if p.depth++; p.depth > maxNesting {
		return p.fail(start, "the formula is nested past the limit of %d levels", maxNesting)
	}
	defer func() { p.depth-- }()
	switch {
	case p.accept("-"):
		return apply(opNeg, p.operand(p.signed, false))
	case p.accept("+"):
		return p.operand(p.signed, false)
	case p.accept("√"):
		return apply(opSqrt, p.operand(p.signed, false))
	}
	base := p.primary()
	switch {
	case p.accept("^"):
		return apply(opPow, p.typed(start, base, false), p.operand(p.signed, false))
	case p.accept("²"):
		return apply(opPow, p.typed(start, base, false), integer(2))
	case p.accept("³"):
		return apply(opPow, p.typed(start, base, false), integer(3))
	}
	return base
}

func constantNamed(name string) (operator, bool) {
	i := slices.Index(symbols[:opDefine], name)
	return operator(max(i, 0)), i >= 0
}

func (p *parser) primary() *Expr {
	t := p.tokens[0]
	if p.accept("(") {
		inner := p.disjunction()
		p.expect(")")
		return inner
	}
	if t.kind != numberToken && t.kind != nameToken {
		return p.fail(t, "expected a number, a name or \"(\", but found %v", t)
	}
	if p.tokens = p.tokens[1:]; t.kind == numberToken {
		return p.number(t)
	}
	if p.accept("(") {
		return p.call(t)
	}
	for depth, name := range slices.Backward(p.bound) {
		if name == t.text {
			return &Expr{op: opBound, name: name, depth: depth}
		}
	}
	if p.tokens[0].text == "[" {
		return p.indexed(t)
	}
	if op, ok := constantNamed(withoutModule(t.text)); ok {
		return apply(op)
	}
	return Variable(t.text)
}

// indexed reads an entry of a list or a matrix. With literal indices it is a name like any other.
func (p *parser) indexed(list token) *Expr {
	e, literal := &Expr{op: opIndex, name: strings.TrimPrefix(list.text, parameterPrefix)}, list.text
	for len(e.args) < 2 && p.accept("[") {
		index := p.operand(p.disjunction, false)
		p.expect("]")
		if e.args = append(e.args, index); index.op != opNumber {
			literal = ""
		} else if !index.value.IsInt() {
			return p.fail(list, "an index of %v is not a whole number", list)
		} else if literal != "" {
			literal += "[" + index.value.Num().String() + "]"
		}
	}
	if literal != "" {
		return Variable(literal)
	}
	return e
}

// binder reads the rest of sum(k, a, b, EXPR) and its like.
func (p *parser) binder(op operator) *Expr {
	variable := p.tokens[0]
	if variable.kind != nameToken || strings.Contains(variable.text, ".") || p.tokens[1].text != "," {
		return p.fail(variable, "expected %s(NAME, LOW, HIGH, EXPR)", symbols[op])
	}
	if len(p.bound) == maxBinders {
		return p.fail(variable, "sums and searches are nested past the limit of %d levels", maxBinders)
	}
	e := &Expr{op: op, name: variable.text, depth: len(p.bound)}
	p.tokens = p.tokens[1:]
	for k := range 3 {
		if p.expect(","); k == 2 {
			p.bound = append(p.bound, e.name)
		}
		e.args = append(e.args, p.operand(p.disjunction, false))
	}
	p.bound = p.bound[:e.depth]
	p.expect(")")
	return e
}

func (p *parser) number(t token) *Expr {
	_, exponent, _ := strings.Cut(strings.ToLower(t.text), "e")
	if power, _ := strconv.Atoi(exponent); len(t.text) > maxLiteralLength || power > maxLiteralExponent || power < -maxLiteralExponent {
		return p.fail(t, "the number is past the limit of %d digits and an exponent of ±%d", maxLiteralLength, maxLiteralExponent)
	}
	value, _ := new(big.Rat).SetString(t.text)
	return &Expr{op: opNumber, name: t.text, value: value}
}

// withoutModule lets a formula be pasted from Python, Go or JavaScript.
func withoutModule(name string) string {
	module, rest, _ := strings.Cut(name, ".")
	if slices.Contains([]string{"math", "Math", "np", "numpy"}, module) && rest != "" {
		return strings.ToLower(rest)
	}
	return name
}

var functionAliases = map[string]operator{"ln": opLog, "pow": opPow, "fabs": opAbs, "ifelse": opIf, "gammaln": opLgamma}

func (p *parser) call(name token) *Expr {
	plain := withoutModule(name.text)
	op, known := functionAliases[plain]
	if i := slices.Index(symbols[:], plain); i >= 0 && operator(i).isFunction() {
		op, known = operator(i), true
	}
	switch {
	case op.binds():
		return p.binder(op)
	case !known && strings.Contains(plain, "."):
		op = opCall
	case !known:
		return p.fail(name, "%v is no function, and a product needs *; the functions are %s, and the quantities", name, strings.Join(symbols[opSqrt:opMaximum+1], ", "))
	}
	args := []*Expr{p.operand(p.disjunction, op == opIf)}
	for p.accept(",") {
		args = append(args, p.operand(p.disjunction, false))
	}
	p.expect(")")
	if op == opDiff || op == opLimit {
		return p.calculus(name, op, args)
	}
	if op == opCall {
		return &Expr{op: op, name: plain, args: args}
	}
	if op == opMin || op == opMax {
		for len(args) > 2 {
			args = append([]*Expr{apply(op, args[0], args[1])}, args[2:]...)
		}
	}
	if want := max(1, map[operator]int{opPow: 2, opMin: 2, opMax: 2, opBinomial: 2, opLambertW: 2, opIf: 3}[op]); len(args) != want {
		return p.fail(name, "%s takes %d argument(s), not %d", name.text, want, len(args))
	}
	return apply(op, args...)
}
