package sheet

import (
	"fmt"
	"math"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/table"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
)

// rowScope gives names their values, for one answer of a table. A name is looked for among the table's symbols,
// then the definitions, and then the parameters. So mu=lambda and lambda=mu make two columns change places.
type rowScope struct {
	*dictionary
	target check.Target
	style  table.Style
	// cells has the text of each symbol.
	cells []string
	// params gains the parameters that are defined.
	params *jsontree.Node
	// pending holds the names whose definitions have been begun, and values those that are done.
	pending map[string]bool
	values  map[string]float64
}

func (g *grid) newScope(target check.Target, cells []string, params *jsontree.Node) *rowScope {
	return &rowScope{
		dictionary: g.dictionary,
		target:     target,
		style:      g.style,
		cells:      cells,
		params:     params,
		pending:    map[string]bool{},
		values:     map[string]float64{},
	}
}

func (r *rowScope) evaluate(program *expr.Program) (float64, error) {
	inputs := make([]float64, len(program.Variables))
	for i, name := range program.Variables {
		var err error
		inputs[i], err = r.lookup(name)
		if err != nil {
			return 0, err
		}
	}
	value, err := program.Float(inputs)
	if err != nil {
		return 0, fmt.Errorf("a condition on a table's columns must be an explicit formula: %w", err)
	}
	return value.X, nil
}

func (r *rowScope) lookup(name string) (float64, error) {
	i := r.find(name)
	if i >= 0 && r.cells[i] != "" {
		x, err := r.style.Parameter(r.cells[i])
		if err != nil {
			return 0, fmt.Errorf("column %s: %w", name, err)
		}
		return x, nil
	}
	if r.derived[name] != nil {
		return r.derive(name)
	}
	return r.lookupParameter(name)
}

// lookupParameter finds a parameter, or what follows from one, such as a process's mean.
func (r *rowScope) lookupParameter(name string) (float64, error) {
	head, _, _ := strings.Cut(name, ".")
	// The fields of the same process are defined first.
	for _, other := range r.names {
		if strings.HasPrefix(other, head+".") && !r.pending[other] {
			if _, err := r.derive(other); err != nil {
				return 0, err
			}
		}
	}
	addFixed(r.params, r.target, r.derived)
	addKinds(r.params, r.target.Fields)
	node := r.params.Find(name)
	if node != nil && node.Kind == jsontree.Number {
		return node.Number, nil
	}
	f, isParameter := r.target.Field(head)
	if isParameter {
		own := *r.params
		own.Keep(func(key string) bool { return key == head })
		params, _ := theory.DecodeParams(&own, []theory.Field{f}) // what is not sound is not found
		x, found := params.Lookup(name)
		if found {
			return x, nil
		}
	}
	return 0, fmt.Errorf("%s has no value here", name)
}

// derive rounds to 15 digits, so that 0.1*30 is a count and 3*0.1 lies on its lattice.
func (r *rowScope) derive(name string) (float64, error) {
	x, known := r.values[name]
	if known {
		return x, nil
	}
	if r.pending[name] {
		return 0, fmt.Errorf("%s depends on itself", name)
	}
	r.pending[name] = true
	x, err := r.evaluate(r.derived[name])
	x = cases.Round(x, 15)
	if err == nil && math.IsNaN(x) {
		err = fmt.Errorf("%s comes out as NaN", name)
	}
	r.values[name] = x
	if err == nil && r.target.Knows(name) && name != "load" {
		err = r.params.Insert(name, jsontree.Node{Kind: jsontree.Number, Number: x})
	}
	return x, err
}

// complete adds the derived parameters, and reports whether the row meets the filters.
func (r *rowScope) complete() (bool, error) {
	for _, filter := range r.filters {
		holds, err := r.evaluate(filter)
		if err != nil || holds != 1 {
			return false, err
		}
	}
	for _, name := range r.names {
		if _, err := r.derive(name); err != nil {
			return false, err
		}
	}
	return true, nil
}

// addFixed adds what the conditions fix, where a row has nothing and no definition will supply it.
func addFixed(params *jsontree.Node, t check.Target, except map[string]*expr.Program) {
	t.Where.Fill(params, func(path string) bool { return except[path] != nil })
}
