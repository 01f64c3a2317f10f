package tail

import (
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/theory"
)

// latticeParts reads a queue from JSON.
func latticeParts(t *testing.T, arrivals, service string) []part {
	t.Helper()
	var a, b theory.Process
	require.NoError(t, json.Unmarshal([]byte(arrivals), &a))
	require.NoError(t, json.Unmarshal([]byte(service), &b))
	return partsOf(&a, &b)
}

func solvedLattice(t *testing.T, arrivals, service string, theta float64) Backlog {
	t.Helper()
	q, err := latticeBacklog(t.Context(), latticeParts(t, arrivals, service), theta)
	require.NoError(t, err)
	return q
}

func poissonJSON(rate float64) string { return fmt.Sprintf(`{"kind":"poisson","rate":%v}`, rate) }

func bernoulliJSON(p, size float64) string {
	return fmt.Sprintf(`{"kind":"bernoulli","p":%v,"size":%v}`, p, size)
}

// A walk of ±0.1 that rises with chance 1/3 has P(Q > n/10) = 2^-(n+1).
func TestLatticeBacklogOfTheSimpleWalk(t *testing.T) {
	q := solvedLattice(t, bernoulliJSON(1.0/3, 0.2), "0.1", 10*math.Ln2)
	for level, halvings := range map[float64]float64{0: 1, 0.29: 3, 0.3: 4, 1e5: 1e6 + 1} {
		got, err := q.Above(t.Context(), level)
		require.NoError(t, err)
		assert.InEpsilon(t, -halvings*math.Ln2, got.Log, 1e-13, level)
	}
	mean, err := q.Mean(t.Context())
	require.NoError(t, err)
	assert.InEpsilon(t, 0.1, mean, 1e-14)
	for epsilon, want := range map[float64]float64{
		1: 0, 0.5: 0, 0.25: 0.1, 0.2499999999: 0.2, 0x1p-4: 0.3, 0x1p-700: 69.9, 1e-300: 99.6, 5e-324: 107.3, 0: math.Inf(1),
	} {
		got, err := q.Quantile(t.Context(), epsilon)
		require.NoError(t, err)
		assert.Equal(t, want, got, epsilon)
	}
}

func TestLatticeMeanNearLoadOne(t *testing.T) {
	p := 0.5 - 0x1p-30
	mean, err := solvedLattice(t, bernoulliJSON(p, 2), "1", math.Log((1-p)/p)).Mean(t.Context())
	require.NoError(t, err)
	assert.InEpsilon(t, p/(1-2*p), mean, 1e-6)
}

func TestQuantileOfABoundedLattice(t *testing.T) {
	// Two rises in a row have a chance of 1e-400, and then the queue must empty.
	arrivals := `{"kind":"markov","transitions":[[1,1e-200,0],[1,0,1e-200],[1,0,0]],"rates":[-5,1.5,1.2]}`
	parts := latticeParts(t, arrivals, "1")
	grid, err := latticeOf(parts)
	require.NoError(t, err)
	w, err := walkOf(t.Context(), grid, parts, math.Inf(1), forwards)
	require.NoError(t, err)
	assert.Equal(t, 0.7, w.amount(w.summit()))

	q := solvedLattice(t, `{"kind":"markov","transitions":[[0.5,0.5],[1,0]],"rates":[0,1.5]}`, "1", math.Inf(1))
	for epsilon, want := range map[float64]float64{0: 0.5, 1e-300: 0.5, 0.3: 0.5, 1.0 / 3: 0} {
		got, err := q.Quantile(t.Context(), epsilon)
		require.NoError(t, err)
		assert.Equal(t, want, got, epsilon)
	}
}

func TestLeastWholeNeedsNoGoodSlope(t *testing.T) {
	for _, slope := range []float64{1e-300, 1e-9, 1, 1e9, math.Inf(1)} {
		for _, root := range []float64{0, 1, 2, 77, 1e15, 1e40} {
			assert.Equal(t, root, leastWhole(slope, func(x float64) float64 { return root - x }), slope)
		}
	}
}

// A modulated chain is a Markov one with a state for each draw, as arrivals or as service, and in copies.
func TestModulatedIsALargerChain(t *testing.T) {
	modulated := `{"kind":"modulated","copies":2,"transitions":[[0.5,0.5,0],[0,0.5,0.5],[0.75,0,0.25]],
		"of":[0,{"kind":"bernoulli","p":0.5,"size":3},1]}`
	markov := `{"kind":"markov","copies":2,"rates":[0,0,3,1],
		"transitions":[[0.5,0.25,0.25,0],[0,0.25,0.25,0.5],[0,0.25,0.25,0.5],[0.75,0,0,0.25]]}`
	other := `{"kind":"markov","transitions":[[0.9,0.1],[0.3,0.7]],"rates":[%d,%d]}`
	for _, queues := range [][4]string{
		{modulated, fmt.Sprintf(other, 3, 1), markov, fmt.Sprintf(other, 3, 1)},
		{fmt.Sprintf(other, 0, 3), modulated, fmt.Sprintf(other, 0, 3), markov},
	} {
		got, err := latticeTail(t.Context(), latticeParts(t, queues[0], queues[1]), 9, 0.3)
		require.NoError(t, err)
		want, err := latticeTail(t.Context(), latticeParts(t, queues[2], queues[3]), 9, 0.3)
		require.NoError(t, err)
		assert.InEpsilon(t, want.Value, got.Value, 1e-12)
	}
}

func TestFineLatticeMeanAndQuantile(t *testing.T) {
	q := solvedLattice(t, bernoulliJSON(0.2, 2.003), "1", 1.37)
	fine, isLattice := q.(*latticeQueue)
	require.True(t, isLattice)
	require.NotNil(t, fine.sweeps)
	quantile, err := q.Quantile(t.Context(), 1e-6)
	require.NoError(t, err)
	at, _ := q.Above(t.Context(), quantile)
	below, _ := q.Above(t.Context(), quantile-0.0005)
	assert.LessOrEqual(t, at.Value, 1e-6)
	assert.Greater(t, below.Value, 1e-6)

	logs, err := fine.logReaches(t.Context(), 1, 30000)
	require.NoError(t, err)
	mean, err := q.Mean(t.Context())
	require.NoError(t, err)
	assert.InEpsilon(t, math.Exp(floats.LogSumExp(logs))/1000, mean, 1e-12)
}

// With Bernoulli arrivals and service, P(Q > s) = r^(s+1), and so the delay's tail is r·E[r^B]^d.
func TestLatticeDelayOfRandomService(t *testing.T) {
	for _, p := range []float64{1e-30, 0.2, 0.5999} {
		r := p * 0.4 / (0.6 * (1 - p))
		parts := latticeParts(t, bernoulliJSON(p, 1), bernoulliJSON(0.6, 1))
		for _, d := range []float64{0, 1, 7, 3000, 1e5} {
			got, err := latticeDelay(t.Context(), parts, d, -math.Log(r))
			require.NoError(t, err)
			assert.InEpsilon(t, math.Log(r)+d*math.Log1p(0.6*(r-1)), got.Log, 1e-11, "p %v, d %v", p, d)
		}
	}
}

func TestLatticeDelayOfABoundedQueue(t *testing.T) {
	// Every other slot brings 3, and the service is 2 or 3. So Q is 1 with chance 1/4, and 0 otherwise.
	service := `{"kind":"discrete","values":[2,3],"probs":[0.5,0.5]}`
	parts := latticeParts(t, `{"kind":"markov","transitions":[[0,1],[1,0]],"rates":[0,3]}`, service)
	for d, want := range map[float64]float64{0: 0.25, 1: 0, 1e18: 0} {
		got, err := latticeDelay(t.Context(), parts, d, math.Inf(1))
		require.NoError(t, err)
		assert.InDelta(t, want, got.Value, 1e-15, d)
	}
}

// erlangSum returns P(V > b) for M/D/1 with unit jobs and service, with enough digits for the sum's cancellation.
func erlangSum(load, b float64) float64 {
	number := func(x float64) *big.Float { return new(big.Float).SetPrec(1500).SetFloat64(x) }
	exp := func(x *big.Float) *big.Float {
		sum := number(1)
		for k := 600.0; k > 0; k-- {
			sum.Mul(sum, x).Quo(sum, number(k)).Add(sum, number(1))
		}
		return sum
	}
	total := number(0)
	for k := 0.0; k <= b; k++ {
		x := number(b)
		x.Sub(x, number(k)).Mul(x, number(load))
		term := exp(x)
		for i := 1.0; i <= k; i++ {
			term.Mul(term, x).Quo(term, number(-i))
		}
		total.Add(total, term)
	}
	idle := number(1)
	total.Mul(total, idle.Sub(idle, number(load)))
	chance, _ := total.Sub(number(1), total).Float64()
	return chance
}

func TestDrainedJobsAgreeWithErlang(t *testing.T) {
	for _, theta := range []float64{1e-7, 0.05, 0.5, 3, 14} {
		load := theta / math.Expm1(theta)
		// Jobs of size 0 change nothing, and the service rate is on no lattice.
		arrivals := fmt.Sprintf(`{"kind":"compound","copies":2,"rate":%v,"size":%s}`, load*math.Pi, bernoulliJSON(0.5, 1))
		v, err := latticeWorkload(t.Context(), latticeParts(t, arrivals, fmt.Sprint(math.Pi)), theta)
		require.NoError(t, err)
		for _, b := range []float64{0, 0.3, 0.999999, 1, 2.5, 17.75, 40} {
			got, err := v.Above(t.Context(), b)
			require.NoError(t, err)
			assert.InEpsilon(t, erlangSum(load, b), got.Value, 1e-11, "θ %v, b %v", theta, b)
		}
		mean, _ := v.Mean(t.Context())
		assert.InEpsilon(t, load/(2*(1-load)), mean, 1e-14/min(theta, 1))
		prefactor, _ := v.Prefactor(t.Context())
		assert.InEpsilon(t, (1-load)/(load*math.Exp(theta)-1), prefactor, 1e-14/min(theta, 1))
		far, err := v.Above(t.Context(), 1e9+0.5)
		require.NoError(t, err)
		assert.InEpsilon(t, math.Log(prefactor)-theta*(1e9+0.5), far.Log, 1e-14)
	}
}

func TestPoissonService(t *testing.T) {
	length, err := latticeWorkload(t.Context(), latticeParts(t, poissonJSON(1), poissonJSON(4)), math.Log(4))
	require.NoError(t, err)
	got, err := length.Above(t.Context(), 2.5)
	require.NoError(t, err)
	assert.InEpsilon(t, 1.0/64, got.Value, 1e-14)
	mean, _ := length.Mean(t.Context())
	assert.InEpsilon(t, 1.0/3, mean, 1e-14)
	_, err = length.Prefactor(t.Context())
	assert.ErrorIs(t, err, errStaircase)

	theta := 1.5936242600400401 // θ = 2·(1 - e^-θ)
	flow, err := latticeWorkload(t.Context(), latticeParts(t, "1", poissonJSON(2)), theta)
	require.NoError(t, err)
	got, _ = flow.Above(t.Context(), 2)
	assert.InEpsilon(t, math.Exp(-2*theta), got.Value, 1e-14)

	both := `{"kind":"sum","of":[1,{"kind":"poisson","rate":2}]}`
	_, err = latticeWorkload(t.Context(), latticeParts(t, poissonJSON(1), both), 1)
	assert.ErrorIs(t, err, errJumpsAndFlow)
}
