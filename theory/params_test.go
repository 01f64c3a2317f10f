package theory_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
)

var queueFields = []theory.Field{
	{Name: "arrivals", Shape: theory.ProcessShape}, {Name: "service", Shape: theory.ProcessShape},
	{Name: "buffer", Range: theory.Positive, Optional: true, Default: 4},
}

func decode(t *testing.T, text string) (theory.Params, error) {
	t.Helper()
	node, err := jsontree.Parse([]byte(text))
	require.NoError(t, err)
	return theory.DecodeParams(&node, queueFields)
}

func TestBadParamsNameTheirFault(t *testing.T) {
	for text, want := range map[string]string{
		`[]`:                                    "params must be an object, not a list",
		`{"arrivals":1}`:                        "service is missing",
		`{"arivals":1}`:                         `unknown parameter "arivals"; did you mean "arrivals"?`,
		`{"arrivals":1,"service":-2}`:           "service.rate is -2",
		`{"arrivals":1,"service":2,"buffer":0}`: "buffer is 0, and must be above 0",
	} {
		_, err := decode(t, text)
		assert.ErrorIs(t, err, theory.ErrInvalid, text)
		assert.ErrorContains(t, err, want)
	}
	assert.ErrorContains(t, theory.Params{}.Validate(queueFields), "arrivals is missing")
	assert.ErrorContains(t, theory.Params{"arrivals": theory.NumberValue(1)}.Validate(queueFields), "arrivals must be a process")
}

func TestLookup(t *testing.T) {
	ps, err := decode(t, `{"arrivals":{"kind":"compound","rate":2,"size":{"kind":"exponential","mean":3,"copies":2},"copies":5},
		"service":{"kind":"constant","rate":7,"copies":10}}`)
	require.NoError(t, err)
	ps["chains"] = theory.ProcessValue(parse(t, `{"kind":"sum","of":[`+shortest[theory.BirthDeath]+","+shortest[theory.OnOff]+"]}"))
	ps["absent"] = theory.ProcessValue(nil)
	for name, want := range map[string]float64{
		"buffer": 4, "service": 70, "service.rate": 7, "arrivals.copies": 5, "arrivals.mean": 60, "arrivals.size.mean": 3, "chains.states": 6,
	} {
		assert.Equal(t, want, ps.Number(name), name)
	}
	for _, name := range []string{"", "load", "arrivals", "arrivals.peak", "arrivals.rate.x", "buffer.x", "chains.of", "absent.mean"} {
		x, found := ps.Lookup(name)
		assert.False(t, found, name)
		assert.Zero(t, x, name)
	}
}

func TestRewriteEditsEachNumberOfACloneInOrder(t *testing.T) {
	const text = `{"arrivals":{"kind":"sum","of":[{"kind":"fluid","generator":[[-1,1],[3,-3]],"rates":[0,8],"copies":3},` +
		`{"kind":"compound","rate":2,"size":5}]},"buffer":4,"service":9}`
	ps, err := decode(t, text)
	require.NoError(t, err)
	var paths []string
	doubled := ps.Clone()
	doubled.Rewrite(queueFields, func(path string, _ theory.Field, x float64) float64 {
		paths = append(paths, path)
		return 2 * x
	})
	assert.Equal(t, []string{
		"arrivals.of[0].generator[0][1]", "arrivals.of[0].generator[1][0]", "arrivals.of[0].rates[0]", "arrivals.of[0].rates[1]",
		"arrivals.of[1].rate", "arrivals.of[1].size.rate", "service.rate", "buffer",
	}, paths)
	assert.JSONEq(t, `{"arrivals":{"kind":"sum","of":[{"kind":"fluid","generator":[[-2,2],[6,-6]],"rates":[0,16],"copies":3},`+
		`{"kind":"compound","rate":4,"size":10}]},"buffer":8,"service":18}`, doubled.String())
	assert.JSONEq(t, text, ps.String())
}

func TestCloneCopiesAListOfProcesses(t *testing.T) {
	ps := theory.Params{"inputs": {Shape: theory.PartsShape, Parts: []*theory.Process{theory.ConstantRate(1)}}}
	ps.Clone()["inputs"].Parts[0].Rate = 2
	assert.Equal(t, 1.0, ps["inputs"].Parts[0].Rate)
}
