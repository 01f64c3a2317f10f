// Package tex reads LaTeX as it is pasted from a paper. It turns a formula into the plain
// syntax of package expr, and a table's cell into the text that it prints.
//
// Where print allows two readings, it guesses neither: the error shows both.
// It is not a stable interface.
package tex

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

const (
	maxTokens      = 20000
	maxNesting     = 200
	maxClauses     = 200
	maxTextLength  = 1 << 18   // in bytes, of the LaTeX and of its translation
	maxWordsLength = 400       // in bytes, of the argument of \text
	maxLookAhead   = 5_000_000 // nodes that are looked at ahead of their turn
	maxQuoted      = 60        // characters at each end of a long quotation in an error
)

// Kind says what a text is expected to be.
type Kind int

const (
	// Formula is a number, perhaps with a left side that names it, and with definitions.
	Formula Kind = iota
	// Condition is true or false.
	Condition
	// Statement is a comparison of two formulas, perhaps with definitions.
	Statement
	// Setting is a Condition that may also come out as "x in [a, b]" or "x in {a, b}".
	Setting
	// Definition is NAME = VALUE, or a function with its parameters and its value.
	Definition
)

var (
	// No plain formula has a backslash, a script in braces, a leading dollar, or a bar where an operand begins.
	texPattern        = regexp.MustCompile(`\\|[_^]\s*\{|^\s*\$|(^|[-+*/(=<>,^])\s*\|[^|]`)
	definitionPattern = regexp.MustCompile(`^\s*([A-Za-z]\w+)\s*(\([^()]*\))?\s*=`)
	macroNames        = regexp.MustCompile(`\\([a-zA-Z]+)`)
)

// Is reports whether a text is LaTeX. One with a quotation mark is JSON.
func Is(text string) bool { return texPattern.MatchString(text) && !strings.Contains(text, `"`) }

// Translate returns LaTeX in the plain syntax. An error names the column at fault.
//
// known, which may be nil, says which names are parameters. Such a name is never taken
// for a product of letters or for a function, and \phi_1 is phi1 if that is the known one.
// It is asked for a list as "p[0]", and for a function as "f()".
func Translate(text string, kind Kind, known func(name string) bool) (translation string, err error) {
	if len(text) > maxTextLength {
		return "", fmt.Errorf("the formula is past the limit of %d bytes", maxTextLength)
	}
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case refusal:
			err = cause.error
		default:
			panic(cause)
		}
	}()
	r := newReader(text, known)
	translation = r.translate(kind)
	if len(r.lists) > 0 {
		// A later p_k has shown p to be a list, so an earlier p_0 is an entry of it.
		again := newReader(text, known)
		again.lists = r.lists
		translation = again.translate(kind)
	}
	return translation, nil
}

// refusal carries an error from deep in the reader to Translate, as in the standard library's parsers.
type refusal struct{ error }

// reader holds what is known while one text is translated.
type reader struct {
	text  string
	known func(name string) bool
	// macros holds the names of all the macros in the text.
	macros set
	// defined holds the names that the text defines, and functions those of them that take arguments.
	defined, functions set
	// lists holds the names whose subscripts are indices.
	lists set
	// used holds the free names of the clause that is being read.
	used set
	// joinedNames holds the names that were made of a letter and its superscript.
	joinedNames set
	// labelled gives a place where a letter has the label 0 or 1, and powered holds the letters that have a power.
	labelled map[string]node
	powered  set
	// bound lists the variables of the enclosing operators, and replaced gives what some of them stand for.
	bound    []string
	replaced map[string]plain
	// endOfArgument is the offset at which the latest argument of a macro ends.
	endOfArgument int
	depth         int
	lookedAhead   int
}

func newReader(text string, known func(string) bool) *reader {
	r := &reader{
		text: text, known: known,
		macros: set{}, defined: set{}, functions: set{}, lists: set{}, used: set{}, joinedNames: set{}, powered: set{},
		labelled: map[string]node{}, replaced: map[string]plain{},
	}
	for _, match := range macroNames.FindAllStringSubmatch(text, -1) {
		r.macros[match[1]] = true
	}
	// The scanner must know a defined word, or it would cut it into letters.
	parts := strings.Split(strings.TrimRight(text, "; $"), ";")
	for _, part := range parts[:len(parts)-1] {
		match := definitionPattern.FindStringSubmatch(part)
		if match != nil {
			r.defined[match[1]] = true
		}
	}
	return r
}

func (r *reader) translate(kind Kind) string {
	nodes := withoutEnding(r.grouped(r.scan()))
	if len(nodes) == 0 {
		r.fail(node{}, "the formula is empty")
	}
	var translation string
	switch kind {
	case Condition:
		translation = r.condition(nodes, nodes[0]).text
	case Setting:
		translation = r.setting(nodes)
	case Definition:
		translation = r.definition(nodes)
	default:
		translation = r.display(nodes, kind)
	}
	r.checkLabels()
	return translation
}

// isGiven reports whether a name is a parameter, or is defined in the text.
func (r *reader) isGiven(name string) bool {
	return r.defined[name] || r.known != nil && r.known(name)
}

// limited passes on a translation that is not too long. Some macros repeat their arguments.
func (r *reader) limited(p plain) plain {
	if len(p.text) > maxTextLength {
		r.fail(node{}, "the formula is past the limit of %d bytes when it is written out", maxTextLength)
	}
	return p
}

// spend counts a node that is looked at ahead of its turn.
func (r *reader) spend(n node) {
	r.lookedAhead++
	if r.lookedAhead > maxLookAhead {
		r.fail(n, "the formula has too many sums and integrals")
	}
}

// position says where a node is in the user's text.
func (r *reader) position(n node) string {
	before := r.text[:n.start]
	column := 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	if strings.Contains(strings.TrimSpace(r.text), "\n") {
		return fmt.Sprintf("line %d, column %d", 1+strings.Count(before, "\n"), column)
	}
	return fmt.Sprintf("column %d", column)
}

// quote returns a node as the user wrote it, on one line.
func (r *reader) quote(n node) string {
	return `"` + shortened(strings.Join(strings.Fields(r.text[n.start:n.end]), " ")) + `"`
}

func shortened(text string) string {
	runes := []rune(text)
	if len(runes) > 3*maxQuoted {
		return string(runes[:maxQuoted]) + " ... " + string(runes[len(runes)-maxQuoted:])
	}
	return string(runes)
}

func (r *reader) fail(at node, format string, args ...any) {
	panic(refusal{fmt.Errorf("%s: %s", r.position(at), fmt.Sprintf(format, args...))})
}

func (r *reader) ambiguous(at node, first, second string) {
	r.fail(at, "%s is ambiguous: it may be %s or %s; write the one that you mean",
		r.quote(at), shortened(first), shortened(second))
}

// advice says what to write in place of some symbols that are not read.
var advice = map[string]string{
	`\dots`:   `write the terms with \sum or \prod`,
	`\pm`:     "write + or -",
	`\mp`:     "write + or -",
	`\approx`: "give only the side that is to be checked",
	`\sim`:    "give only the side that is to be checked",
	"if":      "give a condition with --where, or write cases",
	`\forall`: "give a condition with --where",
}

func (r *reader) unexpected(n node) {
	switch {
	case advice[n.text] != "":
		r.fail(n, "%s is not read; %s", r.quote(n), advice[n.text])
	case macroNames.MatchString(n.text) && !n.isIn(relations):
		r.fail(n, "%s is no macro that a formula can have here", r.quote(n))
	}
	r.fail(n, "unexpected %s", r.quote(n))
}
