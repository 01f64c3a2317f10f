package expr

import (
	"slices"

	"github.com/ldverify/ldverify/closedform/expr/internal/algebra"
)

// Status is the outcome of an attempt at a proof.
type Status string

// The outcomes.
const (
	Proved  Status = "proved"
	Refuted Status = "refuted"
	Unknown Status = "unknown"
)

// The bounds on one attempt. They count work, not time, so the outcome is the same on every machine.
const (
	maxEffort     = 2_000_000
	maxProofSteps = 3000
	maxSplits     = 8
)

// Proof is the outcome of Prove.
type Proof struct {
	Status Status
	// Sampled lists what a proof needs for both sides to be defined, where the domain
	// does not imply it but every sample met it. Wherever both sides are defined,
	// the proof holds regardless.
	Sampled []string
	// Witness is a point of the domain at which a refuted goal is false.
	Witness map[string]float64
	// Reason says in plain words what stopped the proof, where the outcome is unknown.
	Reason string
	// Steps is the argument of a proof, a line to a step. A step that supports another is indented under it.
	Steps []string
}

// Equation returns the condition a == b.
func Equation(a, b *Expr) *Expr { return apply(opEqual, a.Inline(), b.Inline()) }

// Prove decides whether goal, a comparison or several joined by "and", is true on
// all of a domain. The domain is a condition, or nil for all real values.
// The condition floor(n) == n in it makes n a whole number.
//
// The normal form is asked first. Only where it is stuck does the search by analysis begin.
func Prove(goal, domain *Expr) Proof {
	goal = goal.Inline()
	var given []*Expr
	if domain != nil {
		given = domain.Inline().Conjuncts()
	}
	p := newProver()
	given = p.takeWhole(given)
	p.names = variablesOf(goal, given)
	if len(Compile(goal).steps) > maxProofSteps {
		return Proof{Status: Unknown, Reason: "the statement is too large for the prover"}
	}
	var steps argument
	reason := ""
	for _, part := range goal.Conjuncts() {
		shown := p.show(part, given)
		switch {
		case p.witness != nil:
			return Proof{Status: Refuted, Witness: p.witness}
		case shown == nil && reason == "":
			reason = p.reason // a later part may still be refuted
		}
		steps = append(steps, shown...)
	}
	if reason == "" {
		reason = p.doubtAboutDomain(given)
	}
	if reason != "" {
		return Proof{Status: Unknown, Reason: reason}
	}
	return Proof{Status: Proved, Sampled: p.sampled, Steps: steps}
}

// show proves one part of a goal, or leaves a witness or a reason.
func (p *prover) show(goal *Expr, given []*Expr) argument {
	p.witness = p.chartOf(given).refute(goal)
	if p.witness != nil {
		return nil
	}
	if shown := p.byNormalForm(goal, given); shown != nil {
		return shown
	}
	// The parts of a goal share one allowance for analysis.
	spare := p.effort
	p.effort = p.analysisEffort
	shown := p.analyse(goal, given, 0)
	p.analysisEffort, p.effort = p.effort, spare
	return shown
}

// byNormalForm shows a goal by algebra alone, with induction where a sum calls for it, or leaves a reason.
func (p *prover) byNormalForm(goal *Expr, given []*Expr) (shown argument) {
	sampled := p.sampled
	stuck := attempt(func() {
		shown = because(quoted(goal)+where(given, goal)+", "+howItSimplifies(goal.op), p.proveOrInduct(goal, given))
	})
	if stuck != nil {
		p.sampled, p.reason = sampled, stuck.Reason
	}
	return shown
}

// doubtAboutDomain says why a domain may have no point at all, on which any statement would be true.
func (p *prover) doubtAboutDomain(given []*Expr) string {
	p.effort = closingEffort
	switch {
	case len(given) == 0:
		return ""
	case p.isEmpty(given):
		return "the conditions contradict each other, so the domain is empty"
	case !p.findsPoint(given):
		return "no point was found that meets all the conditions, so the domain may be empty"
	}
	return ""
}

// attempt runs some algebra, and returns why it got stuck, if it did.
func attempt(work func()) (stuck *algebra.Stuck) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case algebra.Stuck:
			stuck = &fault
		default:
			panic(fault)
		}
	}()
	work()
	return nil
}

// prover is the state of one call of Prove.
type prover struct {
	// effort is the algebra that the present stage may still do. The others are what analysis and balls have left.
	effort, analysisEffort, ballEffort int
	// closed says that the effort for closing has been granted to an analysis that ran out.
	closed bool
	// unscreened lets a test put false claims to the rules, which samples would otherwise keep from them.
	unscreened bool

	names   []string // the variables of the goal and the domain
	whole   []string // those that take whole values only
	charts  map[string]*chart
	sampled []string

	// suspects are equations x == value, and hardest is the point where bisection stopped. The goal may fail at them.
	suspects []*Expr
	hardest  floatPoint
	witness  floatPoint
	// reason says what stopped the proof, and ballReason what stopped the last bisection.
	reason, ballReason string
}

func newProver() *prover {
	return &prover{effort: maxEffort, analysisEffort: analysisEffort, ballEffort: maxBallEffort, charts: map[string]*chart{}}
}

func (p *prover) noteSampled(condition string) {
	if !slices.Contains(p.sampled, condition) {
		p.sampled = append(p.sampled, condition)
	}
}

// prove returns only if the goal follows from the given conditions. It splits on
// each comparison that they leave open.
func (p *prover) prove(goal *Expr, given []*Expr, splits int) {
	t := p.chartOf(given).translator()
	stuck := attempt(func() {
		// A second pass can split what the first took for irreducible.
		if !t.assumeAll() || t.shows(goal) {
			return
		}
		if clear(t.forms); t.assumeAll() && !t.shows(goal) {
			t.GiveUp("the two sides do not simplify to the same thing, nor to a difference of known sign")
		}
	})
	switch {
	case stuck == nil:
		for _, need := range t.needs {
			p.noteSampled(t.chart.sample(need))
		}
	case t.open == nil || splits == maxSplits:
		panic(*stuck)
	default:
		p.prove(goal, append(slices.Clip(given), t.open), splits+1)
		p.prove(goal, append(slices.Clip(given), apply(t.open.op.negation(), t.open.args...)), splits+1)
	}
}

func (o operator) signs() (signs algebra.Signs) {
	for sign := -1; sign <= 1; sign++ {
		if o.holds(sign) {
			signs |= algebra.SignOf(sign)
		}
	}
	return signs
}

func (o operator) negation() operator {
	return [...]operator{
		opLess: opAtLeast, opAtMost: opGreater, opGreater: opAtMost, opAtLeast: opLess,
		opEqual: opUnequal, opUnequal: opEqual,
	}[o]
}

// Limit returns the limit of a rational function as one variable grows without
// bound, or nil if that is not finite or cannot be found. It holds for the values
// of the other variables at which no leading coefficient vanishes.
func (e *Expr) Limit(name string) (limit *Expr) {
	t := (&prover{effort: maxEffort}).chartOf(nil).translator()
	attempt(func() {
		switch leading, degree := t.Leading(t.form(e.Inline()), name); {
		case degree < 0:
			limit = integer(0)
		case degree == 0 && !t.transcendental:
			limit, _ = Parse(t.Text(leading))
		}
	})
	return limit
}
