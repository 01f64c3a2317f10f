package numeric_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/numeric/witness"
	"github.com/ldverify/ldverify/theory"
)

const (
	// burst must rest after each slot of 4, so its best cycle has mean 2.
	burst  = `{"kind":"markov","transitions":[[0.75,0.25],[1,0]],"rates":[0,4]}`
	cycle  = `{"kind":"markov","transitions":[[0,1,0,0],[0,0,1,0],[0,0,0,1],[1,0,0,0]],"rates":[3,2,0,3]}`
	source = `{"kind":"onoff","lambda":1,"mu":4,"peak":1}`
	coin   = `{"kind":"bernoulli","p":0.25}`
	calls  = `{"kind":"mminf","lambda":3,"mu":2,"alpha":0.5}`
)

var inf = math.Inf(1)

type byHand struct {
	process  string
	at, want float64
}

func checkByHand(t *testing.T, f func(context.Context, *theory.Process, float64) (float64, error), table []byHand) {
	t.Helper()
	for _, c := range table {
		got, err := f(t.Context(), parse(t, c.process), c.at)
		assert.NoError(t, err, c)
		near(t, c.want, got, 1e-12, fmt.Sprint(c))
	}
}

func TestCGFByHand(t *testing.T) {
	checkByHand(t, numeric.CGF, []byHand{
		{`3`, -2, -6},
		{coin, math.Log(5), math.Ln2},
		{coin, 1e-300, 2.5e-301},
		{withCopies(coin, "1e15"), -1e9, 1e15 * math.Log(0.75)},
		{`{"kind":"poisson","rate":3}`, math.Ln2, 3},
		{`{"kind":"poisson","rate":3}`, 1e30, inf},
		{`{"kind":"poisson","rate":1e-300}`, 1000, 1e-300 * math.Exp(500) * math.Exp(500)},
		{`{"kind":"compound","rate":3,"size":{"kind":"exponential","mean":1}}`, 0.5, 3},
		{`{"kind":"exponential","mean":2}`, 0.5, inf},
		{`{"kind":"exponential","mean":1}`, 1 - 0x1p-53, 53 * math.Ln2},
		{`{"kind":"gamma","shape":3,"scale":2}`, 0.25, 3 * math.Ln2},
		{`{"kind":"gaussian","mean":-1,"variance":2}`, 1, 0},
		{`{"kind":"discrete","values":[-1,1,1e6],"probs":[0.5,0.5,0]}`, 1e-9, 5e-19},
		{`{"kind":"mminf","lambda":1e280,"mu":1e274,"alpha":1e-166}`, -1e166, -1e6},
		{calls, 2, 3},
		{calls, 4, inf},
		{source, 3, 1},
		{burst, math.Log(10) / 4, math.Log(2)},
		{burst, 1e25, 2e25},
		{burst, -1e300, math.Log(0.75)},
		{cycle, 4.5e43, 9e43},
		{cycle, -1e305, -2e305},
	})
}

func TestBandwidthByHand(t *testing.T) {
	checkByHand(t, numeric.Bandwidth, []byHand{
		{`{"kind":"onoff","lambda":1e282,"mu":1e45,"peak":4e96,"base":3e96}`, 1e-254, 4e96},
		{source, 0, 0.2}, {source, 5e-324, 0.2}, {source, 3, 1.0 / 3}, {source, 1e308, 1}, {burst, 1e308, 2}, {calls, 5, inf},
		{`{"kind":"discrete","values":[-1,3],"probs":[0.75,0.25]}`, 0, 0},
	})
}

func TestRateByHand(t *testing.T) {
	checkByHand(t, numeric.Rate, []byHand{
		{`3`, 3, 0}, {`3`, math.Nextafter(3, 4), inf},
		{coin, 0.25, 0}, {coin, 1, math.Log(4)}, {coin, 0, -math.Log(0.75)}, {coin, -5e-324, inf},
		{coin, 0.25 + 0x1p-50, 0x1p-100 / 0.375},
		{`{"kind":"poisson","rate":3}`, 0, 3},
		{`{"kind":"poisson","rate":1}`, 1e300, 1e300 * (math.Log(1e300) - 1)},
		{`{"kind":"compound","rate":1e-107,"size":{"kind":"gaussian","mean":-1e-281,"variance":1e195}}`, 1e-281, 0},
		{`{"kind":"exponential","mean":1}`, 0, inf},
		{`{"kind":"exponential","mean":1}`, 1e30, 1e30},
		{`{"kind":"exponential","mean":1}`, 5e-324, 1074*math.Ln2 - 1},
		{`{"kind":"sum","of":[{"kind":"poisson","rate":1e10},{"kind":"exponential","mean":1}]}`, 5e-324, 1e10 + 1074*math.Ln2 - 1},
		{`{"kind":"gaussian","mean":1,"variance":2}`, -3, 4},
		{`{"kind":"compound","rate":2,"size":` + coin + `}`, 0, 0.5},
		{source, 0.5, 0.5}, {source, 1, 4}, {withCopies(source, "10"), 0, 10},
		{source, 5e-324, 1}, {source, 1e-50, 1}, {burst, 5e-324, -math.Log(0.75)},
		{`{"kind":"discrete","values":[-1,0],"probs":[0.5,0.5]}`, -1e-300, math.Ln2},
		{calls, 3, 3}, {calls, 0, 3},
		{burst, 2, math.Ln2}, {burst, 3, inf}, {cycle, 2, 0}, {cycle, 2.5, inf},
		{ringFluid, 3, 2},
		{`{"kind":"birthdeath","births":[1,2],"deaths":[3,2],"rates":[0,1,1]}`, 1, 1},
	})
}

func TestExponentByHand(t *testing.T) {
	checkByHand(t, func(ctx context.Context, p *theory.Process, capacity float64) (float64, error) {
		return numeric.Exponent(ctx, p, theory.ConstantRate(capacity))
	}, []byHand{
		{source, 0.5, 6}, {source, 1, inf}, {source, 1 - 0x1p-53, 0x1p55}, {withCopies(source, "1e12"), 5e11, 6},
		{calls, 1, 1}, {calls, 0.75 + 0x1p-50, 4 * 0x1p-50 / 0.75},
		{coin, 0.5, 2 * math.Log(3)}, {burst, 2, inf}, {`1`, 2, inf},
		{`{"kind":"gaussian","mean":1,"variance":2}`, 4, 3},
		{`{"kind":"exponential","mean":1}`, 1e6, 1},
		{`{"kind":"sum","of":[{"kind":"bernoulli","p":0.3,"size":1e-208},{"kind":"gaussian","mean":0,"variance":1e216}]}`, 1e-208, 0},
	})
}

func TestErrors(t *testing.T) {
	ctx, p := t.Context(), parse(t, calls)
	second := func(_ float64, err error) error { return err }
	for _, capacity := range []float64{0, 0.75} {
		assert.ErrorIs(t, second(numeric.Exponent(ctx, p, theory.ConstantRate(capacity))), theory.ErrUnstable)
		assert.ErrorIs(t, second(numeric.Tail(ctx, p, theory.ConstantRate(capacity), 1)), theory.ErrUnstable)
	}
	assert.ErrorIs(t, second(numeric.Exponent(ctx, parse(t, irreversible), parse(t, irreversible))), theory.ErrUnstable)
	for want, err := range map[string]error{
		"theta is NaN":       second(numeric.CGF(ctx, p, math.NaN())),
		"theta is +Inf":      second(numeric.Bandwidth(ctx, p, inf)),
		"process is missing": second(numeric.Rate(ctx, nil, 1)),
		"service is missing": second(numeric.Exponent(ctx, p, nil)),
		"buffer is -1":       second(numeric.Tail(ctx, p, p, -1)),
	} {
		assert.ErrorIs(t, err, theory.ErrInvalid, want)
		assert.ErrorContains(t, err, want)
	}
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	assert.ErrorIs(t, second(numeric.Rate(cancelled, p, 0.75+1e-15)), context.Canceled)
}

func TestFieldsOfOtherKindsAreNotRead(t *testing.T) {
	p := parse(t, coin)
	p.Of, p.Rates = []*theory.Process{theory.ConstantRate(5)}, make([]float64, 200)
	got, err := numeric.Rate(t.Context(), p, 1)
	require.NoError(t, err)
	near(t, math.Log(4), got, 1e-12, "rate at the top")
}

// expanded counts how many copies of source are on.
func expanded(sources int) *theory.Process {
	chain := witness.Truncated(1, 4, 1, sources)
	for on := range chain.Births {
		chain.Births[on] = float64(sources - on)
	}
	return chain
}

// These chains are too large to enclose, so float64 must answer alone.
func TestLargeChainsMatchTheirCopies(t *testing.T) {
	dense, err := witness.Merged(expanded(200))
	require.NoError(t, err)
	for _, chain := range []*theory.Process{dense, expanded(60000)} {
		sources := float64(len(chain.Rates) - 1)
		theta, err := numeric.Exponent(t.Context(), chain, theory.ConstantRate(sources/2))
		require.NoError(t, err)
		near(t, 6, theta, 1e-12, string(chain.Kind))
		rate, err := numeric.Rate(t.Context(), chain, sources/2)
		require.NoError(t, err)
		near(t, sources/2, rate, 1e-12, string(chain.Kind))
	}
}
