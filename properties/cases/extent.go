package cases

import (
	"math"

	"github.com/ldverify/ldverify/theory"
)

// Extent returns the ends between which the number at a path must lie, and whether it is whole.
// Where the kinds that have such a field differ, it covers them all.
func (d *Domain) Extent(path string) (low, high float64, isWhole bool) {
	declared, isDeclared := d.declaration(path)
	if isDeclared && declared.typ == realType {
		return declared.numbers.low, declared.numbers.high, declared.numbers.whole
	}
	f, _ := d.fieldAt(path, theory.NumberShape)
	for _, other := range d.fieldsAt(path) {
		if other.Range != f.Range {
			return math.Inf(-1), math.Inf(1), false
		}
	}
	switch f.Range {
	case theory.NonNegative, theory.Positive:
		return 0, math.Inf(1), false
	case theory.Probability:
		return 0, 1, false
	case theory.Count:
		return 1, 1e15, true
	}
	return math.Inf(-1), math.Inf(1), false
}
