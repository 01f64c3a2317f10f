package tail

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/ldverify/ldverify/numeric/internal/joint"
	"github.com/ldverify/ldverify/numeric/internal/manyloss"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

// fewestForLossByModes is the number of equal sources from which chainLoss, whose time is cubic in it, is slow.
const fewestForLossByModes = 64

// fluidLoss takes many equal on-off sources by their modes, and any other fluid by its chain.
func fluidLoss(ctx context.Context, parts []part, buffer, theta float64) (Chance, error) {
	choice := choiceOf(ctx)
	sources, ok := equalSourcesOf(parts)
	switch {
	case !ok && choice == ClosedForm:
		return Chance{}, errNotEqualSources
	case !ok, choice == Generic, choice == Fastest && sources.count < fewestForLossByModes:
		return chainLoss(ctx, parts, buffer, theta)
	}
	input, _ := meanRates(parts)
	chance, err := sources.loss(ctx, buffer, input)
	if errors.Is(err, manyloss.ErrScales) && choice == Fastest && sources.count < joint.MaxStates {
		return chainLoss(ctx, parts, buffer, theta)
	}
	return chance, err
}

// loss returns the share that is lost of a mean input.
func (s equalSources) loss(ctx context.Context, buffer, input float64) (Chance, error) {
	allOn := new(big.Rat).Mul(exactly(s.count), s.peak)
	switch {
	case allOn.Cmp(s.capacity) <= 0:
		return Chance{Log: math.Inf(-1)}, nil
	case s.peak.Sign() == 0:
		return shareOfInput(manyloss.LogOf(allOn.Sub(allOn, s.capacity)), input), nil
	}
	pace := new(big.Rat).Add(exactly(s.turnOn), exactly(s.turnOff))
	link := manyloss.Link{
		Sources:  int(min(s.count, manyloss.MaxSources+1)),
		On:       new(big.Rat).Quo(exactly(s.turnOn), pace),
		Capacity: new(big.Rat).Quo(s.capacity, s.peak),
	}
	height := new(big.Rat).Mul(exactly(buffer), pace)
	inLinkUnits, _ := height.Quo(height, s.peak).Float64()
	logLost, err := link.LogLoss(ctx, inLinkUnits)
	if err != nil {
		return Chance{}, err
	}
	return shareOfInput(logLost+manyloss.LogOf(s.peak), input), nil
}

// shareOfInput divides a rate of loss above 0 by the mean input. Only negative amounts take the share past 1.
func shareOfInput(logLost, input float64) Chance {
	const rounding = 1e-10
	log := logLost - manyloss.LogOf(exactly(input))
	switch {
	case math.IsInf(log, -1):
		return chanceOf(0)
	case log > 0 && log < rounding:
		return chanceOf(1)
	}
	return chanceFromLog(log)
}

// LossNoise returns the relative error that the modes may add to the loss of a valid queue, and 0 where they are not
// taken. A mode's weight is kept as a logarithm, with a term for each source that grows with the odds of being on.
func LossNoise(arrivals, service *theory.Process) float64 {
	sources, ok := equalSourcesOf(partsOf(arrivals, service))
	if !ok || sources.count < fewestForLossByModes || sources.count > manyloss.MaxSources {
		return 0
	}
	logOdds := math.Abs(rounded.Log(sources.turnOn) - rounded.Log(sources.turnOff))
	return sources.count * (64 + 4*logOdds) * rounded.Eps
}
