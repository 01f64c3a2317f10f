package expr

import (
	"fmt"
	"slices"

	"github.com/ldverify/ldverify/closedform/expr/internal/algebra"
)

// stepEffort bounds the algebra in one step of a search, so that a dead end leaves effort for the other ways.
const stepEffort = 150_000

// try runs one step of algebra, and reports whether it came to its end.
func (p *prover) try(work func()) bool {
	reserve := max(p.effort-stepEffort, 0)
	p.effort -= reserve
	finished := p.effort > 0 && attempt(work) == nil
	p.effort += reserve
	return finished
}

// knownChart is chartOf, remembered.
func (p *prover) knownChart(given []*Expr) *chart {
	key := ""
	for _, condition := range given {
		key += fmt.Sprintf("%p", condition)
	}
	if p.charts[key] == nil {
		p.charts[key] = p.chartOf(slices.Clone(given))
	}
	return p.charts[key]
}

// assuming returns a translator on a chart that knows the conditions which it can read,
// and reports false if they contradict each other.
func assuming(c *chart) (t *translator, possible bool) {
	t, possible = c.translator(), true
	for _, condition := range c.given {
		if possible && condition.op.isComparison() {
			attempt(func() { possible = t.Assume(t.difference(condition), condition.op.signs()) })
		}
	}
	return t, possible
}

// signsOn returns a set that holds the sign of f at each point of the domain where f is defined.
// It is empty if the domain is seen to be.
func (p *prover) signsOn(f *Expr, given []*Expr) algebra.Signs {
	signs := algebra.AnySign
	p.try(func() {
		t, possible := assuming(p.knownChart(given))
		if !possible {
			signs = 0
			return
		}
		signs = t.Signs(t.form(f))
		// A second pass can split what the first took for irreducible.
		clear(t.forms)
		signs &= t.Signs(t.form(f))
	})
	return signs
}

func (p *prover) isEmpty(given []*Expr) bool { return p.signsOn(integer(1), given) == 0 }

// follows reports whether the signs of the normal form show a comparison, wherever it is defined.
func (p *prover) follows(comparison *Expr, given []*Expr) bool {
	return p.signsOn(comparison.gap(), given).Within(comparison.op.signs())
}

// inOwnVariables hands the normal form of f, in the variables as they are written, to a function that
// picks forms from it. It returns those as expressions, or nil if the algebra is stuck.
func (p *prover) inOwnVariables(f *Expr, given []*Expr, pick func(*translator, algebra.Form) []algebra.Form) []*Expr {
	var texts []string
	finished := p.try(func() {
		t, _ := assuming(&chart{prover: p, given: given})
		for _, form := range pick(t, t.form(f)) {
			texts = append(texts, t.Written(form))
		}
	})
	if !finished {
		return nil
	}
	var picked []*Expr
	for _, text := range texts {
		e, err := Parse(text)
		if err != nil {
			return nil
		}
		e, _ = p.branchesTaken(e.Inline(), given)
		picked = append(picked, e)
	}
	return picked
}

// simplified returns an expression that equals f at each point of the domain where f is defined.
func (p *prover) simplified(f *Expr, given []*Expr) *Expr {
	forms := p.inOwnVariables(f, given, func(_ *translator, form algebra.Form) []algebra.Form {
		return []algebra.Form{form}
	})
	if forms == nil {
		return f
	}
	return forms[0]
}

// zerosOf guesses the values of x at which f vanishes.
func (p *prover) zerosOf(f *Expr, x string, given []*Expr) []*Expr {
	zeros := p.inOwnVariables(f, given, func(t *translator, form algebra.Form) []algebra.Form { return t.Zeros(form, x) })
	return slices.DeleteFunc(zeros, func(zero *Expr) bool { return zero.mentions(x) })
}

// branchesTaken replaces each if, abs, min and max outside the binders of e by the branch that the domain
// selects. It also returns the first comparison that the domain leaves open, if there is one.
func (p *prover) branchesTaken(e *Expr, given []*Expr) (taken, open *Expr) {
	b := &branching{prover: p, given: given, done: map[*Expr]*Expr{}}
	return b.taken(e), b.open
}

type branching struct {
	*prover
	given []*Expr
	done  map[*Expr]*Expr
	open  *Expr
}

func (b *branching) taken(e *Expr) *Expr {
	if len(e.args) == 0 || e.op.binds() {
		return e
	}
	if b.done[e] == nil {
		b.done[e] = b.choose(e)
	}
	return b.done[e]
}

func (b *branching) choose(e *Expr) *Expr {
	if e.op == opIf {
		switch holds, known := b.decide(e.args[0]); {
		case !known:
			return e
		case holds:
			return b.taken(e.args[1])
		}
		return b.taken(e.args[2])
	}
	args := make([]*Expr, len(e.args))
	for i, arg := range e.args {
		args[i] = b.taken(arg)
	}
	var order, first, second *Expr
	switch e.op {
	case opAbs:
		order, first, second = apply(opAtLeast, args[0], integer(0)), args[0], apply(opNeg, args[0])
	case opMax:
		order, first, second = apply(opAtLeast, args...), args[0], args[1]
	case opMin:
		order, first, second = apply(opAtMost, args...), args[0], args[1]
	default:
		return e.withArgs(args)
	}
	// At a tie, either branch will do.
	switch {
	case b.shown(order):
		return first
	case b.shown(apply(order.op.mirrored(), order.args...)):
		return second
	}
	b.leaveOpen(order)
	return e.withArgs(args)
}

// shown reports whether a comparison holds, and is defined, on the whole domain. The branch that
// is dropped takes its conditions for being defined with it, so they are checked here.
func (b *branching) shown(comparison *Expr) bool {
	if slices.ContainsFunc(b.given, comparison.readsAs) {
		return true
	}
	return b.follows(comparison, b.given) && b.unmetNeed(comparison, b.given, 0) == nil
}

func (b *branching) leaveOpen(comparison *Expr) {
	if b.open == nil {
		b.open = comparison
	}
}

func (b *branching) decide(condition *Expr) (holds, known bool) {
	if !condition.op.isComparison() {
		holds, known = b.decide(condition.args[0])
		if !known || holds == (condition.op == opOr) {
			return holds, known
		}
		return b.decide(condition.args[1])
	}
	condition = b.taken(condition)
	switch {
	case b.shown(condition):
		return true, true
	case b.shown(condition.negated()):
		return false, true
	}
	b.leaveOpen(condition)
	return false, false
}

// negated returns the opposite of a comparison.
func (e *Expr) negated() *Expr { return apply(e.op.negation(), e.args...) }
