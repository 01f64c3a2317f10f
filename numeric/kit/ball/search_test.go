package ball_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric/kit/ball"
)

func TestCrossingEnclosesTheRootFromAnyGuess(t *testing.T) {
	const p = ball.Prec(192)
	for _, root := range ball.Floats([]float64{1e-300, 0.3, 1, 2, 7e250}) {
		for name, f := range map[string]func(ball.Ball) ball.Ball{
			"log":    func(x ball.Ball) ball.Ball { return p.Log(p.Div(x, root)) },
			"square": func(x ball.Ball) ball.Ball { return p.Sub(p.Mul(x, x), p.Mul(root, root)) },
			"triple": func(x ball.Ball) ball.Ball { return p.Pow(p.Sub(x, root), ball.Float(3)) },
			"jump to inf": func(x ball.Ball) ball.Ball {
				if root.Below(x) {
					return ball.Inf
				}
				return ball.One.Neg()
			},
		} {
			for _, guess := range []float64{math.NaN(), -1, 1e-200, root.Float64(), 1e200} {
				got, err := p.Crossing(t.Context(), f, guess, 100)
				require.NoError(t, err)
				assert.True(t, got.Contains(root) && got.Accurate(100), "%s: root %g from %g: %s", name, root.Float64(), guess, show(got))
			}
		}
	}
}

func TestCrossingTrustsOnlyCertainSigns(t *testing.T) {
	const p = ball.Prec(128)
	blur := ball.Hull(ball.Float(2.999), ball.Float(3.001))
	got, err := p.Crossing(t.Context(), func(x ball.Ball) ball.Ball { return p.Sub(x, blur) }, 1, 100)
	require.NoError(t, err)
	assert.True(t, got.Contains(blur), show(got))

	got, err = p.Crossing(t.Context(), func(ball.Ball) ball.Ball { return ball.One.Neg() }, 1, 100)
	require.NoError(t, err)
	assert.False(t, got.Bounded())
}

// The peak of kx - exp(x) is k·log k - k, at log k.
func TestPeak(t *testing.T) {
	const p, fine = ball.Prec(192), ball.Prec(800)
	for _, k := range ball.Floats([]float64{1.001, 3, 1e100}) {
		for _, guess := range []float64{math.NaN(), 1e-9, 1e4, 1e200} {
			value, place, err := p.Peak(t.Context(), func(x ball.Ball) ball.Ball { return p.Sub(p.Mul(k, x), p.Exp(x)) }, guess)
			require.NoError(t, err)
			assert.True(t, value.Contains(fine.Sub(fine.Mul(k, fine.Log(k)), k)) && value.Accurate(110), "%g from %g: %s", k.Float64(), guess, show(value))
			assert.True(t, place.Contains(fine.Log(k)) && place.Accurate(55), show(place))
		}
	}
}

func TestPeakFromOutsideTheDomain(t *testing.T) {
	const p = ball.Prec(192)
	value, place, err := p.Peak(t.Context(), func(x ball.Ball) ball.Ball {
		return p.Add(p.Add(x, x), p.Log(ball.Max(p.Sub(ball.One, x), ball.Zero)))
	}, 50)
	require.NoError(t, err)
	assert.True(t, place.Contains(ball.Float(0.5)))
	assert.InEpsilon(t, 1-math.Ln2, value.Float64(), 1e-15)
}

func TestSearchesStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err := ball.Prec(64).Peak(ctx, ball.Ball.Neg, 1)
	assert.ErrorIs(t, err, context.Canceled)
	_, err = ball.Fixed(ball.One, nil).Refine(ctx, 10)
	assert.ErrorIs(t, err, context.Canceled)
}
