package claim

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// Status is the outcome of one case, from the best.
type Status int

// The statuses. Those after Declined are failures.
const (
	Passed Status = iota
	Declined
	Undecided
	Inaccurate
	Wrong
)

// Fails reports whether the case counts against the claim.
func (s Status) Fails() bool { return s > Declined }

// Outcome is one case, judged.
type Outcome struct {
	cases.Case
	Status    Status
	Got, Want report.Answer
	// Error is relative, and +Inf where the answers differ in kind.
	Error float64
	// Refereed says that Want is certified.
	Refereed, Capped, Conditioned, Halted, Crashed bool
}

// Care says when a disagreement goes to the referee.
type Care int

const (
	// OnDoubt calls the referee unless the reference's own noise rules out any doubt.
	OnDoubt Care = iota
	// Always calls it for every disagreement.
	Always
	// Never leaves float64 to decide.
	Never
)

// beyondDoubt is how many times its noise a difference must be to need no referee.
// The noise covers moving each input by 1 eps, and the tolerance allows 16.
const beyondDoubt = 64

// widening takes a 99% interval to 5.4 standard errors, which a thousand right answers all meet 9999 times in 10,000.
const widening = 2.1

// AnswerOf words a route's result as the protocol does.
func AnswerOf(x float64, err error) report.Answer {
	if err == nil {
		return report.Answer{Value: x}
	}
	if errors.Is(err, route.ErrNaN) {
		return report.Answer{Value: math.NaN(), Message: err.Error()}
	}
	for _, word := range []error{theory.ErrUnstable, theory.ErrInvalid, theory.ErrUnsupported} {
		if errors.Is(err, word) {
			return report.Answer{Word: word.Error(), Message: err.Error()}
		}
	}
	return report.Answer{Word: "failed", Message: err.Error()}
}

// Known reports whether a reference has given an answer to judge by.
func Known(a report.Answer) bool {
	return a.Word == theory.ErrUnstable.Error() || a.Word == "" && !math.IsNaN(a.Value)
}

// Judge compares a subject with the claim's reference on one case.
func (c *Claim) Judge(ctx context.Context, subject route.Route, input cases.Case, care Care) (o Outcome) {
	o.Case = input
	defer func() {
		if fault := recover(); fault != nil {
			o.Status, o.Error, o.Want = Undecided, math.Inf(1), AnswerOf(0, fmt.Errorf("internal error: %v", fault))
		}
	}()
	got, err := subject.Float(ctx, input.Params)
	o.Crashed = errors.Is(err, route.ErrCrash)
	if o.Got, o.Halted = AnswerOf(got.X, err), errors.Is(err, route.ErrHalt); errors.Is(err, theory.ErrUnsupported) {
		o.Status = Declined
		return o
	}
	want, err := c.Reference.Float(ctx, input.Params)
	o.Want, o.Capped = AnswerOf(want.X, err), errors.Is(err, theory.ErrUnsupported)
	j := judgement{Claim: c, ctx: ctx, Outcome: &o, noise: want.Noise, care: care}
	if !Known(o.Want) {
		j.noise = math.Inf(1)
	}
	if c.Rescaled && c.Reference.Enclose == nil && rounded.Finite(j.noise) {
		j.spread = j.noise
	}
	if c.Statistical {
		if j.spread, j.noise = want.Noise, 0; rounded.Finite(got.Noise) {
			j.spread = math.Hypot(want.Noise, got.Noise)
		}
	}
	o.Status = j.decide(subject)
	return o
}

// judgement is the state of judging one case.
type judgement struct {
	*Claim
	*Outcome
	ctx    context.Context
	noise  float64 // of the reference in float64
	spread float64 // of a simulated difference, at 99%
	care   Care
}

func (j *judgement) decide(subject route.Route) Status {
	if j.agrees(j.Got) {
		return Passed
	}
	if j.Reference.Enclose != nil && (j.care == Always || j.care == OnDoubt && j.inDoubt(j.Got)) {
		if truth := AnswerOf(j.Reference.Exact(j.ctx, j.Params)); Known(truth) || !Known(j.Want) {
			j.Want, j.Refereed = truth, Known(truth)
		}
		if j.agrees(j.Got) {
			return Passed
		}
	}
	switch {
	case j.Want.Word == "" && j.Got.Word == "" && j.Got.Value >= 0 && rounded.Finite(j.Got.Value) && float64(j.Doubt)*(j.Want.Value-j.Got.Value) > 0:
		j.Want.Message = "the reference is a search that is not convex, and the subject may have found a lower minimum"
	case Known(j.Want):
		return j.blame(subject)
	case j.Want.Word == theory.ErrUnsupported.Error():
		return Declined
	}
	return Undecided
}

// blame decides a case whose truth is known and differs from the subject's answer.
func (j *judgement) blame(subject route.Route) Status {
	status, rounding := Wrong, j.Error
	if subject.Enclose != nil && j.care != Never {
		exact := AnswerOf(subject.Exact(j.ctx, j.Params))
		switch right := j.agrees(exact); {
		case right && j.InExactArithmetic:
			j.Got = exact
			return Passed
		case right:
			status = Inaccurate
		case exact.Word == "failed":
			status = Undecided
		case j.InExactArithmetic:
			j.Got, rounding = exact, j.Error
		}
	}
	if j.Error = rounding; !j.Statistical && j.inDoubt(j.Got) && j.withinConditioning() {
		j.Conditioned = true
		return Passed
	}
	return status
}

// excess returns how far got is on the wrong side of the truth, or +Inf if they differ in kind.
func (j *judgement) excess(got report.Answer) float64 {
	switch gap := got.Value - j.Want.Value; {
	case !Known(j.Want) || !Known(got) || got.Word != j.Want.Word:
		return math.Inf(1)
	case got.Value == j.Want.Value, j.Relation == AtLeast && gap > 0, j.Relation == AtMost && gap < 0:
		return 0
	default:
		return math.Abs(gap)
	}
}

// allowed returns the absolute error that passes, and the size that errors are relative to.
func (j *judgement) allowed() (allowed, size float64) {
	t := j.tolerance()
	switch size = math.Abs(j.Want.Value); {
	case math.IsInf(size, 1) || j.Want.Word != "":
		return 0, 1
	case size == 0 && t.ATol > 0:
		return t.ATol, 1
	case size == 0:
		j.Params.Clone().Rewrite(j.Domain.Fields, func(_ string, _ theory.Field, x float64) float64 {
			size = max(size, math.Abs(x))
			return x
		})
		return 1e-12 * size, max(size, math.SmallestNonzeroFloat64)
	}
	return max(t.RTol*size, t.ATol) + widening*j.spread, size
}

// agrees measures got's error, and reports whether it is within the tolerance.
func (j *judgement) agrees(got report.Answer) bool {
	excess := j.excess(got)
	allowed, size := j.allowed()
	if t := j.tolerance(); excess <= t.ATol && t.RTol > 0 {
		size = max(size, t.ATol/t.RTol) // near 0 the error is not relative to the value
	}
	j.Error = excess / size
	return excess <= allowed
}

// inDoubt reports whether the reference's noise could account for got's error.
func (j *judgement) inDoubt(got report.Answer) bool {
	allowed, _ := j.allowed()
	return !rounded.Finite(j.noise) || j.excess(got) <= allowed+beyondDoubt*j.noise
}
