package numeric

import (
	"context"

	"github.com/ldverify/ldverify/numeric/answer"
	"github.com/ldverify/ldverify/numeric/multiplex"
	"github.com/ldverify/ldverify/theory"
)

// MultiplexDecay returns the limit of -log P(Q > n·b)/n for n sources at capacity n·capacity: the quantity
// multiplex.decay. It is the least over t of the greatest over θ >= 0 of θ·(b + capacity·t) - log E[exp(θ·A(0, t])],
// where t is whole for slotted and i.i.d. sources.
//
// It is a search, with about 10 right digits. It is guarded where the least value can be proved: at b = 0,
// for independent increments, for fractional Brownian input, and for small slotted chains.
//
// Special cases:
//   - It is +Inf if the source can never send b + capacity·t in a time t.
//   - A mean that is not below the capacity is ErrUnstable.
//   - A sum of parts in slots and in continuous time is ErrUnsupported.
func MultiplexDecay(ctx context.Context, source *theory.Process, capacity, b float64) (float64, error) {
	link := multiplex.Link{Source: source, Capacity: capacity, B: b}
	return answer.Of(ctx, link.Validate(), func() (float64, error) {
		found, err := link.Solve(ctx)
		if err != nil {
			return 0, err
		}
		return answer.Settle(ctx, found.Decay, link.Enclose)
	})
}

// MultiplexScales returns the critical time scale and the θ at which MultiplexDecay is attained, to about 6 digits.
// The time is how long the buffer most likely takes to fill.
//
// Special cases:
//   - Both are +Inf if the decay rate is.
//   - At b = 0 in continuous time, t is 0 and theta is +Inf.
//   - theta is +Inf if the buffer fills only when a slotted source sends all that it can.
func MultiplexScales(ctx context.Context, source *theory.Process, capacity, b float64) (t, theta float64, err error) {
	link := multiplex.Link{Source: source, Capacity: capacity, B: b}
	t, err = answer.Of(ctx, link.Validate(), func() (float64, error) {
		found, err := link.Solve(ctx)
		theta = found.Theta
		return found.Time, err
	})
	if err != nil {
		return 0, 0, err
	}
	return t, theta, nil
}
