package claim

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/route"
)

// This file judges a subject against another version of itself: see Reference.Version.

// decideByVersion is decide for a claim that has a version.
func (j *judge) decideByVersion(subject route.Route, subjectNoise float64) Status {
	version := answerOf(j.claim.Reference.Version.Float(j.ctx, j.Params))
	j.Version = &version
	j.Want = version
	if j.measure() {
		return Passed
	}
	j.askWitness(subjectNoise)
	status := j.decide(subject)
	if !Known(j.Want) && Known(version) {
		// Nobody can say which is right, so the version has the last word.
		j.Want = version
		j.measure()
		j.Unrefereed = true
		return Wrong
	}
	j.Overruled = j.versionIsWrong(version)
	return status
}

// versionIsWrong judges the version's answer as it would a subject's that must equal the truth.
func (j *judge) versionIsWrong(version report.Answer) bool {
	if version.Word == unsupportedWord || !Known(j.Want) {
		return false
	}
	appeal := *j
	appeal.comparison.Relation = Equal
	appeal.Got = version
	return appeal.decide(route.Route{}).Fails()
}

// whichIsRight words what the referee found on a case that failed. It is "" where there is no version.
func (o Outcome) whichIsRight() string {
	switch {
	case o.Version == nil || o.Status == Undecided:
		return ""
	case o.Unrefereed:
		return "the two versions differ, and the built-in truth cannot say which is right"
	case o.Version.Word == unsupportedWord:
		return "the reference declined the case, and the subject is wrong by the built-in truth"
	case o.Overruled:
		return "both are wrong by the built-in truth: the reference gives " + wordsOf(*o.Version)
	}
	return "the reference is right by the built-in truth, and the subject is wrong"
}

func wordsOf(a report.Answer) string { return cmp.Or(a.Message, a.String()) }

// noteVersion says where the subject passed although the version was wrong, or had no answer. It looks at the
// pinned cases, the first drawn ones and the chosen ones, which are the same however the run is sharded.
func (r *runner) noteVersion(ctx context.Context) {
	if r.Reference.Version.Float == nil || r.tally.halted {
		return
	}
	outcomes := r.firstOutcomes(ctx, min(r.options.Cases, keptOutcomes))
	for _, input := range r.pinned {
		outcomes = append(outcomes, r.judgeCase(ctx, input))
	}
	for _, o := range r.chosenAnswers {
		if o.Version == nil && !o.Crashed && o.Got.Word != unsupportedWord {
			o = r.judgeCase(ctx, o.Case) // another shard has judged it
		}
		outcomes = append(outcomes, o)
	}
	note := func(says string, shows func(Outcome) bool) {
		shown := slices.DeleteFunc(slices.Clone(outcomes), func(o Outcome) bool { return o.Status != Passed || !shows(o) })
		if len(shown) == 0 {
			return
		}
		o := slices.MinFunc(shown, func(a, b Outcome) int { return len(a.Params.String()) - len(b.Params.String()) })
		text := fmt.Sprintf("%s, on %d of %d cases looked at: at %v the reference gives %s, and the built-in truth is %v",
			says, len(shown), len(outcomes), o.Params, wordsOf(*o.Version), o.Want)
		r.locked(func() { r.part.Notes = append(r.part.Notes, text) })
	}
	note("the reference is wrong, and the subject right", func(o Outcome) bool { return o.Overruled })
	note("the reference declined, and the subject is right", func(o Outcome) bool {
		return o.Version != nil && o.Version.Word == unsupportedWord
	})
}
