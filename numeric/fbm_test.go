package numeric_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/theory"
)

func TestTheLongRunRefusesFBMWithoutALimit(t *testing.T) {
	ctx, c := t.Context(), theory.ConstantRate(5)
	fbm := &theory.Process{Kind: theory.FBM, Mean: 1, Variance: 1, Hurst: 0.7}
	p := &theory.Process{Kind: theory.Sum, Of: []*theory.Process{theory.ConstantRate(1), fbm}}
	observed := theory.ObservedQueue{Counts: [][]float64{{9, 1}, {2, 8}}, Rates: []float64{0, 2}, Service: p}
	refuses := func(_ float64, err error) {
		t.Helper()
		assert.ErrorIs(t, err, theory.ErrUnsupported)
		assert.ErrorContains(t, err, "of[1].hurst is 0.7")
		assert.ErrorContains(t, err, "see multiplex.decay")
	}
	refuses(numeric.CGF(ctx, p, 0))
	refuses(numeric.Bandwidth(ctx, p, 0))
	refuses(numeric.Rate(ctx, p, 2))
	refuses(numeric.Exponent(ctx, c, p))
	refuses(numeric.Tail(ctx, p, c, 1))
	refuses(numeric.LogTail(ctx, p, c, 1))
	refuses(numeric.TailAbove(ctx, p, c, 1))
	refuses(numeric.MeanQueue(ctx, p, c))
	refuses(numeric.Quantile(ctx, p, c, 0.1))
	refuses(numeric.Loss(ctx, p, c, 1))
	refuses(numeric.DelayExponent(ctx, p, c))
	refuses(numeric.DelayTail(ctx, p, c, 1))
	refuses(numeric.WorkloadTail(ctx, p, c, 1))
	refuses(numeric.MeanWorkload(ctx, p, c))
	refuses(numeric.WorkloadPrefactor(ctx, p, c))
	refuses(numeric.GPSExponent(ctx, theory.SharedServer{Arrivals1: c, Arrivals2: p, Service: c, Phi1: 0.5}))
	refuses(numeric.HighPriorityExponent(ctx, p, c))
	refuses(numeric.LowPriorityExponent(ctx, c, c, p))
	refuses(numeric.DepartureRate(ctx, theory.FCFSQueue{Arrivals: c, Cross: p, Service: c}, 1))
	refuses(numeric.OnePhaseDepartureRate(ctx, theory.FCFSQueue{Arrivals: p, Service: c}, 1))
	refuses(numeric.StationaryDepartureRate(ctx, p, c, 1))
	refuses(numeric.GPSDepartureRate(ctx, theory.GPSLink{Arrivals: p, Cross: c, Capacity: 9, P: 0.5}, 1))
	refuses(numeric.EstimateExponent(ctx, observed, 1, 1))
	refuses(numeric.EstimateConfidenceRate(ctx, observed, 1, 0.1))
	network := &theory.Network{
		Inputs:  map[string]*theory.Process{"a": p},
		Buffers: map[string]*theory.Process{"b": c},
		Routes:  map[string][]string{"a": {"b"}},
	}
	bracket, err := numeric.NetworkRate(ctx, theory.NetworkOutput{Network: network, Streams: []string{"a"}}, 1)
	refuses(bracket.Value, err)
}

func TestFBMWithALimitIsBrownianOrConstant(t *testing.T) {
	ctx, service := t.Context(), theory.ConstantRate(3)
	brownian := &theory.Process{Kind: theory.FBM, Mean: 1, Variance: 2, Hurst: 0.5}
	tail, err := numeric.WorkloadTail(ctx, brownian, service, 4)
	require.NoError(t, err)
	assert.InEpsilon(t, math.Exp(-8), tail, 1e-12)
	_, err = numeric.Tail(ctx, brownian, service, 4)
	assert.ErrorContains(t, err, "see workload.tail")

	source := &theory.Process{Kind: theory.OnOff, Lambda: 1, Mu: 2, Peak: 5}
	want, err := numeric.Tail(ctx, source, service, 1)
	require.NoError(t, err)
	got, err := numeric.Tail(ctx, source, &theory.Process{Kind: theory.FBM, Mean: 3, Hurst: 0.7}, 1)
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

func TestPeriodicJobsHaveAnExponentButNoExactTail(t *testing.T) {
	ctx, service := t.Context(), theory.ConstantRate(3)
	jobs := &theory.Process{Kind: theory.Periodic, Jump: theory.ConstantRate(1), Period: 0.5}
	exponent, err := numeric.Exponent(ctx, jobs, service)
	require.NoError(t, err)
	assert.Equal(t, math.Inf(1), exponent)
	_, err = numeric.WorkloadTail(ctx, jobs, service, 0.5)
	assert.ErrorIs(t, err, theory.ErrUnsupported)
	assert.ErrorContains(t, err, "arrivals (periodic) is not solved")
}
