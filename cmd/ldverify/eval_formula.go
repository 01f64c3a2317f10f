package main

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/protocol"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/subject"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/vary"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
)

// computations lists what eval computes: the quantity, if one is named, and then each formula. Beside a quantity,
// a formula has its parameters. Otherwise it has those that are given. It keeps the readings of any LaTeX.
func (f *evalFlags) computations(quantity string, params *jsontree.Node) ([]vary.Computation, error) {
	server := f.server
	var computations []vary.Computation
	var schema cases.Schema
	if quantity == "" {
		var err error
		schema.Fields, err = fieldsOf(params)
		if err != nil {
			return nil, err
		}
	} else {
		q, err := server.Catalog.Find(quantity)
		if err != nil {
			return nil, err
		}
		schema = q.Schema
		computations = append(computations, vary.Computation{Label: q.Name, Server: server, Quantity: q, Params: params})
	}
	domain := cases.Domain{Schema: schema}
	isParameter := func(name string) bool { return domain.Knows(name) || slices.Contains(schema.Names(), name) }
	formulas, readings, err := subject.ParseFormulas(f.formulas, f.lets, isParameter)
	f.readings = readings
	if err != nil {
		return nil, err
	}
	for i, e := range formulas {
		c, err := formulaComputation(server, schema, e)
		if err != nil {
			return nil, check.InSetting("formula", err)
		}
		c.Label = formulaLabel(f.formulas[i])
		c.Params = params
		computations = append(computations, c)
	}
	return computations, nil
}

// fieldsOf gives each parameter the shape of its value.
func fieldsOf(node *jsontree.Node) ([]theory.Field, error) {
	var params theory.Params
	if err := params.UnmarshalJSON(node.AppendJSON(nil)); err != nil {
		return nil, err
	}
	var fields []theory.Field
	for _, name := range node.Keys {
		fields = append(fields, theory.Field{Name: name, Shape: params[name].Shape})
	}
	return fields, nil
}

func formulaComputation(server protocol.Server, schema cases.Schema, e *expr.Expr) (vary.Computation, error) {
	name := fmt.Sprintf("eval.formula_%d", len(server.Catalog.Names()))
	q, err := check.Calculation(server.Catalog, name, schema, e, server.Digits > 0)
	if err != nil {
		return vary.Computation{}, err
	}
	server.Catalog, err = server.Catalog.With(q)
	server.Route = "" // a formula has one route
	return vary.Computation{Server: server, Quantity: q}, err
}

// printReadings shows how each text in LaTeX was read.
func (f *evalFlags) printReadings(w io.Writer) error {
	var lines strings.Builder
	for _, reading := range f.readings {
		lines.WriteString("read as " + reading.Text() + "\n")
	}
	_, err := io.WriteString(w, lines.String())
	return err
}

var lastDefinition = regexp.MustCompile(`(?:^|;)\s*([\pL_][\pL\pN_]*)\s*=[^=;][^;]*;?\s*$`)

// formulaLabel is the name that a formula gives its result, as in "bound = exp(-b)", or else its text.
func formulaLabel(text string) string {
	match := lastDefinition.FindStringSubmatch(text)
	if match != nil {
		return match[1]
	}
	return strings.Join(strings.Fields(text), " ")
}
