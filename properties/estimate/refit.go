package estimate

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/ldverify/ldverify/theory"
)

// Refit is the answer at another number of states, without the prefactor. With a target it has the
// least Service and Buffer, where the Target has them, and otherwise the Chance of overflow.
type Refit struct {
	States  int   `json:"states"`
	Chance  *Trio `json:"chance,omitempty"`
	Service *Trio `json:"service,omitempty"`
	Buffer  *Trio `json:"buffer,omitempty"`
}

// refit shows how much the answer for a binned trace owes to the number of bins.
// A number of states at which it cannot be computed is left out.
func (t *Trace) refit(ctx context.Context, q Question, r *Report) error {
	counts := slices.DeleteFunc(slices.Clone(t.refitStates), func(states int) bool { return states == q.States })
	fits := make([]Report, len(counts))
	for i, states := range counts {
		fits[i] = Report{Service: q.Service, Buffer: r.Buffer, Delay: r.Delay, M: r.M}
		if err := t.fit(ctx, states, &fits[i]); err != nil {
			return err
		}
	}
	refits := make([]Refit, len(fits))
	var group errgroup.Group
	for i := range fits {
		if len(fits[i].Rates) == len(r.Rates) {
			continue // the trace has too few values for more states
		}
		group.Go(func() error {
			answer, err := fits[i].answerLike(ctx, r.Target)
			if errors.Is(err, theory.ErrUnsupported) {
				return nil
			}
			refits[i] = answer
			return err
		})
	}
	err := group.Wait()
	r.Refits = slices.DeleteFunc(refits, func(other Refit) bool { return other.States == 0 })
	return err
}

// answerLike finds, for this fit, what the target holds for another. The target may be nil.
func (r *Report) answerLike(ctx context.Context, target *Target) (answer Refit, err error) {
	answer.States = len(r.Rates)
	if target == nil {
		e, err := Of(ctx, r.fitted(), r.Buffer)
		chance := e.trio(r.M, 1)
		answer.Chance = &chance
		return answer, err
	}
	r.Target = &Target{Probability: target.Probability}
	if target.Service != nil {
		answer.Service, err = r.leastService(ctx)
	}
	if target.Buffer != nil && err == nil {
		answer.Buffer, err = r.leastBuffer(ctx, r.fitted())
	}
	return answer, err
}
