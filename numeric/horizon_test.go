package numeric_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/internal/sample"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// Over a short time a source is on throughout or off throughout. Over a long one it needs the limit, 0.5.
func ExampleBandwidthAt() {
	source := &theory.Process{Kind: theory.OnOff, Lambda: 1, Mu: 4, Peak: 1}
	for _, t := range []float64{1e-6, 1e6} {
		capacity, err := numeric.BandwidthAt(context.Background(), source, 6, t)
		fmt.Printf("%.4f %v\n", capacity, err)
	}
	// Output:
	// 0.2000 <nil>
	// 0.5000 <nil>
}

func wholeIfSlotted(p *theory.Process, t float64) float64 {
	p.Leaves(func(leaf *theory.Process, _ float64) {
		if leaf.Kind.Timing() == theory.Slotted {
			t = math.Ceil(t)
		}
	})
	return t
}

func mostStates(p *theory.Process) (most float64) {
	p.Leaves(func(leaf *theory.Process, _ float64) { most = max(most, leaf.States()) })
	return most
}

func TestBandwidthAtAgreesWithItsEnclosure(t *testing.T) {
	sweep(t, func(t *testing.T, s sample.Source, p *theory.Process, scale float64) {
		for mostStates(p) > 6 { // balls take long over larger chains
			p = s.Process(scale)
		}
		theta, time := drawTheta(s, scale), wholeIfSlotted(p, s.Decades(-8, 12))
		estimate, err := cumulant.BandwidthAt(p, theta, time)
		require.NoError(t, err)
		agree(t, fmt.Sprint(p, " at ", theta, " over ", time), estimate, certified.BandwidthAt(p, theta, time),
			func() (float64, error) { return numeric.BandwidthAt(t.Context(), p, theta, time) })
	})
}

var roundTrip = [][]float64{{0, 1, 0}, {0, 0.25, 0.75}, {1, 0, 0}}

var dependentProcesses = map[string]*theory.Process{
	"onoff":      {Kind: theory.OnOff, Lambda: 0.5, Mu: 2, Peak: 4},
	"rarely on":  {Kind: theory.OnOff, Lambda: 1e-9, Mu: 2, Peak: 4},
	"rarely off": {Kind: theory.OnOff, Lambda: 3, Mu: 1e-9, Peak: 4, Base: 0.5},
	"mminf":      {Kind: theory.MMInf, Lambda: 3, Mu: 2, Alpha: 2},
	"birthdeath": {Kind: theory.BirthDeath, Births: []float64{2, 1}, Deaths: []float64{1, 2}, Rates: []float64{0, 1, 3}},
	"stiff": {
		Kind: theory.Fluid, Rates: []float64{0, 1, 5},
		Generator: [][]float64{{-1e6, 1e6, 0}, {1e6, -1e6 - 1e-3, 1e-3}, {1e-3, 0, -1e-3}},
	},
	"markov":   {Kind: theory.Markov, Transitions: roundTrip, Rates: []float64{0, 1, 5}},
	"periodic": {Kind: theory.Markov, Transitions: [][]float64{{0, 1}, {1, 0}}, Rates: []float64{1, 3}},
	"modulated": {
		Kind: theory.Modulated, Transitions: roundTrip,
		Of: []*theory.Process{
			theory.ConstantRate(0),
			{Kind: theory.Bernoulli, P: 0.25, Size: 3},
			{Kind: theory.Gaussian, Mean: 9, Variance: 1e-6},
		},
	},
	"ar1":         {Kind: theory.AR1, Mean: 2, Variance: 0.7, Phi: 0.6},
	"ar1 near 1":  {Kind: theory.AR1, Variance: 3, Phi: 1 - 1e-13},
	"ar1 near -1": {Kind: theory.AR1, Variance: 3, Phi: -1 + 1e-13},
}

// A search asks for values and slopes at every scale, and has no balls to fall back on.
func TestHorizonsKeepTheirDigitsAndSlopesInFloat(t *testing.T) {
	t.Parallel()
	const bits = 256
	points := [][2]float64{
		{1e-9, 1e-4}, {-1e-9, 1e12}, {0.3, 2}, {-0.7, 7}, {1, 3}, {1.25, 50}, {1e6, 1e-5}, {-1e6, 4}, {3e6, 5},
		{0.5, 1e12}, {1e11, 6}, {-1e11, 6},
	}
	for name, p := range dependentProcesses {
		for _, point := range points {
			theta, time := point[0], wholeIfSlotted(p, point[1])
			label := fmt.Sprint(name, " at ", theta, " over ", time)
			horizon, err := law.HorizonOf(p, time)
			require.NoError(t, err)
			got := horizon.At(theta)
			if p.Kind == theory.MMInf && theta*time > 1e6 && theta > 1 {
				assert.Equal(t, law.BeyondFloat, got, label)
				continue
			}
			exact := func(theta float64) ball.Ball {
				cgf, err := law.EncloseOver(bits, p, ball.Float(theta), ball.Float(time))
				require.NoError(t, err)
				require.True(t, cgf.Accurate(120), label)
				return cgf
			}
			value, next := exact(theta), math.Nextafter(theta, 0)
			assert.InDelta(t, value.Float64(), got.Value, got.Noise, label)
			// An ulp of θ moves the value by θ·slope·eps, which is large for a rare state that just pays its way.
			assert.Less(t, got.Noise, 1e-12*math.Abs(got.Value)+4e-15*math.Abs(theta*got.Slope), label)
			near(t, ball.Prec(bits).Sub(value, exact(next)).Float64()/(theta-next), got.Slope, 1e-8, "slope of "+label)
		}
	}
}

func TestTopIsTheHeaviestPath(t *testing.T) {
	for _, c := range []struct {
		name   string
		t, top float64
	}{
		{"markov", 1, 5}, {"markov", 2, 6}, {"markov", 4, 11}, {"markov", 3e12, 6e12 + 1}, {"periodic", 5, 11},
		{"onoff", 0.5, 2}, {"stiff", 2, 10}, {"modulated", 2, math.Inf(1)}, {"mminf", 1, math.Inf(1)},
	} {
		horizon, err := law.HorizonOf(dependentProcesses[c.name], c.t)
		require.NoError(t, err)
		near(t, c.top, horizon.Top, 0, c.name)
	}
}

func evenChain(states int) *theory.Process {
	steps := slices.Repeat([]float64{1}, states-1)
	chain := &theory.Process{Kind: theory.BirthDeath, Births: steps, Deaths: steps}
	for i := range states {
		chain.Rates = append(chain.Rates, float64(i))
	}
	return chain
}

func TestBandwidthAtRefusesWhatItCannotAnswer(t *testing.T) {
	sum := &theory.Process{Kind: theory.Sum, Of: []*theory.Process{dependentProcesses["onoff"], dependentProcesses["ar1"]}}
	for _, time := range []float64{0, -1, 2.5, math.NaN(), math.Inf(1)} {
		_, err := numeric.BandwidthAt(t.Context(), sum, 0, time)
		require.ErrorIs(t, err, theory.ErrInvalid, time)
		require.ErrorContains(t, err, "t is")
	}
	_, err := numeric.BandwidthAt(t.Context(), evenChain(301), 1, 1)
	require.ErrorIs(t, err, theory.ErrUnsupported)
	require.ErrorContains(t, err, "limit of 300")
	_, err = certified.BandwidthAt(evenChain(41), 1, 1).Refine(t.Context(), ball.FloatBits)
	require.ErrorContains(t, err, "limit of 40")
}

// Sixty sources are one birth-death chain, in which the chance of crossing within a short step underflows.
func TestALongChainHasTheBandwidthOfItsSources(t *testing.T) {
	const n = 60
	sources := &theory.Process{Kind: theory.OnOff, Lambda: 0.5, Mu: 2, Peak: 1, Copies: n}
	chain := evenChain(n + 1)
	chain.Births, chain.Deaths = nil, nil
	for on := range n {
		chain.Births = append(chain.Births, float64(n-on)*sources.Lambda)
		chain.Deaths = append(chain.Deaths, float64(on+1)*sources.Mu)
	}
	for _, theta := range []float64{1e-9, 3, -1e6} {
		want, err := numeric.BandwidthAt(t.Context(), sources, theta, 2)
		require.NoError(t, err)
		got, err := numeric.BandwidthAt(t.Context(), chain, theta, 2)
		require.NoError(t, err)
		near(t, want, got, 1e-12, fmt.Sprint(theta))
	}
}

func BenchmarkHorizon(b *testing.B) {
	for _, name := range []string{"onoff", "mminf", "birthdeath", "markov"} {
		for _, t := range []float64{10, 1e12} {
			horizon, err := law.HorizonOf(dependentProcesses[name], t)
			require.NoError(b, err)
			b.Run(fmt.Sprint(name, "/t=", t), func(b *testing.B) {
				for b.Loop() {
					horizon.At(0.3)
				}
			})
		}
	}
}
