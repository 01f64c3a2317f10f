package queue

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

const (
	// mostTerms caps the Taylor series of the backward equation.
	mostTerms = 20_000
	// The least and the greatest number of states at which an endless chain is cut.
	firstCut, lastCut = 32, 512
)

// horizon returns the horizon of a stream that starts in equilibrium.
func (s stream) horizon(amount AmountCGF) Horizon {
	rates := square(len(s.flows))
	for _, m := range s.moves {
		rates[m.from][m.to] += m.rate
	}
	shares := stationaryOf(rates)
	return func(theta, t float64) (float64, error) {
		job := 0.0
		withJob := slices.IndexFunc(s.moves, func(m move) bool { return m.size != nil })
		if withJob >= 0 { // all the jobs of one process have one law
			var err error
			job, err = amount(s.moves[withJob].size)(theta)
			if err != nil || math.IsInf(job, 1) {
				return job, err
			}
		}
		return s.backward(shares, theta, math.Exp(job), t)
	}
}

// backward solves Kolmogorov's backward equation v' = M·v for v[state] = E[exp(θ·A(0, t]) | state], and returns the
// log of the mean of v. Each job multiplies v by a weight. It sums the Taylor series of exp(t·(M + shift)), where
// the shift leaves no term negative.
func (s stream) backward(shares []float64, theta, weight, t float64) (float64, error) {
	const large, small = 0x1p300, 0x1p-900
	diagonal := floats.ScaleTo(make([]float64, len(shares)), theta, s.flows)
	for _, m := range s.moves {
		diagonal[m.from] -= m.rate
	}
	shift := -slices.Min(diagonal)
	floats.AddConst(shift, diagonal)

	term, next := slices.Repeat([]float64{1}, len(shares)), make([]float64, len(shares))
	sum := slices.Clone(term)
	logScale := -shift * t
	for k := 1.0; k < mostTerms; k++ {
		floats.MulTo(next, diagonal, term)
		for _, m := range s.moves {
			rate := m.rate
			if m.size != nil {
				rate *= weight
			}
			next[m.from] += rate * term[m.to]
		}
		hasSettled, isLarge := true, false
		step := t / k
		for state := range term {
			term[state] = step * next[state]
			sum[state] += term[state]
			hasSettled = hasSettled && term[state] <= rounded.Eps/16*sum[state]
			isLarge = isLarge || sum[state] > large
		}
		if hasSettled {
			return logScale + math.Log(floats.Dot(shares, sum)), nil
		}
		if isLarge {
			floats.Scale(1/large, term)
			floats.Scale(1/large, sum)
			logScale += math.Log(large)
			if slices.Min(sum) < small {
				return 0, declined("needs the moments of all the states within the range of float64")
			}
		}
	}
	return 0, declined("is capped at %d terms of the backward equation", mostTerms)
}

// overEndlessChain cuts a birth-death fluid at more and more states, until that changes nothing.
func overEndlessChain(d theory.BySteps) Horizon {
	return func(theta, t float64) (float64, error) {
		last := math.NaN()
		for states := firstCut; states <= lastCut; states += states / 2 {
			s, shares := truncated(d, states)
			value, err := s.backward(shares, theta, 1, t)
			if err != nil {
				return 0, err
			}
			if _, err := vouched(value, last); err == nil {
				return value, nil
			}
			last = value
		}
		return 0, declined("is capped at %d states of an endless chain", lastCut)
	}
}

// truncated returns the first states of a birth-death fluid, and their stationary law.
func truncated(d theory.BySteps, states int) (s stream, shares []float64) {
	var births, deaths []float64
	for state := range states {
		up, down, flow := d.At(state)
		s.flows = append(s.flows, flow)
		if state < states-1 {
			births = append(births, up)
			s.moves = append(s.moves, move{from: state, to: state + 1, rate: up})
		}
		if state > 0 {
			deaths = append(deaths, down)
			s.moves = append(s.moves, move{from: state, to: state - 1, rate: down})
		}
	}
	return s, chain.BirthDeathStationary(births, deaths)
}
