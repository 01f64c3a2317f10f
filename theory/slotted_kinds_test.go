package theory_test

import (
	"encoding/json"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

func TestSlottedKindsRoundTripAndKnowTheirMeans(t *testing.T) {
	for text, mean := range map[string]float64{
		`{"kind":"phasetype","start":[0.5,0.5],"subgenerator":[[-2,2],[1,-4]],"copies":3}`:             2.25,
		`{"kind":"phasetype","start":[1,0],"subgenerator":[[-1000000000000,1000000000000],[1,-2]]}`:    1 + 2e-12,
		`{"kind":"modulated","transitions":[[0.5,0.5],[1,0]],"of":[3,{"kind":"poisson","rate":6}]}`:    4,
		`{"kind":"ar1","mean":-1,"variance":4,"phi":-0.5}`:                                             -1,
		`{"kind":"compound","rate":3,"size":{"kind":"phasetype","start":[1],"subgenerator":[[-0.5]]}}`: 6,
	} {
		p := parse(t, text)
		written, err := json.Marshal(p.Clone())
		require.NoError(t, err)
		assert.Equal(t, p, parse(t, string(written)))
		assert.JSONEq(t, text, p.String())
		assert.InEpsilon(t, mean, p.MeanRate(), 1e-15, text)
	}
}

func TestBadSlottedKindsNameTheirFault(t *testing.T) {
	phases := func(start, rows string) string {
		return `{"kind":"phasetype","start":` + start + `,"subgenerator":` + rows + `}`
	}
	modulated := func(rows, of string) string { return `{"kind":"modulated","transitions":` + rows + `,"of":` + of + `}` }
	const correlated = `{"kind":"ar1","mean":1,"variance":1,"phi":0.5}`
	for _, c := range []struct{ text, want string }{
		{phases("[1,0]", "[[-1,1],[1,-1]]"), "process.subgenerator never absorbs from phase 0"},
		{phases("[1,0]", "[[-2,1],[0,0]]"), "process.subgenerator never absorbs from phase 1"},
		{phases("[1,0,0]", "[[-0.8,0.1,0.7],[1,-1,0],[1,0,-1]]"), "process.subgenerator never absorbs"},
		{phases("[1,0]", "[[-1,2],[0,-1]]"), "process.subgenerator[0] sums to 1, and must sum to 0 or less"},
		{phases("[1,0]", "[[1e308,1e308],[0,-1]]"), "process.subgenerator[0] sums to +Inf"},
		{phases("[1,0]", "[[-1,-1],[0,-1]]"), "process.subgenerator[0][1] is -1"},
		{phases("[1,0]", "[[-1,1],[-1]]"), "process.subgenerator[1] has length 1"},
		{phases("[1]", "[[-1,1],[0,-1]]"), "process.start has length 1, but the subgenerator has 2 phases"},
		{phases("[0.5]", "[[-1]]"), "process.start sums to 0.5"},
		{phases("[]", "[]"), "process.subgenerator is empty"},
		{modulated("[[0,1],[1,0]]", "[1]"), "process.of has length 1, but the chain has 2 states"},
		{modulated("[[0,1],[1,0]]", "[1,"+correlated+"]"), "process.of[1] must be a number or an i.i.d. process"},
		{modulated("[[1,0],[1,0]]", "[1,2]"), "process.transitions is reducible"},
		{`{"kind":"ar1","mean":1,"variance":1,"phi":-1}`, "process.phi is -1, and must lie strictly between -1 and 1"},
		{`{"kind":"ar1","mean":1,"variance":-1,"phi":0}`, "process.variance is -1"},
	} {
		err := new(theory.Process).UnmarshalJSON([]byte(c.text))
		assert.ErrorIs(t, err, theory.ErrInvalid, c.text)
		assert.ErrorContains(t, err, c.want, c.text)
	}
}

func TestRewriteKeepsTheExitsOfASubgenerator(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range []float64{16 * 0x1p-52, 0.3} {
		for range 50 {
			p := parse(t, `{"kind":"phasetype","start":[1,0,0],
				"subgenerator":[[-0.3,0.1,0.2],[0,-1,1],[1,0,-1.00000000000001]]}`)
			nudge := func(_ string, f theory.Field, x float64) float64 {
				if f.Name == "start" {
					return x
				}
				return x * (1 + size*float64(random.IntN(3)-1))
			}
			params := theory.Params{"p": theory.ProcessValue(p)}
			params.Rewrite([]theory.Field{{Name: "p", Shape: theory.ProcessShape}}, nudge)
			require.NoError(t, p.Validate())
			assert.Equal(t, []float64{0, 0}, chain.Exits(p.Subgenerator)[:2])
		}
	}
}
