package claim

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/report"
)

// The defaults of a run.
const (
	DefaultSeed  = 1
	DefaultCases = 200
)

const (
	// batchSize is the number of cases in one task: small, so that a heavy claim spreads over the jobs.
	batchSize = 10
	// patience is how long an interrupted run waits for the cases in hand.
	patience = 250 * time.Millisecond
)

// ErrNoCases says that there was nothing to judge.
var ErrNoCases = errors.New("no case of this regime meets the conditions")

// Options are the settings of a run.
type Options struct {
	Seed        uint64
	Cases, Jobs int
	Regimes     []cases.Regime
	// Replay is a case, as JSON, to judge in place of all others.
	Replay string
	Care   Care
	Shard  Shard
	// History holds, by claim, what earlier runs found.
	History map[string]History
	// Track keeps what a baseline needs, and Plot what a plot of the errors does.
	Track, Plot bool
	// Progress is told, from any goroutine, of cases that are done. It may be nil.
	Progress func(cases int)
}

// History is what earlier runs found for one claim.
type History struct {
	// Past holds counterexamples, which are judged first.
	Past []report.Past
	// Failed holds, in order, the indices of the cases that failed. Another failure is shown before them.
	Failed []int
}

// Shard is one of Count parts of a run, from 1. The zero Shard is the whole.
type Shard struct{ Index, Count int }

// Takes reports whether a claim's nth piece of work falls to the shard. Each run of Count pieces
// is dealt out once, and the next from one further on, so that no shard keeps to one regime.
func (s Shard) Takes(id string, n int) bool {
	if s.Count < 2 {
		return true
	}
	hash := fnv.New32a()
	hash.Write([]byte(id))
	return (int(hash.Sum32()>>8)+n+n/s.Count)%s.Count == s.Index-1
}

// Run judges the claims on all the jobs. The results do not depend on their number.
// Once the context ends it returns that error soon, with the results of the claims that were begun.
func Run(ctx context.Context, claims []*Claim, options Options) ([]report.Result, error) {
	trials := make([]*trial, len(claims))
	for i, c := range claims {
		trials[i] = newTrial(c, options)
	}
	done := make(chan error, 1)
	go func() {
		group, ctx := errgroup.WithContext(ctx)
		group.SetLimit(max(options.Jobs, 1))
		for _, t := range trials {
			t.schedule(ctx, group)
		}
		done <- group.Wait()
	}()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(patience):
		}
	}
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	var results []report.Result
	for _, t := range trials {
		if part := t.snapshot(); part != nil {
			results = append(results, part.Result(options.Shard.Count > 1))
		}
	}
	return results, ctx.Err()
}

// schedule hands out the claim's cases. The task that ends last also concludes it.
func (t *trial) schedule(ctx context.Context, group *errgroup.Group) {
	size := batchSize
	if t.BlackBox {
		size = math.MaxInt32
	} else if t.Rarity > 0 {
		size = 1
	}
	first, pending := -len(t.given), new(atomic.Int64)
	tasks := max(1, (t.options.Cases-first+size-1)/size)
	pending.Store(int64(tasks))
	for task := 0; task < tasks && ctx.Err() == nil; task++ {
		group.Go(func() (err error) {
			defer func() {
				if fault := recover(); fault != nil {
					err = fmt.Errorf("%s: internal error: %v", t.ID, fault)
				}
			}()
			if err := t.prepare(ctx); err != nil {
				return err
			}
			t.judgeRange(ctx, first+task*size, first+min((task+1)*size, t.options.Cases-first))
			if pending.Add(-1) > 0 || ctx.Err() != nil {
				return nil
			}
			return t.conclude(ctx)
		})
	}
}

// Refutes reports whether any case of a run would fail the claim. It stops at the first.
func Refutes(ctx context.Context, c *Claim, options Options) (bool, error) {
	regimes := options.Regimes
	options.Regimes = nil // most faults show on a pinned case, with no need of a sampler
	t := newTrial(c, options)
	if err := t.prepare(ctx); err != nil {
		return false, err
	}
	if c.Erratum != nil {
		if _, asRecorded := t.judgePrinted(ctx); !asRecorded {
			return true, nil
		}
	}
	for index := -len(t.given); index < t.options.Cases && ctx.Err() == nil; index++ {
		if index == 0 {
			t.sampler = cases.NewSampler(ctx, c.Domain, c.Where, regimes, options.Seed, c.ID)
		}
		if input, ok := t.draw(ctx, t.sampler, index); ok && c.Judge(ctx, c.Subject, input, options.Care).Status.Fails() {
			return true, ctx.Err()
		}
	}
	return false, ctx.Err()
}
