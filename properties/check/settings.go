package check

import (
	"errors"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/route"
)

// Settings are what every kind of subject is checked under.
type Settings struct {
	claim.Options
	// ID names the result in the place of the quantity, if it is not empty.
	ID, Citation string
	Tolerance    claim.Tolerance
	Relation     claim.Relation
	// Value is what the subject reports, in terms of the true "value". It may be nil.
	Value *expr.Expr
	// Reference, if it is not nil, is another version of the subject, which takes the place of the quantity's truth.
	// That is then asked only where the two differ, and says which is right. It is a black box, or the route of
	// Target.FormulaReference.
	Reference *route.Route
	// Exact says that a formula is mathematics and not code, so that what float64 does to it is no fault.
	Exact bool
	// Confidence is that of a table's intervals.
	Confidence float64
	// Replay says how to repeat one case of a quantity.
	Replay func(quantity, params string) string
	// Pins holds the user's own cases, by quantity.
	Pins map[string]Pins
}

// Pins is the cases that run before the drawn ones, whatever the regime.
type Pins struct {
	// Cases holds each as JSON, and Notes say what their reader left out.
	Cases, Notes []string
}

// SettingError is a fault in one setting of a subject. Key is the name of its flag, and its key in a claims file.
type SettingError struct {
	Key string
	Err error
}

func (e *SettingError) Error() string { return "--" + e.Key + ": " + e.Err.Error() }
func (e *SettingError) Unwrap() error { return e.Err }

// InSetting blames an error on a setting, unless it is already blamed on one. It returns nil for nil.
func InSetting(key string, err error) error {
	var blamed *SettingError
	if err == nil || errors.As(err, &blamed) {
		return err
	}
	return &SettingError{key, err}
}
