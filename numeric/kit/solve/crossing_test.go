package solve_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
)

func TestCrossingFindsTheRootAtAnyScale(t *testing.T) {
	inf := math.Inf(1)
	for name, f := range map[string]func(ratio, root float64) solve.Point{
		"newton":      func(r, root float64) solve.Point { return solve.Point{Value: r*r - 1, Slope: 2 * r / root} },
		"secant":      func(r, _ float64) solve.Point { return solve.Point{Value: math.Atan(r - 1), Noise: rounded.Eps} },
		"wrong slope": func(r, root float64) solve.Point { return solve.Point{Value: r - 1, Slope: 1e30 / root} },
		"tiny values": func(r, _ float64) solve.Point { return solve.Point{Value: 1e-200 * (r - 1)} },
		"flat root":   func(r, _ float64) solve.Point { return solve.Point{Value: math.Pow(r-1, 9)} },
		"small residual far away": func(r, _ float64) solve.Point {
			return solve.Point{Value: math.Copysign(1e-300+min(math.Abs(r-1), math.Exp(-r)), r-1)}
		},
		"jump to inf": func(r, _ float64) solve.Point {
			return solve.Point{Value: map[bool]float64{true: -1, false: inf}[r < 1]}
		},
	} {
		for _, root := range []float64{1e-270, 1e-9, 1, 3, 1e300} {
			for _, guess := range []float64{math.NaN(), inf, 0, 5e-324, 1e-300, 0.9 * root, 1e308} {
				got, err := solve.Crossing(func(x float64) solve.Point { return f(x/root, root) }, guess)
				if assert.NoError(t, err, "%s: root %g from %g", name, root, guess) {
					assert.InEpsilon(t, root, got.X, 8*rounded.Eps, "%s: root %g from %g: %v", name, root, guess, got)
				}
			}
		}
	}
}

func TestCrossingIsQuickNearASimpleRoot(t *testing.T) {
	calls := 0
	got, err := solve.Crossing(func(x float64) solve.Point {
		calls++
		return solve.Point{Value: x*x - 2, Slope: 2 * x, Noise: 4 * rounded.Eps}
	}, 1)
	require.NoError(t, err)
	assert.True(t, got.Trusted())
	assert.LessOrEqual(t, calls, 7)
}

func TestCrossingCarriesTheNoiseOfTheFunction(t *testing.T) {
	got, err := solve.Crossing(func(x float64) solve.Point { return solve.Point{Value: 1e-3 * (x - 2), Slope: 1e-3, Noise: 1e-12} }, 1)
	require.NoError(t, err)
	assert.InEpsilon(t, 1e-9, got.Noise, 1e-3)
}

func TestCrossingIsDoubtfulWhereFloat64CannotTell(t *testing.T) {
	for want, f := range map[float64]func(float64) solve.Point{
		math.Inf(1): func(float64) solve.Point { return solve.Point{Value: -1} },
		0:           func(x float64) solve.Point { return solve.Point{Value: x - 1e-320} },
		2: func(x float64) solve.Point {
			if x > 2 {
				return solve.Point{Value: math.Inf(1), Noise: math.Inf(1)}
			}
			return solve.Point{Value: -1}
		},
		1: func(float64) solve.Point { return solve.Point{Value: 1e-20, Noise: 1e-16} },
	} {
		got, err := solve.Crossing(f, 1)
		require.NoError(t, err)
		assert.Equal(t, rounded.Doubtful(want), got)
	}
}

func TestCrossingStopsAtNaN(t *testing.T) {
	_, err := solve.Crossing(func(x float64) solve.Point { return solve.Point{Value: -1 - math.Sqrt(3-x)} }, 1)
	assert.ErrorIs(t, err, solve.ErrNaN)
}

func TestAMinimumFarFromTheStartKeepsItsDigits(t *testing.T) {
	x := solve.Minimum(func(x float64) solve.Point { return solve.Point{Value: math.Log(x / 2.5e-10)} }, 0, 8000, 4000, 4000)
	assert.InEpsilon(t, 2.5e-10, x, 1e-14)
}
