package cases_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

func samplerWhere(t *testing.T, quantity, condition string) *cases.Sampler {
	t.Helper()
	q := catalog.Must(quantity)
	where := cases.NewWhere(q.Domain)
	require.NoError(t, where.Add(condition))
	return cases.NewSampler(t.Context(), q.Domain, where, cases.AllRegimes(), 1, q.Name)
}

func TestSlottedKindsAreDrawnInEveryRegime(t *testing.T) {
	for _, kind := range []theory.Kind{theory.PhaseType, theory.Modulated, theory.AR1} {
		sampler := samplerWhere(t, "queue.exponent", "arrivals.kind="+string(kind))
		regimes := map[cases.Regime]bool{}
		for index := range 60 {
			c, ok := sampler.Draw(t.Context(), index)
			require.True(t, ok, kind)
			require.Equal(t, kind, c.Params.Process("arrivals").Kind)
			require.NoError(t, c.Params.Process("arrivals").Validate())
			regimes[c.Regime] = true
		}
		assert.Len(t, regimes, 3, kind)
	}
}

func TestScalingPhasesScalesTheMeanAndAddsNoExit(t *testing.T) {
	p := &theory.Process{
		Kind: theory.PhaseType, Start: []float64{1, 0, 0},
		Subgenerator: [][]float64{{-0.3, 0.1, 0.2}, {0, -1, 1}, {1, 0, -3}},
	}
	mean := p.MeanRate()
	cases.ScaleVolume(p, 7.3)
	assert.InEpsilon(t, 7.3*mean, p.MeanRate(), 1e-14)
	assert.Equal(t, []float64{0, 0}, chain.Exits(p.Subgenerator)[:2])
}

func TestPhasesShrinkToFewAndRound(t *testing.T) {
	sampler := samplerWhere(t, "process.cgf", "process.kind=phasetype")
	start, err := catalog.Must("process.cgf").Parse(`{"theta":0.137,"process":{"kind":"phasetype",
		"start":[0.513,0.274,0.213,0],
		"subgenerator":[[-1.37,1.37,0,0],[0.21,-2.93,1.11,0],[0,0,-3.17,3.17],[0.43,0,0,-1.91]]}}`)
	require.NoError(t, err)
	failing := cases.Case{Params: start, Regime: cases.Ordinary}
	shrunk := sampler.Shrink(t.Context(), failing, 1000, func(c cases.Case) bool {
		return len(c.Params.Process("process").Start) > 1
	})
	assert.Len(t, shrunk.Params.Process("process").Start, 2)
	assert.NotRegexp(t, `\d{3}`, shrunk.Params.String())
}
