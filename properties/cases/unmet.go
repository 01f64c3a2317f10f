package cases

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// wording words a condition. Most cases are rejected without a word, so that work is put off.
type wording func() string

// unmet yields, in no fixed order, each condition that a valid case does not meet.
func (w *Where) unmet(params theory.Params) iter.Seq[wording] {
	return func(yield func(wording) bool) {
		if w.yieldUnmetShapes(params, yield) {
			w.yieldUnmetNumbers(params, yield)
		}
	}
}

// yieldUnmetShapes goes through the whole values, kinds and lengths. It reports whether yield wants more.
func (w *Where) yieldUnmetShapes(params theory.Params, yield func(wording) bool) bool {
	for path, want := range w.fixed {
		v, found := params.Find(path)
		isMet := found && isSame(v, want)
		if !isMet && !yield(func() string { return "the given " + path }) {
			return false
		}
	}
	for path, allowed := range w.kinds {
		if !w.admitsKind(params, path) && !yield(func() string { return describeKinds(path, allowed.kinds) }) {
			return false
		}
	}
	for path, e := range w.lengths {
		v, _ := params.Find(path)
		if e.exact && lengthOf(v) != e.least && !yield(func() string { return e.describe(path) }) {
			return false
		}
	}
	return true
}

func (w *Where) yieldUnmetNumbers(params theory.Params, yield func(wording) bool) {
	for name, l := range w.limits {
		x, found := w.domain.measure(params, name)
		isMet := found && l.contains(x)
		if !isMet && !yield(func() string { return l.describe(name) }) {
			return
		}
	}
	for _, d := range w.derived {
		if !w.followsFrom(params, d) && !yield(func() string { return "the formula for " + d.name }) {
			return
		}
	}
	for _, f := range w.filters {
		holds, err := w.Evaluate(f.program, params)
		isMet := err == nil && holds.X == 1
		if !isMet && !yield(func() string { return f.text }) {
			return
		}
	}
}

func isSame(a, b theory.Value) bool {
	return theory.Params{"": a}.String() == theory.Params{"": b}.String()
}

func (w *Where) admitsKind(params theory.Params, path string) bool {
	v, _ := params.Find(path)
	if v.Process == nil {
		return false
	}
	kinds := w.kinds[path].kinds
	if kinds != nil && !slices.Contains(kinds, v.Process.Kind) {
		return false
	}
	return v.Process.Count() == 1 || w.HasCopies(path)
}

func (w *Where) followsFrom(params theory.Params, d derivation) bool {
	x, found := params.Lookup(d.name)
	want, err := w.Evaluate(d.program, params)
	return found && err == nil && math.Abs(x-want.X) <= 1e-12*math.Abs(x)
}

func describeKinds(path string, kinds []theory.Kind) string {
	if len(kinds) == 1 {
		return fmt.Sprintf("%s.kind = %s", path, kinds[0])
	}
	return fmt.Sprintf("%s.kind among %v", path, kinds)
}

// obstacleDraws is how many cases are drawn to find out why none will do.
const obstacleDraws = 200

// Obstacle says why a sampler has no cases. It follows the draws that got furthest: those that met the
// conditions but lay in another regime, or else the valid ones, or else the invalid ones.
func (s *Sampler) Obstacle(ctx context.Context) string {
	where := NewWhere(s.Domain)
	if s.Where != nil {
		where = s.Where.firmed()
	}
	mismatch := where.mismatchedLengths()
	if mismatch != "" {
		return mismatch
	}
	source := s.ordinarySource(where, 0)
	elsewhere, unmet := map[string]int{}, map[string]int{}
	var invalid error
	for attempt := 0; attempt < obstacleDraws && ctx.Err() == nil; attempt++ {
		source.begin(attempt%2 == 1)
		params := s.Domain.Propose(source)
		where.derive(params)
		err := s.Domain.fault(params)
		switch {
		case err != nil && params == nil:
			invalid = source.invalid
		case err != nil:
			invalid = err
		case where.Admits(params):
			elsewhere[describeGrade(s.Domain.grade(ctx, params))]++
		default:
			for describe := range where.unmet(params) {
				unmet[describe()]++
			}
		}
	}
	switch {
	case len(elsewhere) > 0:
		return commonest(elsewhere)
	case len(unmet) > 0:
		return fmt.Sprintf("none was found with %.200s", commonest(unmet))
	case invalid != nil:
		return invalid.Error()
	}
	return "the quantity takes no such case"
}

// mismatchedLengths names two lists that stand side by side and are for different numbers of states, or returns "".
func (w *Where) mismatchedLengths() string {
	lists := slices.Sorted(maps.Keys(w.lengths))
	for _, given := range lists {
		for _, other := range lists {
			owner, states := w.statesOf(given)
			otherOwner, otherStates := w.statesOf(other)
			if w.lengths[given].exact && owner == otherOwner && states < otherStates {
				return fmt.Sprintf("%s is for %d states, but %s is for %d", given, states, other, otherStates)
			}
		}
	}
	return ""
}

// statesOf returns the process that holds a list, or "" for a parameter, and the least number of states that it is for.
func (w *Where) statesOf(list string) (owner string, states int) {
	states = w.lengths[list].least
	owner, field := SplitField(list)
	if field == "" {
		return "", states
	}
	// A kind's example shows which of its lists run over the steps between states.
	for _, kind := range w.kinds[owner].kinds {
		record, _ := kind.Record()
		for _, m := range record.Members {
			if m.Name == field {
				return owner, states + listedStates(record.Example) - lengthOf(m.Get(record.Example))
			}
		}
	}
	return owner, states
}

// fault returns what Valid finds wrong with a case, or nil.
func (s *Schema) fault(params theory.Params) error {
	err := params.Validate(s.Fields)
	if err == nil {
		return s.checkTies(params)
	}
	return err
}

func describeGrade(g grade) string {
	switch g {
	case atBoundary:
		return "where they hold the answer is 0, infinite or unstable, which is the boundary regime"
	case unusable:
		return "where they hold the answer cannot be computed, or is past the range of float64"
	}
	return "those that were found lie in another regime"
}

// commonest returns the key with the greatest count, and of several the first in order.
func commonest(counts map[string]int) string {
	keys := slices.Sorted(maps.Keys(counts))
	return slices.MaxFunc(keys, func(a, b string) int { return counts[a] - counts[b] })
}
