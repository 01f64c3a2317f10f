package theory_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/theory"
)

func TestBadProcessesNameTheirFault(t *testing.T) {
	for text, want := range map[string]string{
		`-1`:                                        "process.rate is -1, and must be at least 0",
		`1e999`:                                     "process.rate is +Inf",
		`null`:                                      "process must be a number or an object with a kind, not null",
		`{"rate":1}`:                                "process needs a kind",
		`{"kind":3}`:                                "process needs a kind",
		`{"kind":"poison","rate":1}`:                `process.kind: unknown kind "poison"; did you mean "poisson"?`,
		`{"kind":"weibull"}`:                        "the choices are constant, bernoulli,",
		`{"kind":"poisson"}`:                        "process.rate is missing",
		`{"kind":"poisson","Rate":1}`:               `process: unknown field "Rate"; did you mean "rate"?`,
		`{"kind":"poisson","rate":null}`:            "process.rate must be a number, not null",
		`{"kind":"poisson","rate":"1"}`:             "process.rate must be a number, not a string",
		`{"kind":"poisson","rate":1,"rate":2}`:      `the key "rate" is repeated`,
		`{"kind":"poisson","rate":1`:                "the text ends too soon",
		`{"kind":"poisson","rate":1} 2`:             "more text follows",
		`{"kind":"poisson","rate":1,"copies":0}`:    "process.copies is 0",
		`{"kind":"poisson","rate":1,"copies":2.5}`:  "process.copies is 2.5",
		`{"kind":"poisson","rate":1,"copies":1e16}`: "process.copies is 1e+16",
		`{"kind":"bernoulli","p":1.5}`:              "process.p is 1.5, and must be between 0 and 1",
		`{"kind":"exponential","mean":0}`:           "process.mean is 0, and must be above 0",
		`{"kind":"onoff","lambda":1,"mu":1,"peak":1,"base":2}`:                             "process.peak is 1, which is below the base 2",
		`{"kind":"discrete","values":[1],"probs":[0.5,0.5]}`:                               "process has 1 values but 2 probs",
		`{"kind":"discrete","values":[1,2],"probs":[0.5,0.4]}`:                             "process.probs sums to 0.9, not to 1",
		`{"kind":"discrete","values":[],"probs":[]}`:                                       "process.probs sums to 0, not to 1",
		`{"kind":"discrete","values":[1,null],"probs":[1,0]}`:                              "process.values[1] must be a number, not null",
		`{"kind":"discrete","values":[1,2],"probs":[2,-1]}`:                                "process.probs[1] is -1",
		`{"kind":"markov","transitions":[],"rates":[]}`:                                    "process.transitions is empty",
		`{"kind":"markov","transitions":[1],"rates":[1]}`:                                  "process.transitions[0] must be a list of numbers, not a number",
		`{"kind":"markov","transitions":[[0,1],[1]],"rates":[0,1]}`:                        "process.transitions[1] has length 1",
		`{"kind":"markov","transitions":[[0,1],[1,0]],"rates":[0]}`:                        "process.rates has length 1, but the chain has 2 states",
		`{"kind":"markov","transitions":[[0,1],[1,1]],"rates":[0,1]}`:                      "process.transitions[1] sums to 2",
		`{"kind":"markov","transitions":[[0,1],[2,-1]],"rates":[0,1]}`:                     "process.transitions[1][1] is -1",
		`{"kind":"markov","transitions":[[1,0],[1,0]],"rates":[0,1]}`:                      "process.transitions is reducible: state 1 cannot be reached from state 0",
		`{"kind":"fluid","generator":[[-1,1],[0,0]],"rates":[0,1]}`:                        "process.generator is reducible: state 0 cannot be reached from state 1",
		`{"kind":"fluid","generator":[[1,-1],[1,-1]],"rates":[0,1]}`:                       "process.generator[0][1] is -1",
		`{"kind":"fluid","generator":[[0,1e-12],[1,-1]],"rates":[0,1]}`:                    "process.generator[0] sums to 1e-12, not to 0",
		`{"kind":"birthdeath","births":[],"deaths":[],"rates":[]}`:                         "process.rates is empty",
		`{"kind":"birthdeath","births":[1,1],"deaths":[1],"rates":[0,1]}`:                  "process.births has length 2, but 2 states need 1",
		`{"kind":"birthdeath","births":[1,1],"deaths":[1,0],"rates":[0,1,2]}`:              "process.deaths[1] is 0, so the chain is reducible",
		`{"kind":"sum","of":[]}`:                                                           "process.of is empty",
		`{"kind":"sum","of":[1,{"kind":"compound","rate":1,"size":-2}]}`:                   "process.of[1].size.rate is -2",
		`{"kind":"compound","rate":1,"size":{"kind":"mminf","lambda":1,"mu":1,"alpha":1}}`: "process.size must be a number or an i.i.d. process",
	} {
		p := theory.ConstantRate(7)
		err := p.UnmarshalJSON([]byte(text))
		assert.ErrorIs(t, err, theory.ErrInvalid, text)
		assert.ErrorContains(t, err, want, text)
		assert.Equal(t, theory.ConstantRate(7), p, "a failed read must not write")
	}
}

func TestBadGoValuesAreInvalid(t *testing.T) {
	for want, p := range map[string]*theory.Process{
		"process is missing":       nil,
		"process.kind":             {},
		"process.rate is NaN":      theory.ConstantRate(math.NaN()),
		"process.copies is -1":     {Kind: theory.Constant, Copies: -1},
		"process.size is missing":  {Kind: theory.Compound},
		"process.of[0] is missing": {Kind: theory.Sum, Of: []*theory.Process{nil}},
	} {
		assert.ErrorIs(t, p.Validate(), theory.ErrInvalid, want)
		assert.ErrorContains(t, p.Validate(), want)
	}
}

func TestLimits(t *testing.T) {
	nested := func(depth int) error {
		return new(theory.Process).UnmarshalJSON([]byte(strings.Repeat(`{"kind":"sum","of":[`, depth) + "1" + strings.Repeat("]}", depth)))
	}
	require.NoError(t, nested(100))
	assert.ErrorIs(t, nested(101), theory.ErrUnsupported)
	assert.ErrorContains(t, nested(100000), "nested past the limit")

	loop := &theory.Process{Kind: theory.Sum}
	loop.Of = []*theory.Process{loop, loop}
	assert.ErrorIs(t, loop.Validate(), theory.ErrUnsupported)

	large := &theory.Process{Kind: theory.Markov, Transitions: make([][]float64, 1001)}
	assert.ErrorIs(t, large.Validate(), theory.ErrUnsupported)
}
