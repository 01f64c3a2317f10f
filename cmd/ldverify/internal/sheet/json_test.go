package sheet

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ldverify/ldverify/theory/jsontree"
)

func TestEachJSONValueHasItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"# made by hand\n{\"a\":1}\n\n// more\n{\"a\":2}\n": "^2=1 5=2 $",
		"[\n {\n  \"a\": 1\n },\n {\n  \"a\": 2\n }\n]\n":   "^2=1 5=2 $",
		"{\n \"a\": 1\n}\n{\"a\": 2, \"value\": NaN}":       "^1=1 4=2 $",
		"{\"a\":1}\n{\"a\":2\n{\"a\":3}\n":                  "^1=1 2: bad JSON",
		"[\n {\"a\":1},\n {\n  \"a\": x\n }\n]":             "^2=1 4: bad JSON",
		"[\n {\"a\":1}\n":                                   "^2=1 2: bad JSON: the text ends too soon",
	} {
		got := ""
		err := eachJSON(text, func(line int, node jsontree.Node) error {
			got += fmt.Sprintf("%d=%v ", line, node.Get("a").Number)
			return nil
		})
		if err != nil {
			got += err.Error()
		}
		assert.True(t, isJSON(text), text)
		assert.Regexp(t, want, got, text)
	}
}
