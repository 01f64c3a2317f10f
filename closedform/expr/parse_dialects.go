package expr

import (
	"slices"
	"strings"
)

// This file reads what is pasted from Python, SymPy, MATLAB, R and Mathematica. Where they disagree,
// the spelling tells which is meant, or else the error gives both readings.

var (
	// modules are the prefixes of libraries. Longer ones come first.
	modules = []string{
		"scipy.special.", "sp.special.", "special.", "math.", "Math.", "numpy.", "np.", "sympy.", "sym.", "sp.",
		"mpmath.", "mp.",
	}

	functionAliases = map[string]operator{
		"ln": opLog, "pow": opPow, "power": opPow, "fabs": opAbs, "ifelse": opIf, "where": opIf,
		"gammaln": opLgamma, "loggamma": opLgamma, "ceiling": opCeil,
		"pmin": opMin, "pmax": opMax, "fmin": opMin, "fmax": opMax,
		"choose": opBinomial, "nchoosek": opBinomial, "comb": opBinomial, "binom": opBinomial,

		"Abs": opAbs, "Min": opMin, "Max": opMax, "LambertW": opLambertW, "Power": opPow, "If": opIf,
		"Exp": opExp, "Sqrt": opSqrt, "Log10": opLog10, "Log2": opLog2, "Erfc": opErfc, "LogGamma": opLgamma,
		"Floor": opFloor, "Ceiling": opCeil, "Factorial": opFactorial, "Binomial": opBinomial,
		"Derivative": opDiff,
	}

	// bodyFirst lists the sums and integrals whose range follows their body.
	bodyFirst = map[string]operator{
		"Sum": opSum, "summation": opSum, "symsum": opSum, "Product": opProd, "product": opProd, "symprod": opProd,
		"Integral": opIntegral, "integrate": opIntegral, "Integrate": opIntegral, "NIntegrate": opIntegral,
	}

	// relations lists SymPy's functions for conditions.
	relations = map[string]operator{
		"Eq": opEqual, "Ne": opUnequal, "Lt": opLess, "Le": opAtMost, "Gt": opGreater, "Ge": opAtLeast,
		"And": opAnd, "Or": opOr,
	}

	// otherFunctions lists, in lower case, the rest of those that foreignCall knows.
	otherFunctions = []string{"log", "gamma", "productlog", "piecewise", "erf"}

	// notFactors are words that, beside a space, are not meant as factors of a product.
	notFactors = []string{
		"if", "then", "else", "not", "in", "is", "for", "where", "div", "mod",
		"sin", "cos", "tan", "atan", "arctan", "lg", "sup", "lim",
	}
)

// derivedFunction is one that is read as its definition, in a form that loses no digits.
type derivedFunction struct {
	arity int
	of    func(x, y *Expr) *Expr
}

var derivedFunctions = map[string]derivedFunction{
	"rational":   {2, func(x, y *Expr) *Expr { return apply(opDiv, x, y) }},
	"mod":        {2, modulo},
	"lfactorial": {1, func(x, _ *Expr) *Expr { return apply(opLgamma, apply(opAdd, x, integer(1))) }},
	"lchoose":    {2, func(n, k *Expr) *Expr { return apply(opLog, apply(opAbs, apply(opBinomial, n, k))) }},
	"sinh": {1, func(x, _ *Expr) *Expr {
		return apply(opDiv, apply(opSub, apply(opExpm1, x), apply(opExpm1, apply(opNeg, x))), integer(2))
	}},
	"cosh": {1, func(x, _ *Expr) *Expr {
		return apply(opDiv, apply(opAdd, apply(opExp, x), apply(opExp, apply(opNeg, x))), integer(2))
	}},
	// tanh x = expm1(2x)/(expm1(2x) + 2), and it is odd. Taken at -|x|, that cannot overflow.
	"tanh": {1, func(x, _ *Expr) *Expr {
		ofNegative := func(x *Expr) *Expr {
			grown := apply(opExpm1, apply(opMul, integer(2), x))
			return apply(opDiv, grown, apply(opAdd, grown, integer(2)))
		}
		return apply(opIf, apply(opLess, x, integer(0)), ofNegative(x), apply(opNeg, ofNegative(apply(opNeg, x))))
	}},
	"sign": {1, func(x, _ *Expr) *Expr {
		notPositive := apply(opIf, apply(opLess, x, integer(0)), integer(-1), integer(0))
		return apply(opIf, apply(opGreater, x, integer(0)), integer(1), notPositive)
	}},
}

// modulo has the sign of the divisor, as in all of those languages.
func modulo(x, divisor *Expr) *Expr {
	return apply(opSub, x, apply(opMul, divisor, apply(opFloor, apply(opDiv, x, divisor))))
}

// withoutModule drops the prefix of a library. The name is then in lower case, so Go's math.Log is log,
// unless it is one of SymPy's forms.
func withoutModule(name string) (plain string, hasModule bool) {
	for _, module := range modules {
		rest, found := strings.CutPrefix(name, module)
		_, isBinder := bodyFirst[rest]
		_, isRelation := relations[rest]
		switch {
		case !found || rest == "":
		case isBinder || isRelation:
			return rest, true
		default:
			return strings.ToLower(rest), true
		}
	}
	return name, false
}

// isFunctionName reports whether a name is that of a function, in any of the languages.
func isFunctionName(name string) bool {
	plain, _ := withoutModule(name)
	lower := strings.ToLower(plain)
	_, isKnown := functionNamed(plain)
	_, isBinder := bodyFirst[plain]
	_, isRelation := relations[plain]
	_, isDerived := derivedFunctions[lower]
	return isKnown || isBinder || isRelation || isDerived || slices.Contains(otherFunctions, lower)
}

// isMathematicaFunction reports whether square brackets after a name hold arguments, and not indices.
func isMathematicaFunction(name string) bool {
	return name[0] >= 'A' && name[0] <= 'Z' && isFunctionName(name)
}

func looksLikeMathematica(tokens []token) bool {
	for i, t := range tokens {
		isCall := t.kind == nameToken && tokens[i+1].is("[") && isMathematicaFunction(t.text)
		if isCall || strings.Contains(t.written, "*^") {
			return true
		}
	}
	return false
}

func looksLikeMATLAB(tokens []token) bool {
	return slices.ContainsFunc(tokens, func(t token) bool {
		return slices.Contains([]string{".^", ".*", "./", "~=", "symsum", "symprod"}, t.written)
	})
}

// continuesProduct reports whether the next token begins a factor that has no sign before it, as in "2 x" or "(a)(b)".
// A number never does, nor a new line, where a semicolon may be what is missing.
func (p *parser) continuesProduct() bool {
	t := p.peek(0)
	if t.kind != nameToken && !t.is("(") && !t.is("√") {
		return false
	}
	last := p.tokens[p.next-1]
	switch {
	case strings.Contains(t.space, "\n") || slices.Contains(notFactors, t.text):
		return false
	case last.kind == nameToken:
		// "log x" is no product, but gamma is as often a parameter as a function.
		isFunction := isFunctionName(last.text) || slices.Contains(notFactors, last.text)
		return !isFunction || strings.EqualFold(last.text, "gamma") || p.scope.find(last.text, false) != nil
	case last.kind == numberToken && t.kind == nameToken:
		return t.space != "" || p.isMathematica // 2e, 0x1F and 1_000 are slips
	}
	return true
}

// foreignCall reads the arguments of a function whose form is another language's. It reports false for any other.
func (p *parser) foreignCall(name token, closer string) (*Expr, bool) {
	plain, hasModule := withoutModule(name.text)
	lower := strings.ToLower(plain)
	binder, isBinder := bodyFirst[plain]
	relation, isRelation := relations[plain]
	derived, isDerived := derivedFunctions[lower]
	switch {
	case isBinder:
		return p.bodyFirstBinder(name, binder, closer), true
	case isRelation:
		return p.relation(name, relation, closer), true
	case isDerived:
		return p.derived(name, derived, p.arguments(closer)), true
	case lower == "piecewise" && closer == "]":
		return p.mathematicaPiecewise(), true
	case lower == "piecewise":
		return p.sympyPiecewise(), true
	case lower == "erf":
		return p.fail(name, "erf is not among the functions; write 1 - erfc(x), which loses digits near 0"), true
	case plain == "Log" || plain == "Gamma" || plain == "ProductLog":
		return p.mathematicaFunction(name, closer), true
	case hasModule && (plain == "minimum" || plain == "maximum"):
		op, _ := functionNamed(plain[:3]) // NumPy's are min and max, unless they have a search's four arguments
		if p.countArguments() != 4 {
			return p.applied(name, op, p.arguments(closer)), true
		}
	}
	return nil, false
}

// countArguments counts those of the call whose bracket was just opened.
func (p *parser) countArguments() int {
	count := 1
	for from := p.next; ; count++ {
		comma := p.outermost(from, len(p.tokens), ",")
		if comma < 0 {
			return count
		}
		from = comma + 1
	}
}

func (p *parser) derived(name token, f derivedFunction, args []*Expr) *Expr {
	if !p.hasArity(name, args, f.arity) {
		return integer(0)
	}
	return p.limited(name, f.of(args[0], args[len(args)-1]))
}

// mathematicaFunction reads Log, Gamma or ProductLog, each of which may have another argument before x.
func (p *parser) mathematicaFunction(name token, closer string) *Expr {
	op := map[string]operator{"Log": opLog, "Gamma": opGamma, "ProductLog": opLambertW}[name.text]
	args := p.arguments(closer)
	switch {
	case len(args) == 2 && op == opGamma:
		return p.fail(name, "Gamma[a, x] is the incomplete gamma function; write integral(t, x, inf, t^(a - 1)*exp(-t))")
	case len(args) == 2 && op == opLog && closer != "]":
		return p.fail(name, "Log(a, b) may have the base a, as Log[a, b] has, or b, as log(a, b) has; write one of those")
	}
	slices.Reverse(args)
	return p.applied(name, op, args)
}

func (p *parser) relation(name token, op operator, closer string) *Expr {
	if op.isComparison() {
		args := p.arguments(closer)
		p.hasArity(name, args, 2)
		return apply(op, args[0], args[len(args)-1])
	}
	conditions := []*Expr{p.condition()}
	for p.accept(",") {
		conditions = append(conditions, p.condition())
	}
	p.expect(closer)
	return joined(op, conditions)
}

// bodyFirstBinder reads the rest of Sum(EXPR, (k, a, b)), Sum[EXPR, {k, a, b}] or symsum(EXPR, k, a, b).
// It reads the range first, to learn which name is bound in the body.
func (p *parser) bodyFirstBinder(name token, op operator, closer string) *Expr {
	body := p.next
	comma := p.outermost(body, len(p.tokens), ",")
	p.next = max(comma+1, body)
	rangeCloser := closers[p.peek(0).text]
	if rangeCloser != "" {
		p.next++
	}
	variable := p.take()
	if comma < 0 || !variable.isPlainName() || !p.accept(",") {
		return p.fail(name, "expected a range after the body, as in Sum(EXPR, (k, 0, n)) or Sum[EXPR, {k, 0, n}]")
	}
	low, high := integer(1), p.number()
	startsAtOne := op != opIntegral && p.peek(0).is("}") // as {k, n} does
	if !startsAtOne {
		p.expect(",")
		low, high = high, p.number()
	}
	if rangeCloser != "" {
		p.expect(rangeCloser)
	}
	p.expect(closer)

	end := p.next
	p.next = body
	e := p.bind(op, variable, low, high)
	p.expect(",")
	p.next = end
	return e
}

// piece is one case of a Piecewise. The condition is nil where it is True.
type piece struct{ value, condition *Expr }

// pieces reads a list of pairs, each in the given brackets.
func (p *parser) pieces(opener string) []piece {
	var list []piece
	for len(list) == 0 || p.accept(",") {
		p.expect(opener)
		next := piece{value: p.number()}
		p.expect(",")
		if !p.acceptWord("True") {
			next.condition = p.condition()
		}
		p.expect(closers[opener])
		list = append(list, next)
	}
	return list
}

// firstThatHolds returns the value of the first piece whose condition holds, or else the fallback.
func firstThatHolds(pieces []piece, fallback *Expr) *Expr {
	e := fallback
	for _, next := range slices.Backward(pieces) {
		if next.condition == nil {
			e = next.value
		} else {
			e = apply(opIf, next.condition, next.value, e)
		}
	}
	return e
}

// sympyPiecewise reads the rest of Piecewise((a, condition), (b, True)), which is undefined where no condition holds.
func (p *parser) sympyPiecewise() *Expr {
	pieces := p.pieces("(")
	p.expect(")")
	return firstThatHolds(pieces, apply(opDiv, integer(0), integer(0)))
}

// mathematicaPiecewise reads the rest of Piecewise[{{a, condition}}, b], where b is 0 if it is left out.
func (p *parser) mathematicaPiecewise() *Expr {
	p.expect("{")
	pieces := p.pieces("{")
	p.expect("}")
	fallback := integer(0)
	if p.accept(",") {
		fallback = p.number()
	}
	p.expect("]")
	return firstThatHolds(pieces, fallback)
}
