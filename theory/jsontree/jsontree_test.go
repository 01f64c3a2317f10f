package jsontree_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/theory/jsontree"
)

func TestRoundTrip(t *testing.T) {
	for _, text := range []string{`null`, `true`, `1.50`, `"a\"θ"`, `""`, `[]`, `{}`, `[1,2,"x",3,[4],null]`, `{"b":{"a":[0.5]},"B":false}`} {
		node, err := jsontree.Parse([]byte(" " + text + "\n"))
		require.NoError(t, err, text)
		assert.Equal(t, text, string(node.AppendJSON(nil)))
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		``: "ends too soon", `[1,`: "ends too soon", `{"a":`: "ends too soon",
		`[1,]`: "at byte", `[1 2]`: "at byte 4", `NaN`: "at byte 1", `{1:2}`: "at byte", `[}`: "at byte", "\"\xff\"": "at byte",
		`1 2`: "more text follows", `{"a":{"b":1,"b":2}}`: `the key "b" is repeated`,
		strings.Repeat("[", 1e5):                "nested past the limit",
		"[" + strings.Repeat("[],", 6e5) + "0]": "other values", "[" + strings.Repeat("0,", 6e5) + "[]]": "other values",
	} {
		_, err := jsontree.Parse([]byte(text))
		assert.ErrorContains(t, err, want, "%.20s", text)
	}
}

func TestSetAddsOrReplaces(t *testing.T) {
	node, err := jsontree.Parse([]byte(`{"a":1}`))
	require.NoError(t, err)
	node.Set("b", jsontree.Node{Kind: jsontree.Number, Number: math.Inf(1)})
	node.Set("a", jsontree.Node{})
	assert.JSONEq(t, `{"a":null,"b":"inf"}`, string(node.AppendJSON(nil)))
	assert.Nil(t, node.Get("A"))
}

func TestFormatNumber(t *testing.T) {
	for want, x := range map[string]float64{
		"0": math.Copysign(0, -1), "0.00001": 1e-5, "1e-6": 1e-6, "1e-100": 1e-100, "1000000000000000": 1e15, "1e+16": 1e16,
		"inf": math.Inf(1), "-inf": math.Inf(-1), "nan": math.NaN(),
	} {
		assert.Equal(t, want, jsontree.FormatNumber(x))
	}
}
