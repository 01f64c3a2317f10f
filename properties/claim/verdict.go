package claim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"al.essio.dev/pkg/shellescape"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/report"
)

const (
	// leastAnswers is the number of answers below which nothing can be said.
	leastAnswers = 20
	// The most cases that shrinking tries. A program is slower to ask than a formula.
	shrinkBudget, blackBoxShrinkBudget, slowShrinkBudget = 3000, 400, 40
)

// ErrNoCases says that there was nothing to judge.
var ErrNoCases = errors.New("no case of this regime meets the conditions")

func (t *trial) conclude(ctx context.Context) (report.Result, error) {
	if t.BlackBox && t.options.Replay == "" {
		t.askMore(ctx)
	}
	r := t.tally.result(t.branchNames)
	r.ID, r.Statement, r.Citation, r.Verdict, r.Evidence = t.ID, t.Statement, t.Citation, report.Holds, report.Numerical
	if t.Tolerance != nil && t.Tolerance.Reason != "" {
		r.Notes = append(r.Notes, "tolerance: "+t.Tolerance.Reason)
	}
	t.prove(&r)
	drawn := len(t.sampler.Regimes) > 0
	switch worst := t.tally.worst; {
	case worst != nil:
		t.convict(ctx, &r, *worst)
	case r.Verdict == report.Wrong:
	case r.Cases == 0 && r.Declined == 0:
		return r, fmt.Errorf("%s: %w", t.ID, ErrNoCases)
	case r.Cases == 0:
		r.Verdict = report.Skipped
	case drawn && r.Cases < min(leastAnswers, t.options.Cases) && (t.BlackBox || len(t.first) == 0):
		r.Verdict, r.Evidence = report.Undecided, report.Numerical
		r.Notes = append(r.Notes, fmt.Sprintf("only %d cases were answered, and a verdict needs %d", r.Cases, min(leastAnswers, t.options.Cases)))
	case t.Erratum != nil:
		t.showErratum(ctx, &r)
	}
	if t.Statistical {
		r.Evidence = report.Statistical
	}
	return r, nil
}

// askMore replaces declined cases by ones of the kinds that were answered, and
// brings in ordinary cases where only they can tell inaccurate from wrong.
func (t *trial) askMore(ctx context.Context) {
	wanted, next := t.options.Cases, t.options.Cases
	fill := func(sampler *cases.Sampler, enough func() bool) {
		for last := next + 10*max(wanted, leastAnswers); next < last && !enough() && !t.tally.halted && ctx.Err() == nil; next++ {
			t.judgeRange(ctx, sampler, next, next+1)
		}
	}
	if t.tally.Declined > 0 {
		fill(t.sampler, func() bool { return next >= DefaultCases || t.tally.Cases >= wanted })
		if t.tally.Cases > 0 {
			fill(t.sampler.Narrowed(t.tally.answered), func() bool { return t.tally.Cases >= wanted })
		}
	}
	if t.tally.worst != nil && !t.tally.grossMiss && (t.tally.halted || !slices.Contains(t.options.Regimes, cases.Ordinary)) {
		t.tally.halted = false // a hang on an extreme case says nothing about the ordinary ones
		ordinary := cases.NewSampler(ctx, t.Domain, t.Where, []cases.Regime{cases.Ordinary}, t.options.Seed, t.ID)
		target := t.tally.Cases + max(wanted, leastAnswers/max(t.Rarity, 1))
		fill(ordinary.Narrowed(t.tally.answered), func() bool { return t.tally.Cases >= target })
	}
}

// convict shrinks the worst failure, has the referee confirm it, and gives the verdict.
func (t *trial) convict(ctx context.Context, r *report.Result, worst Outcome) {
	if !worst.Halted && t.options.Replay == "" && worst.Status != Undecided {
		worst = t.shrink(ctx, worst)
	}
	worst = t.confirm(ctx, worst)
	switch {
	case worst.Status == Undecided:
		r.Verdict = report.Undecided
	case worst.Status == Inaccurate, t.BlackBox && !t.tally.grossMiss:
		r.Verdict = report.Inaccurate
	default:
		r.Verdict = report.Wrong
	}
	t.show(r, worst)
	if c := r.Counterexample; c.Message == "" && c.Got.Word == "" && math.IsNaN(c.Got.Value) {
		c.Message = "the answer is NaN"
	}
	if least := t.tally.leastRTol; least < 0.5 && t.Replay != nil {
		r.Notes = append(r.Notes, fmt.Sprintf("the least --rtol that would pass is %.2g", roundUp(least)))
	}
}

// roundUp keeps two digits, and never gives less than x.
func roundUp(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x))-1)
	return (math.Floor(x/unit) + 1) * unit
}

// shrink never trades a gross error for a slight one.
func (t *trial) shrink(ctx context.Context, worst Outcome) Outcome {
	budget, least := shrinkBudget, min(worst.Error/3, 0.01)
	if worst.Error >= GrossError {
		least = max(least, GrossError)
	}
	if t.BlackBox || worst.Refereed {
		budget = blackBoxShrinkBudget
	}
	if worst.Crashed || t.Rarity > 0 {
		budget = slowShrinkBudget
	}
	halted := false
	t.sampler.Shrink(ctx, worst.Case, budget, func(input cases.Case) bool {
		if halted {
			return false
		}
		o := t.Judge(ctx, t.Subject, input, t.options.Care)
		halted = o.Halted
		fails := !halted && o.Status == worst.Status && o.Error >= least && o.Got.Word == worst.Got.Word
		if fails {
			worst = o
		}
		return fails
	})
	return worst
}

// confirm puts a failure before the referee, without asking the subject again.
func (t *trial) confirm(ctx context.Context, o Outcome) Outcome {
	if o.Refereed || t.options.Care == Never || t.Reference.Enclose == nil || o.Status == Undecided {
		return o
	}
	j := judgement{Claim: t.Claim, ctx: ctx, Outcome: &o, care: Always}
	if o.Status = j.decide(t.Subject); !o.Status.Fails() {
		o.Status, o.Want.Message = Undecided, "float64 found a discrepancy that the referee did not"
	}
	return o
}

func (t *trial) show(r *report.Result, o Outcome, flags ...string) {
	if r.Evidence = report.Numerical; o.Refereed {
		r.Evidence = report.Certified
	}
	r.Counterexample = &report.Counterexample{
		Params: o.Params, Got: o.Got, Want: o.Want, Error: report.Number(o.Error), Regime: string(o.Regime), Message: o.Got.Message,
	}
	if o.Status == Undecided && o.Want.Message != "" {
		r.Counterexample.Message = o.Want.Message
	} else if o.Got.Message == o.Got.Word {
		r.Counterexample.Message = ""
	}
	r.Replay = shellescape.QuoteCommand(slices.Concat([]string{"ldverify", "verify", t.ID}, flags, []string{"--case", o.Params.String()}))
	if t.Replay != nil {
		r.Replay = t.Replay(o.Params.String())
	}
}

// judgePrinted reports whether the printed form fails with the value on record.
func (t *trial) judgePrinted(ctx context.Context, input cases.Case) (o Outcome, asRecorded bool) {
	care := Always
	if t.options.Care == Never {
		care = Never
	}
	o = t.Judge(ctx, t.Erratum.Printed, input, care)
	recorded := t.Erratum.Value
	return o, o.Status == Wrong && o.Got.Word == "" && math.Abs(o.Got.Value-recorded) <= t.tolerance().RTol*math.Abs(recorded)+1e-14
}

// showErratum runs the printed form, once the corrected one has passed.
func (t *trial) showErratum(ctx context.Context, r *report.Result) {
	o, asRecorded := t.judgePrinted(ctx, t.first[0])
	switch replay := t.options.Replay != ""; {
	case asRecorded, replay && o.Status == Wrong:
		r.Verdict = report.Erratum
		r.Notes = append(r.Notes, "as transcribed: "+t.Erratum.Note, fmt.Sprintf("the corrected form passes all %d cases", r.Cases))
	case replay:
		return // the printed form happens to be right here
	default:
		r.Verdict = report.Wrong
		r.Notes = append(r.Notes, fmt.Sprintf("the printed form no longer fails as recorded, with the value %g", t.Erratum.Value))
	}
	t.show(r, o, "--strict")
}
