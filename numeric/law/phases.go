package law

import (
	"math"
	"slices"

	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// MostPhases bounds the phases of one amount.
const MostPhases = 700

// Phases is a phase-type law: the time until a chain is absorbed. Each phase can be reached.
type Phases struct {
	// Start holds the chance of beginning in each phase, and sums to 1.
	Start []float64
	// Moves holds the rates between the phases, with a diagonal of 0, and Exits the rates of absorption.
	Moves [][]float64
	Exits []float64
}

// Phased is an i.i.d. law that may be of phase type.
type Phased interface {
	// Phases returns the law in memory of its own, or false if it has none within MostPhases.
	Phases() (Phases, bool)
}

// PhasesOf returns the law of a valid i.i.d. process with its copies and parts, which are passed through one
// after another. It returns false unless each is of phase type, within MostPhases in all.
func PhasesOf(p *theory.Process) (Phases, bool) {
	var total Phases
	found := true
	p.Leaves(func(leaf *theory.Process, copies float64) {
		var one Phases
		phased, isPhased := Of(leaf).(Phased)
		if found && isPhased {
			one, isPhased = phased.Phases()
		}
		found = found && isPhased && float64(len(total.Start))+copies*float64(len(one.Start)) <= MostPhases
		for ; found && copies > 0; copies-- {
			total = total.then(one)
		}
	})
	return total, found
}

// then returns the sum of two amounts.
func (a Phases) then(b Phases) Phases {
	if len(a.Start) == 0 {
		return b
	}
	none := func(p Phases) []float64 { return make([]float64, len(p.Start)) }
	sum := Phases{Start: slices.Concat(a.Start, none(b)), Exits: slices.Concat(none(a), b.Exits)}
	for i, row := range a.Moves {
		onward := none(b)
		for j, chance := range b.Start {
			onward[j] = a.Exits[i] * chance
		}
		sum.Moves = append(sum.Moves, slices.Concat(row, onward))
	}
	for _, row := range b.Moves {
		sum.Moves = append(sum.Moves, slices.Concat(none(a), row))
	}
	return sum
}

// erlang is the sum of a whole number of exponential amounts, each of some mean.
func erlang(stages, mean float64) (Phases, bool) {
	if stages != math.Trunc(stages) || stages > MostPhases {
		return Phases{}, false
	}
	n := int(stages)
	e := Phases{Start: make([]float64, n), Moves: make([][]float64, n), Exits: make([]float64, n)}
	for i := range n {
		e.Moves[i] = make([]float64, n)
		if i+1 < n {
			e.Moves[i][i+1] = 1 / mean
		}
	}
	e.Start[0] = 1
	e.Exits[n-1] = 1 / mean
	return e, true
}

// enteredPhases lists the phases of a subgenerator that can be reached.
func enteredPhases(start []float64, subgenerator [][]float64) []int {
	return chain.Reached(start, func(i, j int) bool { return subgenerator[i][j] > 0 })
}

// reachedPhases leaves out the phases of a subgenerator that are never entered.
func reachedPhases(start []float64, subgenerator [][]float64) Phases {
	kept := enteredPhases(start, subgenerator)
	exits := chain.Exits(subgenerator)
	mass := 0.0
	for _, chance := range start {
		mass += chance
	}
	var p Phases
	for _, i := range kept {
		var row []float64
		for _, j := range kept {
			row = append(row, max(subgenerator[i][j], 0))
		}
		p.Start = append(p.Start, start[i]/mass)
		p.Moves = append(p.Moves, row)
		p.Exits = append(p.Exits, exits[i])
	}
	return p
}
