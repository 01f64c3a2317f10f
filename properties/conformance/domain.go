package conformance

import (
	"fmt"
	"math"
	"slices"

	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
)

// The parameters of a case. The flag "balls" is 1 to ask the law in ball arithmetic,
// and "top" is 1 to ask for the upper end of the support.
var (
	processField = theory.Field{Name: "process", Shape: theory.ProcessShape}
	thetaField   = theory.Field{Name: "theta"}
	timeField    = theory.Field{Name: "t", Range: theory.Positive}
	ballsField   = theory.Field{Name: "balls", Range: theory.Probability, Optional: true}
	topField     = theory.Field{Name: "top", Range: theory.Probability, Optional: true}
)

func isSet(params theory.Params, flag theory.Field) bool { return params.Number(flag.Name) > 0 }

// domainOf returns the ordinary processes of one kind. A quadrature or a general
// eigensolver could not keep nine digits on the others.
func domainOf(record theory.Record, fields []theory.Field) *cases.Domain {
	enclosable := hasBalls(record)
	check := func(params theory.Params) error {
		if params.Process(processField.Name).Kind != record.Kind {
			return fmt.Errorf("%w: the process must be of kind %s", theory.ErrInvalid, record.Kind)
		}
		return nil
	}
	draw := func(s *cases.Source) theory.Params {
		process := s.OfKind(record.Kind)
		process.Copies = cases.Choose(s, 0, 0, 3)
		params := theory.Params{processField.Name: theory.ProcessValue(process)}
		if slices.Contains(fields, ballsField) {
			params[ballsField.Name] = flag(enclosable && s.Chance(0.5))
		}
		if slices.Contains(fields, topField) {
			params[topField.Name] = flag(s.Chance(0.5))
		}
		if slices.Contains(fields, thetaField) && process.Validate() == nil {
			params[thetaField.Name] = theory.NumberValue(s.Tidy(drawTheta(s, process)))
		}
		if slices.Contains(fields, timeField) {
			params[timeField.Name] = theory.NumberValue(s.Tidy(s.Scale(0.05, 20)))
		}
		return params
	}
	return &cases.Domain{
		Schema: cases.Schema{
			Fields:         slices.Concat([]theory.Field{processField}, fields),
			Check:          check,
			OverFiniteTime: slices.Contains(fields, timeField),
		},
		Generator: cases.Generator{Draw: draw, OrdinaryOnly: true},
	}
}

func flag(set bool) theory.Value {
	if set {
		return theory.NumberValue(1)
	}
	return theory.NumberValue(0)
}

// drawTheta draws a θ of either sign where the cgf bends, or one past its pole.
// It keeps a fifth away from the pole, where no sum could tell whether it converges.
func drawTheta(s *cases.Source, process *theory.Process) float64 {
	natural := cumulant.Of(process).Theta // at most half the pole
	if math.IsInf(natural, 1) {
		natural = 1 / s.Amount() // a constant has no scale of its own
	}
	pole := law.Pole(process)
	if pole < 10*natural && s.Chance(0.15) {
		return pole * s.Uniform(1.2, 2)
	}
	return cases.Choose(s, 1.0, 1, -1) * natural * s.Scale(0.05, 1.6)
}
