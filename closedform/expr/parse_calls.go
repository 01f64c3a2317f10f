package expr

import (
	"slices"
	"strings"
)

// This file reads calls: of the language's functions, of the user's own, and of quantities.

// arities gives the number of arguments of each function that does not take one.
var arities = map[operator]int{opPow: 2, opMin: 2, opMax: 2, opBinomial: 2, opLambertW: 2, opIf: 3}

var closers = map[string]string{"(": ")", "[": "]", "{": "}"}

// functionNamed finds a function by its own name, or by an alias.
func functionNamed(name string) (operator, bool) {
	i := slices.Index(symbols[:], name)
	if i >= 0 && operator(i).isFunction() {
		return operator(i), true
	}
	op, isAlias := functionAliases[name]
	return op, isAlias
}

// isCalled reports whether the next token opens the arguments of the name that was just read.
func (p *parser) isCalled(name token) bool {
	open := p.peek(0)
	isOwn := p.scope.find(name.text, true) != nil
	switch {
	case open.is("["):
		return isOwn || isMathematicaFunction(name.text)
	case !open.is("("):
		return false
	case open.space == "" || isOwn:
		return true
	case name.text == "gamma":
		p.fail(name, "gamma (x) may mean gamma(x) or gamma*(x); write one of those")
	}
	// After a space the bracket may open a factor, as in "mu (1 - load)".
	isQuantity := !name.isPlainName() && !p.isMathematica
	return isQuantity || isFunctionName(name.text) || slices.Contains(notFactors, name.text)
}

// call reads the arguments of a name, from the opening bracket to the closing one.
func (p *parser) call(name token) *Expr {
	closer := closers[p.take().text]
	own := p.scope.find(name.text, true)
	if own != nil {
		return p.expand(name, own, p.arguments(closer))
	}
	plain, _ := withoutModule(name.text)
	foreign, isForeign := p.foreignCall(name, closer)
	if isForeign {
		return foreign
	}
	op, isKnown := functionNamed(plain)
	switch {
	case isKnown && op == opIf:
		return p.choice(name, closer)
	case isKnown && op.binds():
		return p.binder(op)
	case isKnown:
		return p.applied(name, op, p.arguments(closer))
	case !name.isPlainName():
		return &Expr{op: opCall, name: name.text, args: p.arguments(closer)}
	}
	const message = "%v is no function, and a product needs *; the functions are %s, " +
		"and the quantities whose names have a dot, such as my.f"
	return p.fail(name, message, name, strings.Join(functionNames(), ", "))
}

func functionNames() []string {
	names := slices.Sorted(slices.Values(symbols[opSqrt : opMaximum+1]))
	return slices.Compact(names)
}

// arguments reads one number or more, and the closing bracket.
func (p *parser) arguments(closer string) []*Expr {
	args := []*Expr{p.number()}
	for p.accept(",") {
		args = append(args, p.number())
	}
	p.expect(closer)
	return args
}

// hasArity fails unless a function has been given so many arguments.
func (p *parser) hasArity(name token, args []*Expr, want int) bool {
	if len(args) != want {
		p.fail(name, "%s takes %d argument(s), not %d", name.text, want, len(args))
	}
	return len(args) == want
}

// applied returns a function of its arguments, in any of the forms that it takes.
func (p *parser) applied(name token, op operator, args []*Expr) *Expr {
	switch {
	case op == opDiff || op == opLimit:
		return p.calculus(name, op, args)
	case (op == opMin || op == opMax) && len(args) > 2:
		return joined(op, args)
	case op == opLog && len(args) == 2:
		return logarithm(args[0], args[1])
	case op == opLambertW && len(args) == 1:
		return apply(op, args[0], integer(0))
	case op == opLambertW && len(args) == 2 && isRealBranch(args[0]) && !isRealBranch(args[1]):
		return apply(op, args[1], args[0]) // MATLAB puts the branch first
	case !p.hasArity(name, args, max(1, arities[op])):
		return integer(0)
	}
	return apply(op, args...)
}

// joined joins the arguments by an operator, from the left.
func joined(op operator, args []*Expr) *Expr {
	e := args[0]
	for _, arg := range args[1:] {
		e = apply(op, e, arg)
	}
	return e
}

func logarithm(x, base *Expr) *Expr { return apply(opDiv, apply(opLog, x), apply(opLog, base)) }

// isRealBranch reports whether e is written as 0 or -1, the branches on which Lambert's W is real.
func isRealBranch(e *Expr) bool { return e.is(0) || e.op == opNeg && e.args[0].is(1) }

// choice reads the rest of if(condition, a, b), or of R's "if (condition) a else b".
func (p *parser) choice(name token, closer string) *Expr {
	condition := p.condition()
	if name.text == "if" && p.accept(")") {
		chosen := p.number()
		return apply(opIf, condition, chosen, p.otherwise())
	}
	p.expect(",")
	return p.applied(name, opIf, append([]*Expr{condition}, p.arguments(closer)...))
}

// binder reads the rest of sum(k, a, b, EXPR) and its like.
func (p *parser) binder(op operator) *Expr {
	variable := p.take()
	if !variable.isPlainName() || !p.accept(",") {
		return p.fail(variable, "expected %s(NAME, LOW, HIGH, EXPR)", symbols[op])
	}
	low := p.number()
	p.expect(",")
	high := p.number()
	p.expect(",")
	e := p.bind(op, variable, low, high)
	p.expect(")")
	return e
}

// bind reads the body of a sum or a search, in which the variable is bound.
func (p *parser) bind(op operator, variable token, low, high *Expr) *Expr {
	if p.binders == maxBinders {
		return p.fail(variable, "sums and searches are nested past the limit of %d levels", maxBinders)
	}
	bound := &Expr{op: opBound, name: p.harmlessName(variable.text), depth: p.binders}
	outer := p.scope
	p.scope = &meaning{name: variable.text, value: bound, outer: outer}
	p.binders++
	body := p.number()
	p.binders--
	p.scope = outer
	return &Expr{op: op, name: bound.name, depth: bound.depth, args: []*Expr{low, high, body}}
}

// outermost returns the index of the first symbol outside brackets from one token up to another, or else -1.
// It stops at a bracket that was opened before.
func (p *parser) outermost(from, to int, symbol string) int {
	depth := 0
	for i := from; i < min(to, len(p.tokens)) && depth >= 0; i++ {
		t := p.tokens[i]
		switch {
		case depth == 0 && t.is(symbol):
			return i
		case t.is("(") || t.is("[") || t.is("{"):
			depth++
		case t.is(")") || t.is("]") || t.is("}"):
			depth--
		}
	}
	return -1
}

// hasOutermost reports whether a symbol stands outside brackets in what was read since a token.
func (p *parser) hasOutermost(since int, symbol string) bool {
	return p.outermost(since, p.next, symbol) >= 0
}
