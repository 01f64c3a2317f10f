// Package quantity is the catalogue: each named function from parameters to a
// number, with its domain and its routes. It is not a stable interface.
package quantity

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/transient"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/spelling"
)

// Quantity is one entry of the catalogue. The domain's Truth is its best route:
// the closed form where there is one.
type Quantity struct {
	Name, Meaning string
	*cases.Domain
	// Closed is the paper's formula, guards included. It may be nil.
	Closed *expr.Formula
	// FiniteWhen is the condition on the parameters under which the answer is finite and not 0.
	FiniteWhen string
	// Recipe is the paper's way to the answer where that is no explicit formula. It may be empty.
	Recipe route.Route
	// Story says how the event most likely happens, or returns nil. It may be nil.
	Story func(context.Context, theory.Params) *Story
	// PreferNumeric makes the generic solver the best route, where the recipe is slower.
	PreferNumeric bool
	// Searched is set where the best route is a search that is not convex.
	Searched route.Doubt
	// LeastRTol is the finest tolerance that the best route supports, and Rarity divides the cases drawn where it is slow.
	LeastRTol float64
	Rarity    int
	// Simulate gives the value with its error, for a quantity that is simulated. The route's noise is then its 99% half-width.
	Simulate func(context.Context, theory.Params, transient.Goal) (transient.Estimate, error)
	// Numeric is the generic solver, which knows no formula of a paper.
	Numeric route.Route
}

// Story is the most likely way to a rare event: a mode with its rates, or a path.
type Story struct {
	Mode    string `json:"mode,omitempty"`
	Meaning string `json:"meaning,omitempty"`
	// Rates holds the rate that each process keeps on the way.
	Rates map[string]float64 `json:"rates,omitempty"`
	Path  []Phase            `json:"path,omitempty"`
}

// Phase is a part of the time during which each process keeps one rate.
type Phase struct {
	Duration float64            `json:"duration"`
	Rates    map[string]float64 `json:"rates"`
}

func (s *Story) String() string {
	list := func(rates map[string]float64) (text string) {
		for _, name := range slices.Sorted(maps.Keys(rates)) {
			text += fmt.Sprintf(" %s=%.6g", name, rates[name])
		}
		return text
	}
	if s.Path == nil {
		return fmt.Sprintf("mode: %s (%s)\nrates on the way:%s", s.Mode, s.Meaning, list(s.Rates))
	}
	text, start := "most likely path:", 0.0
	for _, phase := range s.Path {
		text += fmt.Sprintf("\n  from %.4f to %.4f:%s", start, start+phase.Duration, list(phase.Rates))
		start += phase.Duration
	}
	return text
}

// HasClosed reports whether a paper gives a way to the answer.
func (q *Quantity) HasClosed() bool { return q.Closed != nil || q.Recipe.Float != nil }

func (q Quantity) finish() *Quantity {
	domain := *q.Domain
	if q.Domain, domain.Truth = &domain, q.Numeric; q.Closed != nil {
		domain.Truth = route.FromFormula(expr.Edition{}, q.Closed)
	} else if q.HasClosed() && !q.PreferNumeric {
		domain.Truth = q.Recipe
	}
	return &q
}

// All lists the catalogue in order.
var All = sync.OnceValue(func() []*Quantity {
	return slices.Concat(generic(), onOff(), mmInf(), sharedServers(), departures(), transients(), estimates())
})

// Names lists the names of the catalogue.
func Names() []string {
	var names []string
	for _, q := range All() {
		names = append(names, q.Name)
	}
	return names
}

// Find returns the quantity with a name, or an ErrInvalid that offers the nearest one.
func Find(name string) (*Quantity, error) {
	for _, q := range All() {
		if q.Name == name {
			return q, nil
		}
	}
	if known := KnownAs(name); len(known) == 1 {
		return nil, fmt.Errorf("%w: unknown quantity %.60q; here that is called %s", theory.ErrInvalid, name, known[0].Name)
	}
	return nil, fmt.Errorf("%w: %s", theory.ErrInvalid, spelling.Unknown("quantity", name, Names()))
}

// Must returns a quantity that the program itself names.
func Must(name string) *Quantity {
	q, err := Find(name)
	if err != nil {
		panic(err)
	}
	return q
}

// Route returns the route called "closed" or "numeric", or the best one for "".
func (q *Quantity) Route(name string) (route.Route, error) {
	switch {
	case name == "numeric":
		return q.Numeric, nil
	case name == "closed" && !q.HasClosed():
		return route.Route{}, fmt.Errorf("%w: %s has no closed form", theory.ErrUnsupported, q.Name)
	case name == "closed" && q.PreferNumeric:
		return q.Recipe, nil
	}
	return q.Truth, nil
}

// Explain adds the two means to a formula's bare "unstable".
func (q *Quantity) Explain(params theory.Params, err error) error {
	if input, service := q.Model(params); errors.Is(err, theory.ErrUnstable) && service != nil {
		return cumulant.Unstable(input.MeanRate(), service.MeanRate())
	}
	return err
}

// infallible adapts a float64 solver that needs no context and has no errors.
func infallible(solve func(theory.Params) rounded.Value) func(context.Context, theory.Params) (rounded.Value, error) {
	return func(_ context.Context, params theory.Params) (rounded.Value, error) { return solve(params), nil }
}
