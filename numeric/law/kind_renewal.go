package law

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

// renewal has Λ(θ) = K(Λ_size(θ)). K(s), the cgf of the number of jobs, is the y with Λ_gap(-y) + s = 0.
//
// As s falls, K(s) tends to minus the gap's pole. If a gap can be 0, jobs come in batches
// of a geometric size, and K is infinite from s = -log P(gap = 0) on.
type renewal struct{ *theory.Process }

func init() { builtIn(theory.Renewal, func(p *theory.Process) Law { return renewal{p} }) }

// countPole returns the s from which on K(s) is infinite, or +Inf.
func (r renewal) countPole() float64 {
	logChance := logChanceOfZero(64, r.Gap, Bottom)
	if !logChance.Bounded() {
		return math.Inf(1)
	}
	return -logChance.Float64()
}

func (r renewal) Pole() float64 { return r.poleGiven(r.countPole()) }

// poleGiven returns the θ at which Λ_size reaches the pole of K, or else its own.
func (r renewal) poleGiven(countPole float64) float64 {
	_, greatest := r.Jump.Support()
	if math.IsInf(countPole, 1) || greatest <= 0 {
		return Pole(r.Jump)
	}
	size := TotalOf(r.Jump)
	pole, err := solve.Crossing(func(theta float64) solve.Point {
		p := size.At(theta)
		p.Value -= countPole
		return p
	}, min(size.Theta, countPole/size.MeanSize))
	if err != nil {
		return Pole(r.Jump)
	}
	return min(pole.X, Pole(r.Jump))
}

func (r renewal) Cumulant(float64) Cumulant {
	size, count := TotalOf(r.Jump), r.count()
	// The last bits of a root depend on the CPU, and generated cases must not.
	fraction, exponent := math.Frexp(r.poleGiven(count.pole))
	pole := math.Ldexp(math.Round(fraction*0x1p40), exponent-40)
	edgeSize := 0.0
	low, high := oneCopy(r.Process).Support()
	for _, edge := range []float64{low, high} {
		if rounded.Finite(edge) {
			edgeSize = max(edgeSize, math.Abs(edge))
		}
	}
	return Cumulant{
		Curve:    &jobsCurve{size: size, count: count},
		Theta:    min(size.Theta, count.gap.Theta*count.gap.Mean/size.MeanSize, pole/2),
		MeanSize: size.MeanSize / count.gap.Mean,
		EdgeSize: edgeSize,
		Extreme:  size.Extreme || count.gap.Extreme,
	}
}

func (r renewal) count() *renewalCount {
	return &renewalCount{gap: TotalOf(r.Gap), pole: r.countPole(), gapPole: Pole(r.Gap)}
}

func (r renewal) EncloseCGF(p ball.Prec, theta ball.Ball) ball.Ball {
	return r.encloseCount(p, EncloseCGF(p, r.Jump, theta))
}

// encloseCount encloses K(s), which rises with s. The tilt s may be infinite.
func (r renewal) encloseCount(p ball.Prec, s ball.Ball) ball.Ball {
	shortest, longest := Edge(r.Gap, Bottom), Edge(r.Gap, Top)
	pole := logChanceOfZero(p, r.Gap, Bottom).Neg()
	switch {
	case s.IsZero():
		return s
	case s.Positive() && pole.AtMost(s):
		return ball.Inf
	case longest != nil && longest.Cmp(shortest) == 0:
		return p.Div(s, p.Rat(longest))
	case s.IsInf():
		return r.encloseGapPole(p).Neg()
	case !s.Bounded() || !s.Below(pole):
		return ball.Whole
	case s.Contains(ball.Zero):
		return ball.Hull(r.encloseCount(p, ball.Point(s.Low())), r.encloseCount(p, ball.Point(s.High())))
	}
	// The search is for |K(s)|, whose sign is that of s.
	signed := func(b ball.Ball) ball.Ball { return b }
	if s.Negative() {
		signed = ball.Ball.Neg
	}
	excess := func(size ball.Ball) ball.Ball {
		return signed(p.Add(EncloseCGF(p, r.Gap, signed(size).Neg()), s)).Neg()
	}
	return signed(encloseCrossing(p, excess, math.Abs(r.count().At(s.Float64()).Value)))
}

// encloseGapPole finds where the gap's cgf turns infinite.
func (r renewal) encloseGapPole(p ball.Prec) ball.Ball {
	if Edge(r.Gap, Top) != nil || !hasPole(r.Gap) {
		return ball.Inf
	}
	return encloseCrossing(p, func(t ball.Ball) ball.Ball {
		cgf := EncloseCGF(p, r.Gap, t)
		if cgf.Bounded() {
			return ball.One.Neg()
		}
		if cgf.IsInf() {
			return cgf
		}
		return ball.Whole
	}, Pole(r.Gap))
}

// hasPole also holds for a pole beyond the range of float64, which only extreme numbers give.
func hasPole(amount *theory.Process) bool {
	return !math.IsInf(Pole(amount), 1) || TotalOf(amount).Extreme
}

// encloseCrossing is ball's Crossing to nearly all the bits of p. Its steps are bounded, so it needs no deadline.
func encloseCrossing(p ball.Prec, f func(ball.Ball) ball.Ball, guess float64) ball.Ball {
	root, err := p.Crossing(context.Background(), f, guess, uint(p)-8)
	if err != nil {
		return ball.Whole
	}
	return root
}

func (r renewal) EncloseMean(p ball.Prec) ball.Ball {
	return p.Div(EncloseMean(p, r.Jump), EncloseMean(p, r.Gap))
}

// gapToward returns the end of the gaps that takes the rate furthest toward a side, given the end of the sizes there.
func gapToward(side Side, size *big.Rat) Side {
	if size.Sign() == int(side) {
		return Bottom
	}
	return Top
}

// Edge is the outermost size over the shortest gap, or over the longest if that size points the other way.
func (r renewal) Edge(side Side) *big.Rat {
	size := Edge(r.Jump, side)
	if size == nil {
		return nil
	}
	gap := Edge(r.Gap, gapToward(side, size))
	switch {
	case gap == nil:
		return new(big.Rat)
	case gap.Sign() == 0:
		return nil
	}
	return size.Quo(size, gap)
}

// EdgeCost at 0 is the rate at which the chance decays that every job so far had the size 0.
// Any other end needs each size and each gap to be at an end of its own.
func (r renewal) EdgeCost(p ball.Prec, side Side) ball.Ball {
	if r.Edge(side).Sign() == 0 {
		return r.encloseCount(p, logChanceOfZero(p, r.Jump, side)).Neg()
	}
	gapSide := gapToward(side, Edge(r.Jump, side))
	eachJob := p.Add(EdgeCost(p, r.Jump, side), EdgeCost(p, r.Gap, gapSide))
	return p.Div(eachJob, p.Rat(Edge(r.Gap, gapSide)))
}

func (r renewal) Streams(copies float64, random *rand.Rand) ([]Stream, error) {
	meanBatch := -1 / math.Expm1(-r.countPole())
	if copies/r.Gap.MeanRate() > mostEvents || meanBatch > mostEvents {
		return nil, errBusy
	}
	return eachCopy(copies, func() (Stream, error) {
		gap, err := NewStream(r.Gap, random)
		if err != nil {
			return nil, err
		}
		size, err := NewStream(r.Jump, random)
		next := residualGap(gap, random)
		return func() (work float64) {
			for ; next < 1; next += gap() {
				work += size()
			}
			next--
			return work
		}, err
	})
}

// startingGaps is the length of the run in which a stream of jobs starts at a random time.
const startingGaps = 1024

// residualGap draws the wait for the next job, from a uniform time in a long run of gaps. Its law is off
// from the stationary one by about the gap's squared coefficient of variation over startingGaps.
func residualGap(gap Stream, random *rand.Rand) float64 {
	span, covering := 0.0, 0.0
	for i := 0; i < startingGaps || span == 0; i++ {
		length := gap()
		span += length
		if random.Float64()*span < length {
			covering = length
		}
	}
	return covering * random.Float64()
}

// renewalCount is the Curve of K(s).
type renewalCount struct {
	gap Total
	// pole is that of K, and gapPole that of the gap's cgf.
	pole, gapPole float64
}

func (c *renewalCount) At(s float64) solve.Point {
	outside, past := pastPole(1 - s/c.pole)
	switch {
	case s > 0 && past:
		return outside
	case s == 0 || c.gap.Low == c.gap.High:
		value := s / c.gap.Mean
		return solve.Point{Value: value, Slope: 1 / c.gap.Mean, Noise: 2 * eps * math.Abs(value)}
	}
	// The search is for |K(s)|, whose sign is that of s.
	sign := math.Copysign(1, s)
	size, err := solve.Crossing(func(size float64) solve.Point {
		p := c.gap.At(-sign * size)
		if math.IsInf(p.Value, 1) {
			return p
		}
		return solve.Point{Value: -sign * (p.Value + s), Slope: p.Slope, Noise: p.Noise + eps*math.Abs(s)}
	}, min(math.Abs(s)/c.gap.Mean, c.guessBound(s)))
	if err != nil || !rounded.Finite(size.X) {
		return BeyondFloat
	}
	// Float64 cannot evaluate the gap's cgf this near its pole, but the root lies between here and there.
	room := c.gapPole - size.X
	if s < 0 && math.Abs(room) < 1e-11*c.gapPole {
		size.Noise = min(size.Noise, math.Abs(room)+16*eps*c.gapPole)
	}
	return solve.Point{Value: sign * size.X, Slope: 1 / c.gap.At(-sign*size.X).Slope, Noise: size.Noise}
}

// guessBound keeps the start of a search inside the domain of the gap's cgf.
func (c *renewalCount) guessBound(s float64) float64 {
	if s > 0 {
		return math.Inf(1)
	}
	return 0.9 * c.gapPole
}
