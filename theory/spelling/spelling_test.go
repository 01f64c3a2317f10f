package spelling_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ldverify/ldverify/theory/spelling"
)

func TestUnknown(t *testing.T) {
	known := []string{"p", "mu", "lambda"}
	assert.Equal(t, `unknown field "LAMDA"; did you mean "lambda"?`, spelling.Unknown("field", "LAMDA", known))
	assert.Equal(t, `unknown field "x"; the choices are p, mu, lambda`, spelling.Unknown("field", "x", known))
	assert.Equal(t, `unknown field "x"`, spelling.Unknown("field", "x", make([]string, 25)))
	assert.Less(t, len(spelling.Unknown("field", strings.Repeat("x", 1e6), known)), 200)
}
