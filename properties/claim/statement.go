package claim

import (
	"context"

	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/theory"
)

// Decision is what a statement, such as f(x) < g(x), comes to on one case. Neither side is the truth, so the
// statement decides its own cases, and the runner does all the rest.
type Decision struct {
	// Status is Passed or Wrong. Where the sides cannot be compared it is Declined or Undecided.
	Status Status
	// Left and Right are the sides in float64, and Digits has them to as many digits as tell them apart.
	Left, Right report.Answer
	Digits      report.Digits
	// Error is the size of the violation, relative to the larger side.
	Error float64
	// Certified says that ball arithmetic or exact algebra shows the failure.
	Certified bool
	// Message says what is wrong.
	Message string
}

// Decider decides a statement on one case. It may be called from several goroutines at once.
type Decider func(context.Context, theory.Params) Decision

func (s Subject) isStatement() bool { return s.User.Decide != nil }

// decideStatement takes the place of all the judge's rules.
func (j *judge) decideStatement() {
	d := j.claim.Subject.User.Decide(j.ctx, j.Params)
	j.Status = d.Status
	j.Got = d.Left
	j.Got.Message = d.Message
	j.Want = d.Right
	j.Digits = &d.Digits
	j.Error = d.Error
	j.Refereed = d.Certified
}

// isOfStatement reports whether Got and Want are the two sides of a statement.
func (o Outcome) isOfStatement() bool { return o.Digits != nil }

// HasUndefinedSide reports whether a statement fails for want of a value.
func (o Outcome) HasUndefinedSide() bool {
	hasValue := func(a report.Answer) bool { return Known(a) && a.Word == "" }
	return o.Status == Wrong && (!hasValue(o.Got) || !hasValue(o.Want))
}
