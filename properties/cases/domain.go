// Package cases draws the inputs of a claim, sorts them into regimes, and shrinks
// the ones that fail. It is not a stable interface.
package cases

import (
	"fmt"
	"strings"

	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
	"github.com/ldverify/ldverify/theory/spelling"
)

// Regime is a class of cases.
type Regime string

// The regimes, from the mildest.
const (
	Ordinary Regime = "ordinary"
	Extreme  Regime = "extreme"
	Boundary Regime = "boundary"
)

// AllRegimes lists the regimes in order.
func AllRegimes() []Regime { return []Regime{Ordinary, Extreme, Boundary} }

// ParseRegimes reads the name of a regime, or "all".
func ParseRegimes(name string) ([]Regime, error) {
	switch regime := Regime(strings.ToLower(name)); regime {
	case Ordinary, Extreme, Boundary:
		return []Regime{regime}, nil
	case "all":
		return AllRegimes(), nil
	}
	return nil, fmt.Errorf("%s", spelling.Unknown("regime", name, []string{"ordinary", "extreme", "boundary", "all"}))
}

// Domain is a set of cases, with the means to draw and simplify them.
type Domain struct {
	Fields []theory.Field
	// Check rejects what the fields' own ranges allow but the domain does not. It may be nil.
	Check func(theory.Params) error
	// Draw proposes a case for the source's regime. The sampler rejects a poor one.
	Draw func(*Source) theory.Params
	// Model returns the input and, for a queue, the service. A claim that
	// has no one input leaves it, Truth and Follower empty.
	Model func(theory.Params) (input, service *theory.Process)
	// Truth and Theta give the answer and the θ of a case, which decide its regime.
	// Without a Theta, the answer is θ.
	Truth route.Route
	Theta func(theory.Params) float64
	// Grader stands in for Truth there, if it is not empty.
	Grader route.Route
	// Finite leaves out the cases whose answer is 0, infinite or unstable.
	Finite bool
	// Ungraded takes each draw as it is, where the answer is too slow to ask for its regime.
	Ungraded bool
	// OrdinaryOnly draws ordinary cases under any regime, for a witness that can take no others.
	OrdinaryOnly bool
	// Modes names the ways in which the answer can arise, and Mode gives a case's index among them, or -1.
	Modes []string
	Mode  func(theory.Params) int
	// Follower names the parameter that moves with the input when that is shrunk,
	// so that the load, or the reach of θ, stays as it was.
	Follower string
}

// Decode reads and validates a case.
func (d *Domain) Decode(node *jsontree.Node) (theory.Params, error) {
	params, err := theory.DecodeParams(node, d.Fields)
	if err == nil && d.Check != nil {
		err = d.Check(params)
	}
	return params, err
}

// Parse reads and validates a case from JSON text.
func (d *Domain) Parse(text string) (theory.Params, error) {
	node, err := jsontree.Parse([]byte(text))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", theory.ErrInvalid, err)
	}
	return d.Decode(&node)
}

// Valid reports whether params is a sound case.
func (d *Domain) Valid(params theory.Params) bool {
	return params.Validate(d.Fields) == nil && (d.Check == nil || d.Check(params) == nil)
}

// Load returns mean input over mean service, where the case is a queue.
func (d *Domain) Load(params theory.Params) (load float64, isQueue bool) {
	if d.Model == nil {
		return 0, false
	}
	input, service := d.Model(params)
	if service == nil {
		return 0, false
	}
	return input.MeanRate() / service.MeanRate(), true
}

// Field finds a parameter by name.
func (d *Domain) Field(name string) (theory.Field, bool) {
	for _, f := range d.Fields {
		if f.Name == name {
			return f, true
		}
	}
	return theory.Field{}, false
}

// Names lists the parameters in catalogue order.
func (d *Domain) Names() []string {
	names := make([]string, len(d.Fields))
	for i, f := range d.Fields {
		names[i] = f.Name
	}
	return names
}
