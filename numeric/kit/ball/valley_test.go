package ball

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestValleyEnclosesAMinimumAnywhere(t *testing.T) {
	const p = Prec(192)
	for centre, want := range map[float64]float64{-1: 2, 0: 1, 0x1p-80: 1, 0.25: 1, 1: 1, 3: 5} {
		value, err := p.Valley(t.Context(), func(x Ball) Ball { return p.Add(One, p.Pow(p.Sub(x, Float(centre)), Float(2))) }, One, 0.5)
		require.NoError(t, err)
		assert.True(t, value.Contains(Float(want)) && value.Accurate(50), "centre %v", centre)
	}
}
