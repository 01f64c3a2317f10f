// Package declare makes a quantity of a user's own from its parameters and its reference.
// It is not a stable interface.
package declare

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// DefaultName names a quantity whose declaration does not.
const DefaultName = "f"

// Declaration is a quantity as a user writes it. It has a Formula or a Reference, and not both.
type Declaration struct {
	Name, Meaning string
	// Params holds the parameters, in the forms of cases.ParseParam and in the order in which a formula passes them.
	Params []string
	// Where holds the conditions that a valid case meets, and Let the formula's symbols, as NAME=EXPR.
	Where, Let []string
	// Formula is the truth as a statement, which is evaluated as in exact arithmetic.
	Formula string
	// Reference is the truth as a black box. Only its Name and Float are used, and it is asked one case at a time.
	Reference route.Route
}

// Schema returns the domain of some declared parameters. Its errors are blamed on the setting "param".
func Schema(params []string) (*cases.Domain, error) {
	var declared []cases.Param
	for _, text := range params {
		p, err := cases.ParseParam(text)
		if err != nil {
			return nil, check.InSetting("param", err)
		}
		declared = append(declared, p)
	}
	domain := cases.Declared(declared)
	if err := domain.Validate(); err != nil {
		return nil, check.InSetting("param", err)
	}
	return domain, nil
}

// Quantity returns the quantity that a declaration describes. Its formula and its conditions may call the known
// quantities, to which it is not added. An error in one part is a check.SettingError.
func Quantity(known catalog.Catalog, d Declaration) (*catalog.Quantity, error) {
	isBlackBox := d.Reference.Float != nil
	switch {
	case len(d.Params) == 0:
		return nil, check.InSetting("param", errors.New("a quantity needs a parameter, such as 'a in [0.1, 150]'"))
	case isBlackBox == (d.Formula != ""):
		return nil, check.InSetting("reference", errors.New("a quantity needs one reference: a formula or a program"))
	}
	domain, err := Schema(d.Params)
	if err != nil {
		return nil, err
	}
	lets, err := check.NewRestatement(d.Let)
	if err != nil {
		return nil, err
	}
	conditions, err := lets.Conditions(d.Where)
	if err != nil {
		return nil, err
	}
	q := &catalog.Quantity{Name: cmp.Or(d.Name, DefaultName), Domain: domain, Conditions: conditions}
	q.Meaning = cmp.Or(d.Meaning, "the value of the reference")
	target, err := check.NewTarget(known, q)
	if err != nil {
		return nil, err
	}
	method := catalog.Solver(check.BlackBoxReference(d.Reference))
	if !isBlackBox {
		method, err = target.FormulaReference(d.Formula, d.Let)
		if err != nil {
			return nil, err
		}
		q.Meaning = cmp.Or(d.Meaning, method.Definition.String())
		// A formula that names a field of a process speaks only of the kinds that have it.
		q.Conditions = append(q.Conditions, target.Where.ImpliedKinds()...)
	}
	q.Methods = []catalog.Method{method}
	if err := enforceConditions(known, q); err != nil {
		return nil, err
	}
	if _, err := known.With(q); err != nil {
		return nil, err
	}
	return q, nil
}

// enforceConditions makes a case that breaks one of the quantity's conditions invalid.
func enforceConditions(known catalog.Catalog, q *catalog.Quantity) error {
	var each []*cases.Where
	for i := range q.Conditions {
		alone := *q
		alone.Conditions = q.Conditions[i : i+1]
		target, err := check.NewTarget(known, &alone)
		if err != nil {
			return err
		}
		each = append(each, target.Where)
	}
	checkParams := q.Check
	q.Check = func(params theory.Params) error {
		if err := checkParams(params); err != nil {
			return err
		}
		for i, where := range each {
			if !where.AdmitsRow(params) {
				return fmt.Errorf("%w: %s is defined only where %.200s", theory.ErrInvalid, q.Name, q.Conditions[i])
			}
		}
		return nil
	}
	return nil
}
