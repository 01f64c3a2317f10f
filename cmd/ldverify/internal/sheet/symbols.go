package sheet

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/closedform/expr/tex"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/theory/spelling"
)

// dictionary holds the conditions that speak of a table's own symbols. Some define a name, as
// mu=1/T_on does, and the others filter the rows, as T_on < 2 does.
type dictionary struct {
	// symbols names the table's columns, and then the settings in its headers.
	symbols []string
	// names lists the defined names in the order given, and derived holds their definitions.
	names   []string
	derived map[string]*expr.Program
	filters []*expr.Program
	// used holds the symbols that a condition reads.
	used map[int]bool
}

var unit = regexp.MustCompile(`(\(.*\)|\[.*\])$`)

// symbolOf returns the name by which a condition refers to a title: without spaces, unit or Greek letters.
func symbolOf(title string) string {
	unspaced := strings.Join(strings.Fields(title), "")
	return tex.SpellTitle(expr.PlainName(unit.ReplaceAllString(unspaced, "")))
}

// find returns the symbol of a name: one spelt alike, or else one that differs in case alone. It is -1 for none.
func (d *dictionary) find(name string) int {
	name = symbolOf(name)
	i := slices.Index(d.symbols, name)
	if i >= 0 {
		return i
	}
	return slices.IndexFunc(d.symbols, func(symbol string) bool { return strings.EqualFold(symbol, name) })
}

// newDictionary takes the conditions that are its own, and returns the others.
func newDictionary(symbols, conditions []string, quantities []*catalog.Quantity) (*dictionary, []string, error) {
	d := &dictionary{symbols: symbols, derived: map[string]*expr.Program{}, used: map[int]bool{}}
	isParameter := func(name string) bool {
		return slices.ContainsFunc(quantities, func(q *catalog.Quantity) bool { return q.Knows(name) })
	}
	read := namesReadByAssignments(conditions)
	// A constant is a definition too if another one reads it, and its name is neither a
	// parameter nor a column, or is a column that means something else than the parameter.
	isDefinition := func(name string, value *expr.Expr) bool {
		isColumn := d.find(name) >= 0
		return len(expr.Compile(value).Variables) > 0 || slices.Contains(read, name) && isParameter(name) == isColumn
	}
	isOwnName := func(name string) bool {
		return !isParameter(name) && (d.find(name) >= 0 || slices.Contains(d.names, name))
	}

	var others []string
	for _, condition := range conditions {
		name, value := cases.Assignment(condition)
		filter := check.AsComparison(condition)
		switch {
		case value != nil && isDefinition(name, value):
			if d.derived[name] != nil {
				return nil, nil, check.InSetting("where", fmt.Errorf("%s is set twice", name))
			}
			d.names = append(d.names, name)
			d.derived[name] = expr.Compile(value)
		case filter != nil && slices.ContainsFunc(expr.Compile(filter).Variables, isOwnName):
			d.filters = append(d.filters, expr.Compile(filter))
		default:
			others = append(others, condition)
		}
	}

	// Every name that is read must be known, and every definition must serve.
	for _, program := range d.programs() {
		read = append(read, program.Variables...)
		for _, name := range program.Variables {
			symbol := d.find(name)
			d.used[symbol] = true
			if symbol < 0 && d.derived[name] == nil && !isParameter(name) {
				return nil, nil, unknownName("column or parameter", name, symbols)
			}
		}
	}
	for _, name := range d.names {
		setsParameter := isParameter(name) && name != "load"
		if !setsParameter && !slices.Contains(read, name) {
			return nil, nil, unknownName("parameter", name, quantities[0].Names())
		}
	}
	return d, others, nil
}

func namesReadByAssignments(conditions []string) []string {
	var read []string
	for _, condition := range conditions {
		_, value := cases.Assignment(condition)
		if value != nil {
			read = append(read, expr.Compile(value).Variables...)
		}
	}
	return read
}

func unknownName(what, name string, known []string) error {
	return check.InSetting("where", errors.New(spelling.Unknown(what, name, known)))
}

func (d *dictionary) programs() []*expr.Program {
	programs := slices.Clone(d.filters)
	for _, name := range d.names {
		programs = append(programs, d.derived[name])
	}
	return programs
}
