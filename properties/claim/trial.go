package claim

import (
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"sync"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

const (
	// leastDrawn is the number of cases that even the slowest claim draws.
	leastDrawn = 3
	// keptOutcomes is how many of a user's subject's first cases are remembered.
	keptOutcomes = 600
	// mostStandIns is how many cases are tried in the place of one that was declined.
	mostStandIns = 10
	// fingerprinted is how many cases tell one generator from another.
	fingerprinted = 48
)

// trial is the run of one claim. What it does with a case depends on the index alone, and
// never on which other cases it has seen, so that shards add up to the whole.
type trial struct {
	*Claim
	options Options
	// given holds the pinned cases, which have the indices below 0.
	given []string

	once     sync.Once
	err      error
	first    []cases.Case
	sampler  *cases.Sampler
	selector *expr.Program
	// answered is what answeredKinds found, once probed.
	answered *cases.Sampler
	probed   bool

	mutex    sync.Mutex
	part     report.Part
	tally    *tally
	outcomes map[int]Outcome
	finished bool
}

func newTrial(c *Claim, options Options) *trial {
	t := &trial{Claim: c, options: options, given: c.Pinned, outcomes: map[int]Outcome{}}
	if c.Erratum != nil {
		t.given = append([]string{c.Erratum.Case}, t.given...)
	}
	if options.Replay != "" {
		t.given, t.options.Cases, t.options.Regimes, t.options.History = []string{options.Replay}, 0, nil, nil
	}
	if c.Rarity > 0 {
		t.options.Cases = min(t.options.Cases, max(leastDrawn, t.options.Cases/c.Rarity))
	}
	t.tally = newTally(c)
	t.tally.known = t.options.History[c.ID].Failed
	t.part = report.Part{ID: c.ID, Statement: c.Statement, Citation: c.Citation, Formula: c.Formula, Statistical: c.Statistical, Adjustable: c.Replay != nil, Count: t.options.Cases}
	if c.Tolerance != nil && c.Tolerance.Reason != "" {
		t.part.Notes = []string{"tolerance: " + c.Tolerance.Reason}
	}
	return t
}

// leads reports whether this shard does the claim's work that is not a case of its own.
func (t *trial) leads() bool { return t.options.Shard.Takes(t.ID, 0) }

// prepare readies the sampler, and judges the past counterexamples. Only its first call does anything.
func (t *trial) prepare(ctx context.Context) error {
	t.once.Do(func() {
		t.err = fmt.Errorf("%s: internal error", t.ID) // unless setUp returns
		t.err = t.setUp(ctx)
	})
	return t.err
}

func (t *trial) setUp(ctx context.Context) error {
	for _, text := range t.given {
		params, err := t.Domain.Parse(text)
		if err != nil {
			return fmt.Errorf("%s: the given case: %w", t.ID, err)
		}
		t.first = append(t.first, t.caseOf(ctx, params))
	}
	branches := t.Domain.Modes
	if t.Branches != nil {
		if names, selector := t.Branches.Branches(); selector != nil && expr.Compile(selector).Explicit() {
			branches, t.selector = names, expr.Compile(selector)
		}
	}
	t.sampler = cases.NewSampler(ctx, t.Domain, t.Where, t.options.Regimes, t.options.Seed, t.ID)
	if len(t.sampler.Regimes) == 0 && len(t.given) == 0 && t.options.Regimes != nil {
		return fmt.Errorf("%s: %w", t.ID, ErrNoCases)
	}
	t.update(func() {
		if t.part.Branches = branches; len(t.sampler.Regimes) > 0 && (t.BlackBox || len(t.first) == 0) {
			t.part.Needed = min(leastAnswers, t.options.Cases)
		}
	})
	if t.leads() {
		t.replayPast(ctx, t.options.History[t.ID].Past)
	}
	return nil
}

// replayPast forgets a case that the domain no longer has.
func (t *trial) replayPast(ctx context.Context, all []report.Past) {
	for k, past := range all {
		params, err := t.Domain.Parse(past.Case)
		if err != nil || !t.Where.Admits(params) {
			continue
		}
		index, o := k-len(all)-len(t.given), t.Judge(ctx, t.Subject, t.caseOf(ctx, params), t.options.Care)
		if past.Fails {
			t.tally.known = slices.Sorted(slices.Values(append(slices.Clip(t.tally.known), index)))
		}
		t.record(ctx, index, o, replayed)
		t.update(func() { t.part.Past = append(t.part.Past, report.Past{Case: past.Case, Fails: o.Status != Passed}) })
	}
}

func (t *trial) caseOf(ctx context.Context, params theory.Params) cases.Case {
	return cases.Case{Params: params, Regime: t.Domain.RegimeOf(ctx, params)}
}

func (t *trial) update(change func()) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	change()
}

// draw returns the case with an index.
func (t *trial) draw(ctx context.Context, sampler *cases.Sampler, index int) (cases.Case, bool) {
	switch {
	case index < 0:
		return t.first[len(t.first)+index], true
	case len(sampler.Regimes) == 0:
		return cases.Case{}, false
	}
	return sampler.Draw(ctx, index)
}

// outcome judges the case with an index. A user's subject is not asked twice for one of the first.
func (t *trial) outcome(ctx context.Context, index int) (o Outcome, ok bool) {
	if t.update(func() { o, ok = t.outcomes[index] }); ok {
		return o, true
	}
	input, ok := t.draw(ctx, t.sampler, index)
	if !ok {
		return o, false
	}
	if o = t.Judge(ctx, t.Subject, input, t.options.Care); t.Replay != nil && index < keptOutcomes {
		t.update(func() { t.outcomes[index] = o })
	}
	return o, true
}

// opening returns the outcomes of the first so many drawn cases, or of those before the subject breaks down.
func (t *trial) opening(ctx context.Context, count int) (outcomes []Outcome) {
	for index, crashes := 0, 0; index < count && crashes < enoughCrashes && ctx.Err() == nil; index++ {
		if o, ok := t.outcome(ctx, index); ok {
			if outcomes, crashes = append(outcomes, o), crashes+countOf(o.Crashed); o.Halted {
				break
			}
		}
	}
	return outcomes
}

func (t *trial) judgeRange(ctx context.Context, start, end int) {
	for index := start; index < end && ctx.Err() == nil && !t.isHalted(); index++ {
		if t.options.Shard.Takes(t.ID, index+len(t.given)) {
			if o, ok := t.outcome(ctx, index); ok {
				if t.record(ctx, index, o, drawn); o.Status == Declined && index >= 0 {
					t.standIn(ctx, index)
				}
			}
		}
		if t.options.Progress != nil && index >= 0 {
			t.options.Progress(1)
		}
	}
}

// isHalted needs no lock, since a black box is asked on one goroutine.
func (t *trial) isHalted() bool { return t.BlackBox && t.tally.halted }

// standIn replaces a declined case by another.
func (t *trial) standIn(ctx context.Context, index int) {
	sampler := t.sampler
	if t.BlackBox {
		sampler = t.answeredKinds(ctx)
	}
	for k := 1; k <= mostStandIns && sampler != nil && !t.isHalted(); k++ {
		next := index + k*t.options.Cases
		if input, ok := sampler.Draw(ctx, next); ok {
			o := t.Judge(ctx, t.Subject, input, t.options.Care)
			if t.record(ctx, next, o, standingIn); o.Status != Declined {
				return
			}
		}
	}
}

// answeredKinds returns a sampler of the kinds that the subject answers, or nil if it answers none.
func (t *trial) answeredKinds(ctx context.Context) *cases.Sampler {
	if !t.probed {
		kinds, some := cases.KindSet{}, false
		for _, o := range t.opening(ctx, max(leastAnswers, DefaultCases/max(t.Rarity, 1))) {
			if o.Status != Declined {
				kinds.Add(o.Params)
				some = true
			}
		}
		if t.probed = true; some {
			t.answered = t.sampler.Narrowed(kinds)
		}
	}
	return t.answered
}

// record drops an outcome that an interruption may have spoilt.
func (t *trial) record(ctx context.Context, index int, o Outcome, how origin) {
	branch := t.branchOf(o)
	if ctx.Err() != nil {
		return
	}
	t.update(func() {
		if t.tally.add(index, o, branch, how); t.options.Track && how <= standingIn {
			t.tally.track(index, o, how)
		}
		if t.options.Plot && how == drawn && index < DefaultCases && o.Status != Declined && !o.Conditioned {
			t.tally.sample(index, o)
		}
	})
}

// branchOf returns the branch that a case takes in exact arithmetic, or -1.
func (t *trial) branchOf(o Outcome) int {
	switch {
	case o.Status == Declined || t.selector == nil && len(t.Domain.Modes) == 0:
		return -1
	case t.selector == nil:
		return min(t.Domain.Mode(o.Params), len(t.Domain.Modes)-1)
	}
	inputs := route.Inputs(t.selector, o.Params)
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

// fingerprint tells whether two runs draw the same cases.
func (t *trial) fingerprint(ctx context.Context) string {
	hash := fnv.New32a()
	fmt.Fprint(hash, t.options.Cases)
	for index := -len(t.first); index < min(t.options.Cases, fingerprinted); index++ {
		input, _ := t.draw(ctx, t.sampler, index)
		fmt.Fprint(hash, input.Params)
	}
	return fmt.Sprintf("%08x", hash.Sum32())
}

// snapshot returns what is known so far, or nil if that is nothing.
func (t *trial) snapshot() *report.Part {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	part := t.part
	if part.Tally, part.Unfinished = t.tally.Tally, !t.finished; part.Unfinished && part.Tally.Cases == 0 {
		return nil
	}
	if part.Unfinished && t.tally.worst != nil {
		part.Failure = t.finding(t.tally, *t.tally.worst)
	}
	return report.Join(&part)
}
