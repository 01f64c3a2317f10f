package law

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/theory"
)

func everyPeriod(size *theory.Process, period float64) *theory.Process {
	return &theory.Process{Kind: theory.Periodic, Jump: size, Period: period}
}

// checkSharpHorizon holds float64 to the balls, and its noise to a few hundred eps of the value, which it returns.
func checkSharpHorizon(t *testing.T, process *theory.Process, theta, time float64) float64 {
	t.Helper()
	horizon, err := HorizonOf(process, time)
	require.NoError(t, err)
	want, err := EncloseOver(128, process, ball.Float(theta), ball.Float(time))
	require.NoError(t, err)
	got := horizon.At(theta)
	miss := math.Abs(ball.Prec(128).Sub(ball.Float(got.Value), want).Float64())
	if !want.Accurate(90) || !(miss <= got.Noise) || !(got.Noise <= 1e-12*math.Abs(got.Value)) {
		t.Errorf("%v at θ = %v, t = %v: got %+v, want %v", process, theta, time, got, want.Float64())
	}
	return got.Value
}

func TestPeriodicHorizonKeepsItsDigits(t *testing.T) {
	process := everyPeriod(theory.ConstantRate(2), 0.1)
	for _, time := range []float64{1e-200, 1e-9, 0.07, 0.1, 0.3, math.Nextafter(0.3, 1), 0.4, 0.45, 1e15 + 0.125, 1e200} {
		for _, theta := range []float64{1e-9, 0.3, 20, 349, 351, 1e6} {
			checkSharpHorizon(t, process, theta, time)
			checkSharpHorizon(t, process, -theta, time)
		}
	}
}

func TestPeriodicHorizonWithRandomSizes(t *testing.T) {
	// A size has E[exp(θ·size)] = 2 at θ = 1/2, and the time holds two jobs or, with the chance 1/4, three.
	process := everyPeriod(&theory.Process{Kind: theory.Exponential, Mean: 1}, 4)
	assert.InEpsilon(t, math.Log(0.75*4+0.25*8), checkSharpHorizon(t, process, 0.5, 9), 1e-15)

	horizon, err := HorizonOf(process, 1)
	require.NoError(t, err)
	assert.Equal(t, OutsideDomain, horizon.At(2))
	pastThePole, err := EncloseOver(64, process, ball.Float(2), ball.One)
	require.NoError(t, err)
	assert.True(t, pastThePole.IsInf())
}

func TestPeriodicHorizonEnclosesACorner(t *testing.T) {
	process := everyPeriod(theory.ConstantRate(1), 1)
	around := ball.Between(big.NewFloat(3-1e-9), big.NewFloat(3+1e-9))
	got, err := EncloseOver(128, process, ball.One, around)
	require.NoError(t, err)
	for _, time := range []float64{3 - 9e-10, 3, 3 + 9e-10} {
		assert.True(t, got.Contains(ball.Float(checkSharpHorizon(t, process, 1, time))), time)
	}
	assert.Less(t, got.Width().Float64(), 1e-8)
}

func TestTopOfPeriodicAndFBM(t *testing.T) {
	unbounded := &theory.Process{Kind: theory.Exponential, Mean: 1}
	for _, c := range []struct {
		process    *theory.Process
		time, want float64
	}{
		{everyPeriod(theory.ConstantRate(2), 0.5), 1.5, 6},
		{everyPeriod(theory.ConstantRate(2), 0.5), math.Nextafter(1.5, 2), 8},
		{everyPeriod(theory.ConstantRate(2), 0.5), 0.1, 2},
		{everyPeriod(theory.ConstantRate(-2), 0.5), 0.1, 0},
		{everyPeriod(theory.ConstantRate(-2), 0.5), 1.2, -4},
		{everyPeriod(theory.ConstantRate(0), 1e-300), 1e300, 0},
		{everyPeriod(unbounded, 0.5), 0.1, math.Inf(1)},
		{&theory.Process{Kind: theory.FBM, Mean: 2, Variance: 1, Hurst: 0.7}, 3, math.Inf(1)},
		{&theory.Process{Kind: theory.FBM, Mean: 2, Hurst: 0.7}, 3, 6},
	} {
		horizon, err := HorizonOf(c.process, c.time)
		require.NoError(t, err)
		assert.Equal(t, c.want, horizon.Top, "%v over %v", c.process, c.time)
	}
}

func TestFBMHorizonKeepsItsDigits(t *testing.T) {
	process := &theory.Process{Kind: theory.FBM, Mean: 1, Variance: 3, Hurst: 0.75}
	assert.InEpsilon(t, 2*4+2*3*8, checkSharpHorizon(t, process, 2, 4), 1e-15)
	for _, process.Hurst = range []float64{1e-9, 0.23, 0.5, 0.77, 1 - 1e-9} {
		for _, time := range []float64{1e-100, 3e-4, 1, 7.7, 1e100} {
			for _, theta := range []float64{1e-9, 0.3, -1e6} {
				checkSharpHorizon(t, process, theta, time)
			}
		}
	}
	horizon, err := HorizonOf(process, 1e-200)
	require.NoError(t, err)
	assert.Equal(t, BeyondFloat, horizon.At(1e200), "the variance has underflowed")
}

func TestPeriodicJobsComeAtARandomPhase(t *testing.T) {
	const runs = 200
	random, early := rand.New(rand.NewPCG(1, 2)), 0.0
	for range runs {
		next, err := NewStream(everyPeriod(theory.ConstantRate(1), 4), random)
		require.NoError(t, err)
		first := next()
		require.Equal(t, 1.0, first+next()+next()+next())
		early += first
	}
	assert.InDelta(t, 0.25, early/runs, 0.12)
}

func TestOnlyFBMWithALimitIsSimulated(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	process := &theory.Process{Kind: theory.FBM, Mean: 2, Variance: 1e-12, Hurst: 0.5}
	next, err := NewStream(process, random)
	require.NoError(t, err)
	assert.InDelta(t, 2, next(), 1e-4)
	process.Hurst = 0.7
	_, err = NewStream(process, random)
	assert.ErrorIs(t, err, theory.ErrUnsupported)
}
