package expr

import (
	"fmt"
	"slices"
)

const (
	// maxDepth bounds how many derivatives an argument takes, one inside another.
	maxDepth = 5
	// analysisEffort bounds the algebra of the whole search, and closingEffort that of bisection and refutation after it.
	analysisEffort, closingEffort = 1_500_000, 200_000
)

// analyse shows a goal that the normal form alone does not. It splits the domain until the goal has
// no branches, puts its searches in closed form, and then studies the difference of its sides.
// On failure it leaves a witness or a reason.
func (p *prover) analyse(goal *Expr, given []*Expr, splits int) argument {
	if !goal.op.isComparison() {
		return p.fail("only comparisons are studied further, and not those joined by \"or\"")
	}
	if p.isEmpty(given) {
		return because("the conditions contradict each other")
	}
	if i := slices.IndexFunc(given, func(e *Expr) bool { return e.op == opOr }); i >= 0 {
		return p.inCases(goal, slices.Delete(slices.Clone(given), i, i+1), given[i].args, splits)
	}
	goal, open := p.branchesTaken(goal, given)
	if open != nil && open.firstNode(isSearch) == nil {
		return p.splitOn(open, goal, given, splits)
	}
	if open == nil {
		open = goal
	}
	node := innermostSearch(open)
	if node == nil {
		return p.compare(goal, given)
	}
	var guesses []*Expr
	if side := slices.Index(goal.args, node); side >= 0 {
		guesses = append(guesses, goal.args[1-side])
	}
	switch settled := p.settle(node, given, guesses); {
	case settled.value != nil:
		return allOf(
			func() argument { return settled.shown },
			func() argument { return p.analyse(withNodeReplaced(goal, node, settled.value), given, splits) },
		)
	case settled.open != nil:
		return p.splitOn(settled.open, goal, given, splits)
	default:
		return p.fail("the %s has no closed form here: %s", symbols[node.op], settled.reason)
	}
}

// fail notes what stopped the proof.
func (p *prover) fail(format string, args ...any) argument {
	p.reason = fmt.Sprintf(format, args...)
	if p.effort <= 0 {
		p.reason = "the search for a proof reached its limit of effort"
	}
	return nil
}

func isSearch(e *Expr) bool { return e.op.searches() }

// innermostSearch returns a search in e that depends on no outer bound variable and holds no other such search.
func innermostSearch(e *Expr) *Expr {
	for _, s := range compileInlined(e).steps {
		if s.op.searches() && s.needs == 0 {
			return s.source
		}
	}
	return nil
}

// withNodeReplaced returns e with a value in place of one of its nodes.
func withNodeReplaced(e, node, value *Expr) *Expr {
	done := map[*Expr]*Expr{node: value}
	var walk func(e *Expr) *Expr
	walk = func(e *Expr) *Expr {
		if done[e] == nil {
			args := make([]*Expr, len(e.args))
			for i, arg := range e.args {
				args[i] = walk(arg)
			}
			done[e] = e.withArgs(args)
		}
		return done[e]
	}
	return walk(e)
}

// splitOn shows a goal where a comparison holds, and where it does not.
func (p *prover) splitOn(open, goal *Expr, given []*Expr, splits int) argument {
	if need := p.unmetNeed(open, given, maxDepth); need != nil {
		return p.fail("the condition %s is not shown to be defined on the whole domain", quoted(open))
	}
	return p.inCases(goal, given, []*Expr{open, open.negated()}, splits)
}

func (p *prover) inCases(goal *Expr, given, cases []*Expr, splits int) (shown argument) {
	if splits == maxSplits || p.effort <= 0 {
		return p.fail("there are too many cases")
	}
	for _, condition := range cases {
		part := p.analyse(goal, slices.Concat(given, condition.Conjuncts()), splits+1)
		if part == nil {
			return nil
		}
		shown = append(shown, because("where "+quoted(condition)+":", part)...)
	}
	return shown
}

// compare shows a comparison that has no branches and no searches.
func (p *prover) compare(goal *Expr, given []*Expr) argument {
	left, right := p.infiniteSign(goal.args[0], given), p.infiniteSign(goal.args[1], given)
	if goal.args[0].op == opUnstable && goal.args[1].op == opUnstable && goal.op == opEqual {
		return because("both sides are unstable")
	}
	if left == goal.args[0].infinite() && right == goal.args[1].infinite() && (left != 0 || right != 0) {
		if shown := p.compareInfinite(goal, given); shown != nil {
			return shown
		}
	}
	p.suspects, p.hardest = nil, nil
	p.suspectTies(goal, given)
	if p.witness = p.findWitness(goal, given); p.witness != nil {
		return nil
	}
	// Analysis has no rule for a sum, a limit or the like, but the normal form may.
	if slices.ContainsFunc(p.needsOf(goal), func(need *Expr) bool { return !need.op.isComparison() }) {
		return p.byNormalForm(goal, given)
	}
	defined := p.whereDefined(goal, given)
	if defined == nil {
		return nil
	}
	c := signClaim{goal.gap(), goal.op, defined}
	// A shallow search comes first, since its argument is the shorter.
	for _, depth := range []int{2, maxDepth} {
		if shown := p.sign(c, depth); shown != nil {
			return shown
		}
		if shown := p.byLogarithms(goal, defined, depth); shown != nil {
			return shown
		}
	}
	return p.lastResort(goal, given, c)
}

// compareInfinite shows a comparison in which a side is inf or -inf.
func (p *prover) compareInfinite(goal *Expr, given []*Expr) argument {
	for _, side := range goal.args {
		if side.infinite() == 0 && p.unmetNeed(side, given, maxDepth) != nil {
			return nil
		}
	}
	if !goal.op.holds(goal.args[0].infinite() - goal.args[1].infinite()) {
		return nil
	}
	return because(quoted(goal))
}

// whereDefined returns conditions, never nil, for the part of the domain where a goal is defined. What the domain
// is not shown to imply goes among the sampled conditions. If the samples do not bear it out, the result is nil.
func (p *prover) whereDefined(goal *Expr, given []*Expr) []*Expr {
	defined := append([]*Expr{}, given...)
	for _, need := range p.needsOf(goal) {
		c := signClaim{need.args[0], need.op, defined}
		if p.sign(c, maxDepth) != nil || p.byBisection(c) != nil {
			continue
		}
		if stuck := attempt(func() { p.noteSampled(p.knownChart(given).sample(need)) }); stuck != nil {
			p.fail("it is defined only where %s, which the domain does not ensure", quoted(need))
			return nil
		}
		defined = append(defined, need)
	}
	return defined
}

// lastResort tries bisection, and then the points that the search met as witnesses. Failing both, it says why.
func (p *prover) lastResort(goal *Expr, given []*Expr, c signClaim) argument {
	exhausted := p.effort <= 0
	if !p.closed {
		p.closed, p.effort = exhausted, max(p.effort, closingEffort)
	}
	if shown := p.byBisection(c); shown != nil {
		return shown
	}
	p.witness = p.findWitness(goal, given)
	obstacle := "no derivative of their difference has a sign that settles it"
	for _, name := range Compile(c.f).Variables {
		if rough := roughPart(c.f, name); rough != nil {
			obstacle = quoted(rough) + " cannot be followed by its derivative"
		}
	}
	if exhausted {
		obstacle = "the study of their derivatives reached its limit of effort"
	}
	if goal.op == opEqual {
		p.reason = "the two sides do not simplify to the same formula, and " + obstacle
	} else {
		p.reason = "the two sides are not ordered term by term, " + obstacle + ", and " + p.ballReason
	}
	return nil
}
