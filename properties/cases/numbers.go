package cases

import (
	"math"
	"strings"

	"github.com/ldverify/ldverify/theory"
)

// Number is one of the numbers of a case.
type Number struct {
	Path    string
	Value   float64
	IsCount bool
}

// Parameter names the parameter that the number is, or is a part of.
func (n Number) Parameter() string {
	return n.Path[:strings.IndexAny(n.Path+".", ".[")]
}

// Numbers lists those of a case, in the order of the schema.
func (s *Schema) Numbers(params theory.Params) []Number {
	var numbers []Number
	params.Clone().Rewrite(s.Fields, func(path string, f theory.Field, x float64) float64 {
		numbers = append(numbers, Number{Path: path, Value: x, IsCount: s.IsDiscrete(path, f)})
		return x
	})
	return numbers
}

// Moved returns the case with one number changed, if that is in the domain and meets the conditions.
// It keeps the name of its regime, which is not checked.
func (s *Sampler) Moved(c Case, path string, value float64) (Case, bool) {
	moved := c
	moved.Params = c.Params.Clone()
	s.Domain.setNumber(moved.Params, path, value)
	if !s.admits(moved.Params) {
		return c, false
	}
	now, _ := moved.Params.Lookup(path)
	if now != value { // a condition derives it
		return c, false
	}
	return moved, true
}

// Scales says how near a case comes to where a computation in floating point overflows or underflows.
type Scales struct {
	// Size is the greatest of its amounts and rates, and of their inverses.
	Size float64
	// Count is the greatest number of sources, copies or states.
	Count float64
	// Exponent is about the greatest x of which a solver takes exp(x).
	Exponent float64
}

// ScalesOf measures a case whose true answer is given.
func (d *Domain) ScalesOf(params theory.Params, answer float64) Scales {
	scales := Scales{Size: 1, Count: 1}
	if answer != 0 {
		scales.Exponent = math.Abs(math.Log(math.Abs(answer)))
	}
	for _, n := range d.Numbers(params) {
		size := math.Abs(n.Value)
		if n.IsCount {
			scales.Count = max(scales.Count, size)
		} else if size > 0 {
			scales.Size = max(scales.Size, size, 1/size)
		}
	}
	if d.Model == nil {
		return scales
	}
	theta := answer
	if d.Theta != nil {
		theta = d.Theta(params)
	}
	input, service := d.Model(params)
	for _, process := range []*theory.Process{input, service} {
		if process == nil {
			continue
		}
		process.Leaves(func(leaf *theory.Process, copies float64) {
			if !leaf.Kind.IsFluid() && leaf.Kind.Timing() != theory.Steady {
				scales.Exponent = max(scales.Exponent, math.Abs(theta)*copies*traitsOf(leaf).peak)
			}
		})
	}
	return scales
}
