package subject

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWordsAreSplitAsByAShell(t *testing.T) {
	t.Setenv("OLD", "v 1")
	for command, want := range map[string][]string{
		`python3  old.py`:          {"python3", "old.py"},
		`a 'b c' "d e" f\ g '' *`:  {"a", "b c", "d e", "f g", "", "*"},
		`a "x\n\"y\"" '$OLD; | >'`: {"a", `x\n"y"`, "$OLD; | >"},
		`"$OLD/run"`:               {"v 1/run"},
	} {
		got, err := Words(command)
		assert.NoError(t, err, command)
		assert.Equal(t, want, got, command)
	}
	for _, command := range []string{" ", `a "b`, "a | b", "a; b", "a > b", "a $(b)", "a `b`", "a <(b)", "a ${b:=c}", "a $((1/0))", "a $((b=1))"} {
		_, err := Words(command)
		assert.Error(t, err, command)
	}
}
