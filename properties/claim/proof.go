package claim

import (
	"fmt"
	"slices"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/report"
)

// Step is one goal of a proof.
type Step struct {
	// Says states the goal in words, and Text as a condition over the Definitions.
	Says, Text  string
	Definitions []string
	// Goal is Text over the parameters alone, to be shown on all of Domain.
	Goal   *expr.Expr
	Domain string
}

// Attempt runs the prover.
func (s Step) Attempt() expr.Proof { return expr.Prove(s.Goal, expr.MustParse(s.Domain)) }

// prove raises the verdict to proved if every step is. A failing case overrides that.
func (t *trial) prove(r *report.Result) {
	if t.Proof == nil || t.tally.worst != nil {
		return
	}
	var sampled []string
	proved := true
	for _, step := range t.Proof() {
		outcome := step.Attempt()
		sampled, proved = append(sampled, outcome.Sampled...), proved && outcome.Status == expr.Proved
		switch {
		case t.Replay != nil:
			// A user's formula is owed only the tolerance, on the regime: its cases decide.
		case outcome.Status == expr.Refuted:
			r.Verdict, r.Evidence = report.Wrong, report.Certified
			r.Notes = append(r.Notes, fmt.Sprintf("it is false that %s, at %v", step.Says, outcome.Witness))
			return
		case outcome.Status == expr.Unknown:
			r.Notes = append(r.Notes, fmt.Sprintf("the prover cannot tell whether %s: %s", step.Says, outcome.Reason))
		}
	}
	if !proved {
		return
	}
	slices.Sort(sampled)
	r.Verdict, r.Evidence, r.Sampled = report.Proved, report.Exact, slices.Compact(sampled)
}
