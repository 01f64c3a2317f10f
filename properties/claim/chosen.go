package claim

import (
	"context"
	"slices"

	"github.com/ldverify/ldverify/properties/cases"
)

// firstChosen is the index of the first chosen case, which is past that of any other.
const firstChosen = 1 << 30

// judgeChosen asks an external subject about the cases that random draws never find.
func (r *runner) judgeChosen(ctx context.Context) {
	if r.isHalted() || len(r.Domain.Fields) == 0 {
		return
	}
	for k, input := range r.chosenCases(ctx) {
		if ctx.Err() != nil || r.isHalted() {
			return
		}
		if !r.options.Shard.Takes(r.ID, k) {
			r.askIfDeclined(ctx, input)
			continue
		}
		o := r.judgeCase(ctx, input)
		r.chosenAnswers = append(r.chosenAnswers, o)
		// A domain that cannot tell the regime of a case learns only now that a tie is on the boundary.
		isUngraded := r.Domain.Answer.Float == nil && r.Domain.Typical == nil
		if isUngraded && o.Regime == cases.Ordinary && Known(o.Want) && isOnBoundary(o.Want) {
			o.Regime = cases.Boundary
		}
		if slices.Contains(r.options.Regimes, o.Regime) || o.Named || o.Halted {
			r.record(ctx, firstChosen+k, o, chosen)
		}
	}
}

// chosenCases lists the cases that are not drawn at random.
func (r *runner) chosenCases(ctx context.Context) []cases.Case {
	return slices.Concat(r.typedCases(ctx), r.aim.Cases)
}
