package catalog

import (
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
)

// SpecialCase is a verified formula that gives a generic quantity where each of its
// processes is one copy of a certain kind. A user's formula is proved against it.
type SpecialCase struct {
	// Kinds holds the kind of each process-valued parameter.
	Kinds   map[string]theory.Kind
	Formula *expr.Formula
	// Names says what each of the formula's variables is, in the quantity's parameters.
	Names map[string]string
	// Times is a factor by which the formula is multiplied, or "".
	Times string
	// Finite is the condition, in the formula's variables, under which its value is finite
	// and not 0. Guarded is the wider one under which it is right, or "" if it has no guards.
	Finite, Guarded string
}

// ClosedForm returns a verified formula that gives the quantity on all the cases that
// where allows, with the domain on which a subject must equal it to be called proved.
// The formula is nil if there is none.
func (q *Quantity) ClosedForm(where *cases.Where, withBoundary bool) (formula *expr.Expr, domain string) {
	if q.Best().Definition != nil {
		conditions := []string{"0 == 0"}
		for _, p := range q.Declared {
			conditions = append(conditions, p.Conditions()...)
		}
		return q.Best().Definition, strings.Join(conditions, " and ")
	}
	for _, m := range q.Methods {
		switch {
		case m.Formula == nil:
		case withBoundary:
			return expr.Edition{}.Expand(m.Formula), m.Formula.Domain
		default:
			return expr.Edition{}.Expand(m.Formula), m.FiniteWhen
		}
	}
	for _, special := range q.SpecialCases {
		domain := special.Finite
		if withBoundary {
			domain = special.Guarded
		}
		if domain != "" && special.covers(where) {
			return special.restate(domain)
		}
	}
	return nil, ""
}

// covers reports whether where leaves each process no kind but that of the special case.
func (s SpecialCase) covers(where *cases.Where) bool {
	for process, kind := range s.Kinds {
		kinds, _ := where.Kinds(process)
		if !slices.Equal(kinds, []theory.Kind{kind}) {
			return false
		}
		// A constant is named by its total rate, so its copies change nothing.
		if kind != theory.Constant && where.HasCopies(process) {
			return false
		}
	}
	return true
}

// restate writes the formula and a condition on it in the quantity's own parameters.
func (s SpecialCase) restate(condition string) (*expr.Expr, string) {
	names := map[string]*expr.Expr{}
	for variable, meaning := range s.Names {
		names[variable] = expr.MustParse(meaning)
	}
	formula := expr.Edition{}.Expand(s.Formula).Substitute(names)
	if s.Times != "" {
		formula = expr.Let("a", formula, expr.MustParse(s.Times+"*a"))
	}
	return formula, expr.MustParse(condition).Substitute(names).String()
}

// Definition says how a quantity follows from cgfs. A user's formula is proved against it, for any kind whose
// cgf is explicit.
type Definition string

// The definitions. The first three are of a "process", and the last is of "arrivals" and "service".
const (
	CGFItself         Definition = "Λ(θ)"
	CGFOverTheta      Definition = "Λ(θ)/θ"
	LegendreTransform Definition = "the supremum of θx − Λ(θ)"
	PositiveRoot      Definition = "the positive root of Λ_A(θ) + Λ_B(−θ)"
)
