package theory

import (
	"fmt"
	"math"
	"slices"

	"github.com/ldverify/ldverify/theory/chain"
	"github.com/ldverify/ldverify/theory/spelling"
)

const (
	sumTolerance   = 1e-9
	maxNesting     = 100
	maxDenseStates = 1000
)

// Validate returns an ErrInvalid that names the first field at fault, or an
// ErrUnsupported for a process past a limit.
func (p *Process) Validate() error { return p.validate("process", 0) }

// Validate checks that ps holds a sound value for each of the fields.
func (ps Params) Validate(fields []Field) error {
	for _, f := range fields {
		v, ok := ps[f.Name]
		if !ok {
			return invalidf("%s is missing", f.Name)
		}
		if err := v.validate(f.Name, f, 0); err != nil {
			return err
		}
	}
	return nil
}

func (v Value) validate(path string, f Field, depth int) error {
	if v.Shape != f.Shape && (f.Shape != SharesShape || v.Shape > ListShape) {
		return invalidf("%s must be %v", path, f.Shape)
	}
	switch v.Shape {
	case NumberShape:
		if !f.Range.Contains(v.Number) {
			return invalidf("%s is %g, and must be %v", path, v.Number, f.Range)
		}
	case ListShape:
		for i, x := range v.List {
			if !f.Range.Contains(x) {
				return invalidf("%s is %g, and must be %v", indexed(path, i), x, f.Range)
			}
		}
	case MatrixShape:
		return validateMatrix(path, v.Matrix, f.Range)
	case ProcessShape:
		return v.Process.validate(path, depth+1)
	case NetworkShape:
		return v.Network.validate(path)
	case PartsShape:
		if len(v.Parts) == 0 {
			return invalidf("%s is empty", path)
		}
		for i, part := range v.Parts {
			if err := part.validate(indexed(path, i), depth+1); err != nil {
				return err
			}
		}
	}
	return nil
}

func validateMatrix(path string, m [][]float64, r Range) error {
	if len(m) == 0 {
		return invalidf("%s is empty", path)
	}
	if len(m) > maxDenseStates {
		return fmt.Errorf("%w: %s has %d states, past the limit of %d for a dense chain", ErrUnsupported, path, len(m), maxDenseStates)
	}
	for i, row := range m {
		if len(row) != len(m) {
			return invalidf("%s has length %d, but the matrix must be square and has %d rows", indexed(path, i), len(row), len(m))
		}
		for j, x := range row {
			if !r.Contains(x) {
				return invalidf("%s is %g, and must be %v", indexed(indexed(path, i), j), x, r)
			}
		}
	}
	return nil
}

func (p *Process) validate(path string, depth int) error {
	switch {
	case p == nil:
		return invalidf("%s is missing", path)
	case depth > maxNesting:
		return fmt.Errorf("%w: processes are nested past the limit of %d levels", ErrUnsupported, maxNesting)
	case p.Kind.Fields() == nil:
		return unknownKind(path, string(p.Kind))
	case p.Copies != 0 && !Count.Contains(float64(p.Copies)):
		return invalidf("%s.copies is %d, and must be %v", path, p.Copies, Count)
	}
	for _, f := range p.Kind.Fields() {
		if err := p.get(f).validate(within(path, f.Name), f, depth); err != nil {
			return err
		}
	}
	return p.validateStructure(path)
}

func unknownKind(path, kind string) error {
	var names []string
	for _, k := range Kinds() {
		names = append(names, string(k))
	}
	return invalidf("%s.kind: %s", path, spelling.Unknown("kind", kind, names))
}

// validateStructure checks what ties the fields of one process together.
func (p *Process) validateStructure(path string) error {
	switch p.Kind {
	case Compound:
		iid := true
		p.Jump.Leaves(func(leaf *Process, _ float64) { iid = iid && leaf.Kind != Markov && !leaf.Kind.IsFluid() })
		if !iid {
			return invalidf("%s.size must be a number or an i.i.d. process", path)
		}
	case Discrete:
		if len(p.Values) != len(p.Probs) {
			return invalidf("%s has %d values but %d probs", path, len(p.Values), len(p.Probs))
		}
		return validateShares(path+".probs", p.Probs)
	case Markov, Fluid:
		return p.validateDense(path)
	case BirthDeath:
		return p.validateBirthDeath(path)
	case OnOff:
		if p.Peak < p.Base {
			return invalidf("%s.peak is %g, which is below the base %g", path, p.Peak, p.Base)
		}
	}
	return nil
}

func validateShares(path string, shares []float64) error {
	if total := offDiagonalSum(shares, -1); math.Abs(total-1) > sumTolerance {
		return invalidf("%s sums to %.12g, not to 1", path, total)
	}
	return nil
}

func (p *Process) validateDense(path string) error {
	m, name := *p.matrix(), within(path, p.Kind.Fields()[0].Name)
	if len(p.Rates) != len(m) {
		return invalidf("%s.rates has length %d, but the chain has %d states", path, len(p.Rates), len(m))
	}
	for i, row := range m {
		var err error
		if p.Kind == Fluid {
			err = validateGeneratorRow(indexed(name, i), row, i)
		} else if validateShares(name, row) != nil {
			err = validateShares(indexed(name, i), row) // the name costs more than the check
		}
		if err != nil {
			return err
		}
	}
	if from, to, found := chain.Unreachable(m); found {
		return invalidf("%s is reducible: state %d cannot be reached from state %d", name, to, from)
	}
	return nil
}

func validateGeneratorRow(path string, row []float64, i int) error {
	for j, x := range row {
		if j != i && x < 0 {
			return invalidf("%s is %g, and a rate off the diagonal must be at least 0", indexed(path, j), x)
		}
	}
	if out := offDiagonalSum(row, i); math.IsInf(out, 0) || math.Abs(out+row[i]) > sumTolerance*out {
		return invalidf("%s sums to %.12g, not to 0", path, out+row[i])
	}
	return nil
}

func (p *Process) validateBirthDeath(path string) error {
	if len(p.Rates) == 0 {
		return invalidf("%s.rates is empty", path)
	}
	for _, name := range []string{"births", "deaths"} {
		steps := *p.list(name)
		if len(steps) != len(p.Rates)-1 {
			return invalidf("%s.%s has length %d, but %d states need %d", path, name, len(steps), len(p.Rates), len(p.Rates)-1)
		}
		if i := slices.Index(steps, 0); i >= 0 {
			return invalidf("%s is 0, so the chain is reducible", indexed(within(path, name), i))
		}
	}
	return nil
}
