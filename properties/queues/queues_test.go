package queues

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/fixtures"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/theory"
)

func TestTheWitnessesAgreeWithTheReferenceValues(t *testing.T) {
	text, err := fixtures.Vectors("queues")
	require.NoError(t, err)
	claims := map[string]*claim.Claim{}
	for _, c := range Claims() {
		claims[c.ID] = c
	}
	answered := 0
	for line := range strings.Lines(string(text)) {
		var vector struct {
			Quantity      string
			Params, Value json.RawMessage
		}
		require.NoError(t, json.Unmarshal([]byte(line), &vector))
		c := claims["queues/"+vector.Quantity]
		want, err := json.Number(strings.Trim(string(vector.Value), `"`)).Float64()
		if c == nil || err != nil { // the value may be a word
			continue
		}
		params, err := c.Domain.Parse(string(vector.Params))
		require.NoError(t, err)
		got, err := c.Reference.Witness.Float(t.Context(), params)
		if errors.Is(err, theory.ErrUnsupported) {
			continue
		}
		require.NoError(t, err)
		assert.InDelta(t, want, got.X, 1e-10*want, line)
		answered++
	}
	assert.GreaterOrEqual(t, answered, 120)
}

func TestEachClaimFailsWithASolverThatIsSlightlyOff(t *testing.T) {
	options := claim.Options{Seed: claim.DefaultSeed, Cases: 80, Jobs: 1, Regimes: cases.AllRegimes()}
	for _, c := range Claims() {
		t.Run(c.ID, func(t *testing.T) {
			solve := c.Subject.Float
			c.Subject.Enclose = nil
			c.Subject.Float = func(ctx context.Context, params theory.Params) (rounded.Value, error) {
				value, err := solve(ctx, params)
				value.X *= 1 + 1e-6
				return value, err
			}
			refuted, err := claim.Refutes(t.Context(), c, options)
			require.NoError(t, err)
			assert.True(t, refuted)
		})
	}
}
