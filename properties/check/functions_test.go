package check

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/report"
)

func TestAPerronRootGivesTheBandwidthOfAChain(t *testing.T) {
	s := settings(1)
	s.Cases = 20
	for _, text := range []string{
		"perron(diag(process.rates) + process.generator/theta)",
		"log(perron(process.transitions*diag(exp(theta*process.rates))))/theta",
	} {
		result := checkFormula(t, s, "process.bandwidth", text)
		assert.Equal(t, report.Holds, result.Verdict, result.Details())
	}
	slip := "perron(diag(process.rates) + 2*process.generator/theta)"
	assert.Equal(t, report.Wrong, checkFormula(t, s, "process.bandwidth", slip).Verdict)
}

func TestAnInfiniteSumIsRefused(t *testing.T) {
	_, err := Formula(t.Context(), targetsOf(t, "mminf.exponent")[0], "sum(k, 1, inf, load^k)", settings(1))
	require.ErrorIs(t, err, expr.ErrRefused)
}

func TestAValueMayUseTheSpecialFunctions(t *testing.T) {
	s := settings(1)
	s.Cases = 20
	s.Value = expr.MustParse("lambertw(value*exp(min(value, 1)), 0)")
	const text = "x = mu/alpha - lambda/capacity; if(x < 1, x, lambertw(x*exp(1), 0))"
	assert.Equal(t, report.Holds, checkFormula(t, s, "mminf.exponent", text).Verdict)
	assert.Equal(t, report.Wrong, checkFormula(t, s, "mminf.exponent", "mu/alpha - lambda/capacity").Verdict)
}
