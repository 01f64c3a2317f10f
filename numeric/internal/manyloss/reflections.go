package manyloss

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// end holds the modes of one end of the buffer, with their weights after they have decayed across it.
type end struct {
	// slowest is the rate of the end's slowest mode, which the lists leave out.
	slowest        float64
	rates, weights []float64
}

// endOf leaves out the modes whose weights underflow, which at a large buffer are most.
func endOf(modes []mode, logWeights []float64) end {
	e := end{slowest: modes[0].rate}
	for i := 1; i < len(modes); i++ {
		weight := math.Exp(logWeights[i])
		if weight > 1e-280 {
			e.rates = append(e.rates, modes[i].rate)
			e.weights = append(e.weights, weight)
		}
	}
	return e
}

// logReturns returns the logarithm of the sum over all chains of reflections from the constant mode back to it.
//
// Near load 1 the constant mode and the slowest one of the top reflect almost wholly into each other, and a series
// would crawl. So only the chains through the other modes are summed as series, and those two are solved for.
func (s spectrum) logReturns(ctx context.Context, buffer float64) (float64, error) {
	theta := s.top[0].rate
	logTop, logBottom := decayed(s.top, buffer), decayed(s.bottom, buffer)
	// Only products of a weight from each end count, so the top's are scaled to at most 1.
	greatest := slices.Max(logTop)
	floats.AddConst(-greatest, logTop)
	floats.AddConst(greatest-theta*buffer, logBottom)
	top, bottom := endOf(s.top, logTop), endOf(s.bottom, logBottom)
	bottomLoop, detour, err := chains(ctx, bottom, top)
	if err != nil {
		return 0, err
	}
	topLoop, _, err := chains(ctx, top, bottom)
	if err != nil {
		return 0, err
	}
	// The chains from the constant mode to itself add up to p, and those from the top's slowest to itself to r.
	// Between the two, the direct reflection is d and the others add up to q. The whole sum is then
	// (p·(1 - r) + (d + q)²) / ((1 - p)·(1 - r) - (d + q)²), and the constant mode's weight divides the numerator.
	a, b := math.Exp(logBottom[0]/2), math.Exp(logTop[0]/2)
	p, r, q := a*a*bottomLoop, b*b*topLoop, a*b*detour
	logDirect := s.logSlowReflection() - theta*buffer/2
	crossing := b/theta + b*detour
	numerator := bottomLoop*(1-r) + crossing*crossing
	denominator := -math.Expm1(2*logDirect) - p - r + p*r - q*(2*math.Exp(logDirect)+q)
	if !(numerator > 0 && denominator > 0) {
		return 0, ErrScales
	}
	return logBottom[0] + math.Log(numerator) - math.Log(denominator), nil
}

// decayed returns the logarithms of the modes' weights across a buffer, but for the decay of the slowest.
func decayed(modes []mode, buffer float64) []float64 {
	logs := make([]float64, len(modes))
	for i, m := range modes {
		logs[i] = m.logWeight - m.above(modes[0])*buffer
	}
	return logs
}

// logSlowReflection returns the logarithm of the reflection between the two slowest modes.
// It is near 0 at a load near 1, where the weights would give it too few digits.
func (s spectrum) logSlowReflection() float64 {
	slowest := s.top[0]
	terms := []float64{-slowest.logSpan}
	for _, m := range s.top[1:] {
		terms = append(terms, math.Log1p(slowest.rate/m.above(slowest)))
	}
	for _, m := range s.bottom[1:] {
		terms = append(terms, math.Log1p(slowest.rate/m.rate))
	}
	return floats.SumCompensated(terms) / 2
}

// chains sums the chains of reflections that leave the slowest mode of home and pass through the faster modes alone.
// Those in loop come back to it, and those in detour end at the slowest mode of away. Neither has the factors of
// the modes at which a chain starts and stops.
//
// The series is f + K·f + K²·f + ... for a positive K. Once a term is below ε·f in each entry, all that is left is
// below ε times the sum.
func chains(ctx context.Context, home, away end) (loop, detour float64, err error) {
	const (
		epsilon   = 1e-14
		maxRounds = 200
	)
	first := make([]float64, len(away.rates))
	for j, rate := range away.rates {
		first[j] = 1 / (home.slowest + rate)
	}
	term := first
	for range maxRounds {
		if err := ctx.Err(); err != nil {
			return 0, 0, err
		}
		back := away.reflect(term, home.rates)
		loop += away.reflect(term, []float64{home.slowest})[0]
		detour += home.reflect(back, []float64{away.slowest})[0]
		term = home.reflect(back, away.rates)
		if slices.EqualFunc(term, first, func(t, f float64) bool { return t <= epsilon*f }) {
			return loop, detour, nil
		}
	}
	return 0, 0, ErrScales
}

// reflect returns what amounts of this end's modes give to the opposite modes of the given rates.
func (e end) reflect(amounts, rates []float64) []float64 {
	weighted := floats.MulTo(make([]float64, len(amounts)), amounts, e.weights)
	reflected := make([]float64, len(rates))
	for i, rate := range rates {
		sum := 0.0
		for j, own := range e.rates {
			sum += weighted[j] / (own + rate)
		}
		reflected[i] = sum
	}
	return reflected
}
