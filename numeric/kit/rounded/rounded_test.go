package rounded_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

func TestTrust(t *testing.T) {
	for _, c := range []struct {
		value           rounded.Value
		trusted, usable bool
	}{
		{rounded.Exact(0), true, true},
		{rounded.Exact(math.Inf(1)), true, true},
		{rounded.Value{X: -1, Noise: 1e-13}, true, true},
		{rounded.Value{X: 1, Noise: 1e-12}, false, true},
		{rounded.Value{X: 0, Noise: 1e-300}, false, false},
		{rounded.Value{X: 1, Noise: math.NaN()}, false, false},
		{rounded.Exact(math.NaN()), false, false},
		{rounded.Doubtful(math.Inf(1)), false, false},
	} {
		assert.Equal(t, [2]bool{c.trusted, c.usable}, [2]bool{c.value.Trusted(), c.value.Usable()}, c.value)
	}
}

func TestLogAndExpReachTheEndsOfTheRange(t *testing.T) {
	assert.InEpsilon(t, -1074*math.Ln2, rounded.Log(5e-324), 1e-15)
	assert.InEpsilon(t, 709.7, math.Log(rounded.Exp(709.7)), 1e-15)
}
