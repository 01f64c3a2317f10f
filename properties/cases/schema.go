package cases

import (
	"errors"
	"fmt"

	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
)

// Schema says what a valid case is.
type Schema struct {
	Fields []theory.Field
	// Declared says more about each field, where a user declares them. It is nil for a built-in schema.
	Declared []Param
	// Check rejects what the fields' own ranges allow but the schema does not. It may be nil.
	Check func(theory.Params) error
	// OverFiniteTime says that the processes need no limiting cgf, and so may be fbm of any hurst.
	OverFiniteTime bool
	// Model returns the total input that a case describes and, for a queue, the
	// service. It gives the name "load" its meaning. It is nil where there is no traffic.
	Model func(theory.Params) (input, service *theory.Process)
}

// Validate returns an error if the parameters cannot be told apart by their names.
func (s *Schema) Validate() error {
	seen := map[string]bool{}
	for _, f := range s.Fields {
		if f.Name == "" {
			return errors.New("a parameter has no name")
		}
		if seen[f.Name] {
			return fmt.Errorf("the parameter %.60q is declared twice", f.Name)
		}
		seen[f.Name] = true
	}
	return nil
}

// Decode reads and validates a case.
func (s *Schema) Decode(node *jsontree.Node) (theory.Params, error) {
	params, err := theory.DecodeParams(node, s.Fields)
	if err == nil {
		err = s.checkTies(params)
	}
	return params, err
}

// checkTies rejects parameters that are each in range, but that the schema does not take.
func (s *Schema) checkTies(params theory.Params) error {
	if err := s.CheckLimits(params); err != nil {
		return err
	}
	if s.Check == nil {
		return nil
	}
	return s.Check(params)
}

// CheckLimits returns an ErrUnsupported if parameters that are each in range lack a limiting cgf that is needed.
func (s *Schema) CheckLimits(params theory.Params) error {
	if !s.needsLimits() {
		return nil
	}
	return params.CheckLimits(s.Fields)
}

// needsLimits is false for a schema that a user declares, whose formula may well be about fbm.
func (s *Schema) needsLimits() bool { return !s.OverFiniteTime && s.Declared == nil }

// Parse reads and validates a case from JSON text.
func (s *Schema) Parse(text string) (theory.Params, error) {
	node, err := jsontree.Parse([]byte(text))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", theory.ErrInvalid, err)
	}
	return s.Decode(&node)
}

// Valid reports whether params is a sound case.
func (s *Schema) Valid(params theory.Params) bool {
	return params.Validate(s.Fields) == nil && s.checkTies(params) == nil
}

// Load returns mean input over mean service, where the case is a queue.
func (s *Schema) Load(params theory.Params) (load float64, isQueue bool) {
	if s.Model == nil {
		return 0, false
	}
	input, service := s.Model(params)
	if service == nil {
		return 0, false
	}
	return input.MeanRate() / service.MeanRate(), true
}

// Field finds a parameter by name.
func (s *Schema) Field(name string) (theory.Field, bool) {
	for _, f := range s.Fields {
		if f.Name == name {
			return f, true
		}
	}
	return theory.Field{}, false
}

// Names lists the parameters in the order of their declaration.
func (s *Schema) Names() []string {
	names := make([]string, len(s.Fields))
	for i, f := range s.Fields {
		names[i] = f.Name
	}
	return names
}
