package expr

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/perron"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// perron(A) is the largest real eigenvalue of a matrix whose entries off the diagonal are not negative.
// It has a positive eigenvector. So has -perron(-A), which is taken where none of them is positive, as in Q/θ for
// a generator Q and θ < 0. It is undefined where they have both signs.

// irreducibleBlocks returns the matrix of each class of communicating states. Their eigenvalues are those of a.
func irreducibleBlocks[T any](a [][]T, isZero func(T) bool) (blocks [][][]T) {
	moves := simple.NewDirectedGraph()
	for i := range a {
		moves.AddNode(simple.Node(i))
	}
	for i, row := range a {
		for j, x := range row {
			if i != j && !isZero(x) {
				moves.SetEdge(simple.Edge{F: simple.Node(i), T: simple.Node(j)})
			}
		}
	}
	for _, class := range topo.TarjanSCC(moves) {
		// The order of the states decides the rounding, so it must not be that of a map.
		slices.SortFunc(class, func(a, b graph.Node) int { return cmp.Compare(a.ID(), b.ID()) })
		block := make([][]T, len(class))
		for i, from := range class {
			for _, to := range class {
				block[i] = append(block[i], a[from.ID()][to.ID()])
			}
		}
		blocks = append(blocks, block)
	}
	return blocks
}

// anyOffDiagonal reports whether some entry off the diagonal passes a test.
func anyOffDiagonal[T any](a [][]T, test func(T) bool) bool {
	for i, row := range a {
		if slices.ContainsFunc(row[:i], test) || slices.ContainsFunc(row[i+1:], test) {
			return true
		}
	}
	return false
}

func negate[T any](in arithmetic[T], a [][]T) {
	for _, row := range a {
		for j, x := range row {
			row[j] = in.operate(opNeg, x, x)
		}
	}
}

func (r *run) input(x float64) rounded.Value { return given(x) }
func (r *run) isZero(x rounded.Value) bool   { return x == rounded.Value{} }
func (r *run) failed() bool                  { return r.err != nil }

func (r *run) operate(op operator, a, b rounded.Value) rounded.Value {
	r.clock++
	if r.clock > MaxWork {
		return r.fail(ErrWork)
	}
	return floatStep(op, a, b)
}

func (r *run) perron(s *step) rounded.Value {
	a := matrixOf(r, r.Program, r.Scope, s)
	isNegative := func(x rounded.Value) bool { return !(x.X >= 0) }
	sign := 1.0
	if anyOffDiagonal(a, isNegative) {
		sign = -1
		negate(r, a)
	}
	if a == nil || anyOffDiagonal(a, isNegative) {
		return rounded.Doubtful(math.NaN())
	}
	r.clock += len(a) * len(a) * len(a) / 8 // an elimination's steps are far cheaper than a formula's
	largest := rounded.Exact(math.Inf(-1))
	for _, block := range irreducibleBlocks(a, r.isZero) {
		root := perronFloat(block)
		largest = withNoise(max(largest.X, root.X), max(largest.Noise, root.Noise))
	}
	largest.X *= sign
	return largest
}

// perronFloat returns the root λ of an irreducible matrix. With w the products of the left and right vectors, an
// error e in a[i][i] moves it by w[i]·e, and a relative one in the rest of that row by w[i]·(λ - a[i][i])·e.
func perronFloat(a [][]rounded.Value) rounded.Value {
	n := len(a)
	if n == 1 {
		return a[0][0]
	}
	dense := perron.NewDense(n)
	sizes, relativeNoises := make([]float64, n), make([]float64, n)
	for i, row := range a {
		for j, x := range row {
			dense.Off[i*n+j] = x.X
			dense.RowSums[i] += x.X
			sizes[i] += math.Abs(x.X)
			if i != j && x.Noise != 0 {
				relativeNoises[i] = max(relativeNoises[i], x.Noise/x.X)
			}
		}
	}
	root := dense.Root(math.NaN())
	for i, weight := range dense.Weights {
		root.Noise += weight * (a[i][i].Noise + rounded.Eps*sizes[i] + relativeNoises[i]*math.Abs(root.X-a[i][i].X))
	}
	return withNoise(root.X, root.Noise)
}

func (r *ballRun) input(x float64) ball.Ball {
	if r.Exact == nil || !rounded.Finite(x) {
		return ball.Float(x)
	}
	return r.prec.Rat(r.Exact(x))
}

func (r *ballRun) isZero(x ball.Ball) bool { return x.IsZero() }
func (r *ballRun) failed() bool            { return r.err != nil }

func (r *ballRun) operate(op operator, a, b ball.Ball) ball.Ball {
	r.spend(1)
	return ballStep(r.prec, op, a, b)
}

func (r *ballRun) perron(s *step) ball.Ball {
	a := matrixOf(r, r.Program, r.Scope, s)
	r.spend(4 * len(a) * len(a) * len(a))
	sign := ball.One
	if anyOffDiagonal(a, ball.Ball.Negative) {
		sign = sign.Neg()
		negate(r, a)
	}
	hasUndefined := slices.ContainsFunc(slices.Concat(a...), ball.Ball.Undefined)
	if r.err != nil || hasUndefined || anyOffDiagonal(a, ball.Ball.Negative) {
		return ball.Ball{}
	}
	if anyOffDiagonal(a, func(x ball.Ball) bool { return !ball.Zero.AtMost(x) }) {
		return ball.Whole // the sign of an entry is not yet known
	}
	largest := ball.Inf.Neg()
	for _, block := range irreducibleBlocks(a, ball.Ball.IsZero) {
		largest = ball.Max(largest, perron.EncloseDense(r.prec, block, ball.Ball{}))
	}
	return r.prec.Mul(sign, largest)
}
