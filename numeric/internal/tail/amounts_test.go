package tail

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// twoMeans is exponential with the second mean by the given chance, and otherwise with the first.
func twoMeans(first, second, chance float64) *theory.Process {
	return &theory.Process{
		Kind: theory.PhaseType, Start: []float64{1 - chance, chance},
		Subgenerator: [][]float64{{-1 / first, 0}, {0, -1 / second}},
	}
}

func loopingAmount() *theory.Process {
	return &theory.Process{
		Kind: theory.PhaseType, Start: []float64{0.5, 0.5, 0},
		Subgenerator: [][]float64{{-3, 2, 0}, {0, -2, 1.5}, {1, 0, -4}},
	}
}

// cyclicAmounts is not its own reversal in time.
func cyclicAmounts() *theory.Process {
	return &theory.Process{
		Kind:        theory.Modulated,
		Transitions: [][]float64{{0.2, 0.8, 0}, {0, 0.2, 0.8}, {0.8, 0, 0.2}},
		Of:          []*theory.Process{theory.ConstantRate(0), expSize(0.5), gammaSize(2, 1.25)},
	}
}

func amountsExponent(t testing.TB, arrivals, service *theory.Process) float64 {
	t.Helper()
	theta, err := cumulant.Exponent(arrivals, service)
	require.NoError(t, err)
	return theta.X
}

// amountsMeasures returns the tail at 0 and at a level, the mean, and the chance of a delay above 2 slots.
func amountsMeasures(t testing.TB, arrivals, service *theory.Process, theta, level float64) []float64 {
	t.Helper()
	queue, err := Queue(t.Context(), arrivals, service, theta)
	require.NoError(t, err)
	busy, err := queue.Above(t.Context(), 0)
	require.NoError(t, err)
	above, err := queue.Above(t.Context(), level)
	require.NoError(t, err)
	mean, err := queue.Mean(t.Context())
	require.NoError(t, err)
	delay, err := Delay(t.Context(), arrivals, service, 2, theta)
	require.NoError(t, err)
	return []float64{busy.Value, above.Value, mean, delay.Value}
}

func amountsLost(t testing.TB, arrivals, service *theory.Process, buffer float64) Chance {
	t.Helper()
	lost, err := Loss(t.Context(), arrivals, service, buffer, 0)
	require.NoError(t, err)
	return lost
}

// Exponential amounts of mean 1 have the tail σ·exp(-θ*·b), where σ = 1 - θ* = E[exp(-θ*·B)].
func TestExponentialAmountsAgainstAnyService(t *testing.T) {
	list := &theory.Process{Kind: theory.Discrete, Values: []float64{0, 0.7, math.Pi}, Probs: []float64{0.2, 0.3, 0.5}}
	lists := list.Clone()
	lists.Copies = 3
	for _, service := range []*theory.Process{
		theory.ConstantRate(1.5), expSize(2), gammaSize(5, 0.3), together(loopingAmount(), loopingAmount()), list, lists,
		{Kind: theory.Poisson, Rate: 1.2}, poissonJobs(3, gammaSize(2, 0.4)), together(expSize(0.5), list),
	} {
		theta := amountsExponent(t, expSize(1), service)
		sigma := 1 - theta
		want := []float64{sigma, sigma * math.Exp(-50), sigma / theta, sigma * sigma * sigma}
		assert.InEpsilonSlice(t, want, amountsMeasures(t, expSize(1), service, theta, 50/theta), 1e-11, service)
		assert.InEpsilonSlice(t, want, amountsMeasures(t, expSize(1), service, 1, 50/theta), 1e-11, "without θ*: %v", service)
	}
}

func TestAmountsKeepTheirDigitsAtAnyLoadAndScale(t *testing.T) {
	for _, service := range []float64{1 + 1e-13, 1 + 1e-9, 1.001, 5, 200} {
		theta := 2 * (service - 1) / (1 + 4*(service-1)/3)
		switch {
		case service > 40:
			theta = 1
		case service > 1.0001:
			theta = amountsExponent(t, expSize(1), theory.ConstantRate(service))
		}
		for _, unit := range []float64{1, 0x1p-300, 0x1p300} {
			sigma := math.Exp(-theta * service)
			want := []float64{sigma, sigma * math.Exp(-400), sigma / theta * unit, sigma * sigma * sigma}
			got := amountsMeasures(t, expSize(unit), theory.ConstantRate(service*unit), theta/unit, 400/theta*unit)
			assert.InEpsilonSlice(t, want, got, 1e-11, "%g, %g", service, unit)
		}
	}
}

func TestAmountsBelowFloatAreLogarithms(t *testing.T) {
	for _, service := range []float64{460, 700, 1e6} {
		got, err := Probability(t.Context(), gammaSize(2, 1), theory.ConstantRate(service), 1000, 1)
		require.NoError(t, err)
		assert.InEpsilon(t, math.Log(1001+service)-1000-service, got.Log, 1e-13, service)
	}
	queue, err := Queue(t.Context(), expSize(1), theory.ConstantRate(650), 1)
	require.NoError(t, err)
	level, err := queue.Quantile(t.Context(), math.Exp(-690))
	require.NoError(t, err)
	assert.InEpsilon(t, 40, level, 1e-12)

	got, err := Probability(t.Context(), expSize(1), expSize(2), 0, 0.25)
	require.NoError(t, err)
	assert.InDelta(t, 1, got.Value, 0, "P(Q >= 0)")
}

// Against an exponential service, the queue is the wait of M/G/1: Pollaczek and Khinchine give its mean.
func TestStiffAmountsMeetPollaczekKhinchine(t *testing.T) {
	for _, c := range []struct{ slow, chance, load float64 }{
		{10, 0.1, 0.5}, {10, 0.1, 1 - 0x1p-30}, {1e6, 1e-12, 0.999}, {1e6, 1e-9, 0.9999}, {1e4, 1e-4, 1e-8},
		{1e14, 1e-15, 0.5}, {1e30, 1e-30, 0.01},
	} {
		arrivals := twoMeans(1, c.slow, c.chance)
		service := expSize(arrivals.MeanRate() / c.load)
		got := amountsMeasures(t, arrivals, service, amountsExponent(t, arrivals, service), 1)
		mean := (1 - c.chance + c.chance*c.slow*c.slow) / service.Mean / (1 - c.load)
		assert.InEpsilon(t, c.load, got[0], 1e-11, c)
		assert.InEpsilon(t, mean, got[2], 1e-14/(1-c.load)+1e-12, c)
	}
}

func TestAmountsTakeBoundedArrivalsOutOfTheService(t *testing.T) {
	coin := &theory.Process{Kind: theory.Bernoulli, P: 0.25, Size: 1}
	left := &theory.Process{Kind: theory.Discrete, Values: []float64{1.5, 2.5}, Probs: []float64{0.25, 0.75}}
	theta := amountsExponent(t, gammaSize(2, 1), left)
	got := amountsMeasures(t, together(gammaSize(2, 1), coin, theory.ConstantRate(0.5)), theory.ConstantRate(3), theta, 6)
	assert.InEpsilonSlice(t, amountsMeasures(t, gammaSize(2, 1), left, theta, 6)[:3], got[:3], 1e-13)
	assert.InEpsilon(t, got[1], got[3], 1e-13, "the delay is by the whole service")
}

func TestModulatedAmountsWithLikeStatesAreIID(t *testing.T) {
	arrivals := cyclicAmounts()
	arrivals.Of = []*theory.Process{gammaSize(2, 0.5), gammaSize(2, 0.5), gammaSize(2, 0.5)}
	for _, spare := range []float64{100, 0.5, 1e-6, 1e-12} {
		service := theory.ConstantRate(1 + spare)
		theta := amountsExponent(t, gammaSize(2, 0.5), service)
		want := amountsMeasures(t, gammaSize(2, 0.5), service, theta, 20/theta)
		assert.InEpsilonSlice(t, want, amountsMeasures(t, arrivals, service, theta, 20/theta), 1e-10, spare)
	}
}

func TestSlowlyModulatedAmountsDecayAtTheExponent(t *testing.T) {
	for _, turn := range []float64{0.1, 1e-3, 1e-6} {
		arrivals := &theory.Process{
			Kind: theory.Modulated, Transitions: [][]float64{{1 - turn, turn}, {turn, 1 - turn}},
			Of: []*theory.Process{theory.ConstantRate(0), gammaSize(3, 1)},
		}
		for _, rate := range []float64{1.5001, 2, 3, 4} {
			service := theory.ConstantRate(rate)
			theta := amountsExponent(t, arrivals, service)
			near := amountsMeasures(t, arrivals, service, theta, 50/theta)[1]
			far := amountsMeasures(t, arrivals, service, theta, 60/theta)[1]
			assert.InEpsilon(t, math.Exp(-10), far/near, 1e-8, "%g, %g", turn, rate)
		}
	}
}

// simulateAmounts returns the share of slots with a queue, the mean queue and the share lost.
func simulateAmounts(t *testing.T, arrivals, service *theory.Process, buffer float64) (busy, mean, lost float64) {
	t.Helper()
	const slots = 400_000
	random := rand.New(rand.NewPCG(1, 2))
	arrive, err := law.NewStream(arrivals, random)
	require.NoError(t, err)
	serve, err := law.NewStream(service, random)
	require.NoError(t, err)
	queue := 0.0
	for range slots {
		queue = max(queue+arrive()-serve(), 0)
		lost += max(queue-buffer, 0)
		queue = min(queue, buffer)
		mean += queue
		if queue > 0 {
			busy++
		}
	}
	return busy / slots, mean / slots, lost / slots / arrivals.MeanRate()
}

func TestAmountsAgreeWithASimulation(t *testing.T) {
	for _, service := range []*theory.Process{theory.ConstantRate(1.75), gammaSize(2, 1)} {
		busy, mean, _ := simulateAmounts(t, cyclicAmounts(), service, math.Inf(1))
		got := amountsMeasures(t, cyclicAmounts(), service, amountsExponent(t, cyclicAmounts(), service), 1)
		assert.InEpsilon(t, busy, got[0], 0.01, service)
		assert.InEpsilon(t, mean, got[2], 0.03, service)

		_, _, lost := simulateAmounts(t, loopingAmount(), service, 2)
		assert.InEpsilon(t, lost, amountsLost(t, loopingAmount(), service, 2).Value, 0.03, service)
	}
}

// gridLoss rounds each amount to the nearest multiple of a step, of which the service and the buffer are multiples.
// Its error is of the order of the square of the step.
func gridLoss(amount distuv.Gamma, service, buffer, step float64) (lost float64) {
	served, top := int(math.Round(service/step)), int(math.Round(buffer/step))
	moves, overflows := make([][]float64, top+1), make([]float64, top+1)
	for from := range moves {
		moves[from] = make([]float64, top+1)
	}
	for k := 0; amount.Survival(float64(k)*step) > 1e-18; k++ {
		mass := amount.Survival((float64(k)-0.5)*step) - amount.Survival((float64(k)+0.5)*step)
		for from := range moves {
			to := max(from+k-served, 0)
			moves[from][min(to, top)] += mass
			overflows[from] += mass * float64(max(to-top, 0)) * step
		}
	}
	for from, share := range chain.Stationary(moves) {
		lost += share * overflows[from]
	}
	return lost / amount.Mean()
}

func TestLossAtAConstantServiceIsTheLimitOfGrids(t *testing.T) {
	for _, c := range []struct{ shape, service, buffer float64 }{
		{1, 1.5, 0}, {1, 1.5, 0.5}, {1, 1, 3}, {3, 1.25, 4.25}, {3, 1, 2.5}, {2, 0.5, 1.75}, {4, 2, 4},
	} {
		amount := distuv.Gamma{Alpha: c.shape, Beta: c.shape}
		coarse, fine := gridLoss(amount, c.service, c.buffer, 1.0/32), gridLoss(amount, c.service, c.buffer, 1.0/64)
		got := amountsLost(t, gammaSize(c.shape, 1/c.shape), theory.ConstantRate(c.service), c.buffer)
		assert.InEpsilon(t, (4*fine-coarse)/3, got.Value, 1e-6, c)
	}
}

func TestLossAtAConstantServiceAtItsExtremes(t *testing.T) {
	lost := func(service, buffer float64) Chance {
		return amountsLost(t, expSize(1), theory.ConstantRate(service), buffer)
	}
	assert.InEpsilon(t, -250, lost(250, 0).Log, 1e-14)
	assert.InEpsilon(t, -1250, lost(250, 1000).Log, 1e-14)
	assert.InEpsilon(t, 0.5, lost(0.5, 1e300).Value, 1e-14)
	assert.InEpsilon(t, 0.5, lost(0.5, 50).Value, 1e-13)
	assert.InEpsilon(t, 1, lost(0, 3).Value, 1e-14)
	// At load 1, 1/loss is the scale function of M/D/1 at buffer + 1, which tends to 2·(buffer + 1) + 2/3.
	for _, buffer := range []float64{100, 1e4, 1e300} {
		assert.InEpsilon(t, 1/(2*buffer+8.0/3), lost(1, buffer).Value, 1e-11, buffer)
	}
	theta := amountsExponent(t, expSize(1), theory.ConstantRate(1.5))
	assert.InEpsilon(t, -theta*1e5, lost(1.5, 1e5+100.3).Log-lost(1.5, 100.3).Log, 1e-13)
}

// For the means ρ and 1, the share lost is (1 - ρ)·ρ·e/(1 - ρ²·e), where e = exp((1 - 1/ρ)·b).
func TestLossOfExponentialAgainstExponential(t *testing.T) {
	for _, buffer := range []float64{0, 0.3, 40} {
		for _, load := range []float64{0.1, 0.9, 1.5, 30} {
			e := math.Exp((1 - 1/load) * buffer)
			want := (1 - load) * load * e / (1 - load*load*e)
			assert.InEpsilon(t, want, amountsLost(t, expSize(load), expSize(1), buffer).Value, 1e-12, "%g, %g", load, buffer)
		}
		assert.InEpsilon(t, 1/(2+buffer), amountsLost(t, expSize(1), expSize(1), buffer).Value, 1e-12, buffer)
	}
	assert.InEpsilon(t, math.Log(0.25)-1e6, amountsLost(t, expSize(0.5), expSize(1), 1e6).Log, 1e-13)
}

func TestAmountsRefusalsSayWhatIsTaken(t *testing.T) {
	five := theory.ConstantRate(5)
	steady := cyclicAmounts()
	steady.Of[0] = theory.ConstantRate(1)
	sticky := cyclicAmounts()
	sticky.Transitions[0] = []float64{1 - 1e-9, 1e-9, 0}
	sticky.Transitions[1] = []float64{0, 1 - 1e-9, 1e-9}
	for message, queue := range map[string][2]*theory.Process{
		`commonest state`:                      {sticky, five},
		`arrivals \(gaussian\) .* whole shape`: {brownian(1, 1), five},
		`arrivals \(gamma\) .* whole shape`:    {gammaSize(1.5, 1), five},
		`service \(gaussian\) .* finite list`:  {expSize(1), brownian(5, 1)},
		`arrivals must have a part`:            {five, expSize(6)},
		`least service`:                        {together(five, expSize(1)), expSize(9)},
		`of\[0\] of arrivals`:                  {steady, five},
		`100 phases`:                           {gammaSize(101, 0.01), five},
	} {
		_, err := Probability(t.Context(), queue[0], queue[1], 1, 0.5)
		require.ErrorIs(t, err, theory.ErrUnsupported, message)
		assert.Regexp(t, message, err.Error())
	}
	for message, queue := range map[string][2]*theory.Process{
		`must be i.i.d.`:       {cyclicAmounts(), five},
		`wholly of phase type`: {expSize(1), together(five, expSize(1))},
		`at most 300 times`:    {expSize(0.01), five},
	} {
		_, err := Loss(t.Context(), queue[0], queue[1], 1, 0.5)
		require.ErrorIs(t, err, theory.ErrUnsupported, message)
		assert.Regexp(t, message, err.Error())
	}
}

func BenchmarkAmountsOfTenPhases(b *testing.B) {
	arrivals := gammaSize(10, 0.1)
	for name, service := range map[string]*theory.Process{
		"constant": theory.ConstantRate(1.25), "near load 1": theory.ConstantRate(1 + 1e-9), "gamma": gammaSize(10, 0.125),
	} {
		theta := amountsExponent(b, arrivals, service)
		b.Run("tail, "+name, func(b *testing.B) {
			for b.Loop() {
				_, err := Probability(b.Context(), arrivals, service, 20, theta)
				require.NoError(b, err)
			}
		})
		b.Run("loss, "+name, func(b *testing.B) {
			for b.Loop() {
				amountsLost(b, arrivals, service, 20)
			}
		})
	}
}
