package expr

import (
	"iter"
	"math/big"
	"slices"
)

// This file takes a statement apart, for whoever judges it case by case.

// Sides returns the two sides of a comparison, inlined. They are nil for anything else, such as a chain.
func (e *Expr) Sides() (left, right *Expr) {
	e = e.Inline()
	if !e.op.isComparison() {
		return nil, nil
	}
	return e.args[0], e.args[1]
}

// Allows reports whether an inlined comparison holds where its left side minus its right has a sign.
func (e *Expr) Allows(sign int) bool { return e.op.holds(sign) }

// innerFirst lists the nodes of e, inlined, each once and after its arguments.
func (e *Expr) innerFirst() []step { return Compile(e).steps }

// Numbers lists the literals of e.
func (e *Expr) Numbers() []*big.Rat {
	var numbers []*big.Rat
	for _, s := range e.innerFirst() {
		if s.op == opNumber {
			numbers = append(numbers, s.exact)
		}
	}
	return numbers
}

// Requirements lists the conditions under which the logarithms, roots, powers and quotients of e are finite,
// the innermost first. It leaves out those that depend on the variable of a sum or a search.
func (e *Expr) Requirements() []*Expr {
	var conditions []*Expr
	steps := e.innerFirst()
	require := func(i int, op operator, limit int64) {
		if steps[i].needs == 0 {
			conditions = append(conditions, apply(op, steps[i].source, integer(limit)))
		}
	}
	for _, s := range steps {
		switch s.op {
		case opLog, opLog10, opLog2, opGamma, opLgamma:
			require(s.args[0], opGreater, 0)
		case opLog1p:
			require(s.args[0], opGreater, -1)
		case opSqrt, opFactorial:
			require(s.args[0], opAtLeast, 0)
		case opDiv:
			require(s.args[1], opUnequal, 0)
		case opPow:
			exponent := steps[s.args[1]].source
			switch {
			case exponent.isWhole():
			case exponent.op == opNeg && exponent.args[0].isWhole():
				require(s.args[0], opUnequal, 0)
			default:
				require(s.args[0], opGreater, 0)
			}
		}
	}
	return conditions
}

func (e *Expr) isWhole() bool { return e.op == opNumber && e.value.IsInt() }

// Definition gives the formula of a quantity that is called with so many arguments, and the names that it has for
// them. The formula is nil if there is none.
type Definition func(quantity string, arguments int) (formula *Expr, parameters []string)

// InlineCalls writes out each call of a quantity that has a formula. It keeps a call whose sums and searches
// would be nested too deeply, or that stands in the formula of another.
func (e *Expr) InlineCalls(define Definition) *Expr {
	return e.Inline().mapNodes(func(node *Expr) *Expr {
		if node.op != opCall {
			return node
		}
		formula, parameters := define(node.name, len(node.args))
		if formula == nil {
			return node
		}
		// The formula's own bound variables must not capture those of the arguments.
		shift := node.nesting()
		if shift+formula.nesting() > maxBinders {
			return node
		}
		values := map[string]*Expr{}
		for k, name := range parameters {
			values[name] = node.args[k]
		}
		return formula.Inline().deepened(shift).Substitute(values)
	})
}

// nesting returns the least depth that no bound variable of e has, nor any deeper one.
func (e *Expr) nesting() int {
	depth := 0
	for _, s := range e.innerFirst() {
		if s.op == opBound || s.op.binds() {
			depth = max(depth, s.source.depth+1)
		}
	}
	return depth
}

// deepened moves the bound variables of an inlined expression so many levels in, under new names.
func (e *Expr) deepened(levels int) *Expr {
	return e.mapNodes(func(node *Expr) *Expr {
		if node.op != opBound && !node.op.binds() {
			return node
		}
		moved := *node
		moved.depth += levels
		for range levels {
			moved.name += "_"
		}
		return &moved
	})
}

// mapNodes replaces each node of an inlined expression, from the leaves up.
func (e *Expr) mapNodes(replace func(*Expr) *Expr) *Expr {
	done := map[*Expr]*Expr{}
	var walk func(*Expr) *Expr
	walk = func(node *Expr) *Expr {
		if done[node] == nil {
			args := slices.Clone(node.args)
			for i, arg := range args {
				args[i] = walk(arg)
			}
			done[node] = replace(node.withArgs(args))
		}
		return done[node]
	}
	return walk(e)
}

// Calls yields the name and the arguments of each call of a quantity that depends on no bound variable.
func (e *Expr) Calls() iter.Seq2[string, []*Expr] {
	return func(yield func(string, []*Expr) bool) {
		for _, s := range e.innerFirst() {
			if s.op == opCall && s.needs == 0 && !yield(s.source.name, s.source.args) {
				return
			}
		}
	}
}

// AllOf joins conditions by "and". It returns nil for none.
func AllOf(conditions []*Expr) *Expr {
	if len(conditions) == 0 {
		return nil
	}
	all := conditions[0]
	for _, condition := range conditions[1:] {
		all = apply(opAnd, all, condition)
	}
	return all
}
