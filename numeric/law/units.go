package law

import (
	"math"
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// Centred returns some processes and amounts in a unit of work, 2^power, that brings
// all their amounts as near to 1 as they can be together. The change is exact.
//
// The power is 0, and the processes are the same, where no amount is extreme or where
// a change would not be exact.
func Centred(processes []*theory.Process, amounts ...float64) (centred []*theory.Process, power int) {
	least, most := math.Inf(1), 0.0
	measure := func(x float64, degree int) float64 {
		size := math.Abs(x)
		if size > 0 {
			size = min(math.Pow(size, 1/float64(degree)), math.MaxFloat64)
			least, most = min(least, size), max(most, size)
		}
		return x
	}
	for _, p := range processes {
		if mapAmounts(p, measure) == nil {
			return processes, 0
		}
	}
	for _, x := range amounts {
		measure(x, 1)
	}
	if most == 0 || !isExtreme(least) && !isExtreme(most) {
		return processes, 0
	}

	power = (math.Ilogb(least) + math.Ilogb(most)) / 2
	exact := true
	convert := func(x float64, degree int) float64 {
		converted := math.Ldexp(x, -degree*power)
		exact = exact && math.Ldexp(converted, degree*power) == x
		return converted
	}
	for _, p := range processes {
		centred = append(centred, mapAmounts(p, convert))
	}
	for _, x := range amounts {
		convert(x, 1)
	}
	if !exact {
		return processes, 0
	}
	return centred, power
}

// mapAmounts returns a copy of p in which each number x that measures work, to the
// power degree, is f(x, degree). It returns nil for a kind from outside this
// project, whose amounts may be counts that no field holds.
func mapAmounts(p *theory.Process, f func(x float64, degree int) float64) *theory.Process {
	if p.Extra != nil {
		return nil
	}
	mapped := *p
	sum, isSum := Of(p).(PoissonSum)
	if isSum {
		rate, size := sum.Jumps()
		mapped = theory.Process{Kind: theory.Compound, Copies: p.Copies, Rate: rate, Jump: size}
	}
	degrees := map[theory.Unit]int{theory.AmountUnit: 1, theory.SquaredAmountUnit: 2, theory.PerAmountUnit: -1}
	for _, m := range mapped.Kind.Members() {
		degree := degrees[m.Unit]
		if degree == 0 {
			continue
		}
		v := m.Get(&mapped)
		v.Number = f(v.Number, degree)
		each := func(list []float64) []float64 {
			list = slices.Clone(list)
			for i, x := range list {
				list[i] = f(x, degree)
			}
			return list
		}
		v.List, v.Matrix, v.Parts = each(v.List), slices.Clone(v.Matrix), slices.Clone(v.Parts)
		for i, row := range v.Matrix {
			v.Matrix[i] = each(row)
		}
		for i, part := range v.Parts {
			v.Parts[i] = mapAmounts(part, f)
		}
		if v.Process != nil {
			v.Process = mapAmounts(v.Process, f)
		}
		if v.Shape == theory.ProcessShape && v.Process == nil || slices.Contains(v.Parts, nil) {
			return nil
		}
		m.Set(&mapped, v)
	}
	return &mapped
}
