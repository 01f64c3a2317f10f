package estimate

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/theory"
)

func ask(t *testing.T, series Series, q Question) *Report {
	trace, err := NewTrace(t.Context(), series)
	require.NoError(t, err)
	q.M, q.States = 3, 8
	r, err := trace.Answer(t.Context(), q)
	require.NoError(t, err)
	return r
}

// swinging is a trace of the values 0 to 4, whose mean swings slowly.
func swinging() Series {
	random, slot := rand.New(rand.NewPCG(1, 1)), 0.0
	return seriesOf(5000, func() float64 {
		slot++
		return math.Floor(random.Float64() * (3.5 + 1.4*math.Sin(slot/200)))
	})
}

func overflowShare(t *testing.T, series Series, service, buffer float64) float64 {
	var queue, overflows, slots float64
	require.NoError(t, series(t.Context(), func(x float64) {
		queue = math.Max(queue+x-service, 0)
		slots++
		if queue >= buffer {
			overflows++
		}
	}))
	return overflows / slots
}

func TestTheTracesNeedMeetsTheTargetAndLessDoesNot(t *testing.T) {
	series := swinging()
	for _, target := range []float64{1e-2, 1e-6} {
		fixed := ask(t, series, Question{Service: theory.ConstantRate(1.6), Buffer: 40, Target: target}).Target.Observed
		delayed := ask(t, series, Question{Delay: 20, Target: target}).Target.Observed
		assert.Equal(t, target == 1e-2, fixed.Resolved)
		for factor, meets := range map[float64]bool{1: true, 0.9999: false} {
			service := factor * float64(*delayed.Service)
			assert.Equal(t, meets, overflowShare(t, series, service, 20*service) <= target)
			assert.Equal(t, meets, overflowShare(t, series, factor*float64(*fixed.Service), 40) <= target)
			assert.Equal(t, meets, overflowShare(t, series, 1.6, factor*float64(*fixed.Buffer)) <= target)
		}
	}
}

func TestAnAnswerBelowTheNeedDrawsAWarning(t *testing.T) {
	for what, q := range map[string]Question{
		"service": {Buffer: 40, Target: 1e-3},
		"buffer":  {Service: theory.ConstantRate(1.6), Buffer: math.NaN(), Target: 1e-3},
	} {
		r := ask(t, swinging(), q)
		assert.Contains(t, strings.Join(r.Warnings, ""), "the least "+what+" by P^I (")
		assert.Contains(t, r.Target.Advice, "what the trace itself needs")
	}
}

func TestNoLeastServiceIsBelowTheMean(t *testing.T) {
	// The first state is not counted as entered, so the chain's mean is below the trace's.
	slot := -1
	series := seriesOf(12, func() float64 {
		slot++
		return []float64{9, 9, 9, 1, 1, 1, 9, 1, 1, 9, 1, 1}[slot]
	})
	r := ask(t, series, Question{Buffer: 1000, Target: 1e-3})
	for _, service := range append(r.Target.Service.List(), *r.Target.Observed.Service) {
		assert.GreaterOrEqual(t, float64(service), r.Mean)
	}
}

func TestTheFigureAlwaysHasACurve(t *testing.T) {
	for _, queue := range [][2]float64{{5, 10}, {2, 0}, {2, 1e9}} {
		r := ask(t, swinging(), Question{Service: theory.ConstantRate(queue[0]), Buffer: queue[1]})
		f, err := r.Figure(t.Context())
		require.NoError(t, err)
		assert.IsDecreasing(t, f.Curves[0].Y, "%v", queue)
	}
}
