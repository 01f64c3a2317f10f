package expr

import (
	"fmt"
	"slices"
	"strings"
)

// argument is the lines of a proof: a claim, and under it, indented, what supports it.
// A nil argument means that the claim was not shown, which says nothing about its truth.
type argument []string

// maxQuotedNodes is the size past which a step leaves a formula out.
const maxQuotedNodes = 80

// because returns the argument for a claim, given those for its premises.
func because(claim string, premises ...argument) argument {
	lines := argument{claim}
	for _, line := range slices.Concat(premises...) {
		lines = append(lines, "  "+line)
	}
	return lines
}

// allOf joins the arguments for several premises, and stops at the first that is not shown.
func allOf(premises ...func() argument) argument {
	lines := argument{}
	for _, premise := range premises {
		shown := premise()
		if shown == nil {
			return nil
		}
		lines = append(lines, shown...)
	}
	return lines
}

// quoted prints an expression for a step or a reason.
func quoted(e *Expr) string {
	if e.writtenSize(maxQuotedNodes) <= maxQuotedNodes {
		return e.String()
	}
	if e.op.isComparison() {
		return fmt.Sprint(quoted(e.args[0]), " ", symbols[e.op], " ", quoted(e.args[1]))
	}
	return "(a long formula)"
}

// readsAs reports whether two expressions of a moderate size are written alike.
func (e *Expr) readsAs(other *Expr) bool {
	const limit = 10 * maxQuotedNodes
	size := e.writtenSize(limit)
	return e.op == other.op && size <= limit && size == other.writtenSize(limit) && e.String() == other.String()
}

// signClaim is the claim that f is defined, and compares with 0 as op says, wherever the given conditions hold.
type signClaim struct {
	f     *Expr
	op    operator
	given []*Expr
}

func (c signClaim) condition() *Expr { return apply(c.op, c.f, integer(0)) }

// under returns the claim on the part of its domain where more conditions hold.
func (c signClaim) under(conditions ...*Expr) signClaim {
	return signClaim{c.f, c.op, slices.Concat(c.given, conditions)}
}

// at returns the claim for one value of a variable.
func (c signClaim) at(name string, value *Expr) signClaim {
	return signClaim{substituted(c.f, name, value), c.op, allSubstituted(c.given, name, value)}
}

func allSubstituted(conditions []*Expr, name string, value *Expr) (result []*Expr) {
	for _, condition := range conditions {
		result = append(result, substituted(condition, name, value))
	}
	return result
}

func (c signClaim) String() string { return quoted(c.condition()) + where(c.given, c.f) }

// where prints those conditions that bear on the variables of e.
func where(given []*Expr, e *Expr) string {
	var texts []string
	names := Compile(e).Variables
	for _, condition := range given {
		text := quoted(condition)
		if slices.ContainsFunc(names, condition.mentions) && !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	if len(texts) == 0 {
		return ""
	}
	return " where " + strings.Join(texts, ", ")
}

// mentions reports whether e depends on a variable.
func (e *Expr) mentions(name string) bool {
	return e.firstNode(func(node *Expr) bool { return node.isVariable(name) }) != nil
}

// firstNode returns an outermost node of e that passes a test, or nil.
func (e *Expr) firstNode(passes func(*Expr) bool) (first *Expr) {
	e.eachNode(func(node *Expr) {
		if first == nil && passes(node) {
			first = node
		}
	})
	return first
}

// gap returns the left side of a comparison minus its right.
func (e *Expr) gap() *Expr { return minus(e.args[0], e.args[1]) }

// comparisonFor returns the comparison that holds for just the signs which a test accepts. There must be one.
func comparisonFor(accepts func(sign int) bool) operator {
	op := opLess
	for op.holds(-1) != accepts(-1) || op.holds(0) != accepts(0) || op.holds(1) != accepts(1) {
		op++
	}
	return op
}

// mirrored turns < into >, and <= into >=.
func (o operator) mirrored() operator {
	return comparisonFor(func(sign int) bool { return o.holds(-sign) })
}

// weak turns < into <=, and > into >=. It does not take !=.
func (o operator) weak() operator {
	return comparisonFor(func(sign int) bool { return sign == 0 || o.holds(sign) })
}

// strict turns <= into <, and >= into >. It does not take ==.
func (o operator) strict() operator {
	return comparisonFor(func(sign int) bool { return sign != 0 && o.holds(sign) })
}

// isOrder reports whether o is one of <, <=, > and >=.
func (o operator) isOrder() bool { return o >= opLess && o <= opAtLeast }
