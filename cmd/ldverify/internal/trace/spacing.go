package trace

import (
	"slices"
	"time"
)

// spacing tells whether times are even: whether each step is within a quarter of the usual one.
type spacing struct {
	// usual is the median step among the first rows.
	usual time.Duration
	steps int
	// short counts the steps that are not forward too.
	short, long tally
	longest     time.Duration
}

// survey finds the usual step, from the first rows that it is given.
func (s *spacing) survey(rows []row) {
	if s.steps > 0 || len(rows) < 2 {
		return
	}
	steps := make([]time.Duration, len(rows)-1)
	for i := range steps {
		steps[i] = rows[i+1].at.Sub(rows[i].at)
	}
	slices.Sort(steps)
	s.usual = steps[(len(steps)-1)/2]
}

func (s *spacing) add(from, to row) {
	step := to.at.Sub(from.at)
	s.steps++
	s.longest = max(s.longest, step)
	switch {
	case step <= 0 || step < s.usual-s.usual/4:
		s.short.add(to.line)
	case step-s.usual > s.usual/4:
		s.long.add(to.line)
	}
}

// isEven allows for gaps, at up to a third of the steps.
func (s *spacing) isEven() bool { return s.short.count == 0 && 3*s.long.count <= s.steps }

// reportGaps warns of gaps in even times, and says what follows from them.
func (s *spacing) reportGaps(f *File, consequence string) {
	if s.isEven() && s.long.count > 0 {
		f.warn("the times are %v apart, but have a gap %v, of up to %v: %s", s.usual, s.long, s.longest, consequence)
	}
}
