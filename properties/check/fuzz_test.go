package check

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func FuzzClaimsFiles(f *testing.F) {
	f.Add("version: 1\nclaims:\n- {id: a, quantity: mminf.exponent, formula: mu/alpha, expect: upper, where: [mu=2*lambda, 'load in [0.1, 0.5]'], rtol: 1e-3}\n")
	f.Add("claims:\n- &a\n  id: b\n  quantity: queue.exponent\n  command: [x, y]\n  value: log10(value)\n  where: arrivals.kind in {poisson}\n- *a\n")
	f.Fuzz(func(t *testing.T, text string) {
		entries, err := ParseClaims("c.yaml", text, Subject{Regime: "ordinary", Confidence: DefaultConfidence, Timeout: time.Second})
		// Preparing runs nothing, but would open a table.
		for i := 0; i < len(entries) && err == nil && entries[i].Table == ""; i++ {
			_, err = entries[i].Prepare()
			err = entries[i].Locate(err)
		}
		if err != nil {
			assert.Regexp(t, `^c\.yaml:(\d+:)? `, err.Error())
		}
	})
}

func FuzzTablesOfValues(f *testing.F) {
	f.Add(wideDraft, "mu=1/T_on")
	f.Add("lambda,mu,capacity=2,capacity=3\n3,2,2.5,unstable\n", "lambda < 4")
	f.Add(`{"quantity":"mminf.exponent","params":{"lambda":3,"mu":2,"capacity":2},"value":"2.5","rtol":1e-9}`, "mu=2")
	f.Fuzz(func(t *testing.T, text, condition string) {
		s := settings(1)
		s.Confidence = DefaultConfidence
		columns, err := parseTable([]string{"mminf.exponent"}, []string{"alpha=0.5", condition}, "t", "", text, s)
		if err == nil {
			results, err := checkColumns(t.Context(), columns, s)
			require.NoError(t, err)
			assert.NotContains(t, results[0].Details(), "internal error")
		}
	})
}
