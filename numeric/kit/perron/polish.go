package perron

import (
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// leastPolished is the size from which polishing a vector beats elimination in balls.
const leastPolished = 10

// polish encloses the Perron root in O(n²) ball operations for each 40 bits or so. For any positive vector v
// the root lies between the least and the greatest of (Av)_i/v_i (Collatz and Wielandt), so rigour does not
// rest on the Newton steps that improve v in float64. It reports false where those do not converge.
func polish(p ball.Prec, a [][]ball.Ball, rowSums []ball.Ball) (root ball.Ball, ok bool) {
	n := len(a)
	start, jacobian, kept, size := linearise(a, rowSums)
	if jacobian == nil {
		return root, false
	}
	v, ratios, step := ball.Floats(start), make([]ball.Ball, n), mat.NewVecDense(n, nil)
	for last := math.MaxInt; ; {
		for i, row := range a {
			ratios[i] = ball.Zero
			for j, entry := range row {
				if !entry.IsZero() {
					ratios[i] = p.Add(ratios[i], p.Mul(entry, v[j]))
				}
			}
			if ratios[i] = p.Div(ratios[i], v[i]); i == 0 {
				root = ratios[0]
			}
			root = ball.Hull(root, ratios[i])
		}
		if !root.Bounded() {
			return root, false
		}
		width := p.Sub(root, root).High()
		power := width.MantExp(nil)
		if _, scale := math.Frexp(size); width.Sign() == 0 || power < scale+16-int(p) {
			return root, true
		}
		if power > last-8 {
			return root, false
		}
		last = power
		// The residuals are scaled, since they soon fall below the range of float64.
		for i, ratio := range ratios {
			residual, _ := new(big.Float).SetMantExp(p.Sub(ratios[kept], ratio).Mid(), -power).Float64()
			step.SetVec(i, residual)
		}
		_ = jacobian.SolveVecTo(step, false, step) // a poor solution shows in the next width
		for i := range v {
			if change := step.AtVec(i); i != kept && rounded.Finite(change) {
				relative := ball.Point(new(big.Float).SetMantExp(big.NewFloat(change), power))
				v[i] = ball.Point(new(big.Float).SetPrec(uint(p)).Set(p.Add(v[i], p.Mul(v[i], relative)).Mid()))
			}
		}
		if slices.ContainsFunc(v, func(x ball.Ball) bool { return !x.Positive() }) {
			return root, false
		}
	}
}

// linearise returns the right vector in float64, and the derivatives of the ratios by its logs, where the
// column of the kept state is that of the root. size is the greatest of the terms in a ratio. They are nil on a failure.
func linearise(a [][]ball.Ball, rowSums []ball.Ball) (right []float64, jacobian *mat.LU, kept int, size float64) {
	n := len(a)
	d := NewDense(n)
	for i, row := range a {
		for j, entry := range row {
			d.Off[i*n+j] = entry.Float64()
		}
		d.RowSums[i] = rowSums[i].Float64()
	}
	root := d.Root(math.NaN())
	if !rounded.Finite(root.Noise) {
		return nil, nil, 0, 0
	}
	right, kept = make([]float64, n), floats.MaxIdx(d.Weights)
	d.Vectors(make([]float64, n), right, make([]float64, n))
	slopes := mat.NewDense(n, n, nil)
	for i := range n {
		row := floats.MulTo(slopes.RawRowView(i), d.Off[i*n:(i+1)*n], right)
		row[i] = 0
		floats.Scale(1/right[i], row)
		row[i] = -floats.Sum(row)
		size, row[kept] = max(size, math.Abs(root.X)-row[i]), -1
	}
	if !rounded.Finite(size) || !(slices.Min(right) > 0) {
		return nil, nil, 0, 0
	}
	jacobian = new(mat.LU)
	jacobian.Factorize(slopes)
	return right, jacobian, kept, size
}
