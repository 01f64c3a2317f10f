package tail

import (
	"context"
	"fmt"
	"math/big"

	"github.com/ldverify/ldverify/numeric/internal/joint"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// Choice says which solver answers for equal on-off sources.
type Choice int

// The choices.
const (
	// Fastest takes the generic solver for a few sources, and the closed form for more.
	Fastest Choice = iota
	// Generic never takes the closed form.
	Generic
	// ClosedForm takes it for any number of sources, and refuses every other fluid.
	ClosedForm
)

type choiceKey struct{}

// WithChoice returns a context under which every measure of a fluid follows a choice, in place of Fastest.
func WithChoice(ctx context.Context, choice Choice) context.Context {
	return context.WithValue(ctx, choiceKey{}, choice)
}

func choiceOf(ctx context.Context) Choice {
	choice, _ := ctx.Value(choiceKey{}).(Choice)
	return choice
}

// The numbers of sources for which the closed form is taken unasked.
const (
	fewestForClosedForm = 24
	mostForClosedForm   = 100_000
)

var (
	errNotEqualSources = fmt.Errorf("%w: the closed form needs equal fluids of two states, and constants",
		theory.ErrUnsupported)
	errTooManySources = fmt.Errorf("%w: the queue is past the limit of %d equal on-off sources",
		theory.ErrUnsupported, mostForClosedForm)
	errSourceScales = fmt.Errorf("%w: the on-off sources are past the limit of 1e60 for the ratio of their rates "+
		"of switching, or of the peak to a drift", theory.ErrUnsupported)
)

// equalSources is a net input of count sources, each of which adds peak while it is on, less a constant capacity.
// Any equal fluids of two states can be read so. A server is on while it serves the less.
type equalSources struct {
	count float64
	// turnOn and turnOff are the rates of switching.
	turnOn, turnOff float64
	peak, capacity  *big.Rat
}

// equalSourcesOf reads a net input whose parts are constants and the copies of one fluid of two states.
func equalSourcesOf(parts []part) (sources equalSources, ok bool) {
	drift := new(big.Rat) // while all are off
	for _, p := range parts {
		amounts, off := p.Amounts(), 0
		if p.Kind.Timing() != theory.Steady {
			modulated, isChain := law.Of(p.Process).(law.Modulated)
			if ok || !isChain || !p.Kind.IsFluid() || len(amounts) != 2 {
				return equalSources{}, false
			}
			if p.sign*amounts[1] < p.sign*amounts[0] {
				off = 1
			}
			on, moves := 1-off, modulated.Chain().Moves
			peak := new(big.Rat).Sub(exactly(p.sign*amounts[on]), exactly(p.sign*amounts[off]))
			sources = equalSources{count: p.copies, turnOn: moves[off][on], turnOff: moves[on][off], peak: peak}
			ok = true
		}
		drift.Add(drift, new(big.Rat).Mul(exactly(amounts[off]), exactly(p.sign*p.copies)))
	}
	sources.capacity = drift.Neg(drift)
	return sources, ok
}

// fluidLaw is the law of a fluid queue, which is both its backlog and its workload.
type fluidLaw interface {
	Backlog
	Workload
}

// closedFormOf returns the law of a stable fluid by the closed form. If that is not the solver to take,
// it returns neither a law nor an error.
func closedFormOf(ctx context.Context, parts []part) (fluidLaw, error) {
	choice := choiceOf(ctx)
	sources, ok := equalSourcesOf(parts)
	switch {
	case !ok && choice == ClosedForm:
		return nil, errNotEqualSources
	case !ok, choice == Generic, choice == Fastest && sources.count < fewestForClosedForm:
		return nil, nil
	case new(big.Rat).Mul(exactly(sources.count), sources.peak).Cmp(sources.capacity) <= 0:
		return &ladderLaw{}, nil // the queue never rises
	case sources.count > mostForClosedForm:
		return nil, errTooManySources
	}
	scaled, inRange := sources.scaled()
	switch {
	case inRange:
		return scaled.law(ctx)
	case choice == Fastest && sources.count < joint.MaxStates:
		return nil, nil
	}
	return nil, errSourceScales
}

// SourcesNoise returns the relative error that the closed form may add to a measure of a valid queue, and 0 where
// it is not taken. Each weight is a product of a few rounded factors for each source, and is kept as a logarithm.
func SourcesNoise(arrivals, service *theory.Process) float64 {
	sources, ok := equalSourcesOf(partsOf(arrivals, service))
	if !ok || sources.count < fewestForClosedForm || sources.count > mostForClosedForm {
		return 0
	}
	return (8*sources.count + 1024) * rounded.Eps
}
