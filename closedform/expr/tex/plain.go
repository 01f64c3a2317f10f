package tex

import "strings"

// This file writes plain formulas, with no more brackets than they need.

// level says how tightly a plain formula holds together.
type level int

const (
	sumLevel level = iota
	signedLevel
	productLevel
	powerLevel
	atomLevel
)

// plain is a formula in the plain syntax.
type plain struct {
	text  string
	level level
}

func atom(text string) plain { return plain{text, atomLevel} }

// at returns the text for a place that needs the given level.
func (p plain) at(needed level) string {
	if p.level < needed {
		return "(" + p.text + ")"
	}
	return p.text
}

func listed(values []plain) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = value.text
	}
	return strings.Join(texts, ", ")
}

func call(function string, arguments ...plain) plain {
	return atom(function + "(" + listed(arguments) + ")")
}

func added(a plain, sign string, b plain) plain {
	return plain{a.text + " " + sign + " " + b.at(productLevel), sumLevel}
}

func negated(a plain) plain { return plain{"-" + a.at(productLevel), signedLevel} }

func times(a, b plain) plain {
	return plain{a.at(productLevel) + "*" + b.at(powerLevel), productLevel}
}

func over(a, b plain) plain {
	return plain{a.at(productLevel) + "/" + b.at(powerLevel), productLevel}
}

func raised(base, exponent plain) plain {
	return plain{base.at(atomLevel) + "^" + exponent.at(atomLevel), powerLevel}
}

var (
	zero     = atom("0")
	one      = atom("1")
	two      = atom("2")
	infinity = atom("inf")
)
