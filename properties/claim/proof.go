package claim

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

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
	// Made is the attempt, if it has been made already. It may be nil.
	Made *expr.Proof
}

// Attempt runs the prover.
func (s Step) Attempt() expr.Proof {
	if s.Made != nil {
		return *s.Made
	}
	return expr.Prove(s.Goal, expr.MustParse(s.Domain))
}

// prove tries the proof of a claim whose cases have passed. It returns nil if there is nothing to say of one.
func (r *runner) prove() *report.Finding {
	switch {
	case r.Proof == nil && r.Subject.User.Formula == "":
		return nil
	case r.Proof == nil:
		return unproved(cmp.Or(r.Unproved, "there is no explicit formula to set it against, "+
			"or it has a sum, a search or a call of its own"))
	case r.aim.BarsProof:
		return unproved("it may be undefined at a place that no case reached")
	case r.Subject.isExternal():
		return proveExternal(r.Proof())
	}
	return proveOwn(r.Proof())
}

func unproved(reason string) *report.Finding {
	return &report.Finding{Verdict: report.Holds, Evidence: report.Numerical, Unproved: reason}
}

func proved(sampled []string) *report.Finding {
	slices.Sort(sampled)
	return &report.Finding{Verdict: report.Proved, Evidence: report.Exact, Sampled: slices.Compact(sampled)}
}

// proveOwn gives the verdict proved if every step is, and wrong if one is refuted. Otherwise the claim merely holds.
func proveOwn(steps []Step) *report.Finding {
	var sampled, stuck []string
	for _, step := range steps {
		attempt := step.Attempt()
		sampled = append(sampled, attempt.Sampled...)
		switch attempt.Status {
		case expr.Refuted:
			note := fmt.Sprintf("it is false that %s, at %v", step.Says, attempt.Witness)
			return &report.Finding{Verdict: report.Wrong, Evidence: report.Certified, Notes: append(stuck, note)}
		case expr.Unknown:
			stuck = append(stuck, fmt.Sprintf("the prover cannot tell whether %s: %s", step.Says, attempt.Reason))
		}
	}
	if stuck != nil {
		return &report.Finding{Verdict: report.Holds, Evidence: report.Numerical, Notes: stuck}
	}
	return proved(sampled)
}

// proveExternal gives the verdict proved if every step is, and otherwise says what stopped the proof.
// A refutation fails nothing: a user's formula need only be within the tolerance, so its cases decide.
func proveExternal(steps []Step) *report.Finding {
	var sampled, shown []string
	for _, step := range steps {
		attempt := step.Attempt()
		sampled = append(sampled, attempt.Sampled...)
		if step.Says != "" {
			shown = append(shown, "to show: "+step.Says)
		}
		shown = append(shown, attempt.Steps...)
		if attempt.Status != expr.Proved {
			f := unproved(obstacle(step, attempt))
			f.Steps = shown
			return f
		}
	}
	f := proved(sampled)
	f.Steps = shown
	return f
}

// obstacle says why an attempt is no proof.
func obstacle(step Step, attempt expr.Proof) string {
	reason := attempt.Reason
	if attempt.Status == expr.Refuted {
		var point []string
		for _, name := range slices.Sorted(maps.Keys(attempt.Witness)) {
			point = append(point, fmt.Sprintf(" %s=%v", name, attempt.Witness[name]))
		}
		reason = "no case fails, but in exact arithmetic it is false or undefined"
		if point != nil {
			reason += " near" + strings.Join(point, "")
		}
	}
	if step.Says != "" {
		return fmt.Sprintf("it is not shown that %s: %s", step.Says, reason)
	}
	return reason
}
