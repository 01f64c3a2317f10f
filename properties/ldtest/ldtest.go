// Package ldtest checks a Go function against a quantity of the catalogue, or against a
// reference of your own, from inside a test. It is a stable interface.
//
//	func TestExponent(t *testing.T) {
//		ldtest.Check(t, "mminf.exponent", func(p theory.Params) (float64, error) {
//			return p.Number("mu")/p.Number("alpha") - p.Number("lambda")/p.Number("capacity"), nil
//		})
//	}
package ldtest

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/declare"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// T is the part of testing.TB that Check uses.
type T interface {
	Helper()
	Errorf(format string, args ...any)
}

// Func computes a quantity. It returns theory.ErrUnstable for an unstable queue,
// and theory.ErrUnsupported to decline a case. It is called one case at a time.
type Func func(theory.Params) (float64, error)

// Option changes how a function is checked.
type Option func(*config)

type config struct {
	check.Settings
	regime     string
	kinds      []string
	conditions []string
	pinned     []string
	// own holds the parameters and the reference that the test gives.
	own declare.Declaration
}

// Params declares a quantity of your own by its parameters, as --param does: "n in 1..200", "a in [0.1, 150]",
// "k in {1, 2, 4}", "x is process", "p is probabilities(2..6)". It needs a Reference or a ReferenceFunc.
func Params(declarations ...string) Option {
	return func(c *config) { c.own.Params = append(c.own.Params, declarations...) }
}

// Reference gives the truth as a formula, which is evaluated as in exact arithmetic.
// For a quantity of the catalogue, see ReferenceFunc.
func Reference(formula string) Option { return func(c *config) { c.own.Formula = formula } }

// ReferenceFunc gives the truth as a function, such as an older version of the one that is checked.
// For a quantity of the catalogue, the built-in truth says which of the two is right wherever they differ.
func ReferenceFunc(f Func) Option {
	return func(c *config) { c.own.Reference = route.Route{Float: f.ask} }
}

// Where narrows the domain, as --where does: "base=0", "lambda in [0.1, 10]".
func Where(conditions ...string) Option {
	return func(c *config) { c.conditions = append(c.conditions, conditions...) }
}

// Regime chooses the cases: "ordinary", which is the default, "extreme", "boundary" or "all".
func Regime(name string) Option { return func(c *config) { c.regime = name } }

// Kinds asks for kinds of process that the first release did not have, as --kinds does: "all", or names such as
// "mmpp". Without it f meets one only where a condition, or a quantity that came with those kinds, calls for it.
func Kinds(names ...string) Option { return func(c *config) { c.kinds = append(c.kinds, names...) } }

// Tolerance sets the relative and the absolute error that pass. They are 1e-9 and 0 by default.
func Tolerance(rtol, atol float64) Option {
	return func(c *config) { c.Tolerance = claim.Tolerance{RTol: rtol, ATol: atol} }
}

// Seed chooses other cases than the default ones.
func Seed(seed uint64) Option { return func(c *config) { c.Seed = seed } }

// Cases sets the number of cases, which is 200 by default.
func Cases(n int) Option { return func(c *config) { c.Cases = n } }

// Only checks just one case, given as JSON. A failure's report names it. If repeated, each is checked.
func Only(params string) Option {
	return func(c *config) {
		if params != "" {
			c.Options.Replay = append(c.Options.Replay, params)
		}
	}
}

// Pin adds cases of one's own, each given as JSON. They run before the drawn ones, whatever the regime.
func Pin(params ...string) Option {
	return func(c *config) { c.pinned = append(c.pinned, params...) }
}

// Check compares f with a quantity on generated cases, and reports whether it
// passed. If not, it fails the test with a shrunk counterexample and a likely cause.
// With Params, the quantity is a name of your choice that the catalogue does not have.
func Check(t T, quantity string, f Func, options ...Option) bool {
	t.Helper()
	c := config{regime: string(cases.Ordinary)}
	c.Seed = claim.DefaultSeed
	c.Cases = claim.DefaultCases
	c.Tolerance.RTol = claim.DefaultRTol
	c.Replay = func(_, params string) string { return "ldtest.Only(`" + params + "`)" }
	for _, option := range options {
		option(&c)
	}
	result, err := c.run(quantity, f)
	switch {
	case err != nil:
		t.Errorf("ldtest: %v", err)
	case result.Verdict == report.Skipped && len(c.own.Params) > 0 && len(result.Notes) > 0:
		t.Errorf("ldtest: nothing was checked: %s", strings.Join(result.Notes, "; "))
	case result.Verdict == report.Skipped:
		t.Errorf("ldtest: nothing was checked: the function declined every case of %s", quantity)
	case result.Verdict.Fails():
		t.Errorf("%s", strings.TrimSpace(result.Details()))
	default:
		logNotReached(t, result)
		return true
	}
	return false
}

// logNotReached tells a test that passes what it has not shown, and where its reference is wrong.
func logNotReached(t T, result report.Result) {
	t.Helper()
	logger, canLog := t.(interface {
		Logf(format string, args ...any)
	})
	if canLog && len(result.NotReached) > 0 {
		logger.Logf("%s: not reached: %s", result.ID, strings.Join(result.NotReached, "; "))
	}
	if canLog && len(result.Unasked.Kinds) > 0 {
		logger.Logf(`%s: not tried: %s; ask for them with ldtest.Kinds("all")`, result.ID, result.Unasked)
	}
	if canLog && len(result.Notes) > 0 {
		logger.Logf("%s: %s", result.ID, strings.Join(result.Notes, "; "))
	}
}

func (c config) run(quantity string, f Func) (result report.Result, err error) {
	targets, err := c.targets(quantity)
	if err != nil {
		return result, err
	}
	c.Regimes, err = cases.ParseRegimes(c.regime)
	if err != nil {
		return result, err
	}
	toleranceIsValid := theory.NonNegative.Contains(c.Tolerance.RTol) && theory.NonNegative.Contains(c.Tolerance.ATol)
	if len(targets) > 1 || c.Cases < 1 || !toleranceIsValid {
		return result, errors.New("it needs one quantity, at least one case, and tolerances of at least 0")
	}
	if len(c.own.Params) == 0 {
		c.Reference, err = c.otherVersion(targets[0])
		if err != nil {
			return result, err
		}
	}
	c.Pins = map[string]check.Pins{targets[0].Name: {Cases: c.pinned}}
	return check.Function(context.Background(), targets[0], route.Route{Float: f.ask}, c.Settings)
}

// targets finds the quantity in the catalogue, or declares it.
func (c config) targets(quantity string) ([]check.Target, error) {
	later, err := catalog.ParseLater(strings.Join(c.kinds, ","))
	if err != nil {
		return nil, err
	}
	known := catalog.Builtin().Asking(later)
	if len(c.own.Params) == 0 {
		return check.Targets(known, []string{quantity}, c.conditions)
	}
	c.own.Name = quantity
	c.own.Where = c.conditions
	q, err := declare.Quantity(catalog.Builtin(), c.own)
	if err != nil {
		return nil, err
	}
	target, err := check.NewTarget(known, q)
	return []check.Target{target}, err
}

// otherVersion returns the reference that the test gives for a quantity of the catalogue, or nil.
func (c config) otherVersion(target check.Target) (*route.Route, error) {
	hasFunc := c.own.Reference.Float != nil
	switch {
	case hasFunc && c.own.Formula != "":
		return nil, errors.New("it takes a Reference or a ReferenceFunc, and not both")
	case hasFunc:
		return &c.own.Reference, nil
	case c.own.Formula != "":
		method, err := target.FormulaReference(c.own.Formula, nil)
		return &method.Route, err
	}
	return nil, nil //nolint:nilnil // no reference is no error
}

// ask hands f a copy, which it may change, and turns a panic into a failure of that case.
func (f Func) ask(_ context.Context, params theory.Params) (value rounded.Value, err error) {
	defer func() {
		fault := recover()
		if fault != nil {
			err = fmt.Errorf("the function panicked: %v", fault)
		}
	}()
	x, err := f(params.Clone())
	return rounded.Doubtful(x), err
}
