package cases

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/theory"
)

// derivation sets one number from others, as in "capacity=2*lambda".
type derivation struct {
	name, text string
	program    *expr.Program
}

// Assignment splits a condition of the form NAME=EXPR. It returns nil for any other.
func Assignment(condition string) (name string, value *expr.Expr) {
	match := fixPattern.FindStringSubmatch(condition)
	if match == nil || strings.HasSuffix(match[1], ".kind") {
		return "", nil
	}
	value, _ = expr.Parse(match[2])
	return expr.PlainName(match[1]), value
}

func (w *Where) addDerivation(name string, value *expr.Expr) error {
	d := derivation{name: name, program: expr.Compile(value)}
	if text := value.String(); !strings.Contains(text, ";") { // written out, definitions can be exponentially long
		d.text = name + " == " + text
	}
	if err := w.mentionAll(append([]string{name}, d.program.Variables...)); err != nil {
		return err
	}
	_, field, _ := strings.Cut(name, ".")
	switch {
	case name == "load" || field == "states" || field == "copies":
		return fmt.Errorf("%s can be fixed to a number, but not derived", name)
	case w.steers(name) && w.limits[name].values != nil, slices.ContainsFunc(w.derived, func(old derivation) bool { return old.name == name }):
		return fmt.Errorf("%s is set twice", name)
	}
	// Each derivation comes after those that it needs.
	pending := append(w.derived, d) //nolint:gocritic // w.derived is built anew below
	for w.derived = nil; len(pending) > 0; {
		ready := slices.IndexFunc(pending, func(d derivation) bool {
			return !slices.ContainsFunc(pending, func(other derivation) bool { return slices.Contains(d.program.Variables, other.name) })
		})
		if ready < 0 {
			return fmt.Errorf("%s depends on itself; to give a formula's symbol another meaning, define it there, as in \"%s = params.lambda; ...\"", name, name)
		}
		w.derived = append(w.derived, pending[ready])
		pending = slices.Delete(pending, ready, ready+1)
	}
	return nil
}

// derive sets the derived numbers of a case.
func (w *Where) derive(params theory.Params) {
	for k := 0; w != nil && k < len(w.derived) && params.Validate(w.domain.Fields) == nil; k++ {
		d := w.derived[k]
		value, err := w.Evaluate(d.program, params)
		if err != nil {
			return
		}
		if p := params.Process(d.name); p != nil {
			*p = *theory.ConstantRate(value.X)
			continue
		}
		process, _, _ := strings.Cut(d.name, ".")
		w.domain.setNumber(params, d.name, value.X)
		if mean := params.Number(d.name); d.name == process+".mean" && mean != value.X {
			ScaleVolume(params.Process(process), value.X/mean)
		}
	}
}
