package claim

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/route"
)

// The defaults of a run.
const (
	DefaultSeed  = 1
	DefaultCases = 200
)

// batchSize is the number of cases in one task: small, so that a heavy claim spreads over the jobs.
const batchSize = 10

// leastDrawn is the number of cases that even the slowest claim draws.
const leastDrawn = 3

// Options are the settings of a run.
type Options struct {
	Seed        uint64
	Cases, Jobs int
	Regimes     []cases.Regime
	// Replay is a case, as JSON, to judge in place of all others.
	Replay string
	Care   Care
	// Progress is told, from any goroutine, of cases that are done. It may be nil.
	Progress func(cases int)
}

// trial is the run of one claim.
type trial struct {
	*Claim
	options     Options
	sampler     *cases.Sampler
	first       []cases.Case
	branchNames []string
	selector    *expr.Program

	mutex sync.Mutex
	tally *tally
}

// Run judges the claims on all the jobs. The results do not depend on their number.
func Run(ctx context.Context, claims []*Claim, options Options) ([]report.Result, error) {
	trials, results := make([]*trial, len(claims)), make([]report.Result, len(claims))
	err := inParallel(ctx, options.Jobs, func(do func(func() error)) {
		for i, c := range claims {
			do(func() (err error) {
				trials[i], err = newTrial(ctx, c, options)
				return err
			})
		}
	})
	if err != nil {
		return nil, err
	}
	if err := inParallel(ctx, options.Jobs, func(do func(func() error)) {
		for _, t := range trials {
			t.schedule(ctx, do)
		}
	}); err != nil {
		return nil, err
	}
	return results, inParallel(ctx, options.Jobs, func(do func(func() error)) {
		for i, t := range trials {
			do(func() (err error) {
				results[i], err = t.conclude(ctx)
				return err
			})
		}
	})
}

func inParallel(ctx context.Context, jobs int, tasks func(do func(func() error))) error {
	var group errgroup.Group
	group.SetLimit(max(jobs, 1))
	tasks(group.Go)
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func newTrial(ctx context.Context, c *Claim, options Options) (*trial, error) {
	t, first := &trial{Claim: c, options: options}, c.Pinned
	if c.Erratum != nil {
		first = append([]string{c.Erratum.Case}, first...)
	}
	if options.Replay != "" {
		first, t.options.Cases, t.options.Regimes = []string{options.Replay}, 0, nil
	}
	for _, text := range first {
		params, err := c.Domain.Parse(text)
		if err != nil {
			return nil, fmt.Errorf("%s: the given case: %w", c.ID, err)
		}
		t.first = append(t.first, cases.Case{Params: params, Regime: c.Domain.RegimeOf(ctx, params)})
	}
	if c.Branches != nil {
		if names, selector := c.Branches.Branches(); selector != nil {
			t.branchNames, t.selector = names, expr.Compile(selector)
		}
	}
	if t.selector == nil {
		t.branchNames = c.Domain.Modes
	}
	if c.Rarity > 0 {
		t.options.Cases = min(t.options.Cases, max(leastDrawn, t.options.Cases/c.Rarity))
	}
	t.tally = newTally(len(t.branchNames))
	t.sampler = cases.NewSampler(ctx, c.Domain, c.Where, t.options.Regimes, options.Seed, c.ID)
	return t, nil
}

func (t *trial) schedule(ctx context.Context, do func(func() error)) {
	size := batchSize
	if t.BlackBox {
		size = math.MaxInt32
	} else if t.Rarity > 0 {
		size = 1
	}
	for start := -len(t.first); start < t.options.Cases && ctx.Err() == nil; start += size {
		do(func() error {
			t.judgeRange(ctx, t.sampler, start, min(start+size, t.options.Cases))
			return nil
		})
	}
}

// draw returns the case with an index. The pinned ones have those below 0.
func (t *trial) draw(ctx context.Context, sampler *cases.Sampler, index int) (cases.Case, bool) {
	switch {
	case index < 0:
		return t.first[len(t.first)+index], true
	case len(sampler.Regimes) == 0:
		return cases.Case{}, false
	}
	return sampler.Draw(ctx, index)
}

func (t *trial) judgeRange(ctx context.Context, sampler *cases.Sampler, start, end int) {
	for index := start; index < end && ctx.Err() == nil; index++ {
		if t.BlackBox && t.tally.halted {
			return
		}
		if input, ok := t.draw(ctx, sampler, index); ok {
			outcome, branch := t.Judge(ctx, t.Subject, input, t.options.Care), t.branchOf(input)
			t.mutex.Lock()
			if t.tally.add(index, outcome, branch); t.Observe != nil {
				t.Observe(index, outcome)
			}
			t.mutex.Unlock()
		}
		if t.options.Progress != nil && index >= 0 && index < t.options.Cases {
			t.options.Progress(1)
		}
	}
}

// branchOf returns the branch that a case takes in exact arithmetic, or -1.
func (t *trial) branchOf(input cases.Case) int {
	if t.selector == nil {
		if len(t.branchNames) == 0 {
			return -1
		}
		return min(t.Domain.Mode(input.Params), len(t.branchNames)-1)
	}
	inputs := route.Inputs(t.selector, input.Params)
	index, err := t.selector.Float(inputs)
	if err == nil && index.Noise > 0 {
		var exact ball.Ball
		exact, err = t.selector.Ball(4096, ball.Floats(inputs))
		index.X = exact.Float64()
	}
	if err != nil || math.IsNaN(index.X) {
		return -1
	}
	return int(index.X)
}

// Refutes reports whether any case of a run would fail the claim. It stops at the first.
func Refutes(ctx context.Context, c *Claim, options Options) (bool, error) {
	regimes := options.Regimes
	options.Regimes = nil // most faults show on a pinned case, with no need of a sampler
	t, err := newTrial(ctx, c, options)
	if err != nil {
		return false, err
	}
	if c.Erratum != nil {
		if _, asRecorded := t.judgePrinted(ctx, t.first[0]); !asRecorded {
			return true, nil
		}
	}
	fails := func(input cases.Case) bool { return c.Judge(ctx, c.Subject, input, options.Care).Status.Fails() }
	if slices.ContainsFunc(t.first, fails) {
		return true, ctx.Err()
	}
	t.sampler = cases.NewSampler(ctx, c.Domain, c.Where, regimes, options.Seed, c.ID)
	for index := 0; index < t.options.Cases && ctx.Err() == nil; index++ {
		if input, ok := t.draw(ctx, t.sampler, index); ok && fails(input) {
			return true, ctx.Err()
		}
	}
	return false, ctx.Err()
}
