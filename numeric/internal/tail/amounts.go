package tail

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/theory"
)

// amountsQueue is the stationary law of Q' = max(Q + A - B, 0), where A is of phase type. It is the wait of the
// GI/PH/1 queue, and is of phase type too: see ladderEquation.
type amountsQueue struct {
	*ladderLaw
	// raised is the law of Q + shift, at levels above the shift. The shift is 0, unless the chance that the
	// queue is not empty is close to underflow.
	raised *ladderLaw
	shift  float64
}

// amountsTail returns P(Q >= buffer). The only atom of Q is at 0.
func amountsTail(ctx context.Context, parts []part, buffer, theta float64) (Chance, error) {
	queue, err := amountsQueueOf(ctx, parts, theta)
	if err != nil {
		return Chance{}, err
	}
	if buffer == 0 {
		return chanceOf(1), nil
	}
	return queue.Above(ctx, buffer)
}

func amountsBacklog(ctx context.Context, parts []part, theta float64) (Backlog, error) {
	return amountsQueueOf(ctx, parts, theta)
}

// amountsDelay returns x·E[exp(S·B)]^d·1, where B is the service alone.
func amountsDelay(ctx context.Context, parts []part, d, theta float64) (Chance, error) {
	queue, err := amountsQueueOf(ctx, parts, theta)
	if err != nil {
		return Chance{}, err
	}
	serving := slices.DeleteFunc(slices.Clone(parts), func(p part) bool { return p.sign > 0 })
	service, err := fallOf(serving, len(queue.start))
	switch {
	case err != nil:
		return Chance{}, err
	case service.fixed < 0:
		return Chance{}, fmt.Errorf("%w: the delay needs a service that cannot be negative", theory.ErrUnsupported)
	case len(service.random) == 0:
		return queue.Above(ctx, d*service.fixed)
	}
	slots, _ := big.NewFloat(d).Int(nil)
	return survival(ctx, queue.start, service.over(queue.rates), slots)
}

func amountsQueueOf(ctx context.Context, parts []part, theta float64) (*amountsQueue, error) {
	amounts, err := amountsOf(parts)
	if err != nil {
		return nil, err
	}
	if amounts.fall.fixed < 0 {
		return nil, fmt.Errorf("%w: where amounts have a density, the least service must be at least the greatest "+
			"of the arrivals that are not of phase type", theory.ErrUnsupported)
	}
	if err := amounts.checkMemory(); err != nil {
		return nil, err
	}
	equation := newLadderEquation(amounts, theta)
	records, err := equation.solve(ctx)
	if err != nil {
		return nil, err
	}
	exact := equation.lawOf(records)
	if len(amounts.rises) > 1 {
		if err := exact.tune(ctx, theta, 30*stalledChange); err != nil {
			return nil, err
		}
	}
	if floats.Sum(exact.start) >= deep {
		return &amountsQueue{ladderLaw: exact, raised: exact}, nil
	}
	// Two slots that both add to the queue are too rare to matter, so Q is max(A - B, 0).
	random := fall{random: amounts.fall.random}
	raised := equation.lawOf(product(equation.starts, random.over(exact.rates)))
	raised.rates = exact.rates
	return &amountsQueue{ladderLaw: exact, raised: raised, shift: amounts.fall.fixed}, nil
}

func (q *amountsQueue) Above(ctx context.Context, level float64) (Chance, error) {
	return q.raised.Above(ctx, min(level+q.shift, math.MaxFloat64))
}

func (q *amountsQueue) Quantile(ctx context.Context, epsilon float64) (float64, error) {
	level, err := q.raised.Quantile(ctx, epsilon)
	return max(level-q.shift, 0), err
}
