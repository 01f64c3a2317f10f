package simulate

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/theory"
)

// Sums over long blocks have the mean and the variance that the cgf gives.
func TestStreamsHaveTheirProcessesCumulants(t *testing.T) {
	const blocks, length = 3000, 100
	for _, text := range []string{
		`{"kind":"bernoulli","p":0.3,"size":2,"copies":40}`, `{"kind":"poisson","rate":2,"copies":3}`, `{"kind":"exponential","mean":2,"copies":2}`,
		`{"kind":"gamma","shape":0.5,"scale":3}`, `{"kind":"gaussian","mean":1,"variance":4,"copies":2}`, `{"kind":"discrete","values":[9,0,3],"probs":[0,0.6,0.4],"copies":2}`,
		`{"kind":"markov","transitions":[[0.8,0.2],[0.4,0.6]],"rates":[0,3]}`, `{"kind":"compound","rate":2,"size":{"kind":"exponential","mean":2}}`,
		`{"kind":"sum","of":[2,{"kind":"onoff","lambda":1,"mu":2,"peak":3,"copies":2}]}`, `{"kind":"birthdeath","births":[1,2],"deaths":[2,3],"rates":[0,1,4]}`,
	} {
		var p theory.Process
		require.NoError(t, p.UnmarshalJSON([]byte(text)))
		stream, err := New(&p, rand.New(rand.NewPCG(1, 2)))
		require.NoError(t, err)
		cgf := cumulant.Of(&p)
		variance := (cgf.At(1e-5).Slope - cgf.Mean) / 1e-5
		var sum, squares float64
		for range blocks {
			block := -length * cgf.Mean
			for range length {
				block += stream()
			}
			sum, squares = sum+block, squares+block*block
		}
		assert.InDelta(t, 0, sum/math.Sqrt(blocks*length*variance), 5, text)
		assert.InEpsilon(t, variance, squares/(blocks*length), 0.15, text)
	}
}
