package cases

import (
	"slices"
	"strconv"
	"strings"

	"github.com/ldverify/ldverify/theory"
)

// slot is one numeric field of a case: a parameter, or a member of a process. A list or
// a matrix is one slot, for which one entry stands.
type slot struct {
	// class names the slot alike in all cases with the same kinds, as in "arrivals:markov.rates".
	class string
	// owner is the parameter that holds it. If that is a process, it may have copies, be
	// a fluid, and rest: have a state in which it sends nothing.
	owner                  string
	copied, isFluid, rests bool
	// serves says that the slot is the rate of a queue's constant service.
	serves bool
	field  theory.Field
	// unit is 0 for a bare number: a parameter, a constant service, or a number of a network.
	unit theory.Unit
	// path finds the whole field, and entry the number that stands for it, whose value is x.
	path, entry string
	x           float64
	// row and column place the entry, with a list as one row. length is that of the row, and 0 for a single number.
	row, column, length int
}

func (s slot) isBare() bool { return s.unit == 0 }

func (s slot) isSingle() bool { return s.length == 0 }

// holdsShares reports whether the slot is a list, or has rows, that must add up to 1.
func (s slot) holdsShares() bool {
	return !s.isSingle() && (s.unit == theory.ProbabilityUnit || s.field.Shape == theory.SharesShape)
}

// slots lists those of a case, with a random entry for each list or matrix.
func (d *Domain) slots(source *Source, params theory.Params) []slot {
	server := d.server(params)
	var slots []slot
	for _, f := range d.Fields {
		v := params[f.Name]
		s := slot{class: f.Name, owner: f.Name, serves: f.Name == server, field: f, path: f.Name}
		if v.Process != nil {
			amounts := v.Process.Amounts()
			s.copied, s.isFluid, s.rests = v.Process.Count() > 1, v.Process.Kind.IsFluid(), slices.Contains(amounts, 0)
		}
		declared, _ := d.declaration(f.Name)
		s.unit = declared.unit()
		slots = s.appendTo(slots, source, v)
	}
	return slots
}

// server names the parameter that is a queue's constant service, or is "".
func (d *Domain) server(params theory.Params) string {
	if d.Model == nil {
		return ""
	}
	_, service := d.Model(params)
	if service == nil || service.Kind != theory.Constant {
		return ""
	}
	for _, name := range []string{"service", "capacity"} {
		rate, found := params.Lookup(name)
		if found && rate == service.Rate {
			return name
		}
	}
	return ""
}

// appendTo adds the slot, or those inside it.
func (s slot) appendTo(slots []slot, source *Source, v theory.Value) []slot {
	switch {
	case v.Process != nil:
		for _, m := range v.Process.Kind.Members() {
			inner := s
			inner.class = s.class + ":" + string(v.Process.Kind) + "." + m.Name
			inner.path = s.path + "." + m.Name
			inner.field = m.Field
			if !s.serves {
				inner.unit = m.Unit
			}
			slots = inner.appendTo(slots, source, m.Get(v.Process))
		}
	case v.Network != nil:
		theory.Params{s.owner: v}.Rewrite([]theory.Field{s.field}, func(path string, f theory.Field, x float64) float64 {
			if strings.HasPrefix(path, s.owner+".inputs.") {
				slots = append(slots, slot{class: path, owner: path, field: f, path: path, entry: path, x: x})
			}
			return x
		})
	case v.Shape == theory.NumberShape:
		s.entry, s.x = s.path, v.Number
		slots = append(slots, s)
	case len(v.List) > 0 || len(v.Matrix) > 1:
		slots = append(slots, s.withEntry(source, v))
	}
	return slots
}

// withEntry picks an entry of a list or, off the diagonal, of a square matrix.
func (s slot) withEntry(source *Source, v theory.Value) slot {
	rows := rowsOf(v)
	s.length = len(rows[0])
	s.entry = s.path
	if v.Shape == theory.ListShape {
		s.column = source.Int(0, s.length-1)
	} else {
		s.row = source.Int(0, len(rows)-1)
		s.column = (s.row + source.Int(1, max(s.length-1, 1))) % s.length
		s.entry += "[" + strconv.Itoa(s.row) + "]"
	}
	s.entry += "[" + strconv.Itoa(s.column) + "]"
	s.x = rows[s.row][s.column]
	return s
}
