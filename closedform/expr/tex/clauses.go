package tex

import (
	"slices"
	"strings"
)

// This file reads a whole display: its definitions, and the formula or statement that they lead to.

// clause is a definition, or the result.
type clause struct {
	nodes []node
	// name is what the left side names, or "". A function has parameters too.
	name       string
	parameters []string
	// isLabel says that the left side only names the value, as X, E(c) and P(Q > b) do.
	isLabel bool
	// uses holds the names that the right side reads.
	uses set
	text string
}

// head returns the left side of a definition.
func (c *clause) head() string {
	if c.parameters == nil {
		return c.name
	}
	return c.name + "(" + strings.Join(c.parameters, ", ") + ")"
}

// withoutEnding drops the punctuation and the equation number at the end of a display.
func withoutEnding(nodes []node) []node {
	nodes = trimmed(nodes)
	last := lastOf(nodes)
	standsApart := last.gap == wideGap || nodeAt(nodes, len(nodes)-2).isIn(punctuation)
	if len(nodes) > 1 && standsApart && last.isGroup("()") && soleNumber(last.inside) != "" {
		return trimmed(nodes[:len(nodes)-1])
	}
	return nodes
}

// splitClauses cuts a display at its punctuation, and at the line breaks and wide spaces that no sign bridges.
func splitClauses(nodes []node) []*clause {
	isSign := func(n node) bool { return n.isIn(operators) || n.isIn(relations) }
	clauses := []*clause{{}}
	isBreak := false
	for _, n := range nodes {
		current := clauses[len(clauses)-1]
		switch {
		case n.is(rowBreak):
			isBreak = true
			continue
		case n.isIn(setOf(", ; where and")):
			clauses = append(clauses, &clause{})
		case (isBreak || n.gap == wideGap) && !isSign(n) && !isSign(lastOf(current.nodes)):
			clauses = append(clauses, &clause{nodes: []node{n}})
		default:
			current.nodes = append(current.nodes, n)
		}
		isBreak = false
	}
	for _, c := range clauses {
		c.nodes = trimmed(c.nodes)
	}
	return slices.DeleteFunc(clauses, func(c *clause) bool { return len(c.nodes) == 0 })
}

// readHead finds what the left side of a clause names.
func (r *reader) readHead(c *clause) {
	sides, marks := split(c.nodes, relations)
	if len(marks) == 0 || slices.ContainsFunc(marks, func(mark node) bool { return !mark.is("=") }) {
		return
	}
	left := sides[0]
	arguments := lastOf(left)
	if len(left) == 0 || len(left) == 2 && left[0].is(`\Pr`) {
		c.isLabel = true
		return
	}
	if !isBracket(arguments) {
		c.name, c.isLabel = r.soleName(left)
		return
	}
	name, isName := r.soleName(left[:len(left)-1])
	// In x(1 - x) = y the left side is a product.
	isProduct := has(arguments.inside, signs) && !has(arguments.inside, separators) && !has(arguments.inside, relations)
	c.isLabel = isName && !isProduct
	parts, _ := split(arguments.inside, setOf(", ;"))
	for _, part := range parts {
		parameter, isParameter := r.soleName(part)
		if !isName || !isParameter {
			c.parameters = nil
			return
		}
		c.parameters = append(c.parameters, parameter)
	}
	c.name = name
}

// display reads a formula or a statement, with the definitions around it.
func (r *reader) display(nodes []node, kind Kind) string {
	clauses := splitClauses(nodes)
	if len(clauses) == 0 {
		r.fail(node{}, "the formula is empty")
	}
	if len(clauses) > maxClauses {
		r.fail(clauses[maxClauses].nodes[0], "the formula is past the limit of %d definitions", maxClauses)
	}
	if len(clauses) == 1 && kind == Statement {
		return r.comparison(clauses[0].nodes, node{}, "=").text
	}
	for _, c := range clauses {
		r.readHead(c)
	}
	result := r.resultOf(clauses, kind)
	definitions := slices.DeleteFunc(slices.Clone(clauses), func(c *clause) bool { return c == result })
	for _, c := range definitions {
		if c.name == "" {
			place := span(c.nodes[0], lastOf(c.nodes))
			if c.nodes[0].is(`\dots`) {
				r.fail(place, "a list of values is no part of a formula; give it with --where, as in k in 0..9")
			}
			r.fail(place, "%s defines no name; give a condition with --where, and one formula at a time", r.quote(place))
		}
		r.defined[c.name] = true
		r.functions[c.name] = c.parameters != nil
	}
	for _, c := range clauses {
		r.used = set{}
		c.text = r.rightSide(c, c == result && kind == Statement)
		c.uses = r.used
	}
	if !has(nodes, setOf(";")) {
		definitions = r.ordered(definitions, result)
	}
	var b strings.Builder
	for _, c := range definitions {
		b.WriteString(c.head() + " = " + c.text + "; ")
	}
	return b.String() + result.text
}

// definition reads a text that is one definition.
func (r *reader) definition(nodes []node) string {
	c := &clause{nodes: nodes}
	r.readHead(c)
	if c.name == "" {
		r.fail(nodes[0], "expected a name, then =, then its value")
	}
	return c.head() + " = " + r.rightSide(c, false)
}

// resultOf picks the clause that the others serve: the first if it names no definition or needs a later one,
// as in "E = a/b, where b = ...", and else the last.
func (r *reader) resultOf(clauses []*clause, kind Kind) *clause {
	first, last := clauses[0], clauses[len(clauses)-1]
	if strings.Contains(r.text[first.nodes[0].start:last.nodes[0].start], ";") && last.name == "" {
		return last
	}
	if first.name == "" || kind == Formula && has(last.nodes, relations) && !last.isLabel {
		return first
	}
	for _, c := range clauses[1:] {
		isNeeded := c.name != "" && containsRun(first.nodes[1:], headOf(c))
		if isNeeded && !containsRun(last.nodes[1:], headOf(first)) {
			return first
		}
	}
	return last
}

// headOf returns the nodes that spell the name which a clause defines.
func headOf(c *clause) []node {
	sides, _ := split(c.nodes, relations)
	if c.parameters != nil {
		return sides[0][:len(sides[0])-1]
	}
	return sides[0]
}

// containsRun reports whether some nodes occur in a row among others, at any depth.
func containsRun(nodes, run []node) bool {
	for i, n := range nodes {
		if len(nodes)-i >= len(run) && slices.EqualFunc(nodes[i:i+len(run)], run, alike) || containsRun(n.inside, run) {
			return true
		}
	}
	return false
}

// rightSide translates a clause. Of a chain X = a = b it takes the last side, which is what the chain arrives at.
func (r *reader) rightSide(c *clause, isStatement bool) string {
	if isStatement {
		return r.comparison(c.nodes, node{}, "=").text
	}
	sides, marks := split(c.nodes, relations)
	if len(marks) > 0 && !c.isLabel {
		r.fail(marks[0], "this is a statement, and a formula is expected: give one side of %s, or use ldverify prove", r.quote(marks[0]))
	}
	last := sides[len(sides)-1]
	if len(marks) > 1 && soleNumber(last) != "" {
		r.fail(lastOf(marks), "this is an equation, or a formula with its value; leave out the last %s", r.quote(lastOf(marks)))
	}
	return r.expression(last, lastOf(marks)).text
}

// ordered puts each definition before those that use it, and refuses one that the result does not need.
func (r *reader) ordered(definitions []*clause, result *clause) []*clause {
	var sorted []*clause
	seen := map[*clause]bool{}
	var visit func(user *clause)
	visit = func(user *clause) {
		for _, c := range definitions {
			if user.uses[c.name] && !seen[c] {
				seen[c] = true
				visit(c)
				sorted = append(sorted, c)
			}
		}
	}
	visit(result)
	for _, c := range definitions {
		if !seen[c] {
			r.fail(c.nodes[0], "there are two formulas here, since the other does not use %s; give one at a time", c.name)
		}
	}
	return sorted
}

// setting reads a condition of --where. A closed interval and a set stay as such, so that cases are drawn from them.
func (r *reader) setting(nodes []node) string {
	sides, marks := split(nodes, relations)
	if len(marks) != 1 || !marks[0].is(`\in`) || len(sides[1]) != 1 {
		return r.condition(nodes, node{}).text
	}
	name, isName := r.soleName(sides[0])
	group := sides[1][0]
	if !isName || !group.isGroup("[]") && !group.isGroup(curly) {
		return r.condition(nodes, node{}).text
	}
	members := listed(r.list(group))
	if group.isGroup(curly) {
		return name + " in {" + members + "}"
	}
	return name + " in [" + members + "]"
}
