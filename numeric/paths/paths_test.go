package paths

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric/cost"
	"github.com/ldverify/ldverify/theory"
)

func TestGPSHandsOnSpareService(t *testing.T) {
	// Both queues build to 1 and 0.5. Queue 2 then empties in 0.5, and queue 1 has it all for 0.125.
	path := Path{Segments: []Segment{{1, []float64{2, 1.5, 2}}, {0.625, []float64{0, 0, 2}}}}
	assert.Equal(t, [2]float64{0.25, 0}, GPS(path, 0.5))
}

func TestSolveFindsAPathThatBends(t *testing.T) {
	// A Brownian path that reaches 1 and is back at 0 by time 1 costs 2, by turning halfway.
	path, least, err := Solve(t.Context(), Problem{
		Costs: []*cost.Function{cost.Of(&theory.Process{Kind: theory.Gaussian, Variance: 1})}, Segments: 2,
		Objective: func(path Path) float64 {
			level, highest := 0.0, 0.0
			for _, s := range path.Segments {
				level += s.Duration * s.Rates[0]
				highest = math.Max(highest, level)
			}
			return path.Cost + 10*(math.Max(0, 1-highest)+math.Max(0, level))
		},
	})
	require.NoError(t, err)
	assert.InDelta(t, 2, least, 1e-4)
	assert.InDelta(t, 0.5, path.Segments[0].Duration, 0.01)
}
