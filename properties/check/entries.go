package check

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/fixtures/table"
	"github.com/ldverify/ldverify/properties/protocol"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
)

// entry is one printed answer, with its parameters.
type entry struct {
	line             int
	column, quantity string
	params           jsontree.Node
	// word is an error word, or "" where there is a number.
	word       string
	number     table.Reading
	rtol, atol float64
}

// sheet is a file of entries. Its errors begin with a line number, or else a space.
type sheet struct {
	entries  []entry
	notices  []string
	targets  []Target
	filtered int
}

// outsideFile marks an error in what was said about a file, and not in the file.
type outsideFile struct{ error }

var (
	errorWords = []string{theory.ErrUnstable.Error(), theory.ErrInvalid.Error()}
)

func (e *entry) setAnswer(text string, style table.Style) (err error) {
	if word := strings.ToLower(text); slices.Contains(errorWords, word) {
		e.word = word
		return nil
	}
	e.number, err = style.Reading(text)
	return err
}

// readVectors reads a request with its answer from each line.
func readVectors(text string, targets []Target) (s sheet, err error) {
	if s.targets, err = targets, table.CheckSize(text); err != nil {
		return s, err
	}
	number := 0
	for line := range strings.Lines(text) {
		if number++; strings.TrimSpace(line) == "" {
			continue
		}
		e := entry{line: number, column: valueName}
		if err := e.readVector(line, targets); err != nil {
			return s, fmt.Errorf("%d: %w", number, err)
		}
		s.entries = append(s.entries, e)
	}
	return s, nil
}

func (e *entry) readVector(line string, targets []Target) error {
	node, err := jsontree.Parse(protocol.QuoteBareValue([]byte(line)))
	if err != nil {
		return err
	}
	name, params, answer := node.Get("quantity"), node.Get("params"), node.Get(valueName)
	if answer == nil || answer.Kind == jsontree.Null {
		answer = node.Get("error")
	}
	if name == nil && len(targets) == 1 {
		name = &jsontree.Node{Text: targets[0].Name}
	}
	if name == nil || params == nil || answer == nil {
		return errors.New(`a vector needs a "quantity", its "params", and a "value" or an "error"`)
	}
	e.quantity, e.params = name.Text, *params
	for key, tolerance := range map[string]*float64{"rtol": &e.rtol, "atol": &e.atol} {
		if given := node.Get(key); given != nil {
			if *tolerance = given.Number; given.Kind != jsontree.Number || !theory.NonNegative.Contains(given.Number) {
				return errors.New("rtol and atol must be numbers, and at least 0")
			}
		}
	}
	return e.setAnswer(answer.Text, table.Style{})
}
