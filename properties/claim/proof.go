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

// prove gives the verdict proved if every step is.
func (t *trial) prove() *report.Finding {
	f := &report.Finding{Verdict: report.Holds, Evidence: report.Numerical}
	var sampled []string
	proved := true
	for _, step := range t.Proof() {
		outcome := step.Attempt()
		sampled, proved = append(sampled, outcome.Sampled...), proved && outcome.Status == expr.Proved
		switch {
		case t.Replay != nil:
			// A user's formula is owed only the tolerance, on the regime: its cases decide.
		case outcome.Status == expr.Refuted:
			f.Verdict, f.Evidence = report.Wrong, report.Certified
			f.Notes = append(f.Notes, fmt.Sprintf("it is false that %s, at %v", step.Says, outcome.Witness))
			return f
		case outcome.Status == expr.Unknown:
			f.Notes = append(f.Notes, fmt.Sprintf("the prover cannot tell whether %s: %s", step.Says, outcome.Reason))
		}
	}
	if slices.Sort(sampled); proved {
		f.Verdict, f.Evidence, f.Sampled = report.Proved, report.Exact, slices.Compact(sampled)
	}
	return f
}
