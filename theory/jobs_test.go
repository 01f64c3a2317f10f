package theory_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/theory"
)

func TestBadStreamsOfJobsNameTheirField(t *testing.T) {
	const chain = `{"kind":"markov","transitions":[[0,1],[1,0]],"rates":[1,2]}`
	for text, message := range map[string]string{
		`{"kind":"map","d0":[[-2,1],[1,-1]],"d1":[[0.5,0],[0,0]]}`:           "d1[0] sums to -0.5, not to 0",
		`{"kind":"map","d0":[[-1,1],[0,-1]],"d1":[[0,0],[0,1]]}`:             "d1 is reducible",
		`{"kind":"map","d0":[[-1,1],[1,-1]],"d1":[[0]]}`:                     "d1 has 1 states, but d0 has 2",
		`{"kind":"map","d0":[[0,-1],[1,-1]],"d1":[[0,1],[0,0]]}`:             "d0[0][1] is -1",
		`{"kind":"map","d0":[[1]],"d1":[[-1]]}`:                              "d1[0][0]",
		`{"kind":"mmpp","generator":[[-1,1],[1,-1]],"rates":[1,-2]}`:         "rates[1]",
		`{"kind":"mmpp","generator":[[-1,1],[1,-1]],"rates":[1]}`:            "rates has length 1",
		`{"kind":"mmpp","generator":[[0]],"rates":[1],"size":` + chain + `}`: "size must be a number or an i.i.d.",
		`{"kind":"renewal","gap":{"kind":"gaussian","mean":9,"variance":1}}`: "gap must never be negative",
		`{"kind":"renewal","gap":0}`:                                         "must not always be 0",
		`{"kind":"renewal","gap":` + chain + `}`:                             "gap must be a number or an i.i.d.",
		`{"kind":"renewal"}`:                                                 "gap",
	} {
		var p theory.Process
		err := json.Unmarshal([]byte(text), &p)
		if err == nil {
			err = p.Validate()
		}
		assert.ErrorContains(t, err, message, text)
	}
}

func TestStreamsOfJobsSurviveJSON(t *testing.T) {
	for text, mean := range map[string]float64{
		`{"kind":"map","d0":[[-2,2],[0,-2]],"d1":[[0,0],[2,0]]}`:                   1,
		`{"kind":"mmpp","generator":[[-1,1],[3,-3]],"rates":[0,4],"size":3}`:       3,
		`{"kind":"renewal","gap":{"kind":"gamma","shape":2,"scale":4},"copies":4}`: 0.5,
	} {
		var p, again theory.Process
		require.NoError(t, json.Unmarshal([]byte(text), &p))
		written, err := json.Marshal(&p)
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(written, &again))
		assert.Equal(t, p, again)
		assert.InEpsilon(t, mean, again.MeanRate(), 1e-15, text)
	}
}

func TestRewriteKeepsAMAPValid(t *testing.T) {
	record, _ := theory.MAP.Record()
	params := theory.Params{"p": theory.ProcessValue(record.Example)}
	fields := []theory.Field{{Name: "p", Shape: theory.ProcessShape}}
	params.Rewrite(fields, func(_ string, _ theory.Field, x float64) float64 { return x + 1 })
	require.NoError(t, params.Validate(fields))
	assert.Equal(t, []float64{-6, 2}, params.Process("p").D0[0])
}
