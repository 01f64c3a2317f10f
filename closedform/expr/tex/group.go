package tex

import "slices"

// This file matches brackets, so that the rest of the reader works on a tree.

// The texts of the groups that are not named by their own two brackets.
const (
	braces    = "{}"
	curly     = `\{\}`
	bars      = "||"
	caseRows  = `\cases\end`
	rowBreak  = `\\`
	columnTab = "&"
)

var (
	openers = setOf(`( [ { \{ \lfloor \lceil \lvert \cases \begin`)
	closers = setOf(`) ] } \} \rfloor \rceil \rvert \end`)
	// postfixes are the symbols with which an operand can end.
	postfixes = setOf(`! ' \infty`)
)

// grouped turns tokens into a tree.
func (r *reader) grouped(tokens []node) []node {
	open := []node{{}} // the whole text, and then the groups that are not closed yet
	for _, token := range tokens {
		top := &open[len(open)-1]
		closesBar := token.is("|") && top.text == "|" && endsOperand(lastOf(top.inside))
		switch {
		case closesBar || token.isIn(closers):
			open = r.closeGroup(open, token)
		case token.isIn(openers) || token.is("|"):
			if len(open) > maxNesting {
				r.fail(token, "the formula is nested past the limit of %d levels", maxNesting)
			}
			token.kind = groupNode
			open = append(open, token)
		default:
			top.inside = append(top.inside, token)
		}
	}
	if len(open) > 1 {
		r.fail(lastOf(open), "%s is not closed", r.quote(lastOf(open)))
	}
	return without(open[0].inside, columnTab)
}

func (r *reader) closeGroup(open []node, closer node) []node {
	// A bar without a partner, as in P(A | B), is a symbol.
	for !closer.is("|") && lastOf(open).text == "|" {
		bar := lastOf(open)
		open = open[:len(open)-1]
		parent := &open[len(open)-1]
		parent.inside = append(parent.inside, node{kind: symbolNode, text: "|", start: bar.start, end: bar.end})
		parent.inside = append(parent.inside, bar.inside...)
	}
	if len(open) == 1 {
		r.fail(closer, "%s closes nothing", r.quote(closer))
	}
	group := lastOf(open)
	if (group.text == "{") != closer.is("}") {
		r.fail(closer, "%s does not match the %s at %s", r.quote(closer), r.quote(group), r.position(group))
	}
	group.text += closer.text
	group.end = closer.end
	open = open[:len(open)-1]
	parent := &open[len(open)-1]
	switch group.text {
	case `\begin\end`:
		parent.inside = append(parent.inside, group.inside...)
		return open
	case `\lvert\rvert`:
		group.text = bars
	}
	if group.text != caseRows {
		group.inside = without(without(group.inside, columnTab), rowBreak)
	}
	parent.inside = append(parent.inside, group)
	return open
}

func endsOperand(n node) bool { return n.kind != noNode && n.kind != symbolNode || n.isIn(postfixes) }

func without(nodes []node, symbol string) []node {
	return slices.DeleteFunc(nodes, func(n node) bool { return n.is(symbol) })
}

// nodeAt returns a node of no kind where there is none.
func nodeAt(nodes []node, i int) node {
	if i < 0 || i >= len(nodes) {
		return node{}
	}
	return nodes[i]
}

func lastOf(nodes []node) node { return nodeAt(nodes, len(nodes)-1) }

// span returns a node that covers a part of the text, from one node to another.
func span(from, to node) node { return node{start: from.start, end: max(from.end, to.end)} }

// split cuts nodes at the symbols of a set. It returns one part more than it does separators.
func split(nodes []node, symbols set) (parts [][]node, separators []node) {
	start := 0
	for i, n := range nodes {
		if n.isIn(symbols) {
			parts = append(parts, nodes[start:i])
			separators = append(separators, n)
			start = i + 1
		}
	}
	return append(parts, nodes[start:]), separators
}

// contents returns what a macro's argument holds: the inside of its braces, or the one token.
func contents(argument node) []node {
	if argument.isGroup(braces) {
		return argument.inside
	}
	return []node{argument}
}

func has(nodes []node, symbols set) bool {
	return slices.ContainsFunc(nodes, func(n node) bool { return n.isIn(symbols) })
}

// mentions reports whether a name occurs in nodes, at any depth.
func mentions(nodes []node, name string) bool {
	return slices.ContainsFunc(nodes, func(n node) bool { return n.isName(name) || mentions(n.inside, name) })
}
