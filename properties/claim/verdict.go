package claim

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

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

// conclude does what is left once the cases are judged.
func (t *trial) conclude(ctx context.Context) error {
	var failure, proof, erratum *report.Finding
	if t.leads() && t.Relation != Equal && t.Replay != nil && !t.tally.halted {
		t.climb(ctx)
	}
	draws := ""
	if t.options.Track {
		draws = t.fingerprint(ctx)
	}
	switch {
	case t.tally.worst != nil:
		failure = t.convict(ctx)
	case t.tally.Cases+t.tally.Declined == 0 && t.options.Shard.Count < 2:
		return fmt.Errorf("%s: %w", t.ID, ErrNoCases)
	case t.leads() && t.Proof != nil:
		proof = t.prove()
	}
	if t.Erratum != nil && t.leads() {
		erratum = t.showErratum(ctx)
	}
	t.update(func() {
		if t.finished, t.outcomes = ctx.Err() == nil, nil; t.finished {
			t.part.Failure, t.part.Proof, t.part.Erratum, t.part.Draws = failure, proof, erratum, draws
		}
	})
	return nil
}

// askOrdinary brings in ordinary cases, where only they can tell inaccurate from wrong.
// A hang on an extreme case says nothing about them.
func (t *trial) askOrdinary(ctx context.Context, further *tally) (outcomes []Outcome) {
	sampler := cases.NewSampler(ctx, t.Domain, t.Where, []cases.Regime{cases.Ordinary}, t.options.Seed, t.ID)
	wanted := max(t.options.Cases, leastAnswers/max(t.Rarity, 1))
	first, kinds := (mostStandIns+1)*wanted, cases.KindSet{}
	for index := first; index < first+mostStandIns*wanted && further.Cases < wanted && !further.halted && ctx.Err() == nil; index++ {
		if index == first+DefaultCases && further.Declined > 0 && further.Cases > 0 {
			sampler = sampler.Narrowed(kinds)
		}
		input, ok := t.draw(ctx, sampler, index)
		if !ok {
			continue
		}
		o := t.Judge(ctx, t.Subject, input, t.options.Care)
		if further.add(index, o, t.branchOf(o), standingIn); o.Status != Declined && len(outcomes) < keptOutcomes {
			outcomes = append(outcomes, o)
			kinds.Add(o.Params)
		}
	}
	return outcomes
}

// convict shrinks the worst failure, has the referee confirm it, and gives the verdict.
func (t *trial) convict(ctx context.Context) *report.Finding {
	source, further, fresh := t.tally, newTally(t.Claim), t.options.Replay == ""
	var more []Outcome
	if opaque := t.Replay != nil && t.Subject.Enclose == nil; opaque && fresh && !source.worst.isGross() && (source.halted || !slices.Contains(t.options.Regimes, cases.Ordinary)) {
		if more = t.askOrdinary(ctx, further); further.worst != nil && slices.Compare(further.worstRank, source.worstRank) < 0 {
			source = further
		}
	}
	worst := *source.worst
	if !worst.Halted && fresh && worst.Status != Undecided && !source.settled {
		worst = t.shrink(ctx, worst)
	}
	f := t.finding(source, t.confirm(ctx, worst))
	f.Rank, f.Further = t.tally.worstRank, further.Tally
	if t.Diagnose != nil && fresh && f.Verdict != report.Undecided && !worst.Halted && !worst.Crashed {
		f.Suggestion = t.Diagnose(f.Verdict, slices.Concat(t.opening(ctx, min(t.options.Cases, keptOutcomes)), more, []Outcome{*source.worst}))
	}
	return f
}

// finding words a failure, which is the tally's worst or was shrunk from it.
func (t *trial) finding(source *tally, o Outcome) *report.Finding {
	f := t.show(o)
	f.Verdict, f.Rank = t.verdictOn(o, source.worst.isGross()), source.worstRank
	if c := f.Counterexample; c.Message == "" && c.Got.Word == "" && math.IsNaN(c.Got.Value) {
		c.Message = "the answer is NaN"
	}
	return f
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
		fails := !halted && o.Status == worst.Status && o.Error >= least && o.Got.Word == worst.Got.Word && (worst.Regime == cases.Boundary || isOnBoundary(o.Want) == isOnBoundary(worst.Want))
		if fails {
			worst = o
		}
		return fails
	})
	return worst
}

// isOnBoundary keeps a shrink inside its regime where the domain is too slow to grade its cases.
func isOnBoundary(truth report.Answer) bool {
	return truth.Word != "" || truth.Value == 0 || math.IsInf(truth.Value, 0)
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

func (t *trial) show(o Outcome, flags ...string) *report.Finding {
	f := &report.Finding{Evidence: report.Numerical}
	if o.Refereed && !t.Searching {
		f.Evidence = report.Certified
	}
	message := o.Got.Message
	if o.Status == Undecided && o.Want.Message != "" {
		message = o.Want.Message
	} else if message == o.Got.Word {
		message = ""
	}
	f.Counterexample = &report.Counterexample{
		Params: o.Params, Got: o.Got, Want: o.Want, Error: report.Number(o.Error), Regime: string(o.Regime), Message: strings.ToValidUTF8(message, "\ufffd"),
	}
	f.Replay = shellescape.QuoteCommand(slices.Concat([]string{"ldverify", "verify", t.ID}, flags, []string{"--case", o.Params.String()}))
	if t.Replay != nil {
		f.Replay = t.Replay(o.Params.String())
	}
	return f
}

// judgePrinted reports whether the printed form fails with the value on record.
func (t *trial) judgePrinted(ctx context.Context) (o Outcome, asRecorded bool) {
	care := Always
	if t.options.Care == Never {
		care = Never
	}
	o = t.Judge(ctx, t.Erratum.Printed, t.first[0], care)
	recorded := t.Erratum.Value
	return o, o.Status == Wrong && o.Got.Word == "" && math.Abs(o.Got.Value-recorded) <= t.tolerance().RTol*math.Abs(recorded)+1e-14
}

// showErratum runs the printed form.
func (t *trial) showErratum(ctx context.Context) *report.Finding {
	o, asRecorded := t.judgePrinted(ctx)
	f := t.show(o, "--strict")
	switch replay := t.options.Replay != ""; {
	case asRecorded, replay && o.Status == Wrong:
		f.Verdict, f.Notes = report.Erratum, []string{"as transcribed: " + t.Erratum.Note}
	case replay:
		return nil // the printed form happens to be right here
	default:
		f.Verdict, f.Notes = report.Wrong, []string{fmt.Sprintf("the printed form no longer fails as recorded, with the value %g", t.Erratum.Value)}
	}
	return f
}
