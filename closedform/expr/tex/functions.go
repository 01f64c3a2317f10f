package tex

import "slices"

// This file reads the macros that begin an operand: fractions, roots and named functions.

var (
	// plainFunctions are the words of the plain syntax that take one argument.
	plainFunctions = setOf(`sqrt log10 log2 expm1 log1p abs erfc lgamma floor ceil factorial lambertw`)
	// elementary are the functions whose argument needs no brackets.
	elementary = setOf(`\log \exp \sinh \cosh \tanh`)
)

func (c *cursor) macro(n node) plain {
	switch {
	case n.isIn(elementary):
		return c.function(n)
	case n.isIn(bigOperators):
		return c.bigOperator(n)
	case accentOf(n) != "" && c.acceptOne():
		return c.indicator(one)
	case accentOf(n) != "":
		return c.named(n)
	}
	switch n.text {
	case `\infty`:
		return c.infinite()
	case `\frac`:
		return c.fraction()
	case `\binom`:
		return call("binomial", c.argumentValue(), c.argumentValue())
	case `\sqrt`:
		return c.root()
	case "if":
		return c.choice(n)
	}
	c.unexpected(n)
	return plain{}
}

func (c *cursor) argumentValue() plain {
	argument := c.argument()
	return c.expression(contents(argument), argument)
}

func (c *cursor) fraction() plain {
	above, below := c.argument(), c.argument()
	if isDifferential(nodeAt(contents(above), 0)) && isDifferential(nodeAt(contents(below), 0)) && len(contents(below)) > 1 {
		variable := contents(below)[1]
		if !variable.isIn(operators) && !variable.is("^") && !variable.is("_") {
			return c.derivative(above, below)
		}
	}
	return over(c.expression(contents(above), above), c.expression(contents(below), below))
}

func (c *cursor) root() plain {
	if !c.peek().isGroup("[]") {
		if c.peek().kind == numberNode && len(c.peek().text) > 1 {
			digits := c.peek().text
			c.ambiguous(span(c.last, c.peek()), "sqrt("+digits+")", "sqrt("+digits[:1]+")*"+digits[1:])
		}
		return call("sqrt", c.argumentValue())
	}
	degree := c.next()
	return raised(c.argumentValue(), over(one, c.expression(degree.inside, degree)))
}

// scripts reads a subscript and a superscript, in either order. One that is absent has no kind.
func (c *cursor) scripts() (below, above node) {
	for {
		switch {
		case below.kind == noNode && c.accept("_"):
			below = c.script()
		case above.kind == noNode && c.accept("^"):
			above = c.script()
		default:
			return below, above
		}
	}
}

// function reads \log, \exp or a hyperbolic function, with any base and power.
func (c *cursor) function(name node) plain {
	base, power := c.scripts()
	if base.kind != noNode && name.text != `\log` {
		c.fail(base, "%s takes no subscript", c.quote(name))
	}
	apply := func(x plain) plain { return c.elementaryValue(name.text, base, x) }
	value := apply(c.functionArgument(name, apply))
	if power.kind == noNode {
		return value
	}
	if nodeAt(contents(power), 0).is("-") {
		c.ambiguous(span(name, power), "the inverse function", "1/"+value.at(atomLevel))
	}
	return c.power(value, power)
}

func (c *cursor) elementaryValue(function string, base node, x plain) plain {
	switch function {
	case `\exp`:
		return call("exp", x)
	case `\sinh`:
		return over(added(call("expm1", x), "-", call("expm1", negated(x))), two)
	case `\cosh`:
		return over(added(call("exp", x), "+", call("exp", negated(x))), two)
	case `\tanh`:
		return over(c.elementaryValue(`\sinh`, base, x), c.elementaryValue(`\cosh`, base, x))
	}
	if base.kind == noNode {
		return call("log", x)
	}
	b := c.expression(contents(base), base)
	switch b.text {
	case euler.text:
		return call("log", x)
	case "2", "10":
		return call("log"+b.text, x)
	}
	return over(call("log", x), call("log", b))
}

// functionArgument reads a bracket, or else one factor. Print does not say whether more factors belong to it.
func (c *cursor) functionArgument(name node, apply func(plain) plain) plain {
	if isBracket(c.peek()) {
		x := c.operand()
		if c.accept("^") {
			script := c.script()
			c.ambiguous(span(name, script), c.power(apply(x), script).text, apply(c.power(x, script)).text)
		}
		if c.accept("!") {
			return call("factorial", x) // as in \log (n-k)!
		}
		return x
	}
	isClosed := c.peek().isGroup(braces) || c.peek().isGroup(bars)
	x := c.signed(c.factor)
	next := c.peek()
	switch {
	case isClosed || next.isIn(elementary) || next.isIn(bigOperators):
	case c.accept("/"):
		y := c.factor()
		c.ambiguous(span(name, c.last), apply(over(x, y)).text, over(apply(x), y).text)
	case startsFactor(next):
		y := c.factor()
		c.ambiguous(span(name, c.last), apply(times(x, y)).text, times(apply(x), y).text)
	}
	return x
}

func (c *cursor) acceptOne() bool {
	found := soleNumber(contents(c.peek())) == "1"
	if found {
		c.next()
	}
	return found
}

// infinite reads what follows \infty. Times an indicator it is 0 where that is 0, and no NaN.
func (c *cursor) infinite() plain {
	ahead := *c
	if accentOf(ahead.peek()) != "" {
		ahead.next()
	}
	if !ahead.acceptOne() {
		return infinity
	}
	*c = ahead
	return c.indicator(infinity)
}

// indicator reads what follows the 1 of 1_{\{x > 0\}} or \mathbf{1}\{x > 0\}, which is value where it holds.
func (c *cursor) indicator(value plain) plain {
	c.accept("_")
	group := c.next()
	for len(group.inside) == 1 && group.inside[0].kind == groupNode {
		group = group.inside[0]
	}
	if !has(group.inside, relations) {
		c.fail(group, "an indicator needs a condition, such as x > 0")
	}
	return call("if", c.condition(group.inside, group), value, zero)
}

// choice reads if(condition, a, b) of the plain syntax.
func (c *cursor) choice(keyword node) plain {
	group := c.peek()
	parts, _ := split(group.inside, commas)
	if !group.isGroup("()") || len(parts) != 3 || slices.ContainsFunc(parts, func(p []node) bool { return len(p) == 0 }) {
		c.unexpected(keyword)
	}
	c.next()
	return call("if", c.condition(parts[0], group), c.expression(parts[1], group), c.expression(parts[2], group))
}
