package mutate

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/claim"
)

// only runs the mutants of one claim against that claim alone, after weakening it.
func only(t *testing.T, id string, regimes []cases.Regime, weaken func(*claim.Claim)) *Report {
	t.Helper()
	build := func(edition expr.Edition) []*claim.Claim {
		claims, err := properties.Select(properties.Claims(edition), []string{id})
		assert.NoError(t, err)
		weaken(claims[0])
		return claims
	}
	plan, err := NewPlan(build(expr.Edition{}), build)
	require.NoError(t, err)
	r, err := plan.Run(t.Context(), claim.Options{Seed: 1, Cases: 30, Jobs: 2, Regimes: regimes})
	require.NoError(t, err)
	return r
}

func TestOnlyAProofMakesAMutantEquivalent(t *testing.T) {
	r := only(t, "dow92/prop6", cases.AllRegimes(), func(*claim.Claim) {})
	assert.Empty(t, r.Survivors)
	assert.Greater(t, r.Summary[Killed], 20)
	assert.Contains(t, r.Equivalents[0].Change, "exchange lambda and mu")
}

func TestAHoleInAGeneratorLeavesASurvivor(t *testing.T) {
	r := only(t, "dow92/eq33", []cases.Regime{cases.Ordinary}, func(c *claim.Claim) { c.Pinned = nil })
	var survivors []string
	for _, m := range r.Survivors {
		survivors = append(survivors, m.Text)
	}
	assert.Contains(t, survivors, "E", "the guard was dropped, and no case is unstable")
}

func TestACoarseWitnessGetsALargerBias(t *testing.T) {
	r := only(t, "dow92/eq33", cases.AllRegimes(), func(c *claim.Claim) { c.Tolerance = &claim.Tolerance{RTol: 1e-3} })
	assert.Empty(t, r.Survivors)
	require.NotEmpty(t, r.Coarse)
	assert.Equal(t, 0.01, r.Coarse[0].Bias)
}
