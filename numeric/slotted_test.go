package numeric_test

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/numeric/internal/sample"
	"github.com/ldverify/ldverify/theory"
)

func tailOf(t *testing.T, arrivals, service *theory.Process, buffer float64) float64 {
	t.Helper()
	tail, err := numeric.Tail(t.Context(), arrivals, service, buffer)
	require.NoError(t, err, "%v into %v at %v", arrivals, service, buffer)
	return tail
}

func checkLindley(t *testing.T, arrivals, service *theory.Process, unit float64) {
	t.Helper()
	theta, err := numeric.Exponent(t.Context(), arrivals, service)
	require.NoError(t, err)
	tails := newWalk().add(arrivals, unit).add(service, -unit).lindley(40 + int(32/(theta*unit)))
	for _, level := range []float64{0, 0.5, 1, 2, 2.25, 3, 7, 12} {
		buffer, _ := strconv.ParseFloat(fmt.Sprintf("%.10g", level*unit), 64)
		near(t, tails[int(math.Ceil(level))], tailOf(t, arrivals, service, buffer), 1e-10, fmt.Sprint(arrivals, " into ", service, " at ", buffer))
	}
}

func TestSlottedTailMatchesLindley(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		arrivals, service string
		unit              float64
	}{
		"bernoulli":            {`{"kind":"bernoulli","p":0.2,"size":3}`, `1`, 1},
		"bernoulli copies":     {`{"kind":"bernoulli","p":0.1,"copies":13}`, `2`, 1},
		"poisson":              {`{"kind":"poisson","rate":0.6}`, `1`, 1},
		"large poisson":        {`{"kind":"poisson","rate":40}`, `50`, 1},
		"rare poisson":         {`{"kind":"poisson","rate":0.05}`, `2`, 1},
		"poisson service":      {`1`, `{"kind":"poisson","rate":2}`, 1},
		"both poisson":         {`{"kind":"poisson","rate":1}`, `{"kind":"poisson","rate":1.25,"copies":2}`, 1},
		"discrete":             {`{"kind":"discrete","values":[-1,2,5,90],"probs":[0.6,0.3,0.1,0]}`, `2`, 1},
		"compound":             {`{"kind":"compound","rate":0.4,"size":{"kind":"discrete","values":[1,3],"probs":[0.7,0.3]}}`, `2`, 1},
		"signed compound":      {`{"kind":"compound","rate":1,"size":{"kind":"discrete","values":[-2,1],"probs":[0.5,0.5]}}`, `1`, 1},
		"nested compound":      {`{"kind":"compound","rate":0.5,"size":{"kind":"poisson","rate":0.3,"copies":2}}`, `1`, 1},
		"compound service":     {`{"kind":"bernoulli","p":0.5}`, `{"kind":"compound","rate":1,"size":2}`, 1},
		"irreversible":         {irreversible, `2`, 1},
		"periodic":             {periodic, `2`, 1},
		"markov copies":        {withCopies(irreversible, "3"), `5`, 1},
		"periodic copies":      {withCopies(periodic, "2"), `4`, 1},
		"markov service":       {`{"kind":"bernoulli","p":0.2,"size":2}`, irreversible, 1},
		"both markov":          {irreversible, `{"kind":"sum","of":[1,` + periodic + `]}`, 1},
		"markov and noise":     {`{"kind":"sum","of":[` + irreversible + `,{"kind":"poisson","rate":0.5}]}`, `3`, 1},
		"twentieths":           {`{"kind":"discrete","values":[0,0.15,0.7],"probs":[0.5,0.4,0.1]}`, `0.35`, 0.05},
		"hundredths":           {`{"kind":"bernoulli","p":0.1}`, `0.63`, 0.01},
		"markov on twentieths": {irreversible, `2.55`, 0.05},
		"tenths that sum":      {`{"kind":"sum","of":[0.1,{"kind":"bernoulli","p":0.3,"size":0.3}]}`, `0.3`, 0.1},
		"fractional rate":      {`{"kind":"poisson","rate":0.5}`, `1.25`, 0.25},
		"coarser net walk":     {`{"kind":"discrete","values":[1,7],"probs":[0.7,0.3]}`, `4`, 1},
		"bounded queue":        {`{"kind":"markov","transitions":[[0.5,0.5],[1,0]],"rates":[0,5]}`, `3`, 1},
		"level best cycle":     {`{"kind":"markov","transitions":[[0.5,0.5],[1,0]],"rates":[0,4]}`, `2`, 1},
		"pure cycle":           {`{"kind":"markov","transitions":[[0,1,0],[0,0,1],[1,0,0]],"rates":[0,4,4]}`, `3`, 1},
		"never queues":         {`{"kind":"bernoulli","p":0.5}`, `1`, 1},
		"no arrivals":          {`{"kind":"poisson","rate":0}`, `{"kind":"poisson","rate":1}`, 1},
	} {
		t.Run(name, func(t *testing.T) { checkLindley(t, parse(t, c.arrivals), parse(t, c.service), c.unit) })
	}
}

func TestRandomSlottedTailsMatchLindley(t *testing.T) {
	t.Parallel()
	for i := range *cases / 10 {
		s := sample.New(*seed, i)
		draw := func(n int) *theory.Process {
			p := &theory.Process{Kind: theory.Markov, Transitions: s.Transitions(n, 0.5)}
			for range n {
				p.Rates = append(p.Rates, float64(s.IntN(5)))
			}
			return sumOf(p, &theory.Process{Kind: theory.Bernoulli, P: s.Float64(), Size: float64(s.IntN(3))})
		}
		arrivals, service := draw(1+s.IntN(4)), draw(1+s.IntN(2))
		gap := math.Ceil(arrivals.MeanRate() - service.MeanRate() + 0.5)
		checkLindley(t, sumOf(arrivals, theory.ConstantRate(max(-gap, 0))), sumOf(service, theory.ConstantRate(max(gap, 0))), 1)
	}
}

// A walk of steps ±1 reaches height k with probability (p/q)^k.
func TestSimpleWalkTail(t *testing.T) {
	for _, c := range []struct{ p, height, rtol float64 }{
		{0.25, 1, 1e-14}, {0.25, 419, 1e-12}, {1e-20, 10, 1e-13}, {0.25, 1e300, 0},
		{0.5 - 0x1p-31, 1000, 1e-12},
		{0.5 - 0x1p-31, 1e9, 1e-6}, // one ulp in p moves this tail by 2e-7
	} {
		logRatio := math.Log(c.p / (1 - c.p))
		if c.p > 0.4 {
			logRatio = -2 * math.Atanh(1-2*c.p)
		}
		got := tailOf(t, &theory.Process{Kind: theory.Bernoulli, P: c.p, Size: 2}, theory.ConstantRate(1), c.height)
		near(t, math.Exp(c.height*logRatio), got, c.rtol, fmt.Sprint(c))
	}
}

// A walk that rises by at most one step reaches height k with probability exp(-θ*k).
func TestSkipFreeTailIsExponential(t *testing.T) {
	for _, service := range []string{
		`{"kind":"poisson","rate":1.01}`, `{"kind":"poisson","rate":30}`, `{"kind":"poisson","rate":150}`,
		`{"kind":"bernoulli","p":0.5,"size":100}`, `{"kind":"bernoulli","p":0.9,"copies":60}`,
		`{"kind":"compound","rate":70,"size":{"kind":"bernoulli","p":0.9}}`,
	} {
		arrivals, service := theory.ConstantRate(1), parse(t, service)
		theta, err := numeric.Exponent(t.Context(), arrivals, service)
		require.NoError(t, err)
		height := math.Ceil(460 / theta)
		near(t, math.Exp(-theta*height), tailOf(t, arrivals, service, height), 1e-9, service.String())
	}
}

// With one server, the flow down across each level equals the flow up, which gives
// the law level by level. Rare arrivals overflow in one batch, far from their mean.
func TestPoissonTailMatchesLevelCrossing(t *testing.T) {
	const levels = 90
	for _, rate := range []float64{0.1, 1e-3, 1e-9, 1e-40} {
		masses, atLeast := []float64{math.Exp(-rate)}, make([]float64, 2*levels+1)
		for k := 1; k < 2*levels; k++ {
			masses = append(masses, masses[k-1]*rate/float64(k))
		}
		for k := 2*levels - 1; k >= 0; k-- {
			atLeast[k] = atLeast[k+1] + masses[k]
		}
		law := make([]float64, levels)
		law[0] = (1 - rate) / masses[0]
		for k := 1; k < levels; k++ {
			for j := range k {
				law[k] += law[j] * atLeast[k+1-j] / masses[0]
			}
		}
		for _, height := range []int{1, 4, 20, 50} {
			if want := floats.Sum(law[height:]); want > 1e-290 {
				got := tailOf(t, &theory.Process{Kind: theory.Poisson, Rate: rate}, theory.ConstantRate(1), float64(height))
				near(t, want, got, 1e-12, fmt.Sprint(rate, " at ", height))
			}
		}
	}
}

// Far out, one more step of buffer costs exp(-θ*), which only the rare jumps decide.
func TestDeepSlottedTailFallsAtTheExponent(t *testing.T) {
	for _, c := range [][2]string{
		{`{"kind":"poisson","rate":0.5}`, `1`},
		{`{"kind":"bernoulli","p":0.01,"copies":200}`, `3`}, {withCopies(irreversible, "2"), `3`},
		{`{"kind":"compound","rate":0.1,"size":{"kind":"poisson","rate":1}}`, `1`},
	} {
		arrivals, service := parse(t, c[0]), parse(t, c[1])
		theta, err := numeric.Exponent(t.Context(), arrivals, service)
		require.NoError(t, err)
		height := math.Ceil(460 / theta)
		near(t, math.Exp(-theta), tailOf(t, arrivals, service, height+1)/tailOf(t, arrivals, service, height), 1e-9, c[0])
	}
}

// A buffer that empties in a slot serves less than it could, so the mean of the
// unused service is the slack. Summing the tail over the first levels gives it.
func TestFineLatticeConservesWork(t *testing.T) {
	const p, steps = 0.001, 13
	arrivals, service := &theory.Process{Kind: theory.Bernoulli, P: p, Size: 3.001}, theory.ConstantRate(0.013)
	unused := 0.0
	for level := 1; level <= steps; level++ {
		unused += (1 - p) * (1 - tailOf(t, arrivals, service, float64(level)/1000)) / 1000
	}
	near(t, service.Rate-arrivals.MeanRate(), unused, 1e-12, "thousandths")
}

func TestTailRefusals(t *testing.T) {
	const onOff = `{"kind":"onoff","lambda":1,"mu":3,"peak":1}`
	for _, c := range []struct{ arrivals, service, want string }{
		{onOff, `{"kind":"poisson","rate":1}`, "not a mix"},
		{`{"kind":"gamma","shape":1.5,"scale":1}`, `2`, "gamma of a whole shape"},
		{`{"kind":"compound","rate":1,"size":{"kind":"gamma","shape":1,"scale":1}}`, `2`, "arrivals (compound) is not taken"},
		{`{"kind":"poisson","rate":1}`, `3.141592653589793`, "too fine"},
		{`{"kind":"bernoulli","p":0.25}`, `0.5000001`, "too fine"},
		{`{"kind":"poisson","rate":1e12}`, `1.000001e12`, "too fine"},
		{withCopies(irreversible, "1000"), `2000`, "past the limit"},
		{withCopies(onOff, "1e6"), `5e5`, "past the limit"},
		{`{"kind":"mminf","lambda":1e6,"mu":1,"alpha":1}`, `2e6`, "past the limit"},
	} {
		_, err := numeric.Tail(t.Context(), parse(t, c.arrivals), parse(t, c.service), 1)
		assert.ErrorIs(t, err, theory.ErrUnsupported, c.arrivals)
		assert.ErrorContains(t, err, c.want, c.arrivals)
	}
}

func TestTailStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, arrivals := range []string{irreversible, ringFluid} {
		_, err := numeric.Tail(ctx, parse(t, arrivals), theory.ConstantRate(2), 1)
		assert.ErrorIs(t, err, context.Canceled)
	}
}
