package expr

import (
	"slices"
	"strconv"
	"strings"
)

// This file reads definitions, and says what a name means.
//
// A number's definition stays in the expression. A function does not: each call reads its body again, in the
// scope of its definition, with the parameters standing for the arguments. So that the result's text means the
// same, a definition or a bound variable that would hide a name of a body or an argument is given a new name.

// maxExpanded bounds the tokens that calls read again, and the operations that one call stands for.
const maxExpanded = 20000

// placeholder begins the name of a parameter while its function is being defined. No other name can begin so.
const placeholder = "#"

// meaning is what one name stands for, and through outer it is a whole scope.
// Functions have names of their own, so gamma may be both a number and a function.
type meaning struct {
	name string
	// value is that of a definition, a bound variable or an argument. A function or a let has a body instead.
	value        *Expr
	isDefinition bool
	// body has no tokens while it is being defined.
	body       source
	parameters []string
	// varied holds the names by which the body takes derivatives and limits, and dummies those of its limits.
	varied, dummies map[string]bool
	outer           *meaning
}

func (m *meaning) find(name string, isFunction bool) *meaning {
	for ; m != nil; m = m.outer {
		if m.name == name && (m.parameters != nil) == isFunction {
			return m
		}
	}
	return nil
}

// definition is NAME = VALUE, under the name that it has in the expression.
type definition struct {
	name  string
	value *Expr
}

func (p *parser) withDefinitions(e *Expr) *Expr {
	for _, d := range slices.Backward(p.defined) {
		e = Let(d.name, d.value, e)
	}
	return e
}

// formula reads definitions and a result. The result may have a name too, as in "E = ..." or "I(x) = ...".
func (p *parser) formula() *Expr {
	p.definitions()
	name, parameters, isNamed := p.head()
	result := p.number()
	if isNamed && parameters == nil {
		result = p.define(name, result)
	}
	return p.withDefinitions(result)
}

// wholeCondition reads a condition, which has no place for definitions.
func (p *parser) wholeCondition() *Expr {
	start := p.peek(0)
	e := p.condition()
	if len(p.defined) > 0 {
		return p.fail(start, "a condition cannot call a function that takes a derivative or a limit by its parameter")
	}
	return e
}

// statement reads definitions and one comparison.
func (p *parser) statement() *Expr {
	p.definitions()
	start := p.peek(0)
	e := p.sum()
	if !e.op.isCondition() { // as SymPy's Eq(a, b) is already
		op := p.statedRelation()
		e = apply(op, e, p.operand(p.sum, false))
	}
	_, isChained := p.acceptOne(opLess, opAtMost, opGreater, opAtLeast, opEqual, opUnequal, opAnd, opOr)
	if isChained || p.accept("=") || !e.op.isComparison() || e.op == opUnequal {
		return p.fail(start, "a statement is one of = < <= > >= between two formulas; state each part by itself")
	}
	return apply(e.op, p.withDefinitions(e.args[0]), p.withDefinitions(e.args[1]))
}

func (p *parser) statedRelation() operator {
	t := p.peek(0)
	op, found := p.acceptOne(opEqual, opLess, opAtMost, opGreater, opAtLeast)
	switch {
	case found || p.accept("="):
	case t.written == "!=":
		p.fail(t, `a statement cannot be "!="; after a factorial, write "n! = ..." with a space`)
	default:
		p.fail(t, "expected one of = < <= > >= between two formulas, but found %v", t)
	}
	return op
}

// definitions reads those that a semicolon parts from what follows.
func (p *parser) definitions() {
	for p.err == nil {
		semicolon := p.outermost(p.next, len(p.tokens), ";")
		if semicolon < 0 || p.tokens[semicolon+1].kind == endToken {
			break
		}
		name, parameters, isDefinition := p.head()
		if !isDefinition {
			break
		}
		if parameters == nil {
			p.define(name, p.number())
		} else {
			p.defineBody(name, parameters)
		}
		if !p.accept(";") {
			p.fail(p.peek(0), `expected an operator or ";" before %v`, p.peek(0))
		}
	}
}

// head reads "NAME =" or "NAME(x, y) =", if that is what follows. The sign may also be := or R's <-.
func (p *parser) head() (name token, parameters []string, found bool) {
	start := p.next
	name = p.take()
	parameters, isList := p.parameters()
	if name.kind != nameToken || !isList || !p.acceptDefiningSign() {
		p.next = start
		return name, nil, false
	}
	_, isConstant := constantNamed(name.text)
	if !name.isPlainName() || name.text != "pi" && isConstant {
		p.fail(name, "%v cannot be defined", name)
	}
	for i, parameter := range parameters {
		if slices.Contains(parameters[:i], parameter) {
			p.fail(name, "%v has two parameters named %.40s", name, parameter)
			break
		}
	}
	return name, parameters, true
}

// parameters reads (x, y) or Mathematica's [x_, y_], or nothing. It reports false if the brackets hold something else.
func (p *parser) parameters() (names []string, isList bool) {
	isPattern := p.accept("[")
	if !isPattern && !p.accept("(") {
		return nil, true
	}
	for names == nil || p.accept(",") {
		t := p.take()
		name := t.text
		if isPattern {
			name = PlainName(strings.TrimSuffix(name, "_"))
		}
		if !t.isPlainName() || isPattern && name == t.text {
			return nil, false
		}
		names = append(names, name)
	}
	if isPattern {
		return names, p.accept("]")
	}
	return names, p.accept(")")
}

func (p *parser) acceptDefiningSign() bool {
	if p.peek(0).is("<") && p.peek(1).is("-") && p.peek(1).space == "" {
		p.next += 2
		return true
	}
	return p.accept("=") || p.accept(":=")
}

// define returns the variable that stands for the value from here on.
func (p *parser) define(name token, value *Expr) *Expr {
	d := definition{name: p.harmlessName(name.text), value: value}
	if d.name == "pi" {
		d.name = p.newName(d.name) // papers use pi for a stationary share
	}
	p.scope = &meaning{name: name.text, value: Variable(d.name), isDefinition: true, outer: p.scope}
	p.defined = append(p.defined, d)
	return p.scope.value
}

// defineBody reads the body of a function or a let, to find its end and its errors, and keeps its tokens.
func (p *parser) defineBody(name token, parameters []string) {
	m := &meaning{name: name.text, parameters: parameters, outer: p.scope}
	if parameters != nil {
		p.scope = m // so that a call of itself is found
	}
	for _, parameter := range parameters {
		p.scope = &meaning{name: parameter, value: Variable(placeholder + parameter), outer: p.scope}
	}
	start := p.next
	defined := p.defined
	e := p.number()
	p.defined = defined
	p.markInUse(e, opVariable)
	m.varied = e.variedNames()
	m.dummies = map[string]bool{}
	e.eachNode(func(node *Expr) {
		if node.op == opLimit && node.args[1].op == opVariable {
			m.dummies[node.args[1].name] = true
		}
	})
	p.scope = m
	if p.err == nil {
		m.body = p.source
		m.body.tokens = append(slices.Clone(p.tokens[start:p.next]), token{})
	}
}

// markInUse keeps the names of one sort in e, the variables or the bound ones, from being hidden.
func (p *parser) markInUse(e *Expr, sort operator) {
	e.eachNode(func(node *Expr) {
		if node.op == sort {
			p.inUse[node.name] = true
		}
	})
}

// harmlessName returns the name for a new definition or bound variable: its own, unless that would hide one in use.
func (p *parser) harmlessName(name string) string {
	if p.inUse[name] {
		return p.newName(name)
	}
	return name
}

func (p *parser) newName(old string) string {
	name := old + "_"
	if p.taken[name] {
		name += strconv.Itoa(len(p.taken))
	}
	for p.taken[name] {
		name += "_"
	}
	p.taken[name] = true
	return name
}

// valueOf returns the number that a name stands for.
func (p *parser) valueOf(name token, m *meaning) *Expr {
	if m.value != nil {
		return m.value
	}
	return p.expand(name, m, nil)
}

// expand returns the body of a function or a let, with the arguments in place of the parameters.
func (p *parser) expand(name token, m *meaning, args []*Expr) *Expr {
	p.expanded += len(m.body.tokens)
	switch {
	case m.body.tokens == nil:
		return p.fail(name, "%v calls itself; write a recursion with sum or prod", name)
	case p.expanded > maxExpanded:
		return p.failAsTooLarge(name)
	case !p.hasArity(name, args, len(m.parameters)) || p.err != nil:
		return integer(0)
	}
	caller, next, scope := p.source, p.next, p.scope
	p.source, p.next, p.scope = m.body, 0, m.outer
	for i, arg := range args {
		p.scope = &meaning{name: m.parameters[i], value: p.passed(name, m, i, arg), outer: p.scope}
	}
	e := p.number()
	p.source, p.next, p.scope = caller, next, scope
	return p.limited(name, e)
}

// passed returns what the i-th parameter of a function stands for. That is the argument, unless the body takes a
// derivative or a limit by the parameter. Then it is a definition, which can vary apart from the rest of the body.
func (p *parser) passed(function token, m *meaning, i int, arg *Expr) *Expr {
	isVaried := m.varied[placeholder+m.parameters[i]]
	arg.eachNode(func(node *Expr) {
		if node.op == opBound && isVaried || node.op == opVariable && m.dummies[node.name] {
			p.fail(function, "%v has a derivative or a limit, and cannot take an argument with %.40s", function, node.name)
		}
	})
	p.markInUse(arg, opVariable)
	p.markInUse(arg, opBound)
	if !isVaried {
		return arg
	}
	name := p.newName(m.parameters[i])
	p.defined = append(p.defined, definition{name, arg})
	return Variable(name)
}

// limited refuses what is too long once it is written out, as f(f(f(...))) is if f repeats its argument.
func (p *parser) limited(at token, e *Expr) *Expr {
	if p.writtenSize(e) > maxExpanded {
		return p.failAsTooLarge(at)
	}
	return e
}

func (p *parser) failAsTooLarge(at token) *Expr {
	return p.fail(at, "with its functions written out, the formula is past the limit of %d tokens", maxExpanded)
}

// writtenSize counts the nodes of e with their repeats, or gives some number past maxExpanded.
func (p *parser) writtenSize(e *Expr) int {
	size, isKnown := p.sizes[e]
	if isKnown {
		return size
	}
	size = 1
	for _, arg := range e.args {
		size = min(size+p.writtenSize(arg), maxExpanded+1)
	}
	p.sizes[e] = size
	return size
}
