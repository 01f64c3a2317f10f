package tex

import (
	"slices"
	"strings"
)

// This file reads comparisons, and the cases that they choose between.

var (
	relations   = setOf(`= != < <= > >= \in`)
	punctuation = setOf(`, . ; \\`)
	opposites   = map[string]string{"<": ">=", ">=": "<", ">": "<=", "<=": ">", "=": "!=", "!=": "="}
	// undefined is the value where none of the cases applies.
	undefined = over(zero, zero)
)

// condition reads comparisons that are joined by "and", "or" and commas. Its level is sumLevel if it has an "or".
func (r *reader) condition(nodes []node, place node) plain {
	parts, joints := split(nodes, setOf(`, and or \\`))
	if has(joints, commas) && has(joints, setOf("or")) {
		r.ambiguous(span(nodes[0], lastOf(nodes)), "(a and b) or c", "a and (b or c)")
	}
	var b strings.Builder
	result := plain{level: atomLevel}
	for i, part := range parts {
		switch {
		case i > 0 && joints[i-1].is("or"):
			b.WriteString(" or ")
			result.level = sumLevel
		case i > 0:
			b.WriteString(" and ")
		}
		b.WriteString(r.comparison(part, place, "==").at(atomLevel))
	}
	result.text = b.String()
	return r.limited(result)
}

// comparison reads a chain such as a < b \le c. It writes an equation with the sign equals.
func (r *reader) comparison(nodes []node, place node, equals string) plain {
	sides, marks := split(nodes, relations)
	switch {
	case len(nodes) == 1 && isBracket(nodes[0]):
		return r.condition(nodes[0].inside, nodes[0])
	case len(marks) == 0:
		r.expression(nodes, place) // what cannot be read is the better thing to report
		r.fail(nodes[0], "expected a comparison, such as a < b")
	case len(marks) == 1 && marks[0].is(`\in`):
		return r.membership(r.expression(sides[0], marks[0]), sides[1], marks[0])
	}
	var b strings.Builder
	b.WriteString(r.expression(sides[0], marks[0]).text)
	for i, mark := range marks {
		sign := mark.text
		switch {
		case mark.is(`\in`):
			r.unexpected(mark)
		case i > 0 && has(sides[i], lattice):
			r.ambiguous(span(nodes[0], lastOf(nodes)), "a < b and c < d", "a < min(b, c) < d")
		case mark.is("="):
			sign = equals
		}
		b.WriteString(" " + sign + " " + r.expression(sides[i+1], mark).text)
	}
	return atom(b.String())
}

// membership reads the set of x \in [a, b) or x \in \{a, b\}.
func (r *reader) membership(x plain, nodes []node, mark node) plain {
	if len(nodes) == 1 && nodes[0].isGroup(curly) {
		equations := ""
		for _, member := range r.list(nodes[0]) {
			equations = r.limited(atom(equations + " or " + x.text + " == " + member.text)).text
		}
		return plain{strings.TrimPrefix(equations, " or "), sumLevel}
	}
	v := r.set(nodes, mark)
	signs := map[bool]string{true: " < ", false: " <= "}
	// An infinite end says nothing, and would only hinder the prover.
	chain := x.text
	if v.low != negated(infinity) {
		chain = v.low.text + signs[v.openLow] + chain
	}
	if v.high != infinity || chain == x.text {
		chain += signs[v.openHigh] + v.high.text
	}
	return atom(chain)
}

// trimmed drops the punctuation at the end of nodes.
func trimmed(nodes []node) []node {
	for lastOf(nodes).isIn(punctuation) {
		nodes = nodes[:len(nodes)-1]
	}
	return nodes
}

// caseRow is a value, and the condition under which it holds. That is nil for "otherwise".
type caseRow struct {
	value     plain
	condition []node
}

// cases reads rows of the form VALUE & CONDITION. The first that applies gives the value.
func (r *reader) cases(group node) plain {
	lines, _ := split(trimmed(group.inside), setOf(rowBreak))
	var rows []caseRow
	for i, line := range lines {
		row := r.caseRow(line, group)
		if row.condition == nil && i < len(lines)-1 {
			r.fail(line[0], `only the last case can be "otherwise"`)
		}
		rows = append(rows, row)
	}
	if len(rows) == 2 && areOpposite(rows[0].condition, rows[1].condition) {
		rows[1].condition = nil
	}
	value := undefined
	for _, row := range slices.Backward(rows) {
		if row.condition == nil {
			value = row.value
			continue
		}
		value = r.limited(call("if", r.condition(row.condition, group), row.value, value))
	}
	return value
}

func (r *reader) caseRow(line []node, group node) caseRow {
	line = trimmed(line)
	if nodeAt(line, 0).is(columnTab) {
		line = line[1:]
	}
	cut := slices.IndexFunc(line, func(n node) bool { return n.isIn(setOf(`& , if otherwise`)) })
	if cut < 0 {
		r.fail(group, `each case needs a value, then &, then a condition or "otherwise"`)
	}
	row := caseRow{value: r.expression(line[:cut], line[cut])}
	rest := without(slices.Clone(line[cut:]), columnTab)
	for nodeAt(rest, 0).isIn(setOf(", : if")) {
		rest = rest[1:]
	}
	if len(rest) == 0 {
		r.fail(line[cut], `each case needs a value, then &, then a condition or "otherwise"`)
	}
	if len(rest) > 1 || !rest[0].is("otherwise") {
		row.condition = rest
	}
	return row
}

// areOpposite reports whether two conditions differ only in having opposite signs, as x < 1 and x \ge 1 do.
func areOpposite(a, b []node) bool {
	_, marks := split(a, relations)
	return len(marks) == 1 && slices.EqualFunc(a, b, func(m, n node) bool {
		if m.isIn(relations) {
			return n.is(opposites[m.text])
		}
		return alike(m, n)
	})
}

func alike(m, n node) bool {
	return m.kind == n.kind && m.text == n.text && slices.EqualFunc(m.inside, n.inside, alike)
}
