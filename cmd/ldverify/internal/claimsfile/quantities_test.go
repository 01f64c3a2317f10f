package claimsfile

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/subject"
)

func TestAFaultyQuantityIsNamedWithItsLine(t *testing.T) {
	const head = "version: 1\nquantities:\n"
	for text, want := range map[string]string{
		"- {name: queue.tail, params: [n in 1..2], formula: n}":          `3: .*queue.tail is a built-in quantity`,
		"- {name: a.b, params: [n in 1..2], formula: a.b(n)}":            `3: .*a.b calls a.b`,
		"- {name: a.b, params: [n in 1..2]}":                             `3: .*exactly one of formula and command`,
		"- {name: a.b, formula: 1}":                                      `3: .*needs a name and params`,
		"- {name: a b, params: [n in 1..2], formula: n}":                 `3: .*words joined by dots`,
		"- name: a.b\n  params: [n in 1..2, a in [0.1, 150]]":            `4: .*write "a in \[0.1, 150\]"`,
		"- name: a.b\n  params: [k in {1, 2}]":                           `4: .*write "k in \{1, 2\}"`,
		"- name: a.b\n  params: [n from 1]\n  formula: n":                `4: params: "n from 1"`,
		"- name: a.b\n  params: [n in 1..2]\n  formula: m":               `5: formula: .*"m"`,
		"- name: a.b\n  params: [n in 1..2]\n  where: m<1\n  formula: n": `5: where: .*"m"`,
		"- name: a.b\n  parms: [n in 1..2]":                              `4: unknown key "parms".*"params"`,
		"  name: a.b":                                                    `2: quantities: expected a list`,

		"- {name: a.b, params: [n in 1..2], formula: n}\n- {name: a.b, params: [n in 1..2], formula: n}": `4: .*on line 3 too`,

		"- {name: a.b, params: [n in 1..2], formula: a.c(n)}\n" +
			"- {name: a.c, params: [n in 1..2], formula: a.b(n)}": `4: .*a.b calls a.c calls a.b`,
	} {
		_, err := Define("c.yaml", head+text, subject.Subject{})
		assert.Regexp(t, `^c\.yaml:`+want, err, text)
	}
}

func TestItemsSplitAtACommaAreJoinedAgain(t *testing.T) {
	got := rejoined([]string{"n in 1..2", "a in (0", "1)", "max(a", "f(b", "c)) < 1", "b in (0, 1]", "(open"})
	assert.Equal(t, []string{"n in 1..2", "a in (0, 1)", "max(a, f(b, c)) < 1", "b in (0, 1]", "(open"}, got)
}
