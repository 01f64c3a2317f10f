package cases

import (
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// This file handles a process through the members of its kind's record, so that it needs to know no kind.

// innerProcesses returns the processes that a value holds.
func innerProcesses(v theory.Value) []*theory.Process {
	if v.Process != nil {
		return []*theory.Process{v.Process}
	}
	return v.Parts
}

// rowsOf returns the rows of a matrix, or a list as one row.
func rowsOf(v theory.Value) [][]float64 {
	if v.Shape == theory.ListShape {
		return [][]float64{v.List}
	}
	return v.Matrix
}

// eachMember visits the members of p, and those of the processes inside it.
func eachMember(p *theory.Process, visit func(theory.Member, theory.Value)) {
	for _, m := range p.Kind.Members() {
		v := m.Get(p)
		visit(m, v)
		for _, inner := range innerProcesses(v) {
			eachMember(inner, visit)
		}
	}
}

// listsStates reports whether a kind has lists or matrices. They are taken to run over its states or values.
func listsStates(kind theory.Kind) bool {
	return slices.ContainsFunc(kind.Fields(), func(f theory.Field) bool {
		return f.Shape == theory.ListShape || f.Shape == theory.MatrixShape
	})
}

// listedStates returns the length of the longest list or matrix of p.
func listedStates(p *theory.Process) (states int) {
	for _, m := range p.Kind.Members() {
		v := m.Get(p)
		states = max(states, len(v.List), len(v.Matrix))
	}
	return states
}

// ScaleVolume multiplies every amount of p by a factor. Poisson counts have no
// amounts, so there it multiplies the rate.
func ScaleVolume(p *theory.Process, factor float64) {
	scaleUnit(p, theory.AmountUnit, factor)
	scaleUnit(p, theory.SquaredAmountUnit, factor*factor)
	scaleUnit(p, theory.PerAmountUnit, 1/factor)
	for _, m := range p.Kind.Members() {
		if m.Unit != theory.AmountUnit {
			continue
		}
		for _, inner := range innerProcesses(m.Get(p)) {
			ScaleVolume(inner, factor)
		}
	}
}

// scaleUnit multiplies those of p's own numbers that have a unit.
func scaleUnit(p *theory.Process, unit theory.Unit, factor float64) {
	for _, m := range p.Kind.Members() {
		if m.Unit != unit {
			continue
		}
		v := m.Get(p)
		if v.Shape == theory.NumberShape {
			v.Number *= factor
		}
		for _, row := range rowsOf(v) {
			for i := range row {
				row[i] *= factor
			}
		}
		m.Set(p, v)
	}
}
