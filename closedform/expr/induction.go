package expr

import (
	"fmt"
	"math"
	"slices"
)

// proveOrInduct is prove, with induction to fall back on. It returns the steps of the induction, if it took one.
func (p *prover) proveOrInduct(goal *Expr, given []*Expr) (steps []string) {
	stuck := attempt(func() { p.prove(goal, given, 0) })
	if stuck == nil {
		return nil
	}
	steps, proved := p.byInduction(goal, given)
	if !proved {
		panic(*stuck)
	}
	return steps
}

// byInduction tries to prove an equation with a sum or a product by induction on each whole variable in turn.
func (p *prover) byInduction(goal *Expr, given []*Expr) (steps []string, proved bool) {
	if goal.op != opEqual {
		return nil, false
	}
	for _, name := range p.whole {
		n := unknownAt(Variable(name))
		first, others, bounded := firstValue(n, given)
		if !bounded || !endsMoveWith(goal, n) {
			continue
		}
		from := append(slices.Clip(others), apply(opAtLeast, n.node, first))
		if !p.provesOutright(n.put(first, goal), others) {
			continue
		}
		left, right := goal.args[0], goal.args[1]
		next := func(e *Expr) *Expr { return n.put(shifted(n.node, 1), e) }
		base := fmt.Sprintf("by induction on %s: the two sides agree at %s = %v", name, name, first)
		if p.provesOutright(apply(opEqual, minus(next(left), left), minus(next(right), right)), from) {
			return []string{base, fmt.Sprintf("  from %s to %s + 1, both grow by the same amount", name, name)}, true
		}
		// L(n+1)·R(n) = L(n)·R(n+1) carries L = R forward wherever R(n) is not 0.
		sameFactor := apply(opEqual, apply(opMul, next(left), right), apply(opMul, left, next(right)))
		for _, side := range goal.args {
			if p.provesOutright(apply(opUnequal, side, nought), from) && p.provesOutright(sameFactor, from) {
				return []string{base, fmt.Sprintf("  from %s to %s + 1, both grow by the same factor", name, name)}, true
			}
		}
	}
	return nil, false
}

// firstValue returns the least value that the conditions allow a whole variable, and those that are not about it.
// To leave the others out only makes the domain larger.
func firstValue(n *unknown, given []*Expr) (first *Expr, others []*Expr, bounded bool) {
	least := math.Inf(-1)
	for _, condition := range given {
		if !n.in(condition) {
			others = append(others, condition)
		} else if condition.op == opAtLeast && n.is(condition.args[0]) && condition.args[1].literal() != nil {
			limit, _ := condition.args[1].literal().Float64()
			least = max(least, math.Floor(limit))
		}
	}
	if !(math.Abs(least) < 1<<50) {
		return nil, nil, false
	}
	return integer(int64(least)), others, true
}

// endsMoveWith reports whether e has a sum or a product with an end that depends on n.
func endsMoveWith(e *Expr, n *unknown) (found bool) {
	e.eachNode(func(node *Expr) {
		found = found || (node.op == opSum || node.op == opProd) && (n.in(node.args[0]) || n.in(node.args[1]))
	})
	return found
}

// provesOutright reports whether a goal is proved with nothing sampled.
// An induction would break at a single n where a side is undefined, and samples can miss that.
func (p *prover) provesOutright(goal *Expr, given []*Expr) bool {
	trial := &prover{effort: p.effort, whole: p.whole}
	stuck := attempt(func() { trial.prove(goal, given, 0) })
	p.effort = trial.effort
	return stuck == nil && len(trial.sampled) == 0
}
