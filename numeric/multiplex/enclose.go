package multiplex

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// mostSlotWork limits the slots that are each ruled out in balls, times the cube of the number of states.
const mostSlotWork = 8000

var errNotConvex = fmt.Errorf("%w: the search over t is not convex here, so ball arithmetic "+
	"can neither certify digits nor restore those that float64 loses", theory.ErrUnsupported)

// Enclose encloses the decay rate of a valid link, where the least value over t can be proved:
//
//   - at b = 0, where the shortest time is the best;
//   - for independent increments, and for fractional Brownian input, where f has one dip;
//   - for a slotted chain whose times up to the last that can win are few enough to be tried one by one.
//
// Any other link is an ErrUnsupported.
func (l Link) Enclose(ctx context.Context, p ball.Prec) (ball.Ball, error) {
	inSlots, err := l.InSlots()
	if err != nil {
		return ball.Ball{}, err
	}
	if err := certified.CheckStable(theory.ConstantRate(l.Capacity), l.Source); err != nil {
		return ball.Ball{}, err
	}
	hurst, variance := l.selfSimilar(p)
	switch {
	case l.B == 0 && !inSlots:
		return l.encloseBufferless(ctx, p)
	case l.B > 0 && (l.isIID() || l.hasOnlyFlows() && !inSlots) && l.neverExceedsCapacity():
		return ball.Inf, nil
	case l.isIID():
		return l.encloseIID(ctx, p)
	case inSlots:
		return l.encloseSlots(ctx, p)
	case hurst > 0:
		return l.encloseSelfSimilar(p, hurst, variance), nil
	case l.isLevy():
		theta, err := l.exponent(ctx, p)
		return p.Mul(ball.Float(l.B), theta), err
	}
	return ball.Ball{}, errNotConvex
}

func (l Link) isIID() bool {
	return !slices.ContainsFunc(l.parts(), func(p part) bool {
		return p.Kind.Timing() != theory.IID && p.Kind.Timing() != theory.Steady
	})
}

// isLevy reports whether the source has independent increments in real time. Then f(t) = t·Λ*(capacity + b/t),
// whose least value is b·θ*.
func (l Link) isLevy() bool {
	return !slices.ContainsFunc(l.parts(), func(p part) bool {
		switch jobs := jobsOf(p).(type) {
		case theory.ByMarkedMoves:
			return len(jobs.Marked) > 1
		case theory.ByGaps:
			return jobs.Gap.Kind != theory.Exponential || jobs.Gap.Count() > 1
		}
		return !isSteady(p) && hurstOf(p) != 0.5
	})
}

func (l Link) exponent(ctx context.Context, p ball.Prec) (ball.Ball, error) {
	return certified.Exponent(l.Source, theory.ConstantRate(l.Capacity))(ctx, p)
}

func (l Link) neverExceedsCapacity() bool {
	peak := law.Edge(l.Source, law.Top)
	return peak != nil && peak.Cmp(new(big.Rat).SetFloat64(l.Capacity)) <= 0
}

// compareTop returns the sign of b + capacity·t - peak·t, exactly. It is -1 for a source without a peak.
func (l Link) compareTop(t *big.Rat) int {
	peak := law.Edge(l.Source, law.Top)
	if peak == nil {
		return -1
	}
	gain := new(big.Rat).Sub(peak, new(big.Rat).SetFloat64(l.Capacity))
	return new(big.Rat).SetFloat64(l.B).Cmp(gain.Mul(gain, t))
}

// hurstOf returns the Hurst parameter of fractional Brownian input, and 0 for any other part.
func hurstOf(p part) float64 {
	if p.Kind != theory.FBM {
		return 0
	}
	return p.Hurst
}

// selfSimilar returns the Hurst parameter and the variance of a source that is fractional Brownian, or else 0.
func (l Link) selfSimilar(p ball.Prec) (hurst float64, variance ball.Ball) {
	variance = ball.Zero
	for _, one := range l.parts() {
		if isSteady(one) {
			continue
		}
		own := hurstOf(one)
		if own == 0 || hurst != 0 && own != hurst {
			return 0, ball.Zero
		}
		hurst = own
		variance = p.Add(variance, p.Mul(ball.Float(one.copies), ball.Float(one.Variance)))
	}
	return hurst, variance
}

// encloseSelfSimilar evaluates f(t) = (b + spare·t)²/(2·variance·t^2H) at the one t where its slope is 0.
func (l Link) encloseSelfSimilar(p ball.Prec, hurst float64, variance ball.Ball) ball.Ball {
	h, b := ball.Float(hurst), ball.Float(l.B)
	spare := p.Sub(ball.Float(l.Capacity), law.EncloseMean(p, l.Source))
	t := p.Div(p.Mul(h, b), p.Mul(p.Sub(ball.One, h), spare))
	rise := p.Add(b, p.Mul(spare, t))
	return p.Div(p.Mul(rise, rise), p.Mul(variance, p.Pow(t, h.Scaled(1))).Scaled(1))
}

// gain encloses θ·(b + capacity·t) - Λ_t(θ), which is a lower bound on f(t) for every θ >= 0.
func (l Link) gain(p ball.Prec, theta, t ball.Ball) (ball.Ball, error) {
	cgf, err := law.EncloseOver(p, l.Source, theta, t)
	if err != nil {
		return ball.Whole, err
	}
	level := p.Add(ball.Float(l.B), p.Mul(ball.Float(l.Capacity), t))
	return p.Sub(p.Mul(theta, level), cgf), nil
}

// encloseAt encloses f(t), for a level below the top of A(0, t].
func (l Link) encloseAt(ctx context.Context, p ball.Prec, t ball.Ball, guess float64) (ball.Ball, error) {
	if _, err := l.gain(p, ball.Float(guess), t); err != nil {
		return ball.Ball{}, err
	}
	value, _, err := p.Peak(ctx, func(theta ball.Ball) ball.Ball {
		gain, _ := l.gain(p, theta, t) // after an error it is Whole, which claims nothing
		return gain
	}, guess)
	return value, err
}

// encloseIID uses that f is convex. Over real t it is least at b/(Λ'(θ*) - capacity), where it is b·θ*,
// so the best slot is next to that time.
func (l Link) encloseIID(ctx context.Context, p ball.Prec) (ball.Ball, error) {
	if l.B == 0 {
		return certified.Rate(l.Source, l.Capacity)(ctx, p)
	}
	theta, err := l.exponent(ctx, p)
	if err != nil || !theta.Bounded() {
		return ball.Whole, err
	}
	drift := p.Sub(l.encloseSlope(p, theta), ball.Float(l.Capacity))
	time := p.Div(ball.Float(l.B), drift)
	if !drift.Positive() || !time.Bounded() {
		return ball.Whole, nil
	}
	first, last := ball.Max(ball.One, ball.Point(time.Low()).Floor()), ball.Point(time.High()).Ceil()
	if !p.Sub(last, first).Below(ball.Float(4)) || !p.Add(last, ball.One).IsPoint() {
		above, err := l.encloseSlot(ctx, p, last, theta.Float64())
		return ball.Hull(p.Mul(ball.Float(l.B), theta), above), err
	}
	least := ball.Inf
	for t := first; t.AtMost(last); t = p.Add(t, ball.One) {
		value, err := l.encloseSlot(ctx, p, t, theta.Float64())
		if err != nil {
			return ball.Ball{}, err
		}
		least = ball.Min(least, value)
	}
	return least, nil
}

// encloseSlope encloses Λ' on a ball, between the chords on its two sides.
func (l Link) encloseSlope(p ball.Prec, theta ball.Ball) ball.Ball {
	step := ball.Point(theta.High()).Scaled(-int(p) / 2)
	chord := func(from, to ball.Ball) ball.Ball {
		return p.Div(p.Sub(law.EncloseCGF(p, l.Source, to), law.EncloseCGF(p, l.Source, from)), p.Sub(to, from))
	}
	low, high := ball.Point(theta.Low()), ball.Point(theta.High())
	return ball.Hull(chord(p.Sub(low, step), low), chord(high, p.Add(high, step)))
}

// encloseSlot encloses f at a whole t, for i.i.d. amounts.
func (l Link) encloseSlot(ctx context.Context, p ball.Prec, t ball.Ball, guess float64) (ball.Ball, error) {
	slots, _ := t.Low().Rat(nil)
	switch l.compareTop(slots) {
	case 1:
		return ball.Inf, nil
	case 0:
		return p.Mul(t, law.EdgeCost(p, l.Source, law.Top)), nil
	}
	return l.encloseAt(ctx, p, t, guess)
}

// encloseSlots encloses f at the slot that float64 finds best, and rules out each other slot up to the last that
// can win, by its gain at one θ.
func (l Link) encloseSlots(ctx context.Context, p ball.Prec) (ball.Ball, error) {
	s := newSearch(ctx, l, true)
	found, err := s.run()
	if err != nil {
		return ball.Ball{}, err
	}
	slotWork := 0.0
	for _, one := range l.parts() {
		slotWork += math.Pow(max(one.States(), 2), 3)
	}
	mostSlots := max(1, math.Floor(mostSlotWork/slotWork))
	if math.IsInf(found.Theta, 1) {
		return ball.Ball{}, fmt.Errorf("%w; the level is at or above the most that the source can send", errNotConvex)
	}
	errTooMany := fmt.Errorf("%w; more than %.0f slots would have to be ruled out", errNotConvex, mostSlots)
	if found.Time > mostSlots {
		return ball.Ball{}, errTooMany
	}
	least, err := l.encloseAt(ctx, p, ball.Float(found.Time), found.Theta)
	if err != nil || l.B == 0 || !least.Bounded() {
		return least, err
	}
	for t := 1.0; t <= mostSlots; t++ {
		x := s.cost(t, l.B, l.Capacity, 0)
		if t != found.Time && !l.surelyCosts(p, x, least) {
			if x.excess >= 0 {
				return ball.Ball{}, errNotConvex
			}
			rival, err := l.encloseAt(ctx, p, ball.Float(t), x.theta)
			if err != nil {
				return ball.Ball{}, err
			}
			least = ball.Min(least, rival)
		}
		bufferless := Link{Source: l.Source, Capacity: l.Capacity}
		if bufferless.surelyCosts(p, s.cost(t, 0, l.Capacity, 0), least) {
			return least, s.err
		}
		if s.err != nil {
			return ball.Ball{}, s.err
		}
	}
	return ball.Ball{}, errTooMany
}

// surelyCosts reports whether f is certainly no less than bound at the time of a sample, which supplies the θ.
func (l Link) surelyCosts(p ball.Prec, x sample, bound ball.Ball) bool {
	if x.value < bound.Float64() {
		return false
	}
	if x.excess > 0 {
		x.theta = 2 * bound.Float64() / x.excess // the gain is at least θ·excess
	}
	gain, err := l.gain(min(p, 128), ball.Float(x.theta), ball.Float(x.t))
	return err == nil && bound.AtMost(gain)
}
