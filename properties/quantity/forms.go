package quantity

import (
	"context"
	"math"

	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// Input says how some parameters describe an input process. The same few
// questions are asked of every input.
type Input struct {
	Fields  []theory.Field
	Draw    func(*cases.Source) theory.Params
	Process func(theory.Params) *theory.Process
	Check   func(theory.Params) error
}

// with returns the domain that adds one number, drawn to suit the input.
func (in Input) with(field theory.Field, draw func(*cases.Source, *theory.Process) float64) *cases.Domain {
	return &cases.Domain{
		Fields:   append(in.Fields[:len(in.Fields):len(in.Fields)], field),
		Check:    in.Check,
		Follower: field.Name,
		Model:    func(params theory.Params) (input, service *theory.Process) { return in.Process(params), nil },
		Draw: func(s *cases.Source) theory.Params {
			params := in.Draw(s)
			if process := in.Process(params); process.Validate() == nil {
				params[field.Name] = theory.NumberValue(s.Named(field.Name, draw(s, process)))
			}
			return params
		},
	}
}

// Tilted asks for the effective bandwidth at a θ with the given name.
func (in Input) Tilted(name string, signed bool) (*cases.Domain, route.Route) {
	domain := in.with(theory.Field{Name: name}, func(s *cases.Source, p *theory.Process) float64 {
		if signed && s.Regime != cases.Boundary && s.Chance(0.25) {
			return -s.Theta(p)
		}
		return s.Theta(p)
	})
	domain.Theta = func(params theory.Params) float64 { return params.Number(name) }
	domain.Truth = route.Route{
		Name: "Λ(θ)/θ, with a Perron root for a chain",
		Float: infallible(func(params theory.Params) rounded.Value {
			return cumulant.Of(in.Process(params)).Bandwidth(params.Number(name))
		}),
		Enclose: func(params theory.Params) ball.Func {
			return certified.Bandwidth(in.Process(params), params.Number(name))
		},
	}
	return domain, domain.Truth
}

// AtLevel asks for the rate function at a level with the given name.
func (in Input) AtLevel(name string) (*cases.Domain, route.Route) {
	domain := in.with(theory.Field{Name: name}, (*cases.Source).Level)
	domain.Theta = func(params theory.Params) float64 {
		theta, err := cumulant.Of(in.Process(params)).Tilt(params.Number(name))
		if err != nil {
			return math.NaN()
		}
		return theta.X
	}
	domain.Truth = route.Route{
		Name: "the Legendre transform of Λ",
		Float: infallible(func(params theory.Params) rounded.Value {
			return cumulant.Of(in.Process(params)).Rate(params.Number(name))
		}),
		Enclose: func(params theory.Params) ball.Func { return certified.Rate(in.Process(params), params.Number(name)) },
	}
	return domain, domain.Truth
}

// Served asks for the exponent at a constant capacity.
func (in Input) Served() (*cases.Domain, route.Route) {
	domain := in.with(theory.Field{Name: "capacity", Range: theory.NonNegative}, (*cases.Source).Capacity)
	domain.Model = func(params theory.Params) (input, service *theory.Process) {
		return in.Process(params), theory.ConstantRate(params.Number("capacity"))
	}
	domain.Truth = largestRoot(domain.Model)
	return domain, domain.Truth
}

func largestRoot(model func(theory.Params) (arrivals, service *theory.Process)) route.Route {
	return route.Route{
		Name: "the largest root of Λ_A(θ) + Λ_B(-θ)",
		Float: func(_ context.Context, params theory.Params) (rounded.Value, error) {
			return cumulant.Exponent(model(params))
		},
		Enclose: func(params theory.Params) ball.Func { return certified.Exponent(model(params)) },
	}
}

// OfKinds returns the input that is one process-valued parameter.
func OfKinds(name string, kinds ...theory.Kind) Input {
	return Input{
		Fields: []theory.Field{{Name: name, Shape: theory.ProcessShape}},
		Draw: func(s *cases.Source) theory.Params {
			return theory.Params{name: theory.ProcessValue(s.Process(name, kinds...))}
		},
		Process: func(params theory.Params) *theory.Process { return params.Process(name) },
	}
}
