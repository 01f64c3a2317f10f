package claimsfile

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/subject"
	"github.com/ldverify/ldverify/properties/catalog"
)

func TestMergedAndEmptyKeys(t *testing.T) {
	const text = `version: 1
bases:
  - &loose {rtol: 0.5, citation: a book}
  - &base {<<: *loose, quantity: mminf.exponent, formula: mu}
claims:
  - {id: a, <<: *base, where: [], timeout: ~}
  - id: b
    formula: lambda
    <<: [{rtol: 0.25}, *base]
    citation:
`
	entries, err := Parse("c.yaml", text, subject.Subject{Catalog: catalog.Builtin()})
	require.NoError(t, err)
	a, b := entries[0], entries[1]
	assert.Equal(t, []string{"mu", "a book", "lambda", ""}, []string{a.Formula, a.Citation, b.Formula, b.Citation})
	assert.Equal(t, []float64{0.5, 0.25}, []float64{a.Tolerance.RTol, b.Tolerance.RTol})
}

func TestAFaultOfYAMLNamesItsOwnLine(t *testing.T) {
	const head = "version: 1\nclaims:\n  - id: a\n    quantity: mminf.exponent\n"
	for line, want := range map[string]string{
		"   formula: mu":             `5: bad YAML`,
		"    citation: *A Journal*":  `5: bad YAML: .*needs quotes`,
		"    citation: A book: it":   `5: bad YAML`,
		"    citation: \"A book":     `5: bad YAML`,
		"    where: [mu=1":           `5: bad YAML`,
		"    formula:":               `5: formula: it is empty`,
		"    <<: &self {<<: *self}":  `3: .*merges itself`,
		"    <<: {citatoin: a book}": `5: unknown key`,
	} {
		_, err := Parse("c.yaml", head+line+"\n    rtol: 0.1\n    atol: 0\n", subject.Subject{})
		assert.Regexp(t, `^c\.yaml:`+want, err, line)
	}
}
