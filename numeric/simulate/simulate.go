// Package simulate draws the amounts that a process yields, slot by slot. It is not a stable interface.
package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ldverify/ldverify/numeric/witness"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// mostEvents bounds the copies, jumps or switches that one part draws in a slot.
const mostEvents = 100

var errBusy = fmt.Errorf("%w: the process has more than %d events a slot to draw, or is M/M/∞", theory.ErrUnsupported, mostEvents)

// Stream yields the amount of the next slot. A fluid yields what flows in one unit of time.
type Stream func() float64

// New returns the stream of a valid process, from its stationary state.
func New(p *theory.Process, random *rand.Rand) (stream Stream, err error) {
	var parts []Stream
	p.Leaves(func(leaf *theory.Process, copies float64) {
		if part := pooled(leaf, copies, random); part != nil {
			parts = append(parts, part)
			return
		}
		for k := 0.0; k < copies && err == nil; k++ {
			var part Stream
			part, err = single(leaf, copies, random)
			parts = append(parts, part)
		}
	})
	if len(parts) == 1 {
		return parts[0], err
	}
	return func() (total float64) {
		for _, part := range parts {
			total += part()
		}
		return total
	}, err
}

// pooled returns the stream of a kind whose copies add up to one draw, or nil.
func pooled(p *theory.Process, copies float64, random *rand.Rand) Stream {
	if amounts := p.Amounts(); len(amounts) == 1 {
		return func() float64 { return copies * amounts[0] }
	}
	switch p.Kind {
	case theory.Bernoulli:
		count := distuv.Binomial{N: copies, P: p.P, Src: random}
		return func() float64 { return p.Size * count.Rand() }
	case theory.Poisson:
		return distuv.Poisson{Lambda: copies * p.Rate, Src: random}.Rand
	case theory.Exponential:
		return distuv.Gamma{Alpha: copies, Beta: 1 / p.Mean, Src: random}.Rand
	case theory.Gamma:
		return distuv.Gamma{Alpha: copies * p.Shape, Beta: 1 / p.Scale, Src: random}.Rand
	case theory.Gaussian:
		return distuv.Normal{Mu: copies * p.Mean, Sigma: math.Sqrt(copies * p.Variance), Src: random}.Rand
	}
	return nil
}

func single(p *theory.Process, copies float64, random *rand.Rand) (Stream, error) {
	switch {
	case copies > mostEvents || p.Kind == theory.MMInf || p.Kind == theory.Compound && copies*p.Rate > mostEvents:
		return nil, errBusy
	case p.Kind == theory.Discrete:
		return func() float64 { return p.Values[pick(random, p.Probs, 1)] }, nil
	case p.Kind == theory.Markov:
		next := States(p.Transitions, random)
		return func() float64 { return p.Rates[next()] }, nil
	case p.Kind == theory.Compound:
		jump, err := New(p.Jump, random)
		count := distuv.Poisson{Lambda: p.Rate, Src: random}
		return func() (total float64) {
			for range int(count.Rand()) {
				total += jump()
			}
			return total
		}, err
	}
	one := *p
	one.Copies = 1
	fluid, err := witness.Merged(&one)
	if err != nil {
		return nil, err
	}
	for i, row := range fluid.Generator {
		if -row[i]*copies > mostEvents {
			return nil, errBusy
		}
	}
	state := pick(random, chain.Stationary(fluid.Generator), 1)
	return func() (total float64) {
		for left := 1.0; ; {
			leaving := math.Abs(fluid.Generator[state][state])
			stay := min(left, random.ExpFloat64()/leaving)
			if total, left = total+stay*fluid.Rates[state], left-stay; left == 0 {
				return total
			}
			state = pick(random, fluid.Generator[state], leaving)
		}
	}, nil
}

// States returns the walk of an irreducible chain, from its stationary state.
func States(transitions [][]float64, random *rand.Rand) func() int {
	state := pick(random, chain.Stationary(transitions), 1)
	return func() int {
		state = pick(random, transitions[state], 1)
		return state
	}
}

// pick draws an index in proportion to the positive weights, which add up to total.
func pick(random *rand.Rand, weights []float64, total float64) (chosen int) {
	left := total * random.Float64()
	for i, weight := range weights {
		if weight > 0 && left >= 0 {
			chosen, left = i, left-weight
		}
	}
	return chosen
}
