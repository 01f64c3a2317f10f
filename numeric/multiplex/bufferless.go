package multiplex

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// At b = 0 in real time, the rate is the limit of f as t falls to 0: the Chernoff rate of the flow at one instant.

// The largest fluids whose flow at one instant is written out, in float64 and in balls.
const (
	mostInstantStates         = 2000
	mostEnclosedInstantStates = 32
)

// isFlow reports whether a part has a rate of flow at each instant.
func isFlow(p part) bool {
	_, isChain := law.Of(p.Process).(law.Modulated)
	return isChain || p.Kind == theory.MMInf || isSteady(p)
}

func isSteady(p part) bool {
	return p.Kind.Timing() == theory.Steady || p.Kind.Timing() == theory.Motion && p.Variance == 0
}

func (l Link) hasOnlyFlows() bool {
	return !slices.ContainsFunc(l.parts(), func(p part) bool { return !isFlow(p) })
}

// hasJumps reports whether some part outruns any capacity at no cost, over a time that is short enough.
func (l Link) hasJumps() bool {
	return slices.ContainsFunc(l.parts(), func(p part) bool {
		_, high := p.Support()
		return !isFlow(p) && (math.IsInf(high, 1) || p.Kind.Timing() == theory.Jobs && high > 0)
	})
}

// instant returns the flow at one instant of a source without jumps, as an i.i.d. amount.
func (l Link) instant() (*theory.Process, error) {
	sum := &theory.Process{Kind: theory.Sum}
	for _, p := range l.parts() {
		flow := theory.ConstantRate(p.MeanRate())
		fluid, isChain := law.Of(p.Process).(law.Modulated)
		switch {
		case p.States() > mostInstantStates || p.copies > 1<<53:
			return nil, fmt.Errorf("%w: at b = 0 the limits are %d states and 2^53 copies",
				theory.ErrUnsupported, mostInstantStates)
		case isChain:
			flow = &theory.Process{Kind: theory.Discrete, Values: p.Amounts(), Probs: fluid.Chain().Stationary}
		case p.Kind == theory.MMInf:
			flow = &theory.Process{Kind: theory.Compound, Rate: p.Lambda / p.Mu, Jump: theory.ConstantRate(p.Alpha)}
		case p.Kind.Timing() == theory.Jobs:
			flow = theory.ConstantRate(0)
		}
		flow.Copies = int(p.copies)
		sum.Of = append(sum.Of, flow)
	}
	return sum, nil
}

func (l Link) bufferless(ctx context.Context) (Saddle, error) {
	found := Saddle{Theta: math.Inf(1)}
	if l.hasJumps() {
		return found, nil
	}
	flow, err := l.instant()
	if err != nil || flow.MeanRate() > l.Capacity && !l.hasOnlyFlows() {
		return found, err // only jobs of negative size made it stable, and none comes at once
	}
	found.Decay = cumulant.Of(flow).Rate(l.Capacity)
	if math.IsNaN(found.Decay.X) { // the capacity is at the peak, or next to it
		peak, err := certified.Rate(flow, l.Capacity).Refine(ctx, ball.FloatBits)
		if err != nil {
			return found, err
		}
		found.Decay = rounded.Doubtful(peak.Float64())
	}
	if math.IsInf(found.Decay.X, 1) {
		found.Time = math.Inf(1)
	}
	return found, nil
}

// encloseBufferless encloses the Chernoff rate of a sum of flows.
func (l Link) encloseBufferless(ctx context.Context, p ball.Prec) (ball.Ball, error) {
	if l.hasJumps() {
		return ball.Zero, nil
	}
	isLarge := func(one part) bool { return one.States() > mostEnclosedInstantStates }
	if !l.hasOnlyFlows() || slices.ContainsFunc(l.parts(), isLarge) {
		return ball.Ball{}, fmt.Errorf("%w: at b = 0, certified digits are for fluids of up to %d states",
			theory.ErrUnsupported, mostEnclosedInstantStates)
	}
	var flows []enclosedFlow
	for _, one := range l.parts() {
		flows = append(flows, enclosedFlow{one, encloseShares(p, one)})
	}
	addUp := func(term func(enclosedFlow) ball.Ball) ball.Ball {
		total := ball.Zero
		for _, flow := range flows {
			total = p.Add(total, p.Mul(ball.Float(flow.copies), term(flow)))
		}
		return total
	}
	switch l.compareTop(big.NewRat(1, 1)) {
	case 1:
		return ball.Inf, nil
	case 0:
		return addUp(func(flow enclosedFlow) ball.Ball { return flow.peakCost(p) }), nil
	}
	instant, err := l.instant()
	if err != nil {
		return ball.Ball{}, err
	}
	guess, _ := cumulant.Of(instant).Tilt(l.Capacity) // any guess will do
	value, _, err := p.Peak(ctx, func(theta ball.Ball) ball.Ball {
		cgf := addUp(func(flow enclosedFlow) ball.Ball { return flow.cgf(p, theta) })
		return p.Sub(p.Mul(theta, ball.Float(l.Capacity)), cgf)
	}, guess.X)
	return value, err
}

// enclosedFlow is a flow with the stationary chance of each of its Amounts.
type enclosedFlow struct {
	part
	shares []ball.Ball
}

// encloseShares finds the chance of a state as the mean of the fluid that flows at rate 1 there alone.
func encloseShares(p ball.Prec, flow part) []ball.Ball {
	fluid, isChain := law.Of(flow.Process).(law.Modulated)
	if !isChain {
		return []ball.Ball{ball.One}
	}
	moves := fluid.Chain().Moves
	shares := make([]ball.Ball, len(moves))
	for state := range moves {
		indicator := &theory.Process{Kind: theory.Fluid, Generator: moves, Rates: make([]float64, len(moves))}
		indicator.Rates[state] = 1
		shares[state] = law.EncloseMean(p, indicator)
	}
	return shares
}

// cgf encloses log E[exp(θ·rate)]. The number of M/M/∞ calls is Poisson.
func (f enclosedFlow) cgf(p ball.Prec, theta ball.Ball) ball.Ball {
	if f.Kind == theory.MMInf {
		calls := p.Div(ball.Float(f.Lambda), ball.Float(f.Mu))
		return p.Mul(calls, p.Expm1(p.Mul(theta, ball.Float(f.Alpha))))
	}
	rates := f.Amounts()
	peak := ball.Float(slices.Max(rates))
	mean := ball.Zero
	for state, rate := range rates {
		tilt := p.Exp(p.Mul(theta, p.Sub(ball.Float(rate), peak)))
		mean = p.Add(mean, p.Mul(f.shares[state], tilt))
	}
	return p.Add(p.Mul(theta, peak), p.Log(mean))
}

// peakCost encloses -log P(rate = peak).
func (f enclosedFlow) peakCost(p ball.Prec) ball.Ball {
	rates := f.Amounts()
	peak := slices.Max(rates)
	if peak == slices.Min(rates) {
		return ball.Zero
	}
	chance := ball.Zero
	for state, rate := range rates {
		if rate == peak {
			chance = p.Add(chance, f.shares[state])
		}
	}
	return p.Log(chance).Neg()
}
