package theory_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ldverify/ldverify/theory"
)

const longMemory = `{"kind":"fbm","mean":1,"variance":1,"hurst":0.7}`

func TestBadFBMAndPeriodicNameTheirFault(t *testing.T) {
	faults := map[string]string{
		`{"kind":"fbm","mean":1,"variance":1,"hurst":1}`:    "process.hurst is 1, and must lie strictly between 0 and 1",
		`{"kind":"fbm","mean":1,"variance":1,"hurst":0}`:    "process.hurst is 0",
		`{"kind":"fbm","mean":1,"variance":-1,"hurst":0.5}`: "process.variance is -1",
		`{"kind":"periodic","size":1,"period":0}`:           "process.period is 0",
	}
	for _, inner := range []string{`{"kind":"fbm","mean":1,"variance":1,"hurst":0.5}`, `{"kind":"periodic","period":1}`} {
		faults[`{"kind":"periodic","period":1,"size":`+inner+`}`] = "process.size must be a number or an i.i.d."
		faults[`{"kind":"renewal","gap":`+inner+`}`] = "process.gap must be a number or an i.i.d."
		faults[`{"kind":"modulated","transitions":[[1]],"of":[`+inner+`]}`] = "process.of[0] must be a number or an i.i.d."
	}
	for text, want := range faults {
		err := new(theory.Process).UnmarshalJSON([]byte(text))
		assert.ErrorIs(t, err, theory.ErrInvalid, text)
		assert.ErrorContains(t, err, want, text)
	}
}

func TestAMissingLimitIsFoundAtAnyDepth(t *testing.T) {
	const depth = 90
	text := strings.Repeat(`{"kind":"sum","of":[1,`, depth) + longMemory + strings.Repeat("]}", depth)
	err := parse(t, text).CheckLimit("p")
	assert.ErrorIs(t, err, theory.ErrUnsupported)
	assert.ErrorContains(t, err, "p"+strings.Repeat(".of[1]", depth)+".hurst is 0.7")
	assert.True(t, parse(t, `{"kind":"fbm","mean":1,"variance":0,"hurst":0.7}`).HasLimit())
}
