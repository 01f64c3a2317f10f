package table

import (
	"fmt"
	"regexp"
	"strings"
)

var (
	// bracedHeader has no colon, as JSON would, and no backslash, as LaTeX would.
	bracedHeader = regexp.MustCompile(`^\s*\{\s*\{?[^{}:\\]*,[^{}:\\]*\}\s*,?\s*\{`)
	bracedRow    = regexp.MustCompile(`\{[^{}]*\}`)
)

// IsBraced reports whether a text is a table as Mathematica writes one: a list in braces for each row.
func IsBraced(text string) bool { return bracedHeader.MatchString(text) }

// parseBraced reads rows in braces, of which the first is the header. They need not keep to lines.
func parseBraced(text string, isHeader func([]string) bool) (*Table, error) {
	var t *Table
	line, done := 1, 0
	for _, span := range append(bracedRow.FindAllStringIndex(text, MaxLines), []int{len(text), len(text)}) {
		between := text[done:span[0]]
		stray := strings.TrimLeft(between, "{}, \t\n")
		line += strings.Count(between[:len(between)-len(stray)], "\n")
		if stray != "" {
			return nil, fmt.Errorf("%d: %.40q stands outside the braces of a row", line, firstLine(stray))
		}
		if span[0] == len(text) {
			break
		}
		list := text[span[0]+1 : span[1]-1]
		cells := splitLine(strings.ReplaceAll(list, "\n", " "), ',')
		if t == nil {
			t = newTable(cells, line, ',')
			if !isHeader(t.Header) {
				return nil, ErrNoHeader
			}
		} else if err := t.add(Row{Line: line, Cells: cells}); err != nil {
			return nil, fmt.Errorf("%d: %w", line, err)
		}
		line += strings.Count(list, "\n")
		done = span[1]
	}
	return t, nil
}
