package catalog

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/theory"
)

func TestOnlyTheDefaultRouteTakesTheClosedFormOfManySources(t *testing.T) {
	sources := &theory.Process{Kind: theory.OnOff, Lambda: 0.383, Mu: 1.34, Peak: 4, Copies: 1000}
	params := theory.Params{
		"arrivals": theory.ProcessValue(sources), "service": theory.ProcessValue(theory.ConstantRate(987.375)),
		"buffer": theory.NumberValue(40), "epsilon": theory.NumberValue(1e-6), "d": theory.NumberValue(0.04),
	}
	for _, name := range []string{
		"queue.tail", "queue.tail_above", "queue.mean", "queue.quantile", "delay.tail",
		"workload.tail", "workload.mean", "workload.prefactor",
	} {
		value, err := Must(name).Truth().Float(t.Context(), params)
		require.NoError(t, err, name)
		assert.Positive(t, value.X, name)
		assert.Less(t, value.Noise, 1e-10*value.X, name)
		_, err = Must(name).Numeric().Float(t.Context(), params)
		assert.ErrorContains(t, err, "limit of 700 states", name)
	}
}

func TestAMeanBelowFloat64IsCarriedAsALogarithm(t *testing.T) {
	// Only the state with all n sources on rises, so the tail is load^n·exp(-θ·b),
	// with θ = 2·(c - n/2)·n/(c·(n - c)).
	const n, c = 2000, 1999.5
	params := theory.Params{
		"arrivals": theory.ProcessValue(&theory.Process{Kind: theory.OnOff, Lambda: 1, Mu: 1, Peak: 1, Copies: n}),
		"service":  theory.ProcessValue(theory.ConstantRate(c)),
	}
	mean, err := Must("queue.mean").Truth().Float(t.Context(), params)
	require.NoError(t, err)
	assert.InDelta(t, n*math.Log(n/2/c)-math.Log(2*(c-n/2)*n/(c*(n-c))), mean.Tiny.Log, 1e-10)
}
