package catalog

import (
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// Quantity is a named function from parameters to one number. It has a schema that
// says what its parameters are, a generator that draws them, and one or more methods
// that compute it. Nothing about a quantity is kept anywhere else.
type Quantity struct {
	Name, Meaning string
	// Aliases lists what other fields call it.
	Aliases []Alias
	// IsChance says that it is a probability, whose scale is 1 whatever the units of its parameters.
	IsChance bool
	// Domain is the schema and the generator.
	*cases.Domain
	// Conditions lists those that belong to a declared domain. Its Check enforces them, and a run steers by them.
	Conditions []string
	// Methods lists the ways to compute it, the best first. The first one answers
	// `eval`, and is the truth against which a user's subject is judged.
	Methods []Method
	// SpecialCases lists the formulas that give it for processes of certain kinds.
	SpecialCases []SpecialCase
	// Definition says how it follows from the cgfs of its processes, or is "".
	Definition Definition
	// LoadFormula is the load as a formula in its parameters, where those are plain numbers, or "".
	LoadFormula string
	// Solved says which model its value belongs to, such as "in slots, P(Q >= buffer)". Given no
	// parameters, it names each that it may be. It may be nil.
	Solved func(theory.Params) string
	// Neighbours names the quantities with the same parameters for which it is easily taken, the likelier first.
	Neighbours []string
	// Variants lists the models outside the catalogue for which it is easily taken.
	Variants []Variant
	// Story says how the event most likely happens, or returns nil. It may be nil.
	Story func(context.Context, theory.Params) *Story
}

var namePattern = regexp.MustCompile(`^[\pL_][\pL\pN_]*(\.[\pL_][\pL\pN_]*)*$`)

// validate finds what is missing from a declaration, so that no run meets it half-way.
func (q *Quantity) validate() error {
	switch {
	case !namePattern.MatchString(q.Name):
		return errors.New("a name is words joined by dots, such as erlang.b")
	case q.Domain == nil:
		return errors.New("it has no domain")
	case len(q.Methods) == 0:
		return errors.New("it has no method")
	}
	for _, m := range q.Methods {
		if err := m.validate(); err != nil {
			return fmt.Errorf("method %.60q: %w", m.Name, err)
		}
	}
	return q.Validate()
}

// Graded returns the quantity with its cases sorted into regimes by the value of its
// best method. Leave it out where that method is too slow to ask about each draw.
func Graded(q Quantity) *Quantity {
	domain := *q.Domain
	domain.Answer = q.Truth()
	q.Domain = &domain
	return &q
}

// Best returns the method that answers by default.
func (q *Quantity) Best() Method { return q.Methods[0] }

// Truth returns the route of the best method.
func (q *Quantity) Truth() route.Route { return q.Best().Route }

// Method returns the first method of an origin, or the best one for "". If there is
// none, the error is an ErrUnsupported.
func (q *Quantity) Method(origin Origin) (Method, error) {
	for _, m := range q.Methods {
		if origin == "" || m.Origin == origin && !m.IsMixed {
			return m, nil
		}
	}
	if origin == Closed {
		return Method{}, fmt.Errorf("%w: %s has no closed form", theory.ErrUnsupported, q.Name)
	}
	return Method{}, fmt.Errorf("%w: %s has no generic solver", theory.ErrUnsupported, q.Name)
}

// Numeric returns the route of the generic solver. It is empty if there is none.
func (q *Quantity) Numeric() route.Route {
	m, _ := q.Method(Numeric)
	return m.Route
}

// Closed returns the route of the published formula or recipe. It is empty if there is none.
func (q *Quantity) Closed() route.Route {
	m, _ := q.Method(Closed)
	return m.Route
}

// ModelOf is Solved, or "" for a quantity without it.
func (q *Quantity) ModelOf(params theory.Params) string {
	if q.Solved == nil {
		return ""
	}
	return q.Solved(params)
}

// Explain adds the two means to a formula's bare "unstable".
func (q *Quantity) Explain(params theory.Params, err error) error {
	if q.Model == nil || !errors.Is(err, theory.ErrUnstable) {
		return err
	}
	input, service := q.Model(params)
	if service == nil {
		return err
	}
	return cumulant.Unstable(input.MeanRate(), service.MeanRate())
}
