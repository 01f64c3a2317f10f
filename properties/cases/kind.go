package cases

import (
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// mostInvalidDraws is how often a kind is drawn field by field before its example is used.
const mostInvalidDraws = 20

// OfKind draws one copy of a process of any registered kind.
//
// Each field is drawn by its shape, its unit and its range. Where the fields of a kind are
// so tied together that such draws are invalid, it takes the record's example in other units.
func (s *Source) OfKind(kind theory.Kind) *theory.Process {
	for range mostInvalidDraws {
		p := &theory.Process{Kind: kind}
		s.fill(p, s.states(kind))
		if slices.Contains(releasedKinds, kind) || p.Validate() == nil {
			return p
		}
	}
	record, known := kind.Record()
	if !known {
		return &theory.Process{Kind: kind} // the sampler rejects it
	}
	scalePace(record.Example, s.Pace())
	ScaleVolume(record.Example, s.Amount())
	return record.Example
}

// states draws the length of a kind's lists.
func (s *Source) states(kind theory.Kind) int {
	if !listsStates(kind) {
		return 2 // for a list of parts
	}
	if s.isTyped() {
		return Choose(s, 2, 2, 2, 3, 3, 4)
	}
	states := s.Int(2, 5)
	if s.Regime == Extreme && s.Chance(0.15) {
		return s.Int(6, 12) * longChainFactor(kind)
	}
	return states
}

// fill draws every field of p, with lists of the given length.
func (s *Source) fill(p *theory.Process, states int) {
	if s.fillReleased(p, states) || s.fillSlotted(p, states) {
		return
	}
	if s.fillJobs(p, states) || s.fillFBM(p) {
		return
	}
	// The order of the draws fixes the cases, and lists of amounts come first.
	members := p.Kind.Members()
	isAmounts := func(m theory.Member) bool { return m.Shape == theory.ListShape && m.Unit == theory.AmountUnit }
	for _, m := range members {
		if isAmounts(m) {
			m.Set(p, theory.Value{Shape: theory.ListShape, List: s.amounts(states)})
		}
	}
	for _, m := range members {
		if !isAmounts(m) {
			m.Set(p, s.member(m, states))
		}
	}
}

// amounts draws a list whose first amount is 0 half the time.
func (s *Source) amounts(n int) []float64 {
	amounts := make([]float64, n)
	for i := range amounts {
		amounts[i] = s.Amount()
	}
	if s.Chance(0.5) {
		amounts[0] = 0
	}
	return amounts
}

func (s *Source) member(m theory.Member, states int) theory.Value {
	defer s.inUnit(m.Unit)()
	v := theory.Value{Shape: m.Shape}
	switch m.Shape {
	case theory.ListShape:
		v.List = s.memberList(m, states)
	case theory.MatrixShape:
		v.Matrix = s.memberMatrix(m, states)
	case theory.ProcessShape:
		v.Process = s.jump()
	case theory.PartsShape:
		for range states {
			v.Parts = append(v.Parts, s.jump())
		}
	default:
		v.Number = s.memberNumber(m)
	}
	return v
}

// jump draws an i.i.d. process that is never negative, to stand inside another.
func (s *Source) jump() *theory.Process {
	usual := []theory.Kind{theory.Constant, theory.Exponential, theory.Gamma, theory.Discrete}
	return s.OfKind(Choose(s, s.WithAsked(usual, theory.PhaseType)...))
}

func (s *Source) memberNumber(m theory.Member) float64 {
	switch {
	case m.Range == theory.Count:
		return float64(s.Int(1, 8))
	case m.Range == theory.Probability, m.Unit == theory.ProbabilityUnit:
		return s.Probability()
	case m.Unit == theory.AmountUnit, m.Unit == theory.TimeUnit:
		return s.Amount()
	case m.Unit == theory.SquaredAmountUnit:
		deviation := s.Amount()
		return s.Tidy(deviation * deviation)
	case m.Unit == theory.PerTimeUnit:
		return s.Pace()
	case m.Range == theory.Real:
		return Choose(s, 1.0, -1) * s.near(0.5)
	default:
		return s.near(2)
	}
}

func (s *Source) memberList(m theory.Member, n int) []float64 {
	if m.Unit == theory.ProbabilityUnit {
		return s.Shares(n)
	}
	list := make([]float64, n)
	for i := range list {
		list[i] = s.memberNumber(m)
	}
	return list
}

// memberMatrix takes a matrix of probabilities for a chain's transitions, and one of rates for its generator.
func (s *Source) memberMatrix(m theory.Member, n int) [][]float64 {
	rows := s.graph(n)
	for i, row := range rows {
		switch m.Unit {
		case theory.ProbabilityUnit:
			rows[i] = s.shares(row)
		case theory.PerTimeUnit:
			s.generatorRow(row, i)
		default:
			rows[i] = s.memberList(m, n)
		}
	}
	return rows
}

// generatorRow draws a rate for each edge out of a state, and makes the row add up to 0.
func (s *Source) generatorRow(row []float64, state int) {
	out := 0.0
	for j, weight := range row {
		if j != state && weight > 0 {
			row[j] = s.Pace()
			out += row[j]
		}
	}
	row[state] = 0 - Round(out, 15)
}
