package law_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

func jobsFrom(t *testing.T, text string) *theory.Process {
	t.Helper()
	p := new(theory.Process)
	require.NoError(t, p.UnmarshalJSON([]byte(text)))
	require.NoError(t, p.Validate())
	return p
}

const (
	erlangMAP     = `{"kind":"map","d0":[[-2,2,0],[0,-2,2],[0,0,-2]],"d1":[[0,0,0],[0,0,0],[2,0,0]]}`
	erlangRenewal = `{"kind":"renewal","gap":{"kind":"gamma","shape":3,"scale":0.5}}`
	batches       = `{"kind":"renewal","gap":{"kind":"bernoulli","p":0.25,"size":2}}`
	interrupted   = `{"kind":"mmpp","generator":[[-1e-6,1e-6],[1e5,-1e5]],"rates":[0,3]}`
	minusTwo      = `{"kind":"discrete","values":[-2],"probs":[1]}`
	idle          = `{"kind":"mmpp","generator":[[0]],"rates":[0],"size":{"kind":"exponential","mean":1}}`
)

func TestJobsHaveTheirExplicitCGFs(t *testing.T) {
	erlang := func(theta float64) float64 { return 2 * math.Expm1(theta/3) }
	for text, explicit := range map[string]func(float64) float64{
		erlangMAP:                             erlang,
		erlangRenewal:                         erlang,
		idle:                                  func(float64) float64 { return 0 },
		`{"kind":"renewal","gap":3,"size":2}`: func(theta float64) float64 { return theta * 2 / 3 },
		`{"kind":"renewal","gap":{"kind":"exponential","mean":4},"size":` + minusTwo + `}`: func(theta float64) float64 {
			return math.Expm1(-2*theta) / 4
		},
		batches: func(theta float64) float64 {
			return -math.Log1p(max(4*math.Expm1(-theta), -1)) / 2
		},
		`{"kind":"map","d0":[[-2]],"d1":[[2]],"size":{"kind":"exponential","mean":0.5}}`: func(theta float64) float64 {
			return theta / max(1-theta/2, 0)
		},
	} {
		process := jobsFrom(t, text)
		for _, theta := range []float64{-300, -90, -25, -1, -1e-11, 1e-11, 0.25, 1, 2 - 0x1p-30, 25, 90, 300} {
			name, want := fmt.Sprint(text, " at ", theta), explicit(theta)
			got, err := numeric.CGF(t.Context(), process, theta)
			require.NoError(t, err, name)
			if want != got {
				assert.InEpsilon(t, want, got, 1e-12, name)
			}
		}
	}
}

func TestNoiseOfJobsCoversTheirError(t *testing.T) {
	for _, text := range []string{erlangMAP, erlangRenewal, batches, interrupted,
		`{"kind":"map","d0":[[-1000.001,1000],[0,-0.5]],"d1":[[0,0.001],[0.25,0.25]],
			"size":{"kind":"gaussian","mean":-1,"variance":0.01}}`,
	} {
		process := jobsFrom(t, text)
		cgf := law.TotalOf(process)
		for _, theta := range []float64{-300, -40, -3, -1e-11, 1e-11, 0.2876, 3, 40, 300} {
			name, point := fmt.Sprint(text, " at ", theta), cgf.At(theta)
			truth, err := certified.CGF(process, theta).Refine(t.Context(), ball.FloatBits)
			require.NoError(t, err, name)
			if math.IsInf(truth.Float64(), 1) {
				assert.Equal(t, truth.Float64(), point.Value, name)
				continue
			}
			assert.InDelta(t, truth.Float64(), point.Value, 2*point.Noise, name)
			assert.Less(t, point.Noise, 1e-10*math.Abs(point.Value), name)
		}
	}
}

func TestRatesOfJobsAtTheEndsOfTheirSupport(t *testing.T) {
	const twoGaps = `"gap":{"kind":"discrete","values":[1,4],"probs":[0.25,0.75]}`
	for _, c := range []struct {
		text    string
		x, rate float64
	}{
		{erlangMAP, 0, 2},
		{erlangRenewal, 0, 2},
		{idle, 0, 0},
		{batches, 0.5, math.Log(4) / 2},
		{`{"kind":"renewal","gap":4,"size":2}`, 0.5, 0},
		{`{"kind":"renewal",` + twoGaps + `,"size":` + minusTwo + `}`, -2, math.Log(4)},
		{`{"kind":"renewal",` + twoGaps + `,"size":` + minusTwo + `}`, -0.5, math.Log(4.0/3) / 4},
		{`{"kind":"renewal","gap":{"kind":"exponential","mean":2},"size":{"kind":"bernoulli","p":0.25}}`, 0, 0.125},
	} {
		rate, err := certified.Rate(jobsFrom(t, c.text), c.x).Refine(t.Context(), 200)
		require.NoError(t, err, c.text)
		assert.InDelta(t, c.rate, rate.Float64(), 1e-15, c.text)
	}
}

func TestBatchesGiveARenewalAPole(t *testing.T) {
	assert.InEpsilon(t, math.Log(4.0/3), law.Pole(jobsFrom(t, batches)), 1e-14)
}

// The first slot has the long-run mean only if a stream starts at a random time, and not at a job or in a fixed state.
func TestStreamsOfJobsAreStationary(t *testing.T) {
	const runs = 1500
	for _, text := range []string{erlangMAP, batches, `{"kind":"renewal","gap":2.5,"size":3}`,
		`{"kind":"mmpp","generator":[[-0.1,0.1],[0.3,-0.3]],"rates":[0,4],"size":0.5}`,
	} {
		process, random := jobsFrom(t, text), rand.New(rand.NewPCG(1, 2))
		var first, second float64
		for range runs {
			stream, err := law.NewStream(process, random)
			require.NoError(t, err)
			first += stream()
			second += stream()
		}
		assert.InEpsilon(t, process.MeanRate(), first/runs, 0.15, text)
		assert.InEpsilon(t, process.MeanRate(), second/runs, 0.15, text)
	}
}
