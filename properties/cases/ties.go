package cases

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// mostTimes is the greatest whole multiple that is a tie.
const mostTimes = 100

// offerTies offers the coincidences that could be imposed on a case.
func (d *Domain) offerTies(params theory.Params, slots []slot, offer func(...pattern)) {
	for i, s := range slots {
		offer(d.roundValues(s)...)
		for j, other := range slots {
			if i == j || !canTie(s, other) {
				continue
			}
			// Either may take the other's value, so both ways have one name.
			name := slots[min(i, j)].class + " = " + slots[max(i, j)].class + copiesOf(s, other)
			offer(d.setting(name, s, other.x, other.path))
			offer(d.multiples(s, other)...)
		}
		if s.serves {
			offer(d.tiesOfService(params, s)...)
		}
	}
	offer(d.twins(params)...)
}

// canTie reports whether a tie between two slots can matter: they are in one process, or
// one of them is a bare number and the other could be in its unit.
func canTie(a, b slot) bool {
	mayBeAmount := func(s slot) bool {
		isAmount := s.unit == theory.AmountUnit || s.isBare() && s.field.Shape != theory.MatrixShape
		return isAmount && s.field.Range != theory.Probability
	}
	switch {
	case a.holdsShares() || b.holdsShares() || a.field.Range == theory.Count || b.x == 0:
		return false
	case a.isBare() || b.isBare():
		return mayBeAmount(a) && mayBeAmount(b)
	}
	return a.owner == b.owner && (a.unit == b.unit || a.isSingle() && b.isSingle())
}

// copiesOf tells a tie between one copy and another parameter from a tie between one of many and it.
func copiesOf(a, b slot) string {
	if a.owner != b.owner && (a.copied || b.copied) {
		return ", with copies"
	}
	return ""
}

// multiples make a slot the nearest whole multiple of another, in decimals.
func (d *Domain) multiples(s, of slot) []pattern {
	times := max(2, math.Round(s.x/of.x))
	if times > mostTimes || !s.isBare() && (s.owner != of.owner || s.unit != of.unit) {
		return nil
	}
	name := s.class + " is a multiple of " + of.class + copiesOf(s, of)
	value := Round(times*of.x, 14)
	if d.IsDeclared() && !isExactProduct(times, of.x) {
		return nil // a reference may have a pole at the tie, and then nobody owes an answer a hair from it
	}
	multiple := d.setting(name, s, value, of.path).ranked(subtle)
	multiple.isInexact = value != times*of.x
	if !s.serves || !of.isFluid && !of.isBare() {
		return []pattern{multiple}
	}
	if of.rests {
		name += ", from 0"
		multiple.name = name
	}
	return []pattern{
		multiple,
		d.missedMultiple(name+", but above it in float64", s, of, times, 1),
		d.missedMultiple(name+", but below it in float64", s, of, times, -1),
	}
}

// missedMultiple makes a slot a whole multiple of another in decimals, and moves that other until
// float64 misses the tie on one side, in the product and in the quotient: 0.3 is below 3 × 0.1.
// A fluid then has a state whose drift is tiny and not 0.
func (d *Domain) missedMultiple(name string, s, of slot, times, side float64) pattern {
	if bits.OnesCount(uint(times)) == 1 {
		times++ // a power of 2 multiplies exactly
	}
	impose := func(params theory.Params) bool {
		const steps, step = 40, 0.003
		for k := range steps {
			unit := Round(of.x*(1-float64(step*float64(k))), 3+k%2)
			value := Round(times*unit, 14)
			if side*(value-float64(times*unit)) > 0 && side*(value/unit-times) > 0 {
				d.setNumber(params, of.entry, unit)
				d.setNumber(params, s.entry, value)
				return true
			}
		}
		return false
	}
	// It reads the whole process, whose copies and least amount are in its name.
	reads, writes := []string{of.owner}, []string{s.path, of.path}
	return pattern{name: name, rank: subtle, reads: reads, writes: writes, isInexact: true, impose: impose}
}

// tiesOfService makes a constant service twice the mean input, or the total rate in one state of two-state sources.
func (d *Domain) tiesOfService(params theory.Params, s slot) []pattern {
	input, _ := d.Model(params)
	others := slices.DeleteFunc(d.Names(), func(name string) bool { return name == s.owner })
	var patterns []pattern
	twice := steady(2 * input.MeanRate())
	if twice == Round(twice, 4) {
		patterns = append(patterns, d.setting("load = 1/2", s, twice, others...).ranked(subtle))
	}
	amounts, copies := input.Amounts(), float64(input.Count())
	if len(amounts) == 2 && copies > 1 && amounts[0] != amounts[1] {
		least, step := float64(copies*slices.Min(amounts)), math.Abs(amounts[1]-amounts[0])
		busy := min(max(math.Round((s.x-least)/step), 1), copies-1)
		name := s.class + " is the rate of some copies of " + string(input.Kind)
		if least == 0 {
			name += ", from 0"
		}
		state := d.setting(name, s, Round(least+float64(busy*step), 12), others...).ranked(subtle)
		state.isInexact = true
		patterns = append(patterns, state)
	}
	return patterns
}

// roundValues lists what one slot can be by itself: 1, a half, or all alike.
func (d *Domain) roundValues(s slot) []pattern {
	switch {
	case s.holdsShares():
		return d.roundShares(s)
	case s.field.Range == theory.Probability:
		return []pattern{d.setting(s.class+" = 1/2", s, 0.5)}
	case s.field.Range == theory.Count:
		return []pattern{d.setting(s.class+" = 1", s, 1), d.setting(s.class+" = 2", s, 2)}
	case s.isSingle():
		return []pattern{d.setting(s.class+" = 1", s, 1).ranked(subtle)}
	case s.unit == theory.PerTimeUnit || s.field.Shape == theory.MatrixShape:
		return []pattern{d.changing("are all alike", s, func(rows [][]float64) { fillRows(rows, s.x) })}
	}
	return nil
}

func (d *Domain) roundShares(s slot) []pattern {
	half := func(rows [][]float64) {
		shares := rows[s.row]
		fillRows(rows[s.row:s.row+1], Round(0.5/float64(len(shares)-1), 2))
		shares[s.column] = 0.5
		complete(shares, s.column)
	}
	patterns := []pattern{d.changing("has a half", s, half)}
	if 100%s.length == 0 { // a third is no short number
		even := func(rows [][]float64) { fillRows(rows, 1/float64(s.length)) }
		patterns = append(patterns, d.changing("is even", s, even))
	}
	if s.field.Shape != theory.MatrixShape {
		return patterns
	}
	memoryless := func(rows [][]float64) {
		for _, row := range rows {
			copy(row, rows[s.row])
		}
	}
	// Each row is the last one moved on by a state, so a chain of two is symmetric.
	circulant := func(rows [][]float64) {
		for i := 1; i < len(rows); i++ {
			for j, share := range rows[0] {
				rows[i][(i+j)%len(rows)] = share
			}
		}
	}
	return append(patterns, d.changing("has equal rows", s, memoryless), d.changing("is circulant", s, circulant))
}

// twins makes two process-valued parameters, or two parts of a sum, the same process.
func (d *Domain) twins(params theory.Params) []pattern {
	var patterns []pattern
	for i, f := range d.Fields {
		p := params.Process(f.Name)
		if p == nil {
			continue
		}
		if len(p.Of) > 1 {
			alike := func(params theory.Params) bool {
				params.Process(f.Name).Of[1] = p.Of[0].Clone()
				return true
			}
			patterns = append(patterns, pattern{name: f.Name + " has twin parts", writes: []string{f.Name}, impose: alike})
		}
		for _, earlier := range d.Fields[:i] {
			model := params.Process(earlier.Name)
			if model == nil {
				continue
			}
			same := func(params theory.Params) bool {
				params[f.Name] = theory.ProcessValue(model.Clone())
				return true
			}
			name := f.Name + " = " + earlier.Name + ":" + string(model.Kind)
			patterns = append(patterns, pattern{name: name, reads: []string{earlier.Name}, writes: []string{f.Name}, impose: same})
		}
	}
	return patterns
}
