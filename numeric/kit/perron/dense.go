package perron

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// vectorLength is the row length from which gonum's assembly beats a plain loop.
const vectorLength = 12

// Dense is a workspace for matrices of one size. An iteration costs n³/3 steps,
// fewer for a sparse matrix, and allocates nothing.
type Dense struct {
	// Off holds the matrix by rows, for the caller to fill. Its diagonal is ignored.
	Off     []float64
	RowSums []float64
	// Weights is, after Root, the derivative of the root by each diagonal entry.
	Weights []float64

	work, excess, left, right []float64
	order                     []int // the state that is kept comes last
}

// NewDense returns a workspace for n states.
func NewDense(n int) *Dense {
	memory := make([]float64, 2*n*n+5*n)
	take := func(length int) (part []float64) {
		part, memory = memory[:length:length], memory[length:]
		return part
	}
	d := &Dense{
		Off: take(n * n), RowSums: take(n), Weights: take(n),
		work: take(n * n), excess: take(n), left: take(n), right: take(n), order: make([]int, n),
	}
	for i := range d.order {
		d.order[i] = i
	}
	return d
}

// Root returns the Perron root. The guess may be NaN. The result is doubtful if
// the search fails, as it does for entries that are not finite.
func (d *Dense) Root(guess float64) rounded.Value {
	return root(d.eliminate, d.RowSums, d.Weights, guess, 3+math.Sqrt(float64(len(d.order)))/2)
}

func (d *Dense) eliminate(x float64) (float64, bool) {
	n := len(d.order)
	for i, from := range d.order {
		d.excess[i] = x - d.RowSums[from]
		row, source := d.work[i*n:(i+1)*n], d.Off[from*n:(from+1)*n]
		for j, to := range d.order {
			row[j] = source[to]
		}
	}
	for k := range n - 1 {
		if !d.pivot(k) {
			d.keep(k)
			return 0, false
		}
	}
	d.keep(d.weigh())
	return d.excess[n-1], true
}

// pivot eliminates state k, and leaves the pivot's inverse on the diagonal.
func (d *Dense) pivot(k int) bool {
	n := len(d.order)
	rest, pivot := d.work[k*n+k+1:(k+1)*n], 0.0
	for _, q := range rest {
		pivot += q
	}
	if pivot += d.excess[k]; !(pivot > 0) {
		return false
	}
	inverse := 1 / pivot
	d.work[k*n+k] = inverse
	for i := k + 1; i < n; i++ {
		factor := d.work[i*n+k] * inverse
		if d.work[i*n+k] = factor; factor == 0 {
			continue
		}
		d.excess[i] += factor * d.excess[k]
		row := d.work[i*n+k+1 : (i+1)*n]
		if len(row) >= vectorLength {
			floats.AddScaled(row, factor, rest)
			continue
		}
		for j, q := range rest {
			row[j] += factor * q
		}
	}
	return true
}

// weigh substitutes back for both vectors, and returns the heaviest position.
func (d *Dense) weigh() int {
	n := len(d.order)
	heaviest := n - 1
	d.left[n-1], d.right[n-1], d.Weights[d.order[n-1]] = 1, 1, 1
	for k := n - 2; k >= 0; k-- {
		left, right := 0.0, 0.0
		for j := k + 1; j < n; j++ {
			left += d.left[j] * d.work[j*n+k]
			right += d.work[k*n+j] * d.right[j]
		}
		d.left[k], d.right[k] = left, right*d.work[k*n+k]
		weight := d.left[k] * d.right[k]
		if d.Weights[d.order[k]] = weight; weight > d.Weights[d.order[heaviest]] {
			heaviest = k
		}
	}
	return heaviest
}

// keep makes the state at a position the one that the next elimination keeps.
func (d *Dense) keep(position int) {
	last := len(d.order) - 1
	d.order[position], d.order[last] = d.order[last], d.order[position]
}
