package witness

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

// maxEigenStates caps the dense eigensolver, which is cubic and cannot be cancelled.
const maxEigenStates = 64

var (
	errEigenCapped = fmt.Errorf("%w: the dense eigensolver is capped at %d states", theory.ErrUnsupported, maxEigenStates)
	errEigen       = errors.New("the dense eigensolver failed")
)

// DenseCGF returns the cgf of a sum of finite fluids as the rightmost eigenvalue
// of Q + θ·diag(rates). Its error is absolute, so the result is always doubtful.
func DenseCGF(process *theory.Process, theta float64) (rounded.Value, error) {
	fluid, err := small(process)
	if err != nil {
		return rounded.Value{}, err
	}
	value, _ := rightmost(fluid, theta)
	if math.IsNaN(value) {
		return rounded.Value{}, errEigen
	}
	return rounded.Doubtful(value), nil
}

// DenseExponent returns the positive root of DenseCGF(θ) = capacity·θ.
func DenseExponent(process *theory.Process, capacity float64) (rounded.Value, error) {
	fluid, err := small(process)
	switch {
	case err != nil:
		return rounded.Value{}, err
	case fluid.MeanRate() >= capacity:
		return rounded.Value{}, cumulant.Unstable(fluid.MeanRate(), capacity)
	case slices.Max(fluid.Rates) <= capacity:
		return rounded.Doubtful(math.Inf(1)), nil
	}
	root, err := solve.Crossing(func(theta float64) solve.Point {
		value, norm := rightmost(fluid, theta)
		return solve.Point{Value: value/theta - capacity, Noise: rounded.Eps * norm / theta}
	}, -fluid.Generator[0][0]/capacity)
	return rounded.Doubtful(root.X), err
}

func small(process *theory.Process) (*theory.Process, error) {
	if process.States() > maxEigenStates {
		return nil, errEigenCapped
	}
	fluid, err := Merged(process)
	if err == nil && len(fluid.Rates) > maxEigenStates {
		err = errEigenCapped
	}
	return fluid, err
}

// rightmost returns the greatest real part of an eigenvalue, or NaN, and the matrix's norm.
func rightmost(fluid *theory.Process, theta float64) (value, norm float64) {
	n := len(fluid.Rates)
	tilted := mat.NewDense(n, n, slices.Concat(fluid.Generator...))
	for i, rate := range fluid.Rates {
		tilted.Set(i, i, tilted.At(i, i)+theta*rate)
	}
	var eigen mat.Eigen
	// Factorize never returns for a matrix that holds NaN.
	if !rounded.Finite(mat.Sum(tilted)) || !eigen.Factorize(tilted, mat.EigenNone) {
		return math.NaN(), 0
	}
	value = math.Inf(-1)
	for _, z := range eigen.Values(nil) {
		value = max(value, real(z))
	}
	return value, mat.Norm(tilted, math.Inf(1))
}
