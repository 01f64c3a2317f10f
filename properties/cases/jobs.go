package cases

import (
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// This file draws the streams of jobs, whose fields are too closely tied to be drawn one by one.

// fillJobs draws a stream of jobs, and reports whether p is of such a kind.
func (s *Source) fillJobs(p *theory.Process, states int) bool {
	switch p.Kind {
	case theory.MAP:
		p.D0, p.D1 = s.markedMoves(states)
	case theory.MMPP:
		p.Generator, p.Rates = s.memberMatrix(theory.Member{Unit: theory.PerTimeUnit}, states), s.paces(states)
		if states > 1 && s.Chance(0.4) {
			p.Rates[0] = 0
		}
	case theory.Renewal:
		p.Gap = s.member(p.Kind.Members()[0], states).Process
	case theory.Periodic:
		p.Period = s.member(p.Kind.Members()[1], states).Number
	default:
		return false
	}
	p.Jump = s.jobSize()
	return true
}

func (s *Source) paces(n int) []float64 {
	return s.memberList(theory.Member{Unit: theory.PerTimeUnit}, n)
}

// jobSize draws the law of a job, which is often the default of 1 that a user would leave out.
func (s *Source) jobSize() *theory.Process {
	if s.Chance(0.2) {
		return theory.ConstantRate(1)
	}
	return s.jump()
}

// markedMoves draws D0 and D1: of an Erlang-like renewal process, of an interrupted Poisson process, or of any shape.
func (s *Source) markedMoves(n int) (d0, d1 [][]float64) {
	for range n {
		d0, d1 = append(d0, make([]float64, n)), append(d1, make([]float64, n))
	}
	switch s.Int(0, 3) {
	case 0:
		stages := s.paces(n)
		if s.Chance(0.5) {
			stages = slices.Repeat(stages[:1], n)
		}
		for i := range n - 1 {
			d0[i][i+1] = stages[i]
		}
		d1[n-1][0] = stages[n-1]
	case 1:
		d0 = s.memberMatrix(theory.Member{Unit: theory.PerTimeUnit}, n)
		d1[0][0] = s.Pace()
	default:
		s.markEdges(s.graph(n), d0, d1)
	}
	for i, row := range d0 {
		row[i] = 0
		out := 0.0
		for j := range row {
			out += row[j] + d1[i][j]
		}
		row[i] = 0 - Round(out, 15)
	}
	return d0, d1
}

// markEdges gives each edge of a graph a rate without a job, one with a job, or both. The edge that closes
// the graph's cycle always has a job.
func (s *Source) markEdges(graph, d0, d1 [][]float64) {
	for i, row := range graph {
		for j, weight := range row {
			if weight == 0 {
				continue
			}
			isMarked := s.Chance(0.7) || i == len(graph)-1 && j == 0
			if isMarked {
				d1[i][j] = s.Pace()
			}
			if !isMarked || s.Chance(0.7) {
				d0[i][j] = s.Pace()
			}
		}
	}
}

// inUnit makes the amounts that are drawn stand for durations, if that is the unit, until restore is called.
func (s *Source) inUnit(unit theory.Unit) (restore func()) {
	volume := s.volume
	if unit == theory.TimeUnit {
		s.volume = 1 / s.pace
	}
	return func() { s.volume = volume }
}

// scalePace makes a process run faster by a factor.
func scalePace(p *theory.Process, factor float64) {
	scaleUnit(p, theory.PerTimeUnit, factor)
	scaleUnit(p, theory.TimeUnit, 1/factor)
	for _, m := range p.Kind.Members() {
		if m.Unit != theory.TimeUnit {
			continue
		}
		for _, inner := range innerProcesses(m.Get(p)) {
			ScaleVolume(inner, 1/factor)
		}
	}
}

// conformMAP is conform for the fields of a MAP. A row of D0 and that of D1 add up to 0 together.
func (s *Source) conformMAP(path string, p *theory.Process) {
	n := len(p.D0)
	for i := range n {
		free := s.conformList(entryPath(path+".d0", i), p.D0[i])
		for _, j := range s.conformList(entryPath(path+".d1", i), p.D1[i]) {
			free = append(free, n+j)
		}
		both := slices.Concat(p.D0[i], p.D1[i])
		mendRow(both, i, free, theory.PerTimeUnit)
		copy(p.D0[i], both[:n])
		copy(p.D1[i], both[n:])
	}
	p.Jump = s.conform(path+".size", p.Jump)
}

// addGap counts the rate of the jobs as one of switching. So it does that rate times each
// pure number of the gap, such as a shape, which makes a very uneven gap stiff.
func (t *traits) addGap(gap *theory.Process) {
	rate := 1 / gap.MeanRate()
	t.switching = append(t.switching, rate)
	gap.Leaves(func(leaf *theory.Process, _ float64) {
		for _, x := range traitsOf(leaf).switching {
			t.switching = append(t.switching, rate*x)
		}
	})
}

// namesTime reports whether a path inside a process leads to a rate of events or to a duration,
// in every kind that the process may be of. Scaling its amounts leaves those alone.
func (w *Where) namesTime(process, path string) bool {
	steps, kinds := splitPath(path[len(process):]), w.kinds[process].kinds
	if len(steps) == 0 || len(kinds) == 0 {
		return false
	}
	isTime := func(m theory.Member) bool { return "."+m.Name == steps[0] && m.Unit != theory.AmountUnit }
	return !slices.ContainsFunc(kinds, func(kind theory.Kind) bool {
		return kind.Timing() != theory.Jobs || !slices.ContainsFunc(kind.Members(), isTime)
	})
}
