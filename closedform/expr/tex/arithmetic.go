package tex

import (
	"slices"
	"strings"
)

// This file reads sums, products and powers.

var (
	signs   = setOf("+ -")
	commas  = setOf(",")
	lattice = setOf(`\wedge \vee`)
	infixes = setOf(`\over \choose`)
	// operators are the symbols that stand between two operands.
	operators = setOf(`+ - * / \wedge \vee`)
)

// cursor reads a list of nodes from the left.
type cursor struct {
	*reader
	nodes []node
	// last is the node read last. At first it is the place that an error blames if there are no nodes.
	last node
}

func (c *cursor) peek() node { return nodeAt(c.nodes, 0) }

func (c *cursor) next() node {
	if len(c.nodes) == 0 {
		c.fail(c.last, "a number or a name is missing next to %s", c.quote(c.last))
	}
	c.last, c.nodes = c.nodes[0], c.nodes[1:]
	return c.last
}

func (c *cursor) accept(symbol string) bool {
	found := c.peek().is(symbol)
	if found {
		c.next()
	}
	return found
}

// putBack makes nodes the next to be read.
func (c *cursor) putBack(nodes ...node) { c.nodes = slices.Concat(nodes, c.nodes) }

// expression reads all of nodes as one number. They stand in or beside place.
func (r *reader) expression(nodes []node, place node) plain {
	parts, infix := split(nodes, infixes)
	if len(infix) == 1 {
		above, below := r.expression(parts[0], infix[0]), r.expression(parts[1], infix[0])
		if infix[0].is(`\choose`) {
			return call("binomial", above, below)
		}
		return over(above, below)
	}
	if has(nodes, lattice) {
		return r.extreme(nodes)
	}
	c := &cursor{reader: r, nodes: nodes, last: place}
	sum := c.term("")
	for len(c.nodes) > 0 {
		sum = c.addTerm(sum)
	}
	return sum
}

// extreme reads a \wedge b as the smaller of the two, and a \vee b as the larger.
func (r *reader) extreme(nodes []node) plain {
	parts, marks := split(nodes, lattice)
	function := "min"
	if marks[0].is(`\vee`) {
		function = "max"
	}
	var values []plain
	for i, part := range parts {
		mark := marks[max(i-1, 0)]
		if mark.text != marks[0].text {
			r.ambiguous(mark, "max(min(a, b), c)", "min(a, max(b, c))")
		}
		if has(part, signs) {
			r.ambiguous(span(nodes[0], lastOf(nodes)), function+"(a + b, c)", "a + "+function+"(b, c)")
		}
		values = append(values, r.expression(part, mark))
	}
	return call(function, values...)
}

func (c *cursor) addTerm(sum plain) plain {
	sign := c.next()
	if !sign.isIn(signs) {
		c.unexpected(sign)
	}
	return c.limited(added(sum, sign.text, c.term("")))
}

// term reads a product. If it is the body of a big operator, variable is what that binds.
func (c *cursor) term(variable string) plain {
	if c.peek().isIn(signs) {
		return c.signed(func() plain { return c.term(variable) })
	}
	first := c.peek()
	product := c.factor()
	for !c.endsBody(variable) {
		switch {
		case c.accept("*"):
			product = times(product, c.signed(c.factor))
		case c.accept("/"):
			product = c.divided(first, product)
		case startsFactor(c.peek()):
			c.checkNumbersApart()
			product = times(product, c.factor())
		default:
			return product
		}
		c.limited(product)
	}
	return product
}

// signed reads any signs, and then what read does.
func (c *cursor) signed(read func() plain) plain {
	negative := false
	for c.peek().isIn(signs) {
		negative = negative != c.next().is("-")
	}
	if negative {
		return negated(read())
	}
	return read()
}

// divided reads what follows a slash. Print does not say where a denominator of several factors ends.
func (c *cursor) divided(first node, above plain) plain {
	below := c.signed(c.factor)
	if startsFactor(c.peek()) {
		next := c.factor()
		quotient := atom(over(above, below).at(atomLevel))
		c.ambiguous(span(first, c.last), over(above, times(below, next)).text, times(quotient, next).text)
	}
	return over(above, below)
}

// checkNumbersApart refuses a number that is followed by another, or by a fraction of whole numbers.
func (c *cursor) checkNumbersApart() {
	before := strings.TrimRight(c.text[:c.last.start], " ")
	isScript := strings.HasSuffix(before, "^") || strings.HasSuffix(before, "_")
	if c.last.kind != numberNode || isScript || c.endOfArgument == c.last.end {
		return
	}
	whole, next := c.last, c.peek()
	if next.kind == numberNode {
		c.ambiguous(span(whole, next), whole.text+next.text, whole.text+"*"+next.text)
	}
	ahead := *c
	if !ahead.accept(`\frac`) {
		return
	}
	above, below := ahead.argument(), ahead.argument()
	if soleNumber(contents(above)) != "" && soleNumber(contents(below)) != "" {
		fraction := c.factor().text
		c.ambiguous(span(whole, c.last), whole.text+" + "+fraction, whole.text+"*"+fraction)
	}
}

// soleNumber returns the number that nodes consist of, or "".
func soleNumber(nodes []node) string {
	if len(nodes) == 1 && nodes[0].kind == numberNode {
		return nodes[0].text
	}
	return ""
}

func startsFactor(n node) bool {
	if n.kind != symbolNode {
		return n.kind != noNode
	}
	return strings.HasPrefix(n.text, `\`) && !n.isIn(operators) && !n.is(`\in`)
}

// factor reads an operand with its powers and factorials.
func (c *cursor) factor() plain {
	c.depth++
	defer func() { c.depth-- }()
	if c.depth > maxNesting {
		c.fail(c.peek(), "the formula is nested past the limit of %d levels", maxNesting)
	}
	value := c.operand()
	for {
		switch {
		case c.accept("!"):
			if c.peek().is("!") {
				c.fail(c.peek(), "a double factorial is not read")
			}
			value = call("factorial", value)
		case c.accept("^"):
			value = c.power(value, c.script())
		default:
			return c.limited(value)
		}
		c.limited(value)
	}
}

// power applies a superscript that has just been read.
func (c *cursor) power(base plain, script node) plain {
	exponent := contents(script)
	switch {
	case c.peek().is("^"):
		c.ambiguous(span(script, nodeAt(c.nodes, 1)), "a^(b^c)", "(a^b)^c")
	case len(exponent) == 1 && exponent[0].is("+"):
		return call("max", base, zero)
	case len(exponent) == 1 && exponent[0].is("-"):
		c.ambiguous(script, call("max", negated(base), zero).text, call("min", base, zero).text)
	case base == euler:
		return call("exp", c.expression(exponent, script))
	}
	return raised(base, c.expression(exponent, script))
}

// argument reads a macro's argument. Without braces that is one character, so \frac12 is a half.
func (c *cursor) argument() node {
	n := c.next()
	if n.kind == numberNode && len(n.text) > 1 && !strings.ContainsAny(n.text, ".eE") {
		c.putBack(node{kind: numberNode, text: n.text[1:], start: n.start + 1, end: n.end})
		n.text, n.end = n.text[:1], n.start+1
	}
	c.last = n
	c.endOfArgument = n.end
	return n
}

// script reads what follows ^ or _.
func (c *cursor) script() node {
	mark := c.last
	n := c.next()
	isSigned := n.is("-") && mark.is("^") && c.peek().kind != noNode && c.peek().kind != symbolNode
	switch {
	case n.kind == numberNode && len(n.text) > 1:
		c.ambiguous(span(mark, n), mark.text+"{"+n.text+"}", mark.text+"{"+n.text[:1]+"} "+n.text[1:])
	case isSigned: // as in e^-x, which TeX would misprint but nobody misreads
		inside := []node{n, c.next()}
		if startsFactor(c.peek()) {
			c.ambiguous(span(mark, c.peek()), "x^(-a*b)", "x^(-a)*b")
		}
		return node{kind: groupNode, text: braces, start: n.start, end: c.last.end, inside: inside}
	case n.is(`\frac`):
		inside := []node{n, c.argument(), c.argument()}
		return node{kind: groupNode, text: braces, start: n.start, end: c.last.end, inside: inside}
	}
	return n
}

func (c *cursor) operand() plain {
	n := c.next()
	switch {
	case n.kind == numberNode && n.text == "1" && c.peek().is("_"):
		return c.indicator(one)
	case n.kind == numberNode:
		return atom(n.text)
	case n.isGroup(braces) && len(n.inside) == 1 && n.inside[0].kind == nameNode:
		return c.named(n.inside[0])
	case n.kind == groupNode:
		return c.bracketed(n)
	case n.kind == nameNode:
		return c.named(n)
	}
	return c.macro(n)
}

// bracketFunctions gives the function that a pair of brackets stands for.
var bracketFunctions = map[string]string{bars: "abs", `\lfloor\rfloor`: "floor", `\lceil\rceil`: "ceil"}

// isBracket reports whether a node is a pair of brackets that prints, and that only groups.
func isBracket(n node) bool { return n.isGroup("()") || n.isGroup("[]") || n.isGroup(curly) }

func (c *cursor) bracketed(group node) plain {
	switch {
	case group.text == caseRows:
		return c.cases(group)
	case bracketFunctions[group.text] != "":
		return call(bracketFunctions[group.text], c.expression(group.inside, group))
	case !isBracket(group) && group.text != braces:
		c.fail(group, "the brackets of %s do not match", c.quote(group))
	}
	return c.expression(group.inside, group)
}

// list reads the numbers between the commas of a group.
func (r *reader) list(group node) []plain {
	parts, _ := split(group.inside, commas)
	values := make([]plain, len(parts))
	for i, part := range parts {
		values[i] = r.expression(part, group)
	}
	return values
}
