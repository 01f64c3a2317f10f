package queue

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/theory"
)

// stream is a chain in continuous time. Work flows at a rate in each state, and some moves bring a job.
type stream struct {
	flows []float64
	moves []move
}

// move brings a job of some size, or none if that is nil.
type move struct {
	from, to int
	rate     float64
	size     *theory.Process
}

// add appends the moves of a matrix of rates. One that changes nothing is left out, and so a diagonal is ignored.
func (s *stream) add(rates [][]float64, size *theory.Process) {
	for from, row := range rates {
		for to, rate := range row {
			if rate > 0 && (from != to || size != nil) {
				s.moves = append(s.moves, move{from, to, rate, size})
			}
		}
	}
}

// beside runs two streams side by side. The flows of the second count with a sign.
func (s stream) beside(other stream, sign float64) (stream, error) {
	n := len(other.flows)
	if len(s.flows)*n > mostStates {
		return stream{}, errStates
	}
	var pair stream
	for state, flow := range s.flows {
		for _, otherFlow := range other.flows {
			pair.flows = append(pair.flows, flow+sign*otherFlow)
		}
		for _, m := range other.moves {
			pair.moves = append(pair.moves, move{state*n + m.from, state*n + m.to, m.rate, m.size})
		}
	}
	for _, m := range s.moves {
		for state := range n {
			pair.moves = append(pair.moves, move{m.from*n + state, m.to*n + state, m.rate, m.size})
		}
	}
	return pair, nil
}

func streamOf(p *theory.Process) (stream, error) {
	plus := func(a, b stream) (stream, error) { return a.beside(b, 1) }
	return addUp(p, stream{flows: []float64{0}}, streamOfOne, plus)
}

// streamOfOne reads one copy of a process that is not a sum.
func streamOfOne(p *theory.Process) (s stream, err error) {
	switch d := p.Definition().(type) {
	case theory.ByMasses:
		if isConstant(p) {
			s.flows = d.Values
		}
	case theory.ByChain:
		if p.Kind.IsFluid() {
			s.flows = d.Rates
			s.add(d.Moves, nil)
		}
	case theory.ByCount:
		s.flows = []float64{0}
		s.add([][]float64{{streamRate(d)}}, d.Size)
	case theory.ByMarkedMoves:
		s.flows = make([]float64, len(d.Silent))
		s.add(d.Silent, nil)
		s.add(d.Marked, d.Size)
	case theory.ByGaps:
		return renewals(d)
	}
	if s.flows == nil {
		return s, declined("does not take %s in continuous time", p.Kind)
	}
	return s, nil
}

// renewals follows the phase of the gap, which starts afresh with each job.
func renewals(d theory.ByGaps) (stream, error) {
	gap, err := singlePhaseType(d.Gap)
	if err != nil {
		return stream{}, err
	}
	restarts := square(len(gap.Start))
	for phase, row := range restarts {
		floats.ScaleTo(row, gap.Exits[phase], gap.Start)
	}
	s := stream{flows: make([]float64, len(gap.Start))}
	s.add(gap.Moves, nil)
	s.add(restarts, d.Size)
	return s, nil
}

func singlePhaseType(p *theory.Process) (theory.ByPhases, error) {
	law, isPhaseType := phasesOf(p)
	if !isPhaseType || p.Count() > 1 {
		return law, declined("needs one phase-type law for a size or a gap here, and not %s", p.Kind)
	}
	return law, nil
}

// netStream returns the arrivals less the service, which must bring no jobs.
func netStream(arrivals, service *theory.Process) (stream, error) {
	if !every(isFluid, service) {
		return stream{}, declined("needs a constant or fluid service here")
	}
	input, err := streamOf(arrivals)
	if err != nil {
		return stream{}, err
	}
	output, err := streamOf(service)
	if err != nil {
		return stream{}, err
	}
	return input.beside(output, -1)
}

// equations are Kolmogorov's for a row vector F of the level x: F'(x)·diag(drifts) = F(x)·moves, where the diagonal
// of moves makes each row sum to 0. For a state of the chain, F(x) is the chance of that state and at most x of work.
// For a phase of a job, F'(x) is the rate at which jobs carry the work past x in that phase.
type equations struct {
	moves  [][]float64
	drifts []float64
	// weights turn F into the chance of at most x of work.
	weights []float64
}

// equations gives a job one unknown for each of its phases and each state that it can leave the chain in.
func (s stream) equations() (equations, error) {
	type job struct {
		size *theory.Process
		to   int
	}
	drifts, weights := slices.Clone(s.flows), slices.Repeat([]float64{1}, len(s.flows))
	firstPhase := map[job]int{}
	var plain []move
	for _, m := range s.moves {
		if m.size == nil {
			plain = append(plain, m)
			continue
		}
		size, err := singlePhaseType(m.size)
		if err != nil {
			return equations{}, err
		}
		first, isKnown := firstPhase[job{m.size, m.to}]
		if !isKnown {
			first = len(drifts)
			firstPhase[job{m.size, m.to}] = first
			for phase, row := range size.Moves {
				drifts, weights = append(drifts, 1), append(weights, 0)
				plain = append(plain, move{from: first + phase, to: m.to, rate: size.Exits[phase]})
				for next, rate := range row {
					plain = append(plain, move{from: first + phase, to: first + next, rate: rate})
				}
			}
		}
		for phase, share := range size.Start {
			plain = append(plain, move{from: m.from, to: first + phase, rate: m.rate * share})
		}
	}
	if len(drifts) > mostStates {
		return equations{}, errStates
	}
	e := equations{square(len(drifts)), drifts, weights}
	for _, m := range plain {
		e.moves[m.from][m.to] += m.rate
	}
	e.dropStill()
	return e, nil
}

// dropStill removes the unknowns without drift, whose equations hold no derivative.
func (e *equations) dropStill() {
	for still := slices.Index(e.drifts, 0); still >= 0 && len(e.drifts) > 1; still = slices.Index(e.drifts, 0) {
		exits, weight := e.moves[still], e.weights[still]
		for from, row := range e.moves {
			if from != still {
				time := row[still] / leaving(exits, still)
				floats.AddScaled(row, time, exits)
				e.weights[from] += time * weight
				e.moves[from] = slices.Delete(row, still, still+1)
			}
		}
		e.moves = slices.Delete(e.moves, still, still+1)
		e.drifts = slices.Delete(e.drifts, still, still+1)
		e.weights = slices.Delete(e.weights, still, still+1)
	}
}

// mirrorUnit is the unit of time of the mirrored equations.
const mirrorUnit = 1.1

// mirrored lists the unknowns backwards, in another unit of time. The solution is the same, but not its rounding.
func (e equations) mirrored() equations {
	n := len(e.drifts)
	other := equations{square(n), make([]float64, n), make([]float64, n)}
	for i, row := range e.moves {
		other.drifts[n-1-i], other.weights[n-1-i] = mirrorUnit*e.drifts[i], e.weights[i]
		for j, rate := range row {
			other.moves[n-1-i][n-1-j] = mirrorUnit * rate
		}
	}
	return other
}
