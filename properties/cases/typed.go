package cases

import (
	"cmp"
	"context"
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// Random reals never tie, and faults live at ties, zeros and ends. So a user's subject is also
// asked about typed cases: short numbers as people type them, with patterns imposed on them.
//
// The patterns come from the schema (patterns.go). Typed cases are chosen greedily: a case is kept only
// if it shows a pattern, or a stratum (strata.go), that too few have shown.
//
// One sweep chooses the ordinary cases. A second shows, in the other regimes, what the first could not.

const (
	// typedPerDrawn is the most cases of one sweep, for each one that a run draws at random.
	typedPerDrawn = 4
	// mostDrawn is the size of a run past which it gets no more typed cases. All has been shown by then.
	mostDrawn = 2000
	// mostPatternsInCase is how many are imposed on an ordinary case. Any other has one.
	mostPatternsInCase = 4
	// drawsPerCase and gradesPerCase bound the work of a sweep, for each case that it may keep.
	drawsPerCase, gradesPerCase = 60, 8
)

// round is one part of a sweep. It keeps a case for a pattern up to some rank that has had too few showings.
type round struct {
	rank     rank
	showings int
	// patience is how many draws of a kind may offer nothing new before the round is done with it.
	patience int
	// share is how much of the sweep's cases may be used up by the end of the round.
	share float64
}

// rounds show the plainest things first, since a slow quantity has few cases. They show most things
// three times if the cases are still few, since in one case another coincidence may hide a fault.
var rounds = []round{
	{rank: plain, showings: 1, patience: 6, share: 1},
	{rank: subtle, showings: 1, patience: 50, share: 1},
	{rank: loadRung, showings: 1, patience: 6, share: 1},
	{rank: subtle, showings: 2, patience: 8, share: 0.5},
	{rank: subtle, showings: 3, patience: 8, share: 0.25},
}

// Typed returns the typed cases of some regimes, for a run that draws so many cases at random.
// Like those, they depend on nothing but the sampler.
func (s *Sampler) Typed(ctx context.Context, regimes []Regime, drawn int) []Case {
	return s.TypedAmong(ctx, regimes, drawn, func(theory.Params) bool { return true })
}

// TypedAmong is Typed for a subject that declines some cases. It asks answers about each before it keeps it.
func (s *Sampler) TypedAmong(ctx context.Context, regimes []Regime, drawn int, answers func(theory.Params) bool) []Case {
	most := typedPerDrawn * min(drawn, mostDrawn)
	c := chooser{Sampler: s, answers: answers, usual: s.usualCases(ctx), shown: map[string]int{}, kept: map[string]bool{}}
	var typed []Case
	if slices.Contains(regimes, Ordinary) {
		typed = c.sweep(ctx, []Regime{Ordinary}, most)
	}
	others := slices.DeleteFunc(slices.Clone(regimes), func(r Regime) bool { return r == Ordinary })
	if len(others) > 0 {
		typed = append(typed, c.sweep(ctx, others, most)...)
	}
	return typed
}

// chooser is the state of the choice of typed cases.
type chooser struct {
	*Sampler
	answers func(theory.Params) bool
	usual   usual
	// shown counts the kept cases by pattern and stratum, and kept holds them as text.
	shown map[string]int
	kept  map[string]bool

	// Each sweep sets the rest.
	regimes []Regime
	source  *Source
	round   round
	// missed adds up the cost of the cases that did not fit, by pattern and stratum.
	missed map[string]int
	// rungs holds, for each ladder, those that may be lacking.
	rungs map[string][]float64
	// draws and grades are the work that may still be done.
	draws, grades int
}

func (c *chooser) seeksOrdinary() bool { return c.regimes[0] == Ordinary }

// sweep chooses at most so many cases, which are ordinary or else of other regimes.
func (c *chooser) sweep(ctx context.Context, regimes []Regime, most int) []Case {
	c.regimes = regimes
	stream := uint64(1) << 62 // no random case has such an index
	if !c.seeksOrdinary() {
		stream *= 2
	}
	c.source = &Source{Regime: Ordinary, where: c.Where}
	c.source.numbers, c.source.choices = newRand(c.seed, stream), newRand(c.seed, stream+1)
	c.missed, c.rungs = map[string]int{}, map[string][]float64{}
	c.draws, c.grades = drawsPerCase*most, gradesPerCase*most

	var chosen []Case
	for _, c.round = range rounds {
		c.source.turns = newTurns(c.round.patience)
		wanted := int(c.round.share * float64(most))
		for !c.source.turns.areOver() && len(chosen) < wanted && min(c.draws, c.grades) > 0 && ctx.Err() == nil {
			next, found := c.next(ctx)
			if found {
				chosen = append(chosen, next)
			}
		}
	}
	return chosen
}

// next draws short numbers, and imposes on them what patterns are lacking. It reports whether the case is worth keeping.
func (c *chooser) next(ctx context.Context) (Case, bool) {
	c.draws--
	c.source.beginTyped(c.leeway[Ordinary] > mild)
	params := c.Domain.Propose(c.source)
	if !c.admits(params) || !c.mayBeOrdinary(params) {
		c.source.turns.end(rejected)
		return Case{}, false
	}
	patterns := c.lackingPatterns(params)
	if !slices.ContainsFunc(c.strata(params), c.lacksStratum) && !slices.ContainsFunc(patterns, c.isDue) {
		c.source.turns.end(nothingNew)
		return Case{}, false
	}
	c.source.turns.end(somethingNew)

	d := c.imposeAll(ctx, params, patterns)
	names := c.shownStrata(ctx, d)
	isNew := slices.ContainsFunc(d.imposed, c.isDue) || slices.ContainsFunc(names, c.lacks)
	for _, p := range d.imposed {
		names = append(names, p.name)
	}
	if !isNew || !c.isSound(ctx, d) || c.kept[d.Params.String()] || !c.answers(d.Params) {
		for _, name := range names {
			c.missed[name] += cheapMiss
		}
		return Case{}, false
	}
	c.kept[d.Params.String()] = true
	for _, name := range names {
		c.shown[name]++
	}
	return d.Case, true
}

// lacks reports whether a pattern or a stratum needs another showing, and has not been given up.
func (c *chooser) lacks(name string) bool {
	return c.shown[name] < c.round.showings && c.missed[name] < mostMissed
}

// isDue reports whether a lacking pattern is worth a case in this round. Any other may only join one.
func (c *chooser) isDue(p pattern) bool { return p.rank <= c.round.rank }

// lackingPatterns lists those that could be imposed on a case: by rank, and otherwise in a random order.
func (c *chooser) lackingPatterns(params theory.Params) []pattern {
	slots := c.Domain.slots(c.source, params)
	var patterns []pattern
	offer := func(offered ...pattern) {
		for _, p := range offered {
			if c.lacks(p.name) && (c.seeksOrdinary() || !p.isInexact) {
				patterns = append(patterns, p)
			}
		}
	}
	c.Domain.offerDeclared(slots, offer)
	c.Domain.offerTies(params, slots, offer)
	c.Domain.offerEnds(c.source, params, slots, offer)
	if c.seeksOrdinary() {
		patterns = append(patterns, c.lackingRungs(params, slots)...)
	}
	c.source.numbers.Shuffle(len(patterns), func(i, j int) { patterns[i], patterns[j] = patterns[j], patterns[i] })
	slices.SortStableFunc(patterns, func(a, b pattern) int { return cmp.Compare(a.rank, b.rank) })
	return patterns
}
