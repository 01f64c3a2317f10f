package cumulant

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/perron"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

func chainLaw(p *theory.Process, mean, spread float64) (law, float64) {
	n, start := len(p.Rates), tangent{slope: mean}
	if p.Kind == theory.BirthDeath {
		t := perron.NewTridiagonal(p.Births, p.Deaths)
		switching := (floats.Sum(p.Births) + floats.Sum(p.Deaths)) / float64(n)
		return &fluid{p.Rates, t.RowSums, t.Weights, t.Beside, start}, switching / spread
	}
	d := perron.NewDense(n)
	if p.Kind == theory.Markov {
		return &slotted{chain.Rescaled(p.Transitions), p.Rates, max(slices.Max(p.Rates), -slices.Min(p.Rates)), d, start}, 1 / spread
	}
	switching := 0.0
	for i, row := range p.Generator {
		copy(d.Off[i*n:], row)
		switching -= row[i] / float64(n)
	}
	return &fluid{p.Rates, d.RowSums, d.Weights, d.Beside, start}, switching / spread
}

// iterated is a law whose values come from an iteration.
type iterated interface {
	// beside is at, with few digits while Λ(θ) is far from a level.
	beside(level, theta float64) solve.Point
}

// tangent remembers the last point of a cgf, to start the next search from.
type tangent struct{ theta, value, slope, curvature float64 }

func (t *tangent) guess(theta float64) float64 {
	step := theta - t.theta
	return t.value + step*(t.slope+step*t.curvature/2)
}

func (t *tangent) keep(theta float64, p solve.Point) solve.Point {
	if !rounded.Finite(p.Value) || !rounded.Finite(p.Noise) {
		p.Noise = math.Inf(1)
		return p
	}
	// The curvature is that of a cubic through both points, at the new one. Rounding can make it anything.
	step := theta - t.theta
	average := (p.Slope - t.slope) / step
	curvature := min(max(average+(3*(p.Slope+t.slope)-6*(p.Value-t.value)/step)/step, average/2), 2*average)
	if !(curvature > 0 && rounded.Finite(curvature) && math.Abs(step) > 1e-5*math.Abs(theta)) {
		curvature = 0
	}
	*t = tangent{theta, p.Value, p.Slope, curvature}
	return p
}

// fluid is the Perron root of Q + θ·diag(rates), whose row sums are θ·rates.
type fluid struct {
	rates, rowSums, weights []float64
	root                    func(level, guess float64) rounded.Value
	tangent
}

func (f *fluid) at(theta float64) solve.Point { return f.beside(math.NaN(), theta) }

func (f *fluid) beside(level, theta float64) solve.Point {
	floats.ScaleTo(f.rowSums, theta, f.rates)
	root := f.root(level, f.guess(theta))
	return f.keep(theta, solve.Point{Value: root.X, Slope: floats.Dot(f.weights, f.rates), Noise: root.Noise})
}

// slotted is the log of the Perron root of diag(exp(θ·rates))·P.
type slotted struct {
	transitions [][]float64
	rates       []float64
	peak        float64
	dense       *perron.Dense
	tangent
}

func (s *slotted) at(theta float64) solve.Point { return s.beside(math.NaN(), theta) }

// beside tries the form that is accurate for a small Λ, and then, if that is noisy,
// the form that is accurate for a large one.
func (s *slotted) beside(level, theta float64) solve.Point {
	reach := math.Abs(theta) * s.peak
	best := beyondFloat
	if reach < 200 {
		if best = s.nearOne(level, theta); best.Noise <= 32*eps*(1+reach) || 2*best.Noise < math.Abs(best.Value-level) {
			return s.keep(theta, best)
		}
	}
	if reach < 1e13 {
		if p := s.balanced(theta); !(best.Noise <= p.Noise) {
			best = p
		}
	}
	return s.keep(theta, best)
}

// nearOne solves for the root less 1, whose matrix has row sums expm1(θ·rates).
func (s *slotted) nearOne(level, theta float64) solve.Point {
	n := len(s.rates)
	for i, row := range s.transitions {
		excess := math.Expm1(theta * s.rates[i])
		tilt := 1 + excess
		if excess < -0.5 {
			tilt = math.Exp(theta * s.rates[i])
		}
		s.dense.RowSums[i] = excess
		floats.ScaleTo(s.dense.Off[i*n:(i+1)*n], tilt, row)
	}
	wanted := math.Expm1(level)
	root := s.dense.Beside(wanted, math.Expm1(s.guess(theta)))
	if !(1+root.X > 1024*root.Noise || perron.Clears(root, wanted) && perron.Clears(root, -1)) {
		return beyondFloat
	}
	return s.point(theta, math.Log1p(root.X), root.Noise/(1+root.X))
}

// balanced rescales the matrix so that no entry exceeds 1 and one cycle is all
// ones. Nothing then overflows, and the root lies between 1 and n.
func (s *slotted) balanced(theta float64) solve.Point {
	n := len(s.rates)
	logs := LogTilted(s.transitions, s.rates, theta)
	mean, potential := chain.BestCycle(logs)
	for i, row := range logs {
		s.dense.RowSums[i] = 0
		for j, w := range row {
			entry := math.Exp(w + potential[j] - potential[i] - mean)
			if s.transitions[i][j] > 0 {
				entry = max(entry, 1e-280) // underflow must not split the chain
			}
			s.dense.Off[i*n+j] = entry
			s.dense.RowSums[i] += entry
		}
	}
	root := s.dense.Root(math.NaN())
	scaling := math.Abs(mean) + floats.Dot(s.dense.Weights, potential)
	return s.point(theta, mean+math.Log(root.X), root.Noise/root.X+4*eps*scaling)
}

func (s *slotted) point(theta, value, noise float64) solve.Point {
	p := solve.Point{Value: value, Noise: noise}
	for i, w := range s.dense.Weights {
		p.Slope += w * s.rates[i]
		p.Noise += 2 * eps * w * math.Abs(theta*s.rates[i])
	}
	return p
}

// LogTilted returns the logs of the entries of diag(exp(θ·rates))·P.
func LogTilted(transitions [][]float64, rates []float64, theta float64) [][]float64 {
	logs := make([][]float64, len(rates))
	for i, row := range transitions {
		logs[i] = make([]float64, len(row))
		for j, prob := range row {
			logs[i][j] = rounded.Log(prob) + theta*rates[i]
		}
	}
	return logs
}
