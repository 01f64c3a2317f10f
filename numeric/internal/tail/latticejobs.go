package tail

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

var (
	errStaircase = fmt.Errorf("%w: the workload stays on a lattice, so its tail is a staircase, "+
		"and exp(θ*·b)·P(V > b) has no limit", theory.ErrUnsupported)
	errNoWork = fmt.Errorf("%w: the queue is always empty, so θ* is infinite and there is no prefactor",
		theory.ErrUnsupported)
	errJumpsAndFlow = fmt.Errorf("%w: Poisson jumps on a lattice that both add and remove work cannot be "+
		"combined with a constant flow", theory.ErrUnsupported)
)

// latticeWorkload solves a queue in continuous time whose parts are constant, or Poisson jobs with sizes on a lattice.
// Its net input is one stream of jumps, up or down, and a constant flow.
func latticeWorkload(ctx context.Context, parts []part, theta float64) (Workload, error) {
	flow := new(big.Rat)
	var streams []part
	for _, p := range parts {
		_, isStream := law.Of(p.Process).(law.PoissonSum)
		switch {
		case len(p.Amounts()) == 1:
			flow.Add(flow, new(big.Rat).Mul(decimal(p.Amounts()[0]), exactly(p.sign*p.copies)))
		case isStream:
			streams = append(streams, p)
		default:
			return nil, fmt.Errorf("%w: jobs with sizes on a lattice must be Poisson, and can be combined "+
				"only with each other and with constants, not with %s", theory.ErrUnsupported, p.name())
		}
	}
	grid, err := latticeOf(streams)
	if err != nil {
		return nil, err
	}
	b := newLawBuilder(ctx, grid, theta)
	jumps := b.jumpRates(streams)
	if b.err != nil {
		return nil, b.err
	}
	rises, falls := jumps.last() > 0, jumps.first < 0
	switch {
	case !rises && flow.Sign() > 0:
		return exponentialWorkload{theta}, nil
	case !rises && !b.isCut:
		return exponentialWorkload{math.Inf(1)}, nil
	case flow.Sign() == 0:
		return embeddedWorkload(ctx, grid, jumps, b.theta)
	case falls || flow.Sign() > 0:
		return nil, errJumpsAndFlow
	}
	pace, _ := flow.Quo(flow, grid.step).Float64()
	floats.Scale(-1/pace, jumps.masses)
	return newDrainedJobs(grid, jumps, b.theta)
}

// jumpRates returns the rate at which the streams together make a jump of each size. That of size 0 is left out.
func (b *lawBuilder) jumpRates(streams []part) latticeLaw {
	total := latticeLaw{0, []float64{0}}
	for _, p := range streams {
		stream, isStream := law.Of(p.Process).(law.PoissonSum)
		if !isStream {
			b.err = noLatticeLaw(p.Kind)
			break
		}
		rate, size := stream.Jumps()
		total = b.mix(total, rate*p.copies, b.whole(size, p.sign))
	}
	if b.err == nil {
		total.masses[-total.first] = 0
	}
	return total
}

// walkWorkload is the workload of a queue that moves by jumps alone, such as the length of the M/M/1 queue.
type walkWorkload struct{ *latticeQueue }

// embeddedWorkload watches the net input at its jumps, since when they come has no bearing on its supremum.
func embeddedWorkload(ctx context.Context, grid lattice, jumps latticeLaw, theta float64) (Workload, error) {
	floats.Scale(1/floats.Sum(jumps.masses), jumps.masses)
	w := &latticeWalk{lattice: grid, moves: [][]float64{{1}}, law: []float64{1}, steps: []latticeLaw{jumps}, theta: theta}
	q, err := solveWalk(ctx, w)
	if err != nil {
		return nil, err
	}
	return walkWorkload{q}, nil
}

func (walkWorkload) Prefactor(context.Context) (float64, error) { return 0, errStaircase }

// exponentialWorkload is the workload of a queue that never jumps up. It passes each level on its way to the next,
// and starts afresh there, so its law has no memory. An infinite rate stands for a queue that is always empty.
type exponentialWorkload struct{ rate float64 }

func (e exponentialWorkload) Above(_ context.Context, level float64) (Chance, error) {
	if math.IsInf(e.rate, 1) {
		return chanceFromLog(math.Inf(-1)), nil
	}
	return chanceFromLog(-e.rate * level), nil
}

func (e exponentialWorkload) Mean(context.Context) (float64, error) { return 1 / e.rate, nil }

func (e exponentialWorkload) Prefactor(context.Context) (float64, error) {
	if math.IsInf(e.rate, 1) {
		return 0, errNoWork
	}
	return 1, nil
}
