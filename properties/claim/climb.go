package claim

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// climbers is the number of cases from which a violation of a bound is sought.
const climbers = 6

// slack returns how far, relatively, a bound that passed is from failing.
func (o Outcome) slack() float64 {
	ratio, ok := o.Ratio()
	if !ok || o.Status != Passed {
		return math.Inf(1)
	}
	return math.Abs(ratio - 1)
}

// climb looks for a violation near the cases where a user's bound is tightest. Each combination
// of kinds starts once at most, since for some a bound is exact, and nothing more is learnt there.
func (t *trial) climb(ctx context.Context) {
	count := min(t.options.Cases, DefaultCases)
	starts := slices.DeleteFunc(t.opening(ctx, count), func(o Outcome) bool { return math.IsInf(o.slack(), 1) })
	slices.SortStableFunc(starts, func(a, b Outcome) int { return cmp.Compare(a.slack(), b.slack()) })
	taken, index := map[string]int{}, (3*mostStandIns+1)*max(t.options.Cases, leastAnswers)
	for allowed, begun := 1, 0; allowed <= 3; allowed++ {
		for k, start := range starts {
			if group := GroupOf(t.Domain, start.Case); begun < climbers && taken[group] < allowed && start.Params != nil {
				taken[group], begun, starts[k] = taken[group]+1, begun+1, Outcome{}
				if !t.climbFrom(ctx, start, index+begun*count, count/3) {
					return
				}
			}
		}
	}
}

// climbFrom repeats a move for as long as it tightens the bound. It reports whether the subject can still be asked.
func (t *trial) climbFrom(ctx context.Context, best Outcome, index, steps int) bool {
	for step, move := 0, index; step < steps && ctx.Err() == nil; step++ {
		input, ok := t.sampler.Near(ctx, best.Case, move)
		if !ok {
			move++
			continue
		}
		o := t.Judge(ctx, t.Subject, input, t.options.Care)
		if o.Status != Declined {
			t.record(ctx, index+step, o, sought)
		}
		switch {
		case o.Status.Fails():
			return !o.Halted && !o.Crashed
		case o.slack() < best.slack():
			best = o
		default:
			move++
		}
	}
	return true
}
