package main

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/protocol"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/vary"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
)

// computationsOf lists what eval computes: the quantity, if one is named, and then each formula. Beside a quantity,
// a formula has its parameters. Otherwise it has those that are given.
func computationsOf(
	server protocol.Server, quantity string, formulas []string, params *jsontree.Node,
) ([]vary.Computation, error) {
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
	for _, text := range formulas {
		c, err := formulaComputation(server, schema, text)
		if err != nil {
			return nil, check.InSetting("formula", err)
		}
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

func formulaComputation(server protocol.Server, schema cases.Schema, text string) (vary.Computation, error) {
	e, err := expr.Parse(text)
	if err != nil {
		return vary.Computation{}, err
	}
	name := fmt.Sprintf("eval.formula_%d", len(server.Catalog.Names()))
	q, err := check.Calculation(server.Catalog, name, schema, e)
	if err != nil {
		return vary.Computation{}, err
	}
	server.Catalog, err = server.Catalog.With(q)
	server.Route = "" // a formula has one route
	return vary.Computation{Label: formulaLabel(text), Server: server, Quantity: q}, err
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
