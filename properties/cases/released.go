package cases

import (
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// This file holds what is special to the released kinds. Baselines go by the index
// of a case, so nothing here may change. A new kind needs no line in it.

var releasedKinds = []theory.Kind{
	theory.Constant, theory.Bernoulli, theory.Poisson, theory.Compound, theory.Exponential, theory.Gamma,
	theory.Gaussian, theory.Discrete, theory.Markov, theory.Fluid, theory.BirthDeath, theory.OnOff, theory.MMInf,
	theory.Sum,
}

// ReleasedKinds lists the 14 kinds that every program and every baseline knows,
// with Constant first and Sum last. Generators draw from it and not from
// theory.Kinds, so that a new kind changes no case.
func ReleasedKinds() []theory.Kind { return slices.Clone(releasedKinds) }

// fillReleased draws the kinds that are not drawn field by field, and reports whether p is of one.
func (s *Source) fillReleased(p *theory.Process, states int) bool {
	switch p.Kind {
	case theory.Gaussian:
		deviation := s.Amount()
		p.Mean = s.Amount()
		p.Variance = s.Tidy(deviation * deviation)
	case theory.OnOff:
		p.Lambda, p.Mu, p.Peak = s.Pace(), s.Pace(), s.Amount()
		p.Base = s.Base(p.Peak)
	case theory.BirthDeath:
		drawn := s.Chain(states)
		p.Births, p.Deaths, p.Rates = drawn.Births, drawn.Deaths, drawn.Rates
	case theory.Sum:
		allButSum := releasedKinds[:len(releasedKinds)-1]
		if s.heedsLaterKinds() {
			allButSum = s.WithAsked(allButSum, LaterKinds()...)
		}
		for range s.Int(2, 3) {
			p.Of = append(p.Of, s.OfKind(Choose(s, allButSum...)))
		}
	default:
		return false
	}
	return true
}

// longChainFactor lengthens the long chains of a kind whose states cost little.
func longChainFactor(kind theory.Kind) int {
	if kind == theory.BirthDeath {
		return 4
	}
	return 1
}

// Base draws an on-off source's lower rate, which is 0 half the time.
func (s *Source) Base(peak float64) float64 {
	if s.Chance(0.5) {
		return 0
	}
	return s.Tidy(peak * s.Probability() * Choose(s, 0.125, 0.5, 1))
}

// Chain draws a birth-death fluid of the given size, with rates that rise.
func (s *Source) Chain(states int) *theory.Process {
	p := &theory.Process{Kind: theory.BirthDeath, Rates: s.amounts(states)}
	slices.Sort(p.Rates)
	for range states - 1 {
		p.Births = append(p.Births, s.Pace())
		p.Deaths = append(p.Deaths, s.Pace())
	}
	return p
}

// breaksReleasedOrder reports whether p is a birth-death fluid whose rates do not rise, as those of Chain do.
func breaksReleasedOrder(p *theory.Process) bool {
	if p.Kind != theory.BirthDeath {
		return false
	}
	return !slices.IsSorted(p.Rates) || len(slices.Compact(slices.Clone(p.Rates))) < len(p.Rates)
}

// releasedTraits returns the traits that cannot be read off a kind's units: a Poisson count has jumps of size 1.
func releasedTraits(leaf *theory.Process) (traits, bool) {
	if leaf.Kind != theory.Poisson {
		return traits{}, false
	}
	return traits{peak: 1, spread: 1, switching: []float64{leaf.Rate}}, true
}
