package tail

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/theory"
)

// slowestMode is the term weight·exp(-b/length) that comes to be the whole tail of a phase-type law.
type slowestMode struct {
	weight, length float64
	// squarings is about -log₂ of the relative gap to the next mode.
	squarings int
}

var errCloseModes = fmt.Errorf("%w: the two slowest modes of the tail are too close for float64 to tell apart",
	theory.ErrUnsupported)

// slowestModeOf squares a positive matrix of mean stays until it is the projector on its Perron vectors.
// No step subtracts, and a second mode at a relative gap g costs only log₂(1/g) steps.
func slowestModeOf(ctx context.Context, start []float64, stays *mat.Dense) (slowestMode, error) {
	const mostSquarings = 56
	// Each step squares the error, so a change of 1e-9 leaves none. Entries near underflow have no digits to settle.
	isSame := func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*y+deep }
	projector, next := new(mat.Dense), new(mat.Dense)
	projector.Scale(1/stays.Trace(), stays)
	for squarings := range mostSquarings {
		if err := ctx.Err(); err != nil {
			return slowestMode{}, err
		}
		next.Mul(projector, projector)
		next.Scale(1/next.Trace(), next)
		projector, next = next, projector
		if floats.HasNaN(projector.RawMatrix().Data) {
			return slowestMode{}, errScales
		}
		if floats.EqualFunc(next.RawMatrix().Data, projector.RawMatrix().Data, isSame) {
			next.MulElem(projector, stays.T())
			return slowestMode{weight: weighRows(start, projector), length: mat.Sum(next), squarings: squarings}, nil
		}
	}
	return slowestMode{}, errCloseModes
}

// slowestWeight returns the weight of the slowest mode. Rounding can move it by ε over the gap to the next mode,
// though most often it does not. So where the gap is small, the weight must stay put when the stays are nudged.
func slowestWeight(ctx context.Context, start []float64, stays *mat.Dense) (float64, error) {
	const safeSquarings, nudge, tolerance = 18, 0x1p-50, 1e-9
	slowest, err := slowestModeOf(ctx, start, stays)
	if err != nil || slowest.squarings <= safeSquarings {
		return slowest.weight, err
	}
	var nudged mat.Dense
	nudged.Apply(func(i, _ int, stay float64) float64 { return stay * (1 + nudge*math.Cos(2*float64(i))) }, stays)
	other, err := slowestModeOf(ctx, start, &nudged)
	if err == nil && math.Abs(other.weight-slowest.weight) > tolerance*slowest.weight {
		err = errCloseModes
	}
	return slowest.weight, err
}
