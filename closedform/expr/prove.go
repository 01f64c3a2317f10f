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
func Prove(goal, domain *Expr) (proof Proof) {
	goal = goal.Inline()
	var given []*Expr
	if domain != nil {
		given = domain.Inline().Conjuncts()
	}
	p := &prover{effort: maxEffort}
	given = p.takeWhole(given)
	if stuck := attempt(func() {
		if len(Compile(goal).steps) > maxProofSteps {
			panic(algebra.Stuck{Reason: "the expression is too large"})
		}
		if proof.Witness = p.chartOf(given).refute(goal); proof.Witness != nil {
			proof.Status = Refuted
			return
		}
		var steps []string
		for _, part := range goal.Conjuncts() {
			steps = append(steps, p.proveOrInduct(part, given)...)
		}
		proof = Proof{Status: Proved, Sampled: p.sampled, Steps: steps}
	}); stuck != nil {
		return Proof{Status: Unknown, Reason: stuck.Reason}
	}
	return proof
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

type prover struct {
	effort  int
	sampled []string
	whole   []string // the variables that take whole values only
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
			if text := t.chart.sample(need); !slices.Contains(p.sampled, text) {
				p.sampled = append(p.sampled, text)
			}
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
