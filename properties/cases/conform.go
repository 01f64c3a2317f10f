package cases

import (
	"slices"
	"strings"

	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// This file is the firm steering: it rebuilds what a generator has drawn, at any depth, until it has
// the kinds, lengths and numbers that the conditions ask for.

// mostSteeredStates bounds the chains and lists that a condition can ask for.
const mostSteeredStates = 1000

// conform returns p, or another process in its place, as the conditions on a path have it.
func (s *Source) conform(path string, p *theory.Process) *theory.Process {
	w := s.where
	fixed := w.process(path)
	if fixed != nil {
		return fixed.Clone()
	}
	kinds := w.kinds[path].kinds
	if w.steers(path) {
		kinds = []theory.Kind{theory.Constant}
	}
	if kinds != nil && !slices.Contains(kinds, p.Kind) {
		p = s.OfKind(Choose(s, kinds...))
	}
	s.resize(p, w.statesFor(s, path, p))
	if w.steers(path + ".copies") {
		p.Copies = int(w.steer(s, path+".copies", s.Count()))
	}
	s.conformMembers(path, p)
	if w.steers(path) {
		p.Rate = w.steer(s, path, p.Rate) / float64(p.Count())
	}

	err := theory.Params{path: theory.ProcessValue(p)}.Validate([]theory.Field{{Name: path, Shape: theory.ProcessShape}})
	if err != nil {
		s.invalid = err
	} else if !w.setsAmountsInside(path) {
		w.steerMean(s, path, p)
	}
	return p
}

func (s *Source) conformMembers(path string, p *theory.Process) {
	if p.Kind == theory.MAP {
		s.conformMAP(path, p)
		return
	}
	for _, m := range p.Kind.Members() {
		m.Set(p, s.conformValue(path+"."+m.Name, m.Unit, m.Get(p)))
	}
}

// statesFor returns the number of states that a drawn process should have.
func (w *Where) statesFor(s *Source, path string, p *theory.Process) int {
	drawn := listedStates(p)
	states := int(min(w.steer(s, path+".states", float64(drawn)), mostSteeredStates))
	// A parameter that holds shares, such as f0, has one for each state.
	for _, f := range w.domain.Fields {
		if f.Shape == theory.SharesShape {
			states = w.lengths[f.Name].fit(states)
		}
	}
	for _, m := range p.Kind.Members() {
		if m.Shape == theory.NumberShape || m.Shape == theory.ProcessShape {
			continue
		}
		// A list of the steps between states is shorter by one.
		shortBy := drawn - lengthOf(m.Get(p))
		states = w.lengths[path+"."+m.Name].fit(states-shortBy) + shortBy
	}
	return states
}

// resize draws the fields of p anew, if it lists its states and has another number of them.
func (s *Source) resize(p *theory.Process, states int) {
	if listsStates(p.Kind) && states != listedStates(p) && states >= 1 && states <= mostSteeredStates {
		s.fill(p, states)
	}
}

// Resize gives a chain as many states as the conditions on some lists and matrices ask for.
// It is for a generator that makes those parameters from the chain.
func (s *Source) Resize(p *theory.Process, lists ...string) {
	s.resize(p, s.lengthFor(listedStates(p), lists))
}

// lengthFor returns the length that lists which go together should have, in place of a drawn one.
func (s *Source) lengthFor(drawn int, lists []string) int {
	if !s.where.isFirm() {
		return drawn
	}
	for _, list := range lists {
		drawn = s.where.lengths[list].fit(drawn)
	}
	return drawn
}

// NamedEntries is Named for the entries of the rows of a matrix, which it changes in place.
func (s *Source) NamedEntries(name string, rows [][]float64) {
	for i, row := range rows {
		s.NamedList(entryPath(name, i), row)
	}
}

// NamedList is Named for the entries of a list, which it changes in place.
func (s *Source) NamedList(name string, list []float64) {
	if s.where.isFirm() {
		s.conformList(name, list)
	}
}

func (s *Source) conformValue(path string, unit theory.Unit, v theory.Value) theory.Value {
	defer s.inUnit(unit)()
	switch v.Shape {
	case theory.NumberShape:
		v.Number = s.Named(path, v.Number)
	case theory.ProcessShape:
		v.Process = s.conform(path, v.Process)
	case theory.PartsShape:
		v.Parts = s.conformParts(path, v.Parts)
	case theory.ListShape:
		free := s.conformList(path, v.List)
		if unit == theory.ProbabilityUnit {
			makeTotal(v.List, free, 1)
		}
	case theory.MatrixShape:
		for i, row := range v.Matrix {
			free := s.conformList(entryPath(path, i), row)
			mendRow(row, i, free, unit)
		}
	}
	return v
}

func (s *Source) conformParts(path string, parts []*theory.Process) []*theory.Process {
	count := s.where.lengths[path].fit(len(parts))
	for len(parts) < count {
		parts = append(parts, s.jump())
	}
	for i := range count {
		parts[i] = s.conform(entryPath(path, i), parts[i])
	}
	return parts[:count]
}

// conformList sets the entries that are limited, and returns the indices of the others.
func (s *Source) conformList(path string, list []float64) (free []int) {
	for i, x := range list {
		entry := entryPath(path, i)
		if s.where.steers(entry) {
			list[i] = s.Named(entry, x)
		} else {
			free = append(free, i)
		}
	}
	return free
}

// mendRow changes the free entries of a state's row, so that transitions add up to 1 and a generator's rates to 0.
func mendRow(row []float64, state int, free []int, unit theory.Unit) {
	switch {
	case unit == theory.ProbabilityUnit:
		makeTotal(row, free, 1)
	case unit == theory.PerAmountUnit && chain.ExitRate(row, state) < 0:
		mendRow(row, state, free, theory.PerTimeUnit) // a subgenerator's rates add up to 0 at most
	case unit == theory.PerTimeUnit && slices.Contains(free, state):
		makeTotal(row, []int{state}, 0)
	case unit == theory.PerTimeUnit:
		makeTotal(row, free, 0)
	}
}

// makeTotal scales the free entries of a list so that all add up to a total. It leaves
// a list alone in which all entries are free, or none.
func makeTotal(list []float64, free []int, total float64) {
	if len(free) == 0 || len(free) == len(list) {
		return
	}
	drawn, largest := 0.0, free[0]
	for i, x := range list {
		if !slices.Contains(free, i) {
			total -= x
			continue
		}
		drawn += x
		if x > list[largest] {
			largest = i
		}
	}
	rest := total
	for _, i := range free {
		if i != largest && drawn != 0 {
			list[i] = Round(list[i]*total/drawn, 4)
			rest -= list[i]
		}
	}
	list[largest] = Round(rest, 13)
}

// setsAmountsInside reports whether a condition on a part of a process would be broken by scaling its amounts.
func (w *Where) setsAmountsInside(process string) bool {
	for path := range w.fixed {
		if isInside(path, process) && !w.namesTime(process, path) {
			return true
		}
	}
	for path, l := range w.limits {
		isZero := l.low == 0 && l.high == 0
		if isInside(path, process) && path != process+".mean" && !isZero && namesAmount(path) &&
			!w.namesTime(process, path) {
			return true
		}
	}
	return false
}

// namesAmount reports whether the last field of a path measures an amount in some kind, or is a part of a sum.
func namesAmount(path string) bool {
	_, field := SplitField(path)
	field, _, _ = strings.Cut(field, "[")
	isAmount := func(m theory.Member) bool { return m.Name == field && measuresAmounts(m) }
	return field == "" || slices.ContainsFunc(theory.Kinds(), func(kind theory.Kind) bool {
		return slices.ContainsFunc(kind.Members(), isAmount)
	})
}

// conformCase finishes a drawn case. It sets what the generator has not asked about or has since
// rounded, and then solves for the loads and means that are still off.
func (s *Source) conformCase(params theory.Params) {
	w := s.where
	for _, f := range w.domain.Fields {
		v, isFixed := w.fixed[f.Name]
		switch {
		case isFixed:
			params[f.Name] = theory.Params{f.Name: v}.Clone()[f.Name]
		case f.Shape == theory.SharesShape && w.lengths[f.Name].least > 0:
			params[f.Name] = s.conformValue(f.Name, theory.ProbabilityUnit, s.asShares(params[f.Name]))
		}
	}
	if params.Validate(w.domain.Fields) != nil {
		return
	}
	params.Rewrite(w.domain.Fields, func(path string, _ theory.Field, x float64) float64 {
		l, isLimited := w.limits[path]
		if isLimited && !l.contains(x) {
			return w.steer(s, path, x)
		}
		return x
	})
	s.solveLimits(params)
}

// asShares returns a list of shares, in place of the one number that may stand for two.
func (s *Source) asShares(v theory.Value) theory.Value {
	if v.Shape == theory.NumberShape {
		return theory.Value{Shape: theory.ListShape, List: s.Shares(2)}
	}
	return v
}
