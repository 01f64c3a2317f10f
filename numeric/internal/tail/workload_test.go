package tail

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

func expSize(mean float64) *theory.Process {
	return &theory.Process{Kind: theory.Exponential, Mean: mean}
}

func gammaSize(shape, scale float64) *theory.Process {
	return &theory.Process{Kind: theory.Gamma, Shape: shape, Scale: scale}
}

func poissonJobs(rate float64, size *theory.Process) *theory.Process {
	return &theory.Process{Kind: theory.Compound, Rate: rate, Jump: size}
}

func brownian(mean, variance float64) *theory.Process {
	return &theory.Process{Kind: theory.Gaussian, Mean: mean, Variance: variance}
}

func together(parts ...*theory.Process) *theory.Process {
	return &theory.Process{Kind: theory.Sum, Of: parts}
}

// cyclicJobs is a MAP that is not its own reversal, and in which no job leads to the last state.
func cyclicJobs() *theory.Process {
	return &theory.Process{
		Kind: theory.MAP,
		D0:   [][]float64{{-3, 0, 1}, {0, -1, 0.5}, {0, 0.25, -4.25}},
		D1:   [][]float64{{0, 2, 0}, {0, 0.5, 0}, {4, 0, 0}},
		Jump: gammaSize(2, 0.25),
	}
}

// measuresOf returns the tail at 0 and at a level, the mean and the prefactor.
// Away from load 1, theta matters only to Brownian input alone.
func measuresOf(t testing.TB, arrivals, service *theory.Process, theta, level float64) []float64 {
	t.Helper()
	w, err := WorkloadOf(t.Context(), arrivals, service, theta)
	require.NoError(t, err)
	busy, err := w.Above(t.Context(), 0)
	require.NoError(t, err)
	above, err := w.Above(t.Context(), level)
	require.NoError(t, err)
	mean, err := w.Mean(t.Context())
	require.NoError(t, err)
	prefactor, err := w.Prefactor(t.Context())
	require.NoError(t, err)
	return []float64{busy.Value, above.Value, mean, prefactor}
}

// exponentialMeasures is measuresOf for the tail busy·exp(-θ·b).
func exponentialMeasures(busy, theta, level float64) []float64 {
	return []float64{busy, busy * math.Exp(-theta*level), busy / theta, busy}
}

func TestWorkloadOfMM1KeepsItsDigitsAtAnyLoadAndScale(t *testing.T) {
	for _, load := range []float64{1e-100, 0.3, 0.999, 1 - 1e-7, 1 - 1e-13} {
		for _, unit := range []float64{1, 0x1p-400, 0x1p400} {
			theta := (1 - load) / (3 * unit)
			got := measuresOf(t, poissonJobs(load, expSize(3*unit)), theory.ConstantRate(3*unit), theta, 200/theta)
			assert.InEpsilonSlice(t, exponentialMeasures(load, theta, 200/theta), got, 1e-11, "%g, %g", load, unit)
		}
	}
}

func TestWorkloadBelowFloatIsALogarithm(t *testing.T) {
	got, err := WorkloadTail(t.Context(), poissonJobs(0.5, expSize(1)), theory.ConstantRate(1), 1e6, 0.5)
	require.NoError(t, err)
	assert.InEpsilon(t, math.Log(0.5)-5e5, got.Log, 1e-13)
}

// For M/E2/1 with stages of mean 1 and service 1, θ* solves (1 - θ)² = λ·(2 - θ).
// A light load brings the second root close.
func TestWorkloadMeetsPollaczekKhinchineAndCramerLundberg(t *testing.T) {
	for _, rate := range []float64{0.25, 1e-4, 1e-12, 1e-26} {
		room := (rate + math.Sqrt(rate*rate+4*rate)) / 2
		got := measuresOf(t, poissonJobs(rate, gammaSize(2, 1)), theory.ConstantRate(1), 1-room, 0)
		idle := 1 - 2*rate
		want := []float64{2 * rate, 2 * rate, 3 * rate / idle, idle / (2*rate/(room*room*room) - 1)}
		assert.InEpsilonSlice(t, want, got, 1e-10, rate)
	}
}

func TestAWrongExponentDoesNotMoveTheWorkload(t *testing.T) {
	got := measuresOf(t, poissonJobs(0.9999, expSize(1)), theory.ConstantRate(1), 1.001e-4, 1e4)
	assert.InEpsilonSlice(t, exponentialMeasures(0.9999, 1e-4, 1e4), got, 1e-10)
}

// In E2/M/1 with stages of rate 3 and jobs of mean 1/2, a job waits with the chance σ = (3/(5 - 2σ))².
func TestRenewalJobsAreSeenAtARandomTime(t *testing.T) {
	sigma := 2 - math.Sqrt(7)/2
	theta := 2 * (1 - sigma)
	arrivals := &theory.Process{Kind: theory.Renewal, Gap: gammaSize(2, 1.0/3), Jump: expSize(0.5)}
	got := measuresOf(t, arrivals, theory.ConstantRate(1), theta, 7)
	assert.InEpsilonSlice(t, exponentialMeasures(0.75, theta, 7), got, 1e-12)
}

// The values come from the eigenvectors, in 60 digits, of the balance equations in forward time.
func TestCorrelatedJobsAreReversedInTime(t *testing.T) {
	got := measuresOf(t, cyclicJobs(), theory.ConstantRate(1), 1.211848182313111, 5)
	want := []float64{0.58673469387755102, 0.0015611179558171108, 0.53096178889660982, 0.66823709827529721}
	assert.InEpsilonSlice(t, want, got, 1e-13)
}

// The two sizes differ by so little that the rounding of 1/mean shifts weight between their modes.
func TestPrefactorIsRefusedWhereRoundingDecidesIt(t *testing.T) {
	arrivals := together(poissonJobs(1e-11, expSize(3)), poissonJobs(1e-11, expSize(3+1e-10)))
	w, err := WorkloadOf(t.Context(), arrivals, theory.ConstantRate(1), 1.0/3)
	require.NoError(t, err)
	_, err = w.Prefactor(t.Context())
	assert.ErrorIs(t, err, errCloseModes)
}

func TestCopiesOfJobsAreLumped(t *testing.T) {
	copies := cyclicJobs()
	copies.Copies = 3
	service := theory.ConstantRate(4)
	got := measuresOf(t, copies, service, 1, 5)
	assert.InEpsilon(t, copies.MeanRate()/4, got[0], 1e-13, "the server is busy for a share that is the load")
	want := measuresOf(t, together(cyclicJobs(), cyclicJobs(), cyclicJobs()), service, 1, 5)
	assert.InEpsilonSlice(t, want, got, 1e-12)
}

func TestJobsAsTheService(t *testing.T) {
	// The highest level of t less the jobs is exponential, with θ* = 3 - 1.
	got := measuresOf(t, theory.ConstantRate(1), poissonJobs(3, expSize(1)), 2, 4)
	assert.InEpsilonSlice(t, exponentialMeasures(1, 2, 4), got, 1e-12)
	// Here 1/(1 - θ) = 3/(1 + θ), and the overshoot of a level is a job.
	got = measuresOf(t, poissonJobs(1, expSize(1)), poissonJobs(3, expSize(1)), 0.5, 4)
	assert.InEpsilonSlice(t, exponentialMeasures(0.5, 0.5, 4), got, 1e-12)
}

func TestBrownianWorkload(t *testing.T) {
	got := measuresOf(t, together(brownian(1, 3), theory.ConstantRate(1)), brownian(5, 1), 1.5, 2)
	assert.InEpsilonSlice(t, exponentialMeasures(1, 1.5, 2), got, 1e-15)

	// Λ(θ) = θ² - 4θ + 1.5·θ/(1 - θ) has the roots θ = (5 ∓ √15)/2, and each has the weight -Λ'(0)/Λ'(θ).
	slow, fast := (5-math.Sqrt(15))/2, (5+math.Sqrt(15))/2
	weight := func(theta float64) float64 { return 2.5 / (2*theta - 4 + 1.5/((1-theta)*(1-theta))) }
	above := weight(slow)*math.Exp(-slow) + weight(fast)*math.Exp(-fast)
	got = measuresOf(t, together(brownian(0, 2), poissonJobs(1.5, expSize(1))), theory.ConstantRate(4), slow, 1)
	assert.InEpsilonSlice(t, []float64{1, above, (2 + 3) / (2 * 2.5), weight(slow)}, got, 1e-12)

	source := &theory.Process{Kind: theory.OnOff, Lambda: 1, Mu: 3, Peak: 2}
	got = measuresOf(t, together(brownian(0, 1e-14), source), theory.ConstantRate(1), 2, 3)
	assert.InEpsilonSlice(t, exponentialMeasures(0.5, 2, 3)[1:], got[1:], 1e-12, "a faint noise")
}

func TestStreamsWithoutWorkAreLeftOut(t *testing.T) {
	silent := &theory.Process{
		Kind: theory.MMPP, Generator: [][]float64{{-1, 1}, {1, -1}}, Rates: []float64{0, 0}, Jump: gammaSize(0.5, 1),
	}
	idle := together(silent, poissonJobs(0, gammaSize(0.5, 1)), poissonJobs(2, theory.ConstantRate(0)), brownian(0.5, 0))
	assert.Equal(t, []float64{0, 0, 0, 0}, measuresOf(t, idle, theory.ConstantRate(1), math.Inf(1), 1))
}

func TestWorkloadRefusalsSayWhatIsTaken(t *testing.T) {
	unitJobs, manyJobs := cyclicJobs(), cyclicJobs()
	unitJobs.Jump = theory.ConstantRate(1)
	manyJobs.Copies = 25
	for message, arrivals := range map[string]*theory.Process{
		`arrivals \(exponential\) comes in slots.*queue\.tail`: together(cyclicJobs(), expSize(1)),
		`size .* arrivals \(compound\) .* whole shape`:         poissonJobs(1, gammaSize(1.5, 1)),
		`size .* arrivals \(map\) .* only Poisson streams`:     unitJobs,
		`gap of arrivals \(renewal\) must be of phase type`: {
			Kind: theory.Renewal, Gap: theory.ConstantRate(1), Jump: expSize(1),
		},
		`phases of the jobs.* 700 states`: manyJobs,
	} {
		_, err := WorkloadOf(t.Context(), arrivals, theory.ConstantRate(100), 1)
		require.ErrorIs(t, err, theory.ErrUnsupported, message)
		assert.Regexp(t, message, err.Error())
	}
}

func TestFluidQuantileInvertsTheTail(t *testing.T) {
	sources := &theory.Process{Kind: theory.OnOff, Lambda: 1, Mu: 3, Peak: 2, Copies: 6}
	backlog, err := Queue(t.Context(), sources, theory.ConstantRate(5), 1)
	require.NoError(t, err)
	for _, epsilon := range []float64{0.1, 1e-9, 1e-300, 0x1p-1070} {
		level, err := backlog.Quantile(t.Context(), epsilon)
		require.NoError(t, err)
		chance, err := backlog.Above(t.Context(), level)
		require.NoError(t, err)
		assert.InEpsilon(t, rounded.Log(epsilon), chance.Log, 1e-13, epsilon)
	}
	for epsilon, want := range map[float64]float64{0: math.Inf(1), 0.9: 0, 1: 0} {
		level, err := backlog.Quantile(t.Context(), epsilon)
		require.NoError(t, err)
		assert.Equal(t, want, level, epsilon)
	}

	backlog, err = Queue(t.Context(), sources, theory.ConstantRate(12), math.Inf(1))
	require.NoError(t, err)
	level, err := backlog.Quantile(t.Context(), 0)
	require.NoError(t, err)
	assert.Zero(t, level, "a queue that never fills")
}

func TestFluidDelayIsTheTailAtWhatIsServed(t *testing.T) {
	source := &theory.Process{Kind: theory.OnOff, Lambda: 1, Mu: 3, Peak: 4}
	got, err := Delay(t.Context(), source, together(theory.ConstantRate(1.5), theory.ConstantRate(0.5)), 3, 1)
	require.NoError(t, err)
	assert.InEpsilon(t, 0.5*math.Exp(-6), got.Value, 1e-13)
}

func BenchmarkWorkloadOfTenPhases(b *testing.B) {
	for name, arrivals := range map[string]*theory.Process{
		"M-E10-1":   poissonJobs(0.8, gammaSize(10, 0.1)),
		"E10-E10-1": {Kind: theory.Renewal, Gap: gammaSize(10, 0.125), Jump: gammaSize(10, 0.1)},
		"fluid":     {Kind: theory.OnOff, Lambda: 1, Mu: 3, Peak: 0.35, Copies: 9},
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, err := WorkloadTail(b.Context(), arrivals, theory.ConstantRate(1), 20, 1)
				require.NoError(b, err)
			}
		})
	}
}
