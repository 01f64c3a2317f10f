package tail

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

const (
	// mostAmountPhases bounds the phases of the arrivals, over all the states of their chain.
	mostAmountPhases = 100
	// mostStatePhases bounds those phases times the states.
	mostStatePhases = 200
	// longestMemory bounds the slots over which modulated arrivals keep a state, or take to serve a phase.
	// The relative error of their queue is about 1e-16 times that number.
	longestMemory = 2e6
)

var errAmountPhases = fmt.Errorf("%w: arrivals may have %d phases in all, and %d for their phases times their states",
	theory.ErrUnsupported, mostAmountPhases, mostStatePhases)

// slotAmounts is the net input of a slot, written as a rise of phase type less an independent fall.
// Arrivals from a finite list are taken out of the fall.
type slotAmounts struct {
	// rises holds the rise in each state of a chain, which has one state if the arrivals are i.i.d.
	// A rise without phases is 0.
	rises []law.Phases
	// earlier holds the moves of that chain backwards in time, and shares its stationary law.
	earlier *mat.Dense
	shares  []float64
	fall    fall
	// pole is the rate at which the tail of the rise decays.
	pole float64
	// input and service are the means of the whole arrivals and the whole service.
	input, service float64
}

// amountsOf reads the parts of a queue. An error names the part that is not taken.
func amountsOf(parts []part) (slotAmounts, error) {
	var rising []*theory.Process
	var falling []part
	modulation := theory.ByModulation{Moves: [][]float64{{1}}, Of: []*theory.Process{theory.ConstantRate(0)}}
	hasChain := false
	for _, p := range parts {
		definition, isModulated := p.Definition().(theory.ByModulation)
		_, isPhased := law.PhasesOf(p.times(1))
		switch {
		case p.sign < 0 || p.masses() != nil:
			falling = append(falling, p)
		case isPhased:
			rising = append(rising, p.times(p.copies))
		case isModulated && p.copies == 1 && !hasChain:
			modulation = definition
			hasChain = true
		default:
			return slotAmounts{}, fmt.Errorf("%w: %s is not taken where amounts have a density: arrivals must be "+
				"exponential, gamma of a whole shape or phasetype, with up to %d phases, plus constants, finite lists "+
				"and one modulated process", theory.ErrUnsupported, p.name(), mostAmountPhases)
		}
	}
	amounts, err := risesOf(modulation, rising)
	if err != nil {
		return slotAmounts{}, err
	}
	amounts.input, amounts.service = meanRates(parts)
	amounts.fall, err = fallOf(falling, amounts.phases())
	return amounts, err
}

// risesOf returns the rises of a modulated process, with some i.i.d. ones of phase type added in each state.
func risesOf(modulation theory.ByModulation, added []*theory.Process) (slotAmounts, error) {
	amounts := slotAmounts{pole: math.Inf(1)}
	states := len(modulation.Of)
	for state, drawn := range modulation.Of {
		total := &theory.Process{Kind: theory.Sum, Of: slices.Clone(added)}
		low, high := drawn.Support()
		if low != 0 || high != 0 {
			_, isPhased := law.PhasesOf(drawn)
			if !isPhased {
				return slotAmounts{}, fmt.Errorf("%w: where amounts have a density, of[%d] of arrivals (modulated) must be "+
					"0, exponential, gamma of a whole shape or phasetype", theory.ErrUnsupported, state)
			}
			total.Of = append(total.Of, drawn)
		}
		rise, found := law.PhasesOf(total)
		amounts.rises = append(amounts.rises, rise)
		amounts.pole = min(amounts.pole, law.Pole(total))
		if !found || amounts.phases() > min(mostAmountPhases, mostStatePhases/states) {
			return slotAmounts{}, errAmountPhases
		}
	}
	if amounts.phases() == 0 {
		return slotAmounts{}, fmt.Errorf("%w: against a service with a density, arrivals must have a part that is "+
			"exponential, gamma of a whole shape or phasetype", theory.ErrUnsupported)
	}
	moves := mat.NewDense(states, states, slices.Concat(modulation.Moves...))
	amounts.shares = chain.Stationary(modulation.Moves)
	amounts.earlier = mat.NewDense(states, states, nil)
	amounts.earlier.Apply(func(_, j int, chance float64) float64 { return amounts.shares[j] * chance }, moves.T())
	renormalise(amounts.earlier)
	return amounts, nil
}

// checkMemory refuses modulated arrivals past longestMemory. That of the chain is the time to its commonest state.
func (a slotAmounts) checkMemory() error {
	if len(a.rises) == 1 {
		return nil
	}
	commonest := floats.MaxIdx(a.shares)
	moves := mat.DenseCopyOf(a.earlier)
	exits := mat.Col(nil, commonest, moves)
	moves.SetCol(commonest, make([]float64, len(exits)))
	if max(mat.Max(totalsByRow(sojourns(moves, exits))), 1/(a.pole*a.service)) <= longestMemory {
		return nil
	}
	return fmt.Errorf("%w: where amounts have a density, arrivals (modulated) may take at most %g slots to reach "+
		"their commonest state, or to have one phase served", theory.ErrUnsupported, longestMemory)
}

func (a slotAmounts) phases() (count int) {
	for _, rise := range a.rises {
		count += len(rise.Start)
	}
	return count
}

// masses returns the chance of each amount of a constant or a finite list, and nil for any other part.
func (p part) masses() []float64 {
	finite, isFinite := law.Of(p.Process).(law.Finite)
	switch {
	case isFinite:
		return finite.Masses()
	case p.Kind.Timing() == theory.Steady:
		return []float64{1}
	}
	return nil
}

// times returns the process of a part with another number of copies.
func (p part) times(copies float64) *theory.Process {
	process := *p.Process
	process.Copies = int(min(copies, 1e15))
	return &process
}

// ratesOf writes a phase-type law as a ladder: its moves, and last its exits.
func ratesOf(p law.Phases) *mat.Dense {
	n := len(p.Start)
	rates := mat.NewDense(n, n+1, nil)
	for i, row := range p.Moves {
		copy(rates.RawRowView(i), row)
		rates.Set(i, n, p.Exits[i])
	}
	return rates
}

// sojourns is staysOf for a chain that moves by the first square of moves and leaves by exits.
// With probabilities in place of rates, it returns mean numbers of visits.
func sojourns(moves *mat.Dense, exits []float64) *mat.Dense {
	n := len(exits)
	return staysOf(beside(moves.Slice(0, n, 0, n), mat.NewVecDense(n, exits)))
}

// totalsByRow returns the sum of each row, as a column.
func totalsByRow(m *mat.Dense) *mat.Dense {
	rows, _ := m.Dims()
	totals := mat.NewDense(rows, 1, nil)
	for i := range rows {
		totals.Set(i, 0, floats.Sum(m.RawRowView(i)))
	}
	return totals
}

// asRow views a list as a matrix of one row.
func asRow(list []float64) *mat.Dense { return mat.NewDense(1, len(list), list) }
