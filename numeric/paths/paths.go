// Package paths searches for the cheapest piecewise-linear paths of some processes
// that bring about an event, and holds the exact fluid maps of some queues. The
// search knows nothing of the system that the paths drive. It is not convex, so its
// result is an upper bound. The package is not a stable interface.
package paths

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/ldverify/ldverify/numeric/cost"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// Segment is a time during which each process keeps one rate.
type Segment struct {
	Duration float64
	Rates    []float64
}

// Path is segments whose durations add up to 1, and the integral of their cost.
type Path struct {
	Segments []Segment
	Cost     float64
}

// Problem says what is sought. Its functions must not keep the path.
type Problem struct {
	Costs []*cost.Function
	// Segments is the most pieces that a path may have.
	Segments int
	// Effort multiplies the number of random starts. 0 means 1.
	Effort int
	// Objective is to be made least, and may return +Inf. If it is nil, the cost is.
	Objective func(Path) float64
	// Outcome, if it is not nil, must equal Target. It may return NaN.
	Outcome func(Path) float64
	Target  float64
}

const (
	// freshStarts is the number of random starts for each number of segments.
	freshStarts = 3
	// maxRestarts bounds how often a simplex that has stalled on a ridge is made anew.
	maxRestarts = 12
)

// Solve returns the best path found and its objective, which is +Inf if none was.
// It adds one segment at a time, both to the best path so far and from random starts.
// The random numbers are fixed, so the result is repeatable.
func Solve(ctx context.Context, problem Problem) (Path, float64, error) {
	s := newSearch(problem)
	best, least := make([]float64, s.width), math.Inf(1)
	if s.Outcome != nil && s.typicalMeets() {
		return s.path, 0, nil
	}
	for segments := 1; segments <= s.Segments && s.width > 1; segments++ {
		var starts [][]float64
		if rounded.Finite(least) {
			starts = s.extensions(best, segments)
		}
		for range freshStarts * max(s.Effort, 1) {
			starts = append(starts, s.randomPoint(segments*s.width))
		}
		for _, x := range starts {
			if x, value := s.descend(ctx, x, least); value < least*(1-1e-10) {
				best, least = x, value
			}
		}
	}
	s.objective(best)
	return s.path, least, ctx.Err()
}

// extensions returns ways to give a path more segments: a copy of its last one, or
// a short one at the means at either end.
func (s *search) extensions(x []float64, segments int) [][]float64 {
	for len(x) < (segments-1)*s.width {
		x = slices.Concat(x, x[len(x)-s.width:])
	}
	last, typical := x[len(x)-s.width:], make([]float64, s.width)
	typical[0] = last[0] - 1.5
	return [][]float64{slices.Concat(x, last), slices.Concat(x, typical), slices.Concat(typical, x)}
}

// randomPoint returns the best of some random points, since most bring about nothing.
func (s *search) randomPoint(size int) (best []float64) {
	least := math.Inf(1)
	for try := 0; try < 30 || try < 600 && math.IsInf(least, 1); try++ {
		x, spread := make([]float64, size), math.Pow(4, 4*s.random.Float64()-2)
		for i := range x {
			if x[i] = s.random.NormFloat64(); i%s.width > 0 {
				x[i] *= spread
			}
		}
		if value := s.objective(x); best == nil || value < least {
			best, least = s.scaled(x), value
		}
	}
	return best
}

// descend runs gonum's Nelder-Mead, which needs no smoothness, until a restart gains
// nothing. A start that ends well above the record is dropped early.
func (s *search) descend(ctx context.Context, x []float64, record float64) ([]float64, float64) {
	value := s.objective(x)
	for restart := 0; restart < maxRestarts && rounded.Finite(value) && ctx.Err() == nil; restart++ {
		vertices, values := [][]float64{x}, []float64{value}
		for range x {
			vertex, size := slices.Clone(x), s.slopeSize(x)
			for i := range vertex {
				step := 0.3*size + math.Abs(x[i])
				if i%s.width == 0 {
					step = 1.5
				}
				vertex[i] += step * s.random.NormFloat64() / float64(3+3*restart)
			}
			vertices, values = append(vertices, vertex), append(values, s.objective(vertex))
		}
		result, _ := optimize.Minimize(optimize.Problem{Func: s.objective}, x, // judged by its value, not its status
			&optimize.Settings{FuncEvaluations: 120 * len(x), Converger: &optimize.FunctionConverge{Relative: 1e-9, Iterations: 8 * len(x)}},
			&optimize.NelderMead{InitialVertices: vertices, InitialValues: values})
		if result == nil || !(result.F < value) {
			break
		}
		gain := value - result.F
		s.objective(result.X)
		if x, value = s.scaled(result.X), result.F; gain < 1e-7*value || value-record > 3*gain && restart > 0 {
			break
		}
	}
	return x, value
}

func (s *search) slopeSize(x []float64) (size float64) {
	for k := 0; k < len(x); k += s.width {
		size = max(size, floats.Norm(x[k+1:k+s.width], math.Inf(1)))
	}
	return size
}

func newSearch(problem Problem) *search {
	s := &search{Problem: problem, random: rand.New(rand.NewPCG(1, uint64(problem.Effort))), width: 1, scale: 1}
	for _, f := range problem.Costs {
		if f.Low < f.High {
			s.width++
		}
	}
	return s
}
