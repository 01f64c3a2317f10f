package theory

import (
	"math"
	"slices"

	"github.com/ldverify/ldverify/theory/chain"
)

// Modulated is a chain that moves by Transitions in each slot, and yields a draw of Of[j] in state j.
const Modulated Kind = "modulated"

func init() {
	builtIn(Record{
		Kind:    Modulated,
		Meaning: "a discrete-time chain that yields a draw of the i.i.d. process of[j] in state j",
		Timing:  Slotted,
		Members: []Member{
			matrixMember(Field{Name: "transitions", Range: NonNegative}, ProbabilityUnit,
				func(p *Process) *[][]float64 { return &p.Transitions }),
			partsMember(Field{Name: "of"}, AmountUnit, func(p *Process) *[]*Process { return &p.Of }),
		},

		Example: &Process{
			Kind:        Modulated,
			Transitions: [][]float64{{0.75, 0.25}, {0.5, 0.5}},
			Of:          []*Process{{Kind: Bernoulli, P: 0.5, Size: 1}, {Kind: Poisson, Rate: 3}},
		},
		Check:      checkModulated,
		States:     func(p *Process) float64 { return float64(len(p.Of)) },
		Mean:       func(p *Process) float64 { return markovMean(chainOf(p, (*Process).MeanRate)) },
		Support:    modulatedSupport,
		Amounts:    noFiniteList,
		Definition: func(p *Process) Definition { return ByModulation{Moves: p.Transitions, Of: p.Of} },
	})
}

// chainOf returns the Markov process that yields, in each state, one number about that state's draw.
func chainOf(p *Process, number func(*Process) float64) *Process {
	rates := make([]float64, len(p.Of))
	for j, part := range p.Of {
		rates[j] = number(part)
	}
	return &Process{Kind: Markov, Transitions: p.Transitions, Rates: rates}
}

func checkModulated(p *Process, path string) error {
	if len(p.Of) != len(p.Transitions) {
		return invalidf("%s.of has length %d, but the chain has %d states", path, len(p.Of), len(p.Transitions))
	}
	for j, part := range p.Of {
		if !part.IsIID() {
			return invalidf("%s must be a number or an i.i.d. process", indexed(within(path, "of"), j))
		}
	}
	return checkMarkov(&Process{Transitions: p.Transitions, Rates: make([]float64, len(p.Of))}, path)
}

// modulatedSupport follows the best cycle, on which each draw is at its own end.
func modulatedSupport(p *Process) (low, high float64) {
	lows, highs := make([]float64, len(p.Of)), make([]float64, len(p.Of))
	for j, part := range p.Of {
		lows[j], highs[j] = part.Support()
	}
	low, high = slices.Min(lows), slices.Max(highs)
	if !math.IsInf(low, 0) {
		low, _ = chain.CycleMeans(p.Transitions, lows)
	}
	if !math.IsInf(high, 0) {
		_, high = chain.CycleMeans(p.Transitions, highs)
	}
	return low, high
}
