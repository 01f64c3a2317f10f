package check

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/fixtures/table"
	"github.com/ldverify/ldverify/properties/protocol"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
	"github.com/ldverify/ldverify/theory/spelling"
)

const valueColumn = "value"

// entry is one printed answer, with its parameters.
type entry struct {
	line     int
	quantity string
	params   jsontree.Node
	// word is an error word, or "" where there is a number.
	word       string
	number     table.Number
	rtol, atol float64
}

// sheet is a file of entries. Its errors begin with a line number, or else a space.
type sheet struct {
	entries []entry
	notices []string
}

var (
	errorWords = []string{theory.ErrUnstable.Error(), theory.ErrInvalid.Error()}
	blanks     = []string{"", "-", "--", "---", "–", "—", "−", "na", "n/a", "#n/a"}
)

func (e *entry) setAnswer(text string, style table.Style) (err error) {
	if word := strings.ToLower(text); slices.Contains(errorWords, word) {
		e.word = word
		return nil
	}
	e.number, err = style.Number(text)
	return err
}

// readVectors reads a request with its answer from each line.
func readVectors(text string, targets []Target) (s sheet, err error) {
	number := 0
	for line := range strings.Lines(text) {
		if number++; strings.TrimSpace(line) == "" {
			continue
		}
		e := entry{line: number}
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
	name, params, answer := node.Get("quantity"), node.Get("params"), node.Get(valueColumn)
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

// grid reads a table of cells.
type grid struct {
	*table.Table
	targets         []Target
	style           table.Style
	parameters      []int
	value, quantity int
}

func readGrid(text string, targets []Target) (s sheet, err error) {
	g := grid{targets: targets}
	if g.Table, err = table.Parse(text, table.Naming(valueColumn)); errors.Is(err, table.ErrNoHeader) {
		return s, table.Lacking(text, `a column "value"`)
	} else if err != nil {
		return s, err
	}
	if s.notices, err = g.findColumns(); err != nil {
		return s, fmt.Errorf("%d: %w", g.HeaderLine, err)
	}
	g.style = g.StyleOf(append(slices.Clone(g.parameters), g.value))
	above := make([]string, len(g.Header))
	for _, row := range g.Rows {
		for i, cell := range row.Cells {
			if cell == "" && i != g.value {
				row.Cells[i] = above[i]
			}
		}
		if above = row.Cells; slices.Contains(blanks, strings.ToLower(row.Cells[g.value])) {
			s.notices = append(s.notices, fmt.Sprintf("line %d has no value, and is skipped", row.Line))
			continue
		}
		e, err := g.read(row)
		if err != nil {
			return s, fmt.Errorf("%d: %w", row.Line, err)
		}
		s.entries = append(s.entries, e)
	}
	return s, nil
}

func (g *grid) findColumns() (notices []string, err error) {
	var known, ignored []string
	for _, target := range g.targets {
		known = append(known, target.Names()...)
	}
	g.value, g.quantity = slices.Index(g.Header, valueColumn), slices.Index(g.Header, "quantity")
	for i, name := range g.Header {
		name = expr.PlainName(name)
		head, _, _ := strings.Cut(name, ".")
		switch g.Header[i] = name; {
		case slices.Contains(known, head):
			g.parameters = append(g.parameters, i)
		case name == valueColumn, i == g.quantity:
		case name == "":
			continue
		default:
			ignored = append(ignored, fmt.Sprintf("%.40q", name))
			if near := spelling.Nearest(name, known); near != "" && !slices.Contains(g.Header, near) {
				ignored[len(ignored)-1] += fmt.Sprintf(" (is it %q?)", near)
			}
			continue
		}
		if slices.Index(g.Header, name) < i {
			return nil, fmt.Errorf("the column %q is there twice", name)
		}
	}
	if len(ignored) > 0 {
		notices = append(notices, "these columns are ignored: "+strings.Join(ignored, ", "))
	}
	if g.quantity < 0 && len(g.targets) > 1 {
		return nil, errors.New(`name the one quantity that the table holds, or give it a column "quantity"`)
	}
	return append(notices, g.Notices...), nil
}

func (g *grid) read(row table.Row) (entry, error) {
	e := entry{line: row.Line, quantity: g.targets[0].Name, params: jsontree.Node{Kind: jsontree.Object}}
	if g.quantity >= 0 {
		e.quantity = strings.ToLower(row.Cells[g.quantity])
	}
	for _, column := range g.parameters {
		name, cell := g.Header[column], row.Cells[column]
		if cell == "" {
			continue
		}
		node, err := g.cell(name, cell)
		if err == nil {
			err = e.params.Insert(name, node)
		}
		if err != nil {
			return e, fmt.Errorf("column %s: %w", name, err)
		}
	}
	g.dropForeign(&e)
	if err := e.setAnswer(row.Cells[g.value], g.style); err != nil {
		return e, fmt.Errorf("column %s: %w", valueColumn, err)
	}
	return e, nil
}

func (g *grid) cell(name, text string) (jsontree.Node, error) {
	switch {
	case strings.HasSuffix(name, ".kind"):
		return jsontree.Node{Kind: jsontree.String, Text: strings.ToLower(text)}, nil
	case text[0] == '{' || text[0] == '[':
		return jsontree.Parse([]byte(text))
	}
	number, err := g.style.Number(text)
	return jsontree.Node{Kind: jsontree.Number, Number: number.Value}, err
}

// dropForeign removes the cells that belong to other rows' quantities or kinds,
// which a table of several fills in from above.
func (g *grid) dropForeign(e *entry) {
	if i := slices.IndexFunc(g.targets, func(t Target) bool { return t.Name == e.quantity }); i >= 0 {
		e.params.Keep(func(key string) bool { return slices.Contains(g.targets[i].Names(), key) })
	}
	for i := range e.params.Items {
		process := &e.params.Items[i]
		kind := process.Get("kind")
		if kind == nil || !slices.Contains(g.Header, e.params.Keys[i]+".kind") {
			continue
		}
		own := theory.Kind(kind.Text)
		has := func(k theory.Kind, key string) bool {
			return slices.ContainsFunc(k.Fields(), func(f theory.Field) bool { return f.Name == key })
		}
		process.Keep(func(key string) bool {
			return has(own, key) || !slices.ContainsFunc(theory.Kinds(), func(other theory.Kind) bool { return has(other, key) })
		})
	}
}
