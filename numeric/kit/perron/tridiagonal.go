package perron

import (
	"math"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// Tridiagonal is a workspace for one pair of off-diagonals. An iteration costs O(n).
type Tridiagonal struct {
	// RowSums is for the caller to fill, and Weights is as in Dense.
	RowSums, Weights []float64

	upper, lower []float64
	// What the states below and above add to a state's row sum, and the ratios of weights.
	fromBelow, fromAbove, ratioBelow, ratioAbove []float64
}

// NewTridiagonal returns a workspace for the matrices with upper[i] at (i, i+1)
// and lower[i] at (i+1, i).
func NewTridiagonal(upper, lower []float64) *Tridiagonal {
	n := len(upper) + 1
	memory := make([]float64, 6*n)
	return &Tridiagonal{
		upper: upper, lower: lower, RowSums: memory[:n], Weights: memory[n : 2*n],
		fromBelow: memory[2*n : 3*n], fromAbove: memory[3*n : 4*n], ratioBelow: memory[4*n : 5*n], ratioAbove: memory[5*n:],
	}
}

// Root returns the Perron root, as Dense.Root does.
func (t *Tridiagonal) Root(guess float64) rounded.Value { return t.Beside(math.NaN(), guess) }

// Beside places the root as Dense.Beside does.
func (t *Tridiagonal) Beside(level, guess float64) rounded.Value {
	return root(t.eliminate, t.RowSums, t.RowSums, t.Weights, guess, level, 4)
}

// eliminate sweeps in from both ends, and keeps the state with the least residual,
// which is the heaviest. It works in ratios, since the vectors themselves overflow.
func (t *Tridiagonal) eliminate(x float64) (float64, bool) {
	lowest, highest := t.sweep(x)
	if lowest > highest {
		return 0, false
	}
	kept := t.heaviest(x, lowest, highest)
	return t.residual(x, kept), true
}

// sweep returns how far the pivots stay positive from each end. Each sweep waits on its own
// divisions, so the two share one loop, where they overlap.
func (t *Tridiagonal) sweep(x float64) (lowest, highest int) {
	last := len(t.upper)
	sums, upper, lower := t.RowSums[:last+1], t.upper, t.lower[:last]
	lowest, below, above := last, 0.0, 0.0
	for i := 0; i < last && (highest == i || lowest == last-i); i++ {
		if excess := x - sums[i] + below; highest == i && excess+upper[i] > 0 {
			pivot := excess + upper[i]
			factor := lower[i] / pivot
			below, highest = factor*excess, i+1
			t.fromBelow[i+1], t.ratioBelow[i] = below, factor*upper[i]/pivot
		}
		k := last - i
		if excess := x - sums[k] + above; lowest == k && excess+lower[k-1] > 0 {
			pivot := excess + lower[k-1]
			factor := upper[k-1] / pivot
			above, lowest = factor*excess, k-1
			t.fromAbove[k-1], t.ratioAbove[k] = above, factor*lower[k-1]/pivot
		}
	}
	return lowest, highest
}

func (t *Tridiagonal) residual(x float64, i int) float64 {
	return x - t.RowSums[i] + t.fromBelow[i] + t.fromAbove[i]
}

// heaviest picks the state to keep and fills in the weights. At the root the
// residuals are all noise, so the weights have the last word.
func (t *Tridiagonal) heaviest(x float64, lowest, highest int) int {
	kept, least := lowest, math.Inf(1)
	for i := lowest; i <= highest; i++ {
		if size := math.Abs(t.residual(x, i)); size < least {
			kept, least = i, size
		}
	}
	t.weigh(kept)
	better := kept
	for i := lowest; i <= highest; i++ {
		if t.Weights[i] > t.Weights[better] {
			better = i
		}
	}
	if t.Weights[better] <= 2 {
		return kept
	}
	t.weigh(better)
	return better
}

func (t *Tridiagonal) weigh(kept int) {
	// Subnormal weights add nothing, and are slow to multiply.
	const negligible = 1e-290
	clear(t.Weights)
	t.Weights[kept] = 1
	for i, weight := kept-1, 1.0; i >= 0 && weight > negligible; i-- {
		weight *= t.ratioBelow[i]
		t.Weights[i] = weight
	}
	for i, weight := kept+1, 1.0; i < len(t.Weights) && weight > negligible; i++ {
		weight *= t.ratioAbove[i]
		t.Weights[i] = weight
	}
}
