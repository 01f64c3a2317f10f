// Package paths searches for the cheapest piecewise-linear paths of some processes
// that bring about an event. It knows nothing of the system that they drive. The
// search is not convex, so its result is an upper bound. It is not a stable interface.
package paths

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/ldverify/ldverify/numeric/cost"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// Segment is a time during which each process keeps one rate.
type Segment struct {
	Duration float64   `json:"duration"`
	Rates    []float64 `json:"rates"`
}

// Path is segments whose durations add up to 1, and the integral of their cost.
type Path struct {
	Segments []Segment
	Cost     float64
}

// Problem says what is sought.
type Problem struct {
	Costs []*cost.Function
	// Segments is the most pieces that a path may have.
	Segments int
	// Objective is to be made least. It may return +Inf, and must not keep the path.
	Objective func(Path) float64
}

const (
	// freshStarts is the number of random starts for each number of segments.
	freshStarts = 4
	// maxRestarts bounds how often a simplex that has stalled on a ridge is made anew.
	maxRestarts = 12
)

// search holds a point as, for each segment, the log of its duration and then
// each process's slope on its cost, in units of its steepness.
type search struct {
	Problem
	path   Path
	random *rand.Rand
}

// Solve returns the best path found, and its objective. It starts with one segment
// and adds one at a time, both by splitting the best path so far and from random
// starts. The random numbers are fixed, so the result is repeatable.
func Solve(ctx context.Context, problem Problem) (Path, float64, error) {
	s := &search{Problem: problem, random: rand.New(rand.NewPCG(1, 1))}
	width := len(problem.Costs) + 1
	var best []float64
	least := math.Inf(1)
	for segments := 1; segments <= problem.Segments; segments++ {
		for start := range freshStarts + 1 {
			x := s.randomPoint(segments * width)
			if start == 0 && len(best) == len(x)-width && best != nil {
				x = slices.Concat(best, best[len(best)-width:])
			}
			if x, value := s.descend(x, least); value < least {
				best, least = x, value
			}
			if err := ctx.Err(); err != nil {
				return Path{}, 0, err
			}
		}
	}
	if best != nil {
		s.objective(best)
	}
	return s.path, least, nil
}

// randomPoint returns the best of some random points, since most bring about nothing.
func (s *search) randomPoint(size int) (best []float64) {
	least := math.Inf(1)
	for try := 0; try < 40 || try < 2000 && math.IsInf(least, 1); try++ {
		x, spread := make([]float64, size), math.Pow(4, 4*s.random.Float64()-2)
		for i := range x {
			x[i] = spread * s.random.NormFloat64()
		}
		if value := s.objective(x); best == nil || value < least {
			best, least = x, value
		}
	}
	return best
}

func (s *search) objective(x []float64) float64 {
	width, total := len(s.Costs)+1, 0.0
	for len(s.path.Segments) < len(x)/width {
		s.path.Segments = append(s.path.Segments, Segment{Rates: make([]float64, len(s.Costs))})
	}
	s.path.Segments, s.path.Cost = s.path.Segments[:len(x)/width], 0
	for k := range s.path.Segments {
		total += math.Exp(x[k*width])
	}
	for k := range s.path.Segments {
		segment := &s.path.Segments[k]
		segment.Duration = math.Exp(x[k*width]) / total
		for i, f := range s.Costs {
			rate, spent := f.Mean, 0.0
			if f.Low < f.High {
				rate, spent = f.Along(x[k*width+1+i] * f.Steepness)
			}
			segment.Rates[i] = rate
			s.path.Cost += segment.Duration * spent
		}
	}
	if !rounded.Finite(s.path.Cost) {
		return math.Inf(1)
	}
	if value := s.Objective(s.path); !math.IsNaN(value) {
		return value
	}
	return math.Inf(1)
}

// descend runs gonum's Nelder-Mead, which needs no smoothness, until a restart gains
// nothing. A start that ends well above the record is dropped after one run.
func (s *search) descend(x []float64, record float64) ([]float64, float64) {
	value := s.objective(x)
	for restart := 0; restart < maxRestarts && rounded.Finite(value); restart++ {
		vertices, values := [][]float64{x}, []float64{value}
		for range x {
			vertex := slices.Clone(x)
			for i := range vertex {
				vertex[i] += (0.05 + math.Abs(x[i])) * s.random.NormFloat64() / float64(3+3*restart)
			}
			vertices, values = append(vertices, vertex), append(values, s.objective(vertex))
		}
		result, _ := optimize.Minimize(optimize.Problem{Func: s.objective}, x, // judged by its value, not its status
			&optimize.Settings{FuncEvaluations: 150 * len(x), Converger: &optimize.FunctionConverge{Relative: 1e-10, Iterations: 10 * len(x)}},
			&optimize.NelderMead{InitialVertices: vertices, InitialValues: values})
		if result == nil || !(result.F < value) {
			break
		}
		gain := value - result.F
		if x, value = result.X, result.F; gain < 1e-9*value || value > record*1.02 && restart > 0 {
			break
		}
	}
	return x, value
}
