package expr

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// Mutant is an expression with one edit.
type Mutant struct {
	// Kind names the sort of edit, and Change shows it.
	Kind, Change string
	Expr         *Expr
}

type replacement struct {
	kind string
	node *Expr
}

// Mutants returns the slips that a copy of e could have, each once. One multiplies the result by 1 + bias.
func (e *Expr) Mutants(bias float64) []Mutant {
	factor := MustParse("1 + " + strconv.FormatFloat(bias, 'g', -1, 64))
	return e.distinct(slices.Concat(
		e.edited(slips),
		e.exchanges(),
		[]Mutant{
			{"sign", "negate the result", e.withResult(func(r *Expr) *Expr { return apply(opNeg, r) })},
			{"bias", "multiply the result by " + factor.String(), e.withResult(func(r *Expr) *Expr { return apply(opMul, r, factor) })},
		}))
}

// Repairs returns the expressions that one slip could have turned into e, the
// likelier first. A missing name is sought among the parameters and e's own.
func (e *Expr) Repairs(parameters []string) []Mutant {
	names := slices.Compact(slices.Sorted(slices.Values(slices.Concat(parameters, e.names()))))
	return e.distinct(slices.Concat(
		e.edited(slips),
		e.exchanges(),
		e.edited(func(node *Expr) []replacement { return substitutions(node, names) }),
		e.edited(func(node *Expr) []replacement { return omissions(node, names) })))
}

// Size counts the nodes of e, as written.
func (e *Expr) Size() int { return e.writtenSize(maxTokens) }

func (e *Expr) distinct(mutants []Mutant) []Mutant {
	seen := map[string]bool{e.String(): true}
	return slices.DeleteFunc(mutants, func(m Mutant) bool {
		text := m.Expr.String()
		repeated := seen[text]
		seen[text] = true
		return repeated
	})
}

// withResult rewrites what follows the definitions.
func (e *Expr) withResult(rewrite func(*Expr) *Expr) *Expr {
	if e.op == opDefine {
		return Let(e.name, e.args[0], e.args[1].withResult(rewrite))
	}
	return rewrite(e)
}

// edited applies each replacement of each node, the innermost first.
func (e *Expr) edited(replace func(*Expr) []replacement) (mutants []Mutant) {
	for i, arg := range e.args {
		for _, m := range arg.edited(replace) {
			args := slices.Clone(e.args)
			args[i] = m.Expr
			mutants = append(mutants, Mutant{m.Kind, m.Change, e.withArgs(args)})
		}
	}
	if e.op != opDefine {
		for _, r := range replace(e) {
			mutants = append(mutants, Mutant{r.kind, fmt.Sprintf("replace %v by %v", e, r.node), r.node})
		}
	}
	return mutants
}

var lookAlikes = map[operator][]operator{
	opMul: {opDiv}, opDiv: {opMul}, opPow: {opMul}, opMin: {opMax}, opMax: {opMin}, opMinimum: {opMaximum}, opMaximum: {opMinimum}, opAnd: {opOr}, opOr: {opAnd},
	opExp: {opExpm1}, opExpm1: {opExp}, opLog: {opLog1p, opLog10}, opLog1p: {opLog}, opLog10: {opLog}, opLog2: {opLog},
	opFloor: {opCeil}, opCeil: {opFloor}, opFactorial: {opGamma}, opGamma: {opFactorial}, opSum: {opProd}, opProd: {opSum},
}

func slips(e *Expr) (list []replacement) {
	add := func(kind string, nodes ...*Expr) {
		for _, node := range nodes {
			list = append(list, replacement{kind, node})
		}
	}
	for _, op := range lookAlikes[e.op] {
		add("operator", &Expr{op: op, args: e.args, name: e.name, depth: e.depth})
	}
	switch {
	case e.op == opNumber:
		next := new(big.Rat).Add(e.value, big.NewRat(1, 1))
		decimals, _ := next.FloatPrec()
		add("constant", &Expr{op: opNumber, name: next.FloatString(decimals), value: next})
	case e.op == opInf, e.op == opUnstable:
		add("constant", integer(0))
	case e.op == opAdd:
		add("sign", apply(opSub, e.args...))
		add("dropped term", e.args...)
	case e.op == opSub:
		add("sign", apply(opAdd, e.args...), apply(opSub, e.args[1], e.args[0]))
		add("dropped term", e.args[0])
	case e.op == opNeg:
		add("sign", e.args[0])
	case e.op == opMul:
		add("dropped factor", e.args...)
	case e.op == opDiv:
		add("operator", apply(opDiv, e.args[1], e.args[0]))
		add("dropped factor", e.args[0])
	case e.op == opIf:
		add("dropped branch", e.args[1:]...)
	case e.op == opMin, e.op == opMax, e.op == opAnd, e.op == opOr:
		add("dropped branch", e.args...)
	case e.op.isComparison():
		add("operator", apply(e.op.negation(), e.args...))
	case e.op == opSum, e.op == opProd:
		add("limit", e.offByOne(0)...)
		add("limit", e.offByOne(1)...)
	case e.op == opLambertW && e.args[1].is(0):
		add("branch", apply(opLambertW, e.args[0], integer(-1)))
	case e.op == opLambertW:
		add("branch", apply(opLambertW, e.args[0], integer(0)))
	case e.op == opBinomial:
		add("operator", apply(opBinomial, e.args[1], e.args[0]))
	case len(e.args) > 0 && (e.op.isAlgebraic() || e.op.isSpecial()):
		add("dropped function", e.args[0])
	}
	return list
}

// offByOne returns e with one of its arguments less by 1, and more by 1.
func (e *Expr) offByOne(k int) (nodes []*Expr) {
	for _, by := range []int64{-1, 1} {
		args := slices.Clone(e.args)
		args[k] = args[k].shifted(by)
		nodes = append(nodes, e.withArgs(args))
	}
	return nodes
}

// shifted returns e + 1 or e - 1 as one would write it.
func (e *Expr) shifted(by int64) *Expr {
	forth, back := opAdd, opSub
	if by < 0 {
		forth, back = back, forth
	}
	switch {
	case e.op == opNumber:
		return Rational(new(big.Rat).Add(e.value, big.NewRat(by, 1)))
	case e.op == back && e.args[1].is(1):
		return e.args[0]
	}
	return apply(forth, e, integer(1))
}

func substitutions(e *Expr, names []string) (list []replacement) {
	if e.op != opVariable && e.op != opNumber {
		return nil
	}
	if e.op == opNumber {
		for _, n := range []int64{1, 2, 4} {
			list = append(list, replacement{"constant", integer(n)})
		}
	}
	for _, name := range names {
		list = append(list, replacement{"variable", Variable(name)})
	}
	return list
}

func omissions(e *Expr, names []string) (list []replacement) {
	if e.op.isCondition() {
		return nil
	}
	nodes := []*Expr{apply(opNeg, e), apply(opSqrt, e), apply(opPow, e, integer(2)), apply(opSub, integer(1), e), apply(opDiv, integer(1), e)}
	others := []*Expr{integer(1), integer(2)}
	for _, name := range names {
		others = append(others, Variable(name))
	}
	for _, other := range others {
		nodes = append(nodes, apply(opMul, other, e), apply(opDiv, e, other), apply(opAdd, e, other), apply(opSub, e, other))
	}
	// Lost brackets: a/b*c for a/(b*c), a - b + c for a - (b + c), and a + b/c for (a + b)/c.
	if len(e.args) == 2 && e.level() >= sumLevel && e.level() <= productLevel {
		if left := e.args[0]; left.level() >= sumLevel && left.level() <= productLevel {
			nodes = append(nodes, apply(left.op, left.args[0], apply(e.op, left.args[1], e.args[1])))
		}
		if right := e.args[1]; right.level() == productLevel {
			nodes = append(nodes, apply(right.op, apply(e.op, e.args[0], right.args[0]), right.args[1]))
		}
	}
	for _, node := range nodes {
		list = append(list, replacement{"omission", node})
	}
	return list
}

// names lists the names that stand in e, defined there or not, sorted.
func (e *Expr) names() (names []string) {
	if e.op == opVariable {
		return []string{e.name}
	}
	for _, arg := range e.args {
		names = append(names, arg.names()...)
	}
	slices.SortFunc(names, strings.Compare)
	return slices.Compact(names)
}

// exchanges swaps each pair of free names throughout.
func (e *Expr) exchanges() (mutants []Mutant) {
	free := Compile(e).Variables
	for i, a := range free {
		for _, b := range free[:i] {
			mutants = append(mutants, Mutant{"swapped variables", "exchange " + b + " and " + a, e.renamed(map[string]string{a: b, b: a})})
		}
	}
	return mutants
}

// renamed renames definitions along with their uses, so that nothing is captured.
func (e *Expr) renamed(names map[string]string) *Expr {
	result := e.withArgs(slices.Clone(e.args))
	plain, isParameter := strings.CutPrefix(e.name, parameterPrefix)
	if other, ok := names[plain]; ok && (e.op == opVariable || e.op == opDefine) {
		if result.name = other; isParameter {
			result.name = parameterPrefix + other
		}
	}
	for i, arg := range e.args {
		result.args[i] = arg.renamed(names)
	}
	return result
}

// Stabilised returns e with exp(x) - 1 as expm1(x), and log(1 + x) as log1p(x).
func (e *Expr) Stabilised() *Expr {
	args := make([]*Expr, len(e.args))
	for i, arg := range e.args {
		args[i] = arg.Stabilised()
	}
	switch {
	case e.op == opSub && args[0].op == opExp && args[1].is(1):
		return apply(opExpm1, args[0].args...)
	case e.op == opSub && args[1].op == opExp && args[0].is(1):
		return apply(opNeg, apply(opExpm1, args[1].args...))
	case e.op == opLog && args[0].op == opAdd && args[0].args[0].is(1):
		return apply(opLog1p, args[0].args[1])
	case e.op == opLog && args[0].op == opAdd && args[0].args[1].is(1):
		return apply(opLog1p, args[0].args[0])
	case e.op == opLog && args[0].op == opSub && args[0].args[0].is(1):
		return apply(opLog1p, apply(opNeg, args[0].args[1]))
	}
	return e.withArgs(args)
}
