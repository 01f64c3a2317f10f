package cases

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// This file draws, measures and shrinks the kinds phasetype, modulated and ar1, whose fields are tied together.

// fillSlotted draws p if it is of one of these kinds, and reports whether it is.
func (s *Source) fillSlotted(p *theory.Process, states int) bool {
	switch p.Kind {
	case theory.PhaseType:
		s.fillPhases(p, states)
	case theory.Modulated:
		p.Transitions = s.memberMatrix(theory.Member{Unit: theory.ProbabilityUnit}, states)
		p.Of = s.modulatedParts(states)
	case theory.AR1:
		deviation := s.Amount()
		p.Mean = s.Amount()
		p.Variance = s.Tidy(deviation * deviation)
		p.Phi = Choose(s, 1.0, 1, -1) * s.Probability()
	default:
		return false
	}
	return true
}

// modulatedParts draws amounts that are all bounded, all without a pole, or of any sort. The first is 0 at times.
func (s *Source) modulatedParts(states int) []*theory.Process {
	kinds := []theory.Kind{
		theory.Constant, theory.Bernoulli, theory.Discrete, theory.Poisson, theory.Exponential, theory.Gamma,
	}
	kinds = kinds[:Choose(s, 3, 4, len(kinds))]
	parts := make([]*theory.Process, states)
	for i := range parts {
		parts[i] = s.OfKind(Choose(s, kinds...))
	}
	if states > 1 && s.Chance(0.25) {
		parts[0] = theory.ConstantRate(0)
	}
	return parts
}

// phaseFamily is a pattern of the moves of a phase-type law.
type phaseFamily int

const (
	erlangPhases   phaseFamily = iota // one after another, at one rate
	parallelPhases                    // hyperexponential: one phase, chosen at the start
	coxianPhases                      // one after another, with early exits
	generalPhases                     // any moves, with cycles
)

// fillPhases draws a law that is valid by construction: the last phase has an exit, and so does any that does
// not lead to the next. The phases are at times renumbered, so that a matrix need not be upper triangular.
func (s *Source) fillPhases(p *theory.Process, n int) {
	family := Choose(s, erlangPhases, parallelPhases, coxianPhases, generalPhases, generalPhases)
	rate := func() float64 { return s.near(1 / s.volume) }
	if family == erlangPhases {
		common := rate()
		rate = func() float64 { return common }
	}
	p.Start = make([]float64, n)
	p.Start[0] = 1
	if family == parallelPhases || family == generalPhases && s.Chance(0.7) {
		p.Start = s.Shares(n)
	}
	p.Subgenerator = make([][]float64, n)
	for i := range n {
		row := make([]float64, n)
		for j := range row {
			isNext := j == i+1 && family != parallelPhases
			if isNext || j != i && family == generalPhases && s.Chance(0.5) {
				row[j] = rate()
			}
		}
		leaving := floats.Sum(row)
		if i == n-1 || family == parallelPhases || family != erlangPhases && s.Chance(0.6) {
			leaving += rate()
		}
		row[i] = -Round(leaving, 15)
		p.Subgenerator[i] = row
	}
	if s.Chance(0.2) {
		reversePhases(p)
	}
	if s.Regime != Ordinary && family == parallelPhases && n > 1 && s.Chance(0.3) {
		p.Start[0] = 0 // a phase that is never entered, and must not set the pole
		complete(p.Start, 0)
	}
}

func reversePhases(p *theory.Process) {
	slices.Reverse(p.Start)
	slices.Reverse(p.Subgenerator)
	for _, row := range p.Subgenerator {
		slices.Reverse(row)
	}
}

// dropPhase removes phase k. What led to it is absorbed.
func dropPhase(p *theory.Process, k int) {
	p.Start = without(p.Start, k)
	complete(p.Start, -1)
	p.Subgenerator = without(p.Subgenerator, k)
	for i, row := range p.Subgenerator {
		p.Subgenerator[i] = without(row, k)
	}
}

// slottedTraits returns the traits that cannot be read off a kind's units, for a valid process.
func slottedTraits(leaf *theory.Process) (traits, bool) {
	switch leaf.Kind {
	case theory.PhaseType:
		// The rates are taken against the size of an amount, which leaves pure numbers.
		size := steady(max(chain.MeanAbsorption(leaf.Start, leaf.Subgenerator), 1/law.Pole(leaf)))
		t := traits{peak: size, spread: size, switching: []float64{1}}
		for i, row := range leaf.Subgenerator {
			t.switching = append(t.switching, -row[i]*size)
		}
		return t, true
	case theory.AR1:
		deviation := math.Sqrt(leaf.Variance * (1 + leaf.Phi) / (1 - leaf.Phi))
		switching := []float64{1 - leaf.Phi, 1 + leaf.Phi}
		return traits{peak: max(math.Abs(leaf.Mean), deviation), spread: deviation, switching: switching}, true
	}
	return traits{}, false
}
