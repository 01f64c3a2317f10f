package queue

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/theory"
)

// mostStates caps the chain that drives a queue. Copies are written out, and no states are lumped.
const mostStates = 64

var errStates = declined("is capped at %d states", mostStates)

// The masses that are dropped at the top of a law. A rare, large arrival can be how a far tail is reached,
// but a rare, large service cannot.
const (
	leastArrival = 1e-200
	leastService = 1e-25
)

// source is a slotted chain that yields a whole number of units, with a law that depends on the state that it enters.
type source struct {
	moves  [][]float64
	yields []masses
}

func independent(yield masses) source { return source{[][]float64{{1}}, []masses{yield}} }

// paired runs two sources side by side, and combines their yields.
func paired(a, b source, combine func(a, b masses) masses) (source, error) {
	n := len(b.moves)
	if len(a.moves)*n > mostStates {
		return source{}, errStates
	}
	pair := source{moves: square(len(a.moves) * n)}
	for from, row := range pair.moves {
		pair.yields = append(pair.yields, combine(a.yields[from/n], b.yields[from%n]))
		for to := range row {
			row[to] = a.moves[from/n][to/n] * b.moves[from%n][to%n]
		}
	}
	return pair, nil
}

func (s source) mean() (mean float64) {
	for state, share := range stationaryOf(s.moves) {
		mean += share * s.yields[state].mean()
	}
	return mean
}

// reader turns a slotted process into a source.
type reader struct {
	// units gives the law of the units in a fixed amount.
	units func(amount float64) (masses, error)
	// stageRate is the rate of the exponential stages that are the units of a phase-type amount. It is 0 on a lattice.
	stageRate float64
	// least is the mass below which the top of a law is dropped.
	least float64
}

func (r reader) read(p *theory.Process) (source, error) {
	plus := func(a, b source) (source, error) { return paired(a, b, r.sum) }
	return addUp(p, independent(masses{1}), r.readOne, plus)
}

// addUp reads each part of a process that is not a sum, and adds each copy of it to a total.
func addUp[T any](
	p *theory.Process, total T, read func(*theory.Process) (T, error), plus func(a, b T) (T, error),
) (T, error) {
	var err error
	p.Leaves(func(leaf *theory.Process, copies float64) {
		if err != nil {
			return
		}
		if copies > mostStates {
			err = errStates
			return
		}
		var one T
		one, err = read(leaf)
		for ; copies > 0 && err == nil; copies-- {
			total, err = plus(total, one)
		}
	})
	return total, err
}

func (r reader) sum(a, b masses) masses { return a.plus(b, math.MaxInt).trimmed(r.least) }

// readIID reads a process that has one state.
func (r reader) readIID(p *theory.Process) (masses, error) {
	s, err := r.read(p)
	if err != nil {
		return nil, err
	}
	if len(s.yields) > 1 {
		return nil, declined("needs i.i.d. amounts, and not %s", p.Kind)
	}
	return s.yields[0], nil
}

// readOne reads one copy of a process that is not a sum.
func (r reader) readOne(p *theory.Process) (source, error) {
	law, isPhaseType := phasesOf(p)
	if isPhaseType && r.stageRate > 0 {
		stages, err := stagesOf(law, r.stageRate, r.least)
		return independent(stages), err
	}
	switch d := p.Definition().(type) {
	case theory.ByMasses:
		values, err := each(d.Values, r.units)
		var mixture masses
		for i, value := range values {
			mixture = mixture.mixed(d.Probs[i]/floats.Sum(d.Probs), value)
		}
		return independent(mixture), err
	case theory.ByCount:
		total, err := r.compound(d)
		return independent(total), err
	case theory.ByModulation:
		yields, err := each(d.Of, r.readIID)
		return source{d.Moves, yields}, err
	case theory.ByChain:
		if !p.Kind.IsFluid() {
			yields, err := each(d.Rates, r.units)
			return source{d.Moves, yields}, err
		}
	}
	return source{}, declined("does not take %s in this slotted queue", p.Kind)
}

func (r reader) compound(d theory.ByCount) (masses, error) {
	size, err := r.readIID(d.Size)
	if err != nil {
		return nil, err
	}
	var total masses
	sizes := masses{1}
	for n := 0; d.LogMass(n) > math.Log(r.least) || d.LogMass(n+1) > d.LogMass(n); n++ {
		if max(n, len(sizes)) > mostUnits {
			return nil, errUnits
		}
		total = total.mixed(math.Exp(d.LogMass(n)), sizes)
		sizes = size.plus(sizes, math.MaxInt)
	}
	return total.trimmed(r.least), nil
}

func each[T any](items []T, read func(T) (masses, error)) ([]masses, error) {
	laws := make([]masses, len(items))
	for i, item := range items {
		var err error
		if laws[i], err = read(item); err != nil {
			return nil, err
		}
	}
	return laws, nil
}
