package cases

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/theory"
)

const (
	// A range is divided into one stretch for every few cases that a run draws at random, up to a most.
	drawnPerStretch, mostStretches = 8, 100
	// attemptsPerStation bounds the draws for one case, and rivals the cases of which the mildest is kept.
	attemptsPerStation, rivals = 300, 4
	// stationSlack is how closely a load or a mean meets its station.
	stationSlack = 1e-10
	// mostNamedScale bounds the stations, and their distance from a load of 1,
	// at which rounding cannot explain a large error.
	mostNamedScale = 1e6
)

// Part is something that the conditions name: an end or a stretch of a range, a member of a set, or a kind.
type Part struct {
	Name string
	// Holds reports whether a case lies in the part. It is nil if no such case was found.
	Holds func(theory.Params) bool
}

// Coverage holds cases that cover what the conditions name, and the parts that a report should account for.
type Coverage struct {
	Cases []Case
	Parts []Part
}

// Cover covers each named range from end to end, and each member of a named set, whatever regime that takes.
// The other numbers of those cases stay as ordinary as they can. Like a sampler's own cases, these depend on
// nothing but their arguments.
//
// answered is s, narrowed to the kinds that the subject answers. regimes and drawn are those of the run.
func (s *Sampler) Cover(ctx context.Context, answered *Sampler, regimes []Regime, drawn int) Coverage {
	if s.Where == nil {
		return Coverage{}
	}
	c := coverer{Sampler: answered, drawn: drawn, withBoundary: slices.Contains(regimes, Boundary)}
	for _, name := range slices.Sorted(maps.Keys(s.Where.limits)) {
		l := s.Where.limits[name]
		if l.low < l.high {
			c.coverLimit(ctx, name, l)
		}
	}
	for _, process := range slices.Compact(slices.Sorted(slices.Values(s.Where.named))) {
		kinds := s.Where.kinds[process].kinds
		if len(kinds) > 1 {
			c.coverKinds(ctx, process, kinds)
		}
	}
	c.coverDeclared(ctx)
	return c.Coverage
}

// coverer is the state of one call of Cover.
type coverer struct {
	*Sampler
	Coverage
	drawn        int
	withBoundary bool
	// searches counts the searches so far, so that each has its own random numbers.
	searches uint64
	// random holds the run's first random cases, once they have been needed.
	random []Case
}

// finding is the outcome of the search at one station.
type finding int

const (
	found finding = iota
	// onlyBoundary says that every case there has the answer infinity or "unstable", which the run did not ask for.
	onlyBoundary
	notFound
)

func (c *coverer) coverLimit(ctx context.Context, name string, l limit) {
	stretches := min(max(c.drawn/drawnPerStretch, 1), mostStretches)
	stations := c.Domain.stations(name, l, stretches)
	findings := make([]finding, len(stations))
	for i, station := range stations {
		findings[i] = c.visit(ctx, name, station)
	}
	for i := 0; i < len(stations); i++ {
		part := stations[i]
		if findings[i] == found {
			// The subject may yet decline the case, so ends and members are accounted for.
			if l.values != nil || part.values != nil && (i == 0 || i == len(stations)-1) {
				c.Parts = append(c.Parts, Part{part.describe(name), c.Domain.liesIn(name, part)})
			}
			continue
		}
		// Neighbours that were missed alike make one stretch.
		for l.values == nil && i+1 < len(stations) && findings[i+1] == findings[i] {
			i++
			part = limit{low: part.low, high: stations[i].high, whole: l.whole}
		}
		if !c.isWholeDeclaration(name, l) {
			c.addMissed(part.describe(name), findings[i])
		}
	}
	// A range of both signs has a third end, at which formulas divide by 0.
	if l.values == nil && l.low < 0 && l.high > 0 && !math.IsInf(l.high-l.low, 0) {
		c.visit(ctx, name, oneOf(0))
	}
	endsAtOne := l.low == 1 && !l.openLow || l.high == 1 && !l.openHigh
	if c.Domain.isLoad(name) && l.values == nil && !c.withBoundary && endsAtOne {
		c.addMissed(oneOf(1).describe(name), onlyBoundary)
	}
}

// isWholeDeclaration reports whether a limit is a declared range that no condition has narrowed. A part of it
// that has no case is ruled out by a condition such as lambda < mu, and so was not asked for.
func (c *coverer) isWholeDeclaration(name string, l limit) bool {
	p, isDeclared := c.Domain.declaration(name)
	return isDeclared && p.Name == name && p.numbers.low == l.low && p.numbers.high == l.high
}

func (c *coverer) addMissed(name string, why finding) {
	if why == onlyBoundary {
		name += " (infinite or unstable: try --regime all)"
	}
	c.Parts = append(c.Parts, Part{Name: name})
}

func (d *Domain) liesIn(name string, station limit) func(theory.Params) bool {
	station.slack = stationSlack
	return func(params theory.Params) bool {
		x, isNumber := d.measure(params, name)
		return isNumber && station.contains(x)
	}
}

// visit adds the cases of one station. A point gets two, since in one a coincidence may hide a fault.
func (c *coverer) visit(ctx context.Context, name string, station limit) finding {
	isLoad := c.Domain.isLoad(name)
	if isLoad && !c.Domain.AnyLoad && station.low == 1 && station.high == 1 {
		// Rounding would decide whether the case is stable. The boundary regime draws such ties exactly.
		if c.withBoundary {
			return found
		}
		return onlyBoundary
	}
	if isMean(name) || c.Where.derives(name) {
		station.slack = stationSlack
	}
	if strings.HasSuffix(name, "]") && station.values != nil {
		station.slack = entrySlack
	}
	where := c.Where.firmed()
	where.limits = maps.Clone(where.limits)
	where.limits[name] = station

	// Whoever names a load above 1 asks for unstable queues. Elsewhere they may be the search's own failure.
	search := search{where: where, takesBoundary: c.withBoundary || isLoad && station.high > 1, rivals: rivals}
	search.isModerate = isModerate(name, station)
	_, field := SplitField(name)
	if field == "states" && station.low > mostOrdinaryStates {
		search.rivals = 1 // a long chain is slow to grade, and never mild
	}
	result := c.find(ctx, search)
	if result == found && station.values != nil && c.drawn >= drawnPerStretch {
		c.find(ctx, search)
	}
	if result != found && c.wasDrawn(ctx, c.Domain.liesIn(name, station)) {
		return found
	}
	return result
}

func isModerate(name string, station limit) bool {
	size := max(math.Abs(station.low), math.Abs(station.high))
	room := min(roomToOne(name, station.low), roomToOne(name, station.high))
	return size == 0 || within(size, 1/mostNamedScale, mostNamedScale) && room >= 1/mostNamedScale
}

func (c *coverer) coverKinds(ctx context.Context, process string, kinds []theory.Kind) {
	for _, kind := range slices.Compact(slices.Sorted(slices.Values(kinds))) {
		where := c.Where.firmed()
		where.kinds = maps.Clone(where.kinds)
		where.kinds[process] = seenKinds{[]theory.Kind{kind}, where.kinds[process].copies}
		name := describeKinds(process, []theory.Kind{kind})
		holds := func(params theory.Params) bool { return where.admitsKind(params, process) }

		result := c.find(ctx, search{where: where, takesBoundary: c.withBoundary, rivals: rivals})
		if result == found {
			c.Parts = append(c.Parts, Part{name, holds})
		} else if !c.wasDrawn(ctx, holds) {
			c.addMissed(name, result)
		}
	}
}

// wasDrawn reports whether one of the run's first random cases got where a search did not.
func (c *coverer) wasDrawn(ctx context.Context, holds func(theory.Params) bool) bool {
	if c.random == nil && len(c.Regimes) > 0 {
		c.random = []Case{}
		for index := range min(c.drawn, 2*mostStretches) {
			drawn, ok := c.Draw(ctx, index)
			if ok {
				c.random = append(c.random, drawn)
			}
		}
	}
	return slices.ContainsFunc(c.random, func(drawn Case) bool { return holds(drawn.Params) })
}

// search says what case is sought.
type search struct {
	where *Where
	// rivals is the number of cases with a finite answer of which the mildest is kept.
	rivals int
	// takesBoundary allows an infinite or unstable answer, if no case has a finite one.
	takesBoundary bool
	// isModerate says that the station is not so far out that rounding could spoil every digit.
	isModerate bool
}

// find adds the mildest case that it finds.
func (c *coverer) find(ctx context.Context, s search) finding {
	c.searches++
	source := c.ordinarySource(s.where, c.searches)
	var best theory.Params
	bestGrade := unusable
	isFarOut := false
	for attempt := 0; attempt < attemptsPerStation && s.rivals > 0 && bestGrade > mild && ctx.Err() == nil; attempt++ {
		source.beginSearch(attempt)
		params := c.Domain.Propose(source)
		s.where.derive(params)
		if !c.Domain.Valid(params) || !s.where.Admits(params) {
			continue
		}
		g := c.Domain.roughGrade(ctx, params)
		if g < atBoundary {
			s.rivals--
		}
		if g < bestGrade {
			best, bestGrade = params, g
			isFarOut = source.Regime == Extreme
		}
	}
	switch {
	case best == nil:
		return notFound
	case bestGrade == atBoundary && !s.takesBoundary && !c.Domain.answersZero(ctx, best):
		return onlyBoundary
	}
	isNamed := bestGrade == rescaled || bestGrade == harsh && s.isModerate && !isFarOut
	c.Cases = append(c.Cases, Case{Params: best, Regime: bestGrade.regime(), Named: isNamed})
	return found
}

// beginSearch starts a case, which is the less ordinary the more attempts have failed. A very light load,
// for one, has a finite answer only if the source is seldom on.
func (s *Source) beginSearch(attempt int) {
	s.Regime = Ordinary
	s.begin(attempt >= attemptsPerChoice && attempt%2 == 1)
	switch {
	case attempt >= attemptsPerStation*3/4:
		s.Regime, s.spread = Extreme, 1000
	case attempt >= attemptsPerStation/2:
		s.spread = 60
	}
}

// ordinarySource returns a source whose random numbers are apart from those of the drawn and the typed cases.
func (s *Sampler) ordinarySource(where *Where, stream uint64) *Source {
	stream += 1 << 48
	return &Source{Regime: Ordinary, numbers: newRand(s.seed, stream), choices: newRand(^s.seed, stream), where: where}
}

// roughGrade grades a case by its load, where the domain cannot by its answer.
func (d *Domain) roughGrade(ctx context.Context, params theory.Params) grade {
	g := d.grade(ctx, params)
	if g != ungraded {
		return g
	}
	load, isQueue := d.Load(params)
	switch {
	case isQueue && load >= 1:
		return atBoundary
	case isQueue && !within(load, leastLoad, mostLoad):
		return harsh
	}
	return mild
}

func (d *Domain) answersZero(ctx context.Context, params theory.Params) bool {
	if d.Answer.Float == nil {
		return false
	}
	answer, err := d.Answer.Best(ctx, params)
	return err == nil && answer.X == 0
}

// WithoutCopies names the processes that have one copy in every case only because their kinds are narrowed,
// and says how to ask for more.
func (s *Sampler) WithoutCopies(ctx context.Context) []Part {
	var parts []Part
	for _, f := range s.Domain.Fields {
		kinds, single := s.Where.kindsFor(f.Name, nil)
		if !single || s.Where.HasCopies(f.Name) || slices.Equal(kinds, []theory.Kind{theory.Constant}) {
			continue
		}
		// Some quantities take no copies at all.
		c := coverer{Sampler: s}
		if c.visit(ctx, f.Name+".copies", oneOf(2)) == found {
			parts = append(parts, Part{Name: fmt.Sprintf("copies of %s (add --where '%s.copies in 1..20')", f.Name, f.Name)})
		}
	}
	return parts
}
