package check

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/closedform/expr/tex"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/theory"
)

// Target is a quantity, on the part of its domain that a subject covers.
type Target struct {
	*catalog.Quantity
	Where *cases.Where
	// Catalog holds the quantities that a formula or a condition may call.
	Catalog catalog.Catalog
	// given holds the texts of the conditions that apply to it, and conditions the same in its own names.
	given, conditions []string
	// isExact makes a formula a reference: it takes each case as it stands, and not as the tie that it is nearest to,
	// and no value in float64 stands in for its enclosure.
	isExact bool
}

// NewTarget returns a quantity on its whole domain. It need not be among the known ones.
func NewTarget(known catalog.Catalog, q *catalog.Quantity) (Target, error) {
	t := Target{Quantity: q, Where: cases.NewWhere(q.Domain), Catalog: known}
	t.Where.Ask(known.Asked().Kinds)
	t.Where.Evaluate = func(program *expr.Program, params theory.Params) (rounded.Value, error) {
		return t.evaluate(context.Background(), program, params)
	}
	for _, condition := range q.Conditions {
		restated, err := t.withFields(condition)
		if err == nil {
			err = t.add(restated)
		}
		if err != nil {
			return Target{}, InSetting("where", fmt.Errorf("%.200q: %w", condition, err))
		}
	}
	return t, nil
}

// Targets finds the quantities that the patterns name, or all for none. A
// condition applies to each of them that has its names, and some must.
func Targets(known catalog.Catalog, patterns, conditions []string) ([]Target, error) {
	quantities, err := known.Match(patterns)
	if err != nil {
		return nil, err
	}
	targets := make([]Target, len(quantities))
	for i, q := range quantities {
		targets[i], err = NewTarget(known, q)
		if err != nil {
			return nil, err
		}
	}
	for _, condition := range conditions {
		// A name is taken for a bare field only if it is none of the quantities' own.
		err := addToEach(targets, condition, Target.withConstants)
		if errors.Is(err, cases.ErrUnknownName) {
			err = addToEach(targets, condition, Target.withFields)
		}
		if err != nil {
			return nil, InSetting("where", fmt.Errorf("%.200q: %w", condition, err))
		}
	}
	return targets, nil
}

// addToEach narrows the targets that have a condition's names, once it is restated for them. Some must have them.
func addToEach(targets []Target, condition string, restate func(Target, string) (string, error)) error {
	var unknown []error
	for i, target := range targets {
		if slices.Contains(target.Conditions, condition) { // it belongs to the quantity already
			targets[i].given = append(targets[i].given, condition)
			continue
		}
		restated, err := restate(target, condition)
		if err == nil {
			err = target.add(restated)
		}
		switch {
		case errors.Is(err, cases.ErrUnknownName):
			unknown = append(unknown, err)
		case err != nil:
			return err
		default:
			targets[i].given = append(targets[i].given, condition)
			targets[i].conditions = append(targets[i].conditions, restated)
		}
	}
	if len(unknown) == len(targets) {
		return unknown[0]
	}
	return nil
}

// Follows reports whether one of the conditions of Targets applies to this one.
func (t Target) Follows(condition string) bool { return slices.Contains(t.given, condition) }

// add narrows the target by a condition. It returns cases.ErrUnknownName for one that speaks of another quantity.
func (t Target) add(condition string) error {
	if tex.Is(condition) {
		plain, err := tex.Translate(condition, tex.Setting, t.Knows)
		if err != nil {
			return err
		}
		condition = plain
	}
	comparison := AsComparison(condition)
	if comparison == nil {
		return t.Where.Add(condition)
	}
	program := expr.Compile(comparison)
	names, err := t.namesIn(program)
	if err != nil {
		return err
	}
	// Where.Add does not look into the arguments of a call.
	unknown := slices.IndexFunc(names, func(name string) bool { return !t.Knows(name) })
	if unknown >= 0 && len(program.Calls) > 0 {
		if err := t.Where.Mention(names[unknown]); err != nil {
			return err
		}
	}
	return t.Where.Add(condition)
}

// mostListed bounds a range of whole numbers that is restated member by member.
const mostListed = 200

var rangeCondition = regexp.MustCompile(`^\s*([\pL_][\pL\pN_]*)\s+in\s*([\[{])(.*)[\]}]\s*$`)

// AsComparison restates a condition as a comparison, or returns nil: "x=1" as x == 1,
// "x in [1, 2]" as 1 <= x <= 2, and "x in {1, 2}" or "x in 1..2" as x == 1 or x == 2.
func AsComparison(condition string) *expr.Expr {
	name, value := cases.Assignment(condition)
	if value != nil {
		return expr.Equation(expr.Variable(name), value)
	}
	name, low, high := cases.WholeRange(condition)
	if name != "" && high-low < mostListed {
		var members []string
		for k := range int(max(high-low+1, 0)) {
			members = append(members, fmt.Sprint(low+float64(k)))
		}
		condition = name + " in {" + strings.Join(members, ",") + "}"
	}
	match := rangeCondition.FindStringSubmatch(condition)
	if match != nil {
		name := match[1]
		bracket := match[2]
		items := match[3]
		if bracket == "[" {
			condition = strings.Replace(items, ",", " <= "+name+" <= ", 1)
		} else {
			condition = name + " == " + strings.ReplaceAll(items, ",", " or "+name+" == ")
		}
	}
	comparison, _ := expr.ParseCondition(condition) // it is nil after an error
	return comparison
}
