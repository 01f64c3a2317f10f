package vary

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
)

// Problem asks where a function of one parameter crosses a target.
type Problem struct {
	Span
	// At returns the value, or an error where there is none, as for an unstable queue.
	At     func(x float64) (float64, error)
	Target float64
	// Guesses are tried first, in order, for a point that has a value.
	Guesses []float64
	// Accuracy is the relative width to which a real parameter is found.
	Accuracy float64
}

// Solution is a parameter's value, with what a reader should know of it.
type Solution struct {
	X float64
	// Value is the function's value there.
	Value float64
	Notes []string
}

// sample is one evaluation.
type sample struct {
	x, y float64
	err  error
}

// solver remembers each evaluation, since one may take a minute.
type solver struct {
	Problem
	ctx     context.Context
	samples map[float64]sample
}

// Solve finds the crossing next to the first guess that has a value, looking upwards first.
//
// Where the value steps over the target, as it does for a whole parameter, the answer is the last
// point at which it is still at or below the target. A whole parameter may also end at the last point
// that has a value at all, such as the most sources that keep a queue stable.
func (p Problem) Solve(ctx context.Context) (Solution, error) {
	if p.Members != nil {
		return Solution{}, errors.New("it takes a name or a range, and not a set")
	}
	if p.Whole {
		p.Low, p.High = math.Ceil(p.Low), math.Floor(p.High)
	}
	s := &solver{Problem: p, ctx: ctx, samples: map[float64]sample{}}
	solution, err := s.solve()
	if ctx.Err() != nil {
		return Solution{}, ctx.Err()
	}
	return solution, err
}

func (s *solver) solve() (Solution, error) {
	start := s.firstValue()
	if start.err != nil {
		return Solution{}, fmt.Errorf("no %s was found that gives a value; at %s: %w", s.Name, number(start.x), start.err)
	}
	var ends []bracket
	for _, direction := range []float64{1, -1} {
		b := s.walk(start, direction)
		if b.far.err == nil && s.meets(b.near) != s.meets(b.far) {
			return s.withRival(s.refine(b), start, -direction), nil
		}
		ends = append(ends, b)
	}
	for _, end := range ends {
		if s.Whole && s.meets(end.near) && errors.Is(end.far.err, theory.ErrUnstable) {
			return s.solution(end.near, s.describe(end.far)), nil
		}
		if s.isOnlyHit(end.near) {
			return s.solution(end.near), nil
		}
	}
	return Solution{}, s.noCrossing(ends[1], ends[0])
}

func (s *solver) at(x float64) sample {
	known, found := s.samples[x]
	if found {
		return known
	}
	result := sample{x: x, err: s.ctx.Err()}
	if result.err == nil {
		result.y, result.err = s.At(x)
	}
	s.samples[x] = result
	return result
}

func (s *solver) meets(at sample) bool { return at.y <= s.Target }

// isOnlyHit reports whether a sample has the target's very value and no other does, as at the end of a range.
func (s *solver) isOnlyHit(at sample) bool {
	for _, other := range s.samples {
		if other.x != at.x && other.err == nil && other.y == s.Target {
			return false
		}
	}
	return at.y == s.Target
}

// inside returns the point of the span that is nearest to x.
func (s *solver) inside(x float64) float64 {
	if s.Whole {
		x = math.Round(x)
	}
	return min(max(x, s.Low), s.High)
}

// firstValue returns a sample with a value, or else the one whose error says most.
func (s *solver) firstValue() sample {
	candidates := slices.Clone(s.Guesses)
	if !math.IsInf(s.High-s.Low, 0) {
		for _, part := range []float64{0.5, 0, 1, 0.25, 0.75, 0.1, 0.9} {
			candidates = append(candidates, s.partWay(part))
		}
	}
	for power := range 30 {
		for _, factor := range []float64{1, 2, 5, -1} {
			candidates = append(candidates, factor*math.Pow10(power), factor*math.Pow10(-power-1))
		}
	}
	var telling sample
	for _, x := range candidates {
		tried := s.at(s.inside(x))
		if tried.err == nil {
			return tried
		}
		if telling.err == nil || errors.Is(telling.err, theory.ErrUnstable) && errors.Is(tried.err, theory.ErrUnsupported) {
			telling = tried
		}
	}
	return telling
}

// partWay returns a short number near the given part of the way through a finite span.
func (s *solver) partWay(part float64) float64 {
	width := s.High - s.Low
	return shortest(s.Low+(part-0.02)*width, s.Low+(part+0.02)*width)
}

// rivalRungs is how far a second crossing is sought in any case: to a factor of 8 from the start.
const rivalRungs = 4

// withRival adds a note if the value also crosses the target on the other side of the start.
func (s *solver) withRival(solution Solution, start sample, direction float64) Solution {
	near := start
	for rung, x := range s.ladder(start.x, direction) {
		far := s.at(x)
		if far.err != nil {
			break
		}
		if s.meets(far) != s.meets(near) {
			const note = "the target is also crossed between %s and %s; choose with a range, as in --solve '%s in [%[1]s, %[2]s]'"
			low, high := min(near.x, far.x), max(near.x, far.x)
			solution.Notes = append(solution.Notes, fmt.Sprintf(note, number(low), number(high), s.Name))
			break
		}
		if rung >= rivalRungs && math.Abs(far.y-s.Target) > math.Abs(near.y-s.Target) {
			break // it still moves away, as a monotone function does
		}
		near = far
	}
	return solution
}

func (s *solver) solution(at sample, notes ...string) Solution {
	return Solution{X: at.x, Value: at.y, Notes: notes}
}

func (s *solver) describe(at sample) string {
	if at.err != nil {
		return fmt.Sprintf("at %s = %s there is no value: %v", s.Name, number(at.x), at.err)
	}
	return fmt.Sprintf("at %s = %s the value is %s", s.Name, number(at.x), number(at.y))
}

func (s *solver) noCrossing(low, high bracket) error {
	side := "above"
	if s.meets(low.near) {
		side = "at or below"
	}
	message := fmt.Sprintf("the value is %s %s for every %s that was tried: %s, and %s",
		side, number(s.Target), s.Name, s.describe(low.near), s.describe(high.near))
	for _, end := range []bracket{low, high} {
		if errors.Is(end.far.err, theory.ErrUnsupported) {
			message += "; " + s.describe(end.far)
		}
	}
	return errors.New(message)
}

func number(x float64) string { return jsontree.FormatNumber(x) }
