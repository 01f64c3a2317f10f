package tex

import (
	"slices"
	"strconv"
)

// This file reads the operators that bind a variable: sums, products, extrema, integrals, limits and derivatives.

var (
	bigOperators = setOf(`\sum \prod \int \lim \sup \inf \max \min`)
	arrows       = setOf(`\to \downarrow \uparrow`)
	// indexLetters are the letters that usually run over whole numbers.
	indexLetters = setOf("i j k l m n")
)

// maxOrder is the highest order of a derivative.
const maxOrder = 9

// interval is the range of a bound variable.
type interval struct {
	variable          string
	low, high         plain
	openLow, openHigh bool
}

func (c *cursor) bigOperator(operator node) plain {
	below, above := c.scripts()
	switch operator.text {
	case `\sum`, `\prod`:
		return c.series(operator, below, above)
	case `\int`:
		return c.integral(operator, below, above)
	}
	if above.kind != noNode {
		c.fail(above, "%s takes no superscript", c.quote(operator))
	}
	if operator.is(`\lim`) {
		return c.limit(operator, below)
	}
	return c.extremum(operator, below)
}

// bind makes a variable bound, until the function that it returns is called.
func (c *cursor) bind(variable string) (release func()) {
	c.bound = append(c.bound, variable)
	replacement, wasReplaced := c.replaced[variable]
	wasUsed := c.used[variable]
	delete(c.replaced, variable)
	return func() {
		c.bound = c.bound[:len(c.bound)-1]
		c.used[variable] = wasUsed
		delete(c.replaced, variable)
		if wasReplaced {
			c.replaced[variable] = replacement
		}
	}
}

// usedAhead reports whether the rest of the expression has the variable, before an operator binds it anew.
func (c *cursor) usedAhead(variable string) bool { return c.hasFree(c.nodes, variable) }

func (c *cursor) hasFree(nodes []node, variable string) bool {
	for i, n := range nodes {
		c.spend(n)
		if n.isIn(bigOperators) && nodeAt(nodes, i+1).is("_") && binds(contents(nodeAt(nodes, i+2)), variable) {
			return false
		}
		if n.isName(variable) || c.hasFree(n.inside, variable) {
			return true
		}
	}
	return false
}

// binds reports whether an operator's subscript is about the variable, as k = 0 and 0 < k < n are about k.
func binds(subscript []node, variable string) bool {
	sides, _ := split(subscript, relations)
	if len(sides) == 3 {
		subscript = sides[1]
	}
	return nodeAt(subscript, 0).isName(variable)
}

// endsBody reports whether the body of an operator ends here, because another begins that does not need its variable.
func (c *cursor) endsBody(variable string) bool {
	next := c.peek()
	if next.is("*") || next.is("/") {
		next = nodeAt(c.nodes, 1)
	}
	return variable != "" && next.isIn(bigOperators) && !c.usedAhead(variable)
}

// wideBody reads a term, and with it the further terms that need the variable.
func (c *cursor) wideBody(variable string) plain {
	body := c.term(variable)
	for c.peek().isIn(signs) && c.usedAhead(variable) {
		body = c.addTerm(body)
	}
	return body
}

// variable reads nodes that must be one name.
func (r *reader) variable(nodes []node, place node) string {
	name, isName := r.soleName(nodes)
	if !isName {
		r.fail(place, "expected one variable and its range in %s", r.quote(place))
	}
	return name
}

// soleName returns the name that nodes consist of, if they do.
func (r *reader) soleName(nodes []node) (name string, isName bool) {
	c := &cursor{reader: r, nodes: nodes}
	if c.peek().kind != nameNode && accentOf(c.peek()) == "" {
		return "", false
	}
	s := c.symbol(c.next())
	if len(c.nodes) > 0 || s.power.kind != noNode {
		return "", false
	}
	return r.nameOf(s), true
}

// interval reads x, x > a, a < x \le b or x \in [a, b).
func (r *reader) interval(script node) interval {
	sides, marks := split(contents(script), relations)
	v := interval{low: negated(infinity), high: infinity}
	bound := func(mark node, side []node, isLeft bool) {
		isStrict := mark.is("<") || mark.is(">")
		switch {
		case mark.is("=") || mark.is("!=") || mark.is(`\in`):
			r.fail(script, "%s is not read as a range; write one such as a < x < b", r.quote(script))
		case (mark.is("<") || mark.is("<=")) == isLeft:
			v.low, v.openLow = r.expression(side, mark), isStrict
		default:
			v.high, v.openHigh = r.expression(side, mark), isStrict
		}
	}
	switch {
	case len(marks) == 2 && marks[0].text[0] == marks[1].text[0]:
		bound(marks[0], sides[0], true)
		bound(marks[1], sides[2], false)
		sides = sides[1:]
	case len(marks) == 1 && marks[0].is(`\in`):
		v = r.set(sides[1], marks[0])
	case len(marks) == 1:
		bound(marks[0], sides[1], false)
	case len(marks) > 0:
		r.fail(script, "expected one variable and its range in %s", r.quote(script))
	}
	v.variable = r.variable(sides[0], script)
	return v
}

// set reads an interval in brackets, or the real line.
func (r *reader) set(nodes []node, place node) interval {
	group := nodeAt(nodes, 0)
	if len(nodes) == 1 && group.kind == groupNode && setOf("() [] (] [)")[group.text] {
		ends := r.list(group)
		if len(ends) == 2 {
			return interval{low: ends[0], high: ends[1], openLow: group.text[0] == '(', openHigh: group.text[1] == ')'}
		}
	}
	name, _ := r.soleName(nodes)
	if name != "bb_R" && name != "bold_R" && name != "R" {
		r.fail(place, `expected an interval such as [0, 1], or \mathbb{R}, after %s`, r.quote(place))
	}
	return interval{low: negated(infinity), high: infinity, openLow: true, openHigh: true}
}

// wholeRanges reads the scripts of a sum or a product. There are several ranges in \sum_{i,j=1}^n.
func (c *cursor) wholeRanges(operator, below, above node) []interval {
	sides, marks := split(contents(below), relations)
	if len(marks) == 1 && marks[0].is("=") && above.kind != noNode {
		low, high := c.expression(sides[1], marks[0]), c.expression(contents(above), above)
		names, _ := split(sides[0], commas)
		var ranges []interval
		for _, name := range names {
			ranges = append(ranges, interval{variable: c.variable(name, below), low: low, high: high})
		}
		return ranges
	}
	if len(marks) == 0 || marks[0].is("=") || above.kind != noNode {
		c.fail(operator, "%s needs both its ends, as in %[1]s_{k=0}^{n}", operator.text)
	}
	v := c.interval(below)
	if v.low == negated(infinity) {
		c.fail(below, "%s does not say where the range begins", c.quote(below))
	}
	if v.openLow {
		v.low = added(v.low, "+", one)
	}
	if v.openHigh && v.high != infinity {
		v.high = added(v.high, "-", one)
	}
	return []interval{v}
}

// series reads a sum or a product. Its body is one term.
func (c *cursor) series(operator, below, above node) plain {
	ranges := c.wholeRanges(operator, below, above)
	for _, v := range ranges {
		defer c.bind(v.variable)()
	}
	function := operator.text[1:]
	around := func(body plain) plain {
		for _, v := range slices.Backward(ranges) {
			body = c.limited(call(function, atom(v.variable), v.low, v.high, body))
		}
		return body
	}
	before := c.nodes
	body := c.term(ranges[0].variable)
	if function == "prod" {
		c.checkLastFactor(operator, before[:max(len(before)-len(c.nodes), 0)], ranges)
	}
	for _, v := range ranges {
		if c.peek().isIn(signs) && c.usedAhead(v.variable) {
			sign := c.next().text
			next := c.term("")
			c.ambiguous(span(operator, c.last), around(added(body, sign, next)).text, added(around(body), sign, next).text)
		}
	}
	return around(body)
}

// checkLastFactor refuses \prod_k a_k / b, where b may divide each factor or the whole.
func (c *cursor) checkLastFactor(operator node, body []node, ranges []interval) {
	parts, marks := split(body, setOf("* /"))
	tail := parts[len(parts)-1]
	runs := slices.ContainsFunc(ranges, func(v interval) bool { return mentions(tail, v.variable) })
	if len(marks) > 0 && !runs {
		sign := lastOf(marks).text
		c.ambiguous(span(operator, c.last), "prod(..., a"+sign+"b)", "prod(..., a)"+sign+"b")
	}
}

// extremum reads the least or the greatest of a list, or of a body over a range.
func (c *cursor) extremum(operator, below node) plain {
	function, search := "max", "maximum"
	if operator.is(`\min`) || operator.is(`\inf`) {
		function, search = "min", "minimum"
	}
	if below.kind == noNode {
		if !isBracket(c.peek()) || !has(c.peek().inside, commas) {
			c.fail(operator, `%s needs a list, as in %[1]s(a, b), or a range, as in %[1]s_{x > 0}`, operator.text)
		}
		return call(function, c.list(c.next())...)
	}
	v := c.interval(below)
	if indexLetters[v.variable] && !has(contents(below), setOf(`\in`)) {
		c.ambiguous(span(operator, below), "a search over whole numbers, which is not offered",
			`one over the reals, written `+v.variable+` \in [a, b]`)
	}
	defer c.bind(v.variable)()
	return call(search, atom(v.variable), v.low, v.high, c.wideBody(v.variable))
}

// limit reads \lim_{x \to a}. From one side, x is replaced by a + x^2 or a - x^2 with x tending to 0.
func (c *cursor) limit(operator, below node) plain {
	sides, marks := split(contents(below), arrows)
	if len(marks) != 1 {
		c.fail(operator, `\lim needs a point, as in \lim_{x \to 0}`)
	}
	variable := c.variable(sides[0], below)
	target := sides[1]
	side := map[string]string{`\downarrow`: "+", `\uparrow`: "-"}[marks[0].text]
	last := contents(lastOf(target))
	if len(target) > 1 && len(last) == 1 && last[0].isIn(signs) {
		side = last[0].text
		target = target[:len(target)-1]
		if lastOf(target).is("^") {
			target = target[:len(target)-1]
		}
	}
	point := c.expression(target, marks[0])
	defer c.bind(variable)()
	if side != "" && point != infinity && point != negated(infinity) {
		c.replaced[variable] = added(point, side, raised(atom(variable), two))
		point = zero
	}
	return call("limit", c.wideBody(variable), atom(variable), point)
}

func isDifferential(n node) bool { return n.isName("d") || n.is(`\partial`) }

// integral reads up to its differential, which ends the body or is the numerator of a fraction.
func (c *cursor) integral(operator, below, above node) plain {
	if below.kind == noNode || above.kind == noNode {
		c.fail(operator, `\int needs both its ends, as in \int_0^1`)
	}
	low, high := c.expression(contents(below), below), c.expression(contents(above), above)
	inner := 0 // the integrals inside this one that still wait for their differentials
	for i, n := range c.nodes {
		c.spend(n)
		next := nodeAt(c.nodes, i+1)
		endsBody := n.isName("d") && next.kind == nameNode
		isNumerator := n.is(`\frac`) && len(next.inside) == 2 && next.inside[0].isName("d")
		switch {
		case n.is(`\int`):
			inner++
		case (endsBody || isNumerator) && inner > 0:
			inner--
		case endsBody:
			body := append([]node{}, c.nodes[:i]...)
			if len(body) == 0 {
				body = append(body, node{kind: numberNode, text: "1", start: n.start, end: n.start})
			}
			c.nodes = c.nodes[i+1:]
			name := c.next()
			variable := c.nameOf(c.symbol(name))
			if i == 0 && c.usedAhead(variable) {
				c.fail(n, "write d%s after the integrand", variable)
			}
			defer c.bind(variable)()
			return call("integral", atom(variable), low, high, c.expression(body, operator))
		case isNumerator:
			variable := c.variable(next.inside[1:], next)
			c.nodes = slices.Clone(c.nodes)
			c.nodes[i+1] = node{kind: numberNode, text: "1", start: next.start, end: next.end}
			defer c.bind(variable)()
			return call("integral", atom(variable), low, high, c.term(variable))
		}
	}
	c.fail(operator, `\int needs a differential, such as dx`)
	return plain{}
}

// derivative reads \frac{d^n}{dx^n} before a term, or with the function in its numerator.
func (c *cursor) derivative(above, below node) plain {
	top := &cursor{reader: c.reader, nodes: contents(above)[1:], last: above}
	bottom := &cursor{reader: c.reader, nodes: contents(below)[1:], last: below}
	s := bottom.symbol(bottom.next())
	variable := c.nameOf(s)
	_, power := top.scripts()
	digits := soleNumber(contents(power))
	order, err := strconv.Atoi(digits)
	if power.kind == noNode {
		order, err = 1, nil
	}
	if err != nil || order < 1 || order > maxOrder || len(bottom.nodes) > 0 || digits != soleNumber(contents(s.power)) {
		c.fail(span(above, below), `expected a derivative in one variable, as in \frac{d^2}{dx^2}, of order at most %d`, maxOrder)
	}
	var body plain
	if len(top.nodes) == 0 {
		body = c.term("")
	} else {
		body = c.expression(top.nodes, above)
		if !mentions(top.nodes, s.letter) && !c.defined[body.text] {
			c.fail(above, "the formula does not say how %s depends on %s", body.text, variable)
		}
	}
	for range order {
		body = call("diff", body, atom(variable))
	}
	return body
}
