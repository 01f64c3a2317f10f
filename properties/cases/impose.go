package cases

import (
	"context"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/theory"
)

// A pattern that keeps failing to fit the regime is given up. A miss counts by the work that it took.
const (
	cheapMiss, gradedMiss = 1, 5
	mostMissed            = 120
	// missedEnough is when a pattern outside the ordinary regime is no longer held to an ordinary load.
	missedEnough = 12
)

// draft is a typed case on which patterns are being imposed.
type draft struct {
	// Case has no regime until it is graded.
	Case
	imposed []pattern
	// held lists the paths that must keep their numbers, and changed those whose numbers are not as drawn.
	held, changed []string
	// isSpoilt says that the numbers as drawn are not ordinary, so that no pattern is to blame for a miss.
	isSpoilt bool
}

// imposeAll imposes as many of the patterns as fit together.
func (c *chooser) imposeAll(ctx context.Context, params theory.Params, patterns []pattern) *draft {
	most := 1
	if c.seeksOrdinary() {
		most = mostPatternsInCase
	}
	d := &draft{Case: Case{Params: params}}
	for _, p := range patterns {
		// The patterns that are due come first, and the others are worth no work without one.
		if d.isSpoilt || len(d.imposed) == most || len(d.imposed) == 0 && !c.isDue(p) {
			break
		}
		isShown := slices.ContainsFunc(d.imposed, func(other pattern) bool { return other.name == p.name })
		if !isShown && !overlap(d.held, p.writes) && !overlap(d.changed, p.reads) {
			c.impose(ctx, d, p)
		}
	}
	return d
}

// overlap reports whether a path of one list is, or lies inside, a path of the other.
func overlap(some, others []string) bool {
	isInside := func(path, outer string) bool {
		rest, found := strings.CutPrefix(path, outer)
		return found && (rest == "" || rest[0] == '.')
	}
	for _, a := range some {
		for _, b := range others {
			if isInside(a, b) || isInside(b, a) {
				return true
			}
		}
	}
	return false
}

// impose adds a pattern to a draft, if the case then fits the sweep. A pattern that changes the input may carry
// the load out of the regime, so the dependent parameter may move with it, unless some pattern holds that.
func (c *chooser) impose(ctx context.Context, d *draft, p pattern) {
	edited := d.Params.Clone()
	if !p.impose(edited) {
		c.missed[p.name] += cheapMiss
		return
	}
	held := slices.Concat(d.held, p.reads, p.writes)
	changed := slices.Concat(d.changed, p.writes)
	found, cost := c.fit(ctx, d, p, edited)
	if found == nil && !d.isSpoilt && !overlap(held, []string{c.Domain.Dependent}) {
		changed = append(changed, c.Domain.Dependent)
		for _, moved := range c.Domain.withDependentMoved(d.Params, edited) {
			if found == nil {
				found, cost = c.fit(ctx, d, p, moved)
			}
		}
	}
	if found == nil {
		c.missed[p.name] += cost
		return
	}
	d.Case, d.held, d.changed = *found, held, changed
	d.imposed = append(d.imposed, p)
}

// withDependentMoved lists short values of the dependent parameter that stand to an edited input as it did to the old.
func (d *Domain) withDependentMoved(old, edited theory.Params) []theory.Params {
	moved := edited.Clone()
	if !d.moveDependent(old, moved) {
		return nil
	}
	path := d.Dependent
	if moved.Process(path) != nil {
		path += ".rate"
	}
	value := steady(moved.Number(d.Dependent))
	d.setNumber(moved, path, Round(value, 2))
	if d.MayChoose == nil {
		return []theory.Params{moved}
	}
	coarse := moved.Clone()
	d.setNumber(coarse, path, Round(value, 1))
	return []theory.Params{moved, coarse}
}

// fit returns the case if it belongs to the sweep, and otherwise what that miss of the pattern counts for.
// The tests that need no answer come first.
func (c *chooser) fit(ctx context.Context, d *draft, p pattern, params theory.Params) (found *Case, cost int) {
	if !c.admits(params) {
		return nil, cheapMiss
	}
	switch {
	case c.seeksOrdinary() && p.isEnd && c.usual.hasNewEnd(c.Domain, params):
		return nil, mostMissed / 4 // it belongs to the other sweep, nearly whatever the other numbers are
	case c.seeksOrdinary() && !c.mayBeOrdinary(params), !c.Domain.mayChoose(params) && !c.usual.isBarred:
		return nil, cheapMiss
	case !c.seeksOrdinary() && c.missed[p.name] < missedEnough && !c.hasUsualLoad(params):
		return nil, cheapMiss // a case that a pattern has made unstable tests nothing else
	case !c.isOrdinary(ctx, d):
		return nil, cheapMiss
	}
	classified, isUsable := c.classify(ctx, params)
	if !isUsable || !slices.Contains(c.regimes, classified.Regime) {
		return nil, gradedMiss
	}
	return &classified, 0
}

// isOrdinary reports whether a draft was ordinary as drawn. It grades it at most once.
func (c *chooser) isOrdinary(ctx context.Context, d *draft) bool {
	if d.Regime == "" && !d.isSpoilt {
		classified, isUsable := c.classify(ctx, d.Params)
		d.isSpoilt = !isUsable || classified.Regime != Ordinary
		d.Case = classified
	}
	return !d.isSpoilt
}

// isSound reports whether a finished draft belongs to the sweep.
func (c *chooser) isSound(ctx context.Context, d *draft) bool {
	return c.isOrdinary(ctx, d) && slices.Contains(c.regimes, d.Regime)
}

// classify is Domain.Classify, but for what the conditions force on every ordinary case.
func (c *chooser) classify(ctx context.Context, params theory.Params) (classified Case, isUsable bool) {
	c.grades--
	g := c.Domain.gradeSteadily(ctx, params)
	if c.fits(Ordinary, g) && c.mayBeOrdinary(params) {
		return Case{Params: params, Regime: Ordinary}, true
	}
	return c.Domain.caseWithGrade(params, g), g != unusable && g != faint
}

// mayBeOrdinary applies those tests of an ordinary case that need no answer.
func (c *chooser) mayBeOrdinary(params theory.Params) bool {
	d := c.Domain
	return c.hasUsualLoad(params) && !c.usual.hasNewEnd(d, params) &&
		(c.usual.isBarred || d.mayChoose(params)) && (c.usual.isUntypical || d.isTypical(params))
}

func (c *chooser) hasUsualLoad(params theory.Params) bool {
	load, isQueue := c.Domain.Load(params)
	return !isQueue || c.Domain.isOrdinaryLoad(steady(load)) || c.usual.hasOtherLoad && load < 1
}

// usual is what --where forces on the ordinary cases that are drawn at random. A typed case may then have it too.
type usual struct {
	ends                                []string
	hasOtherLoad, isUntypical, isBarred bool
}

func (s *Sampler) usualCases(ctx context.Context) (u usual) {
	const samples = 8
	if s.Where == nil {
		return u
	}
	for index := range samples {
		c, found := s.sample(ctx, Ordinary, index, maxAttempts/4)
		if !found {
			break
		}
		load, isQueue := s.Domain.Load(c.Params)
		u.ends = append(u.ends, s.Domain.endsIn(c.Params)...)
		u.hasOtherLoad = u.hasOtherLoad || isQueue && !s.Domain.isOrdinaryLoad(load)
		u.isUntypical = u.isUntypical || !s.Domain.isTypical(c.Params)
		u.isBarred = u.isBarred || !s.Domain.mayChoose(c.Params)
	}
	return u
}

func (u usual) hasNewEnd(d *Domain, params theory.Params) bool {
	return slices.ContainsFunc(d.endsIn(params), func(end string) bool { return !slices.Contains(u.ends, end) })
}
