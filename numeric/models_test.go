package numeric_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/theory"
)

// Chains that several tests share.
const (
	irreversible = `{"kind":"markov","transitions":[[0.6,0.4,0],[0,0.3,0.7],[0.8,0,0.2]],"rates":[0,3,1]}`
	periodic     = `{"kind":"markov","transitions":[[0,0.3,0.7,0],[0.9,0,0,0.1],[0.5,0,0,0.5],[0,0.6,0.4,0]],"rates":[0,4,1,2]}`
	ringFluid    = `{"kind":"fluid","generator":[[-1,1,0],[0,-2,2],[3,0,-3]],"rates":[0,3,1]}`
)

func parse(tb testing.TB, text string) *theory.Process {
	tb.Helper()
	p := new(theory.Process)
	require.NoError(tb, p.UnmarshalJSON([]byte(text)), text)
	return p
}

func sumOf(parts ...*theory.Process) *theory.Process {
	return &theory.Process{Kind: theory.Sum, Of: parts}
}

// withCopies adds a count of copies to the JSON of a process.
func withCopies(text, copies string) string {
	return text[:len(text)-1] + `,"copies":` + copies + "}"
}
