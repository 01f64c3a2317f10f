package catalog

import (
	"context"
	"math"

	"github.com/ldverify/ldverify/closedform/dow92"
	"github.com/ldverify/ldverify/closedform/recipe"
	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// OnOffSources is the input of the onoff.* quantities.
var OnOffSources = Input{
	Fields: append([]theory.Field{{Name: "sources", Range: theory.Count}}, theory.OnOff.Fields()...),
	Draw: func(s *cases.Source) theory.Params {
		params := drawNumbers(s, []string{"sources", "lambda", "mu", "peak"}, s.Count(), s.Pace(), s.Pace(), s.Amount())
		params["base"] = theory.NumberValue(s.Named("base", s.Base(params.Number("peak"))))
		return params
	},
	Process: func(params theory.Params) *theory.Process { return onOffSourcesOf(params).Process() },
	Check:   func(params theory.Params) error { return onOffSourcesOf(params).Validate() },
}

func onOffSourcesOf(params theory.Params) theory.OnOffSources {
	return theory.OnOffSources{
		Sources: int(params.Number("sources")),
		Lambda:  params.Number("lambda"),
		Mu:      params.Number("mu"),
		Peak:    params.Number("peak"),
		Base:    params.Number("base"),
	}
}

// Calls is the input of the mminf.* quantities.
var Calls = Input{
	Fields: theory.MMInf.Fields(),
	Draw: func(s *cases.Source) theory.Params {
		return drawNumbers(s, []string{"lambda", "mu", "alpha"}, s.Pace(), s.Pace(), s.Amount())
	},
	Process: func(params theory.Params) *theory.Process { return callsOf(params).Process() },
}

func callsOf(params theory.Params) theory.Calls {
	return theory.Calls{Lambda: params.Number("lambda"), Mu: params.Number("mu"), Alpha: params.Number("alpha")}
}

func drawNumbers(s *cases.Source, names []string, drawn ...float64) theory.Params {
	params := theory.Params{}
	for i, name := range names {
		params[name] = theory.NumberValue(s.Named(name, drawn[i]))
	}
	return params
}

// sourceFamily is the five quantities that DOW92 gives in closed form for one kind of source.
type sourceFamily struct {
	kind                                                   theory.Kind
	exponent, entropy, twistedLambda, twistedMu, bandwidth *Quantity
	// eitherSign is the bandwidth's FiniteWhen for a delta of either sign. The paper's δ is positive.
	eitherSign string
}

func (f sourceFamily) list() []*Quantity {
	return []*Quantity{f.exponent, f.entropy, f.twistedLambda, f.twistedMu, f.bandwidth}
}

// special restates one of the family's formulas for a generic quantity, in which the
// source is one process and the last parameter has another name.
func (f sourceFamily) special(q *Quantity, process, last string) SpecialCase {
	names := map[string]string{"sources": "1", q.Dependent: last}
	for _, field := range f.kind.Fields() {
		names[field.Name] = process + "." + field.Name
	}
	return SpecialCase{
		Kinds:   map[string]theory.Kind{process: f.kind},
		Formula: q.Best().Formula,
		Names:   names,
		Finite:  q.Best().FiniteWhen,
		Guarded: q.Best().Formula.Domain,
	}
}

func (f sourceFamily) specialBandwidth(process, theta string) SpecialCase {
	special := f.special(f.bandwidth, process, theta)
	special.Finite = f.eitherSign
	return special
}

func onOffQuantities() sourceFamily {
	served, exponent := OnOffSources.Served()
	atLevel, entropy := OnOffSources.AtLevel("rate")
	tilted, bandwidth := OnOffSources.Tilted("delta", false)
	return sourceFamily{
		kind: theory.OnOff,
		exponent: Graded(Quantity{
			Name:        "onoff.exponent",
			Meaning:     "θ* for on-off sources at a total capacity",
			Aliases:     []Alias{{"Anick-Mitra-Sondhi decay rate", "fluid queues"}},
			Domain:      served,
			Methods:     []Method{Formula(dow92.OnOffExponent, dow92.OnOffQueue), Solver(exponent)},
			LoadFormula: "sources*(lambda*peak + mu*base)/(lambda + mu)/capacity",
		}),
		entropy: Graded(Quantity{
			Name:    "onoff.entropy",
			Meaning: "H*, the least entropy at which on-off sources send at a total mean rate",
			Domain:  atLevel,
			Methods: []Method{Formula(dow92.OnOffEntropy, dow92.OnOffRate), Solver(entropy)},
		}),
		twistedLambda: Graded(Quantity{
			Name:    "onoff.twisted_lambda",
			Meaning: "the rate at which a source turns on in the chain that attains H*",
			Domain:  reachable(atLevel),
			Methods: []Method{Formula(dow92.TwistedLambda, dow92.OnOffRate), Solver(twisted(OnOffSources, true))},
		}),
		twistedMu: Graded(Quantity{
			Name:    "onoff.twisted_mu",
			Meaning: "the rate at which a source turns off in the chain that attains H*",
			Domain:  reachable(atLevel),
			Methods: []Method{Formula(dow92.TwistedMu, dow92.OnOffRate), Solver(twisted(OnOffSources, false))},
		}),
		bandwidth: Graded(Quantity{
			Name:    "onoff.bandwidth",
			Meaning: "a(δ), the total capacity at which on-off sources have exponent δ",
			Aliases: []Alias{
				{"Guérin's equivalent capacity", "ATM networks"},
				{"Markov on-off envelope rate", "network calculus"},
			},
			Domain:  tilted,
			Methods: []Method{Formula(dow92.OnOffBandwidth, dow92.OnOffDomain+" and delta > 0"), Solver(bandwidth)},
		}),
		eitherSign: dow92.OnOffDomain + " and delta != 0",
	}
}

func callQuantities() sourceFamily {
	served, exponent := Calls.Served()
	atLevel, entropy := Calls.AtLevel("rate")
	tilted, bandwidth := Calls.Tilted("delta", false)
	return sourceFamily{
		kind: theory.MMInf,
		exponent: Graded(Quantity{
			Name:        "mminf.exponent",
			Meaning:     "θ* for M/M/∞ calls",
			Domain:      served,
			Methods:     []Method{Formula(dow92.MMInfExponent, dow92.MMInfQueue), Solver(exponent)},
			LoadFormula: "alpha*lambda/mu/capacity",
		}),
		entropy: Graded(Quantity{
			Name:    "mminf.entropy",
			Meaning: "H*, the least entropy at which M/M/∞ calls send at a mean rate",
			Domain:  atLevel,
			Methods: []Method{Formula(dow92.MMInfEntropy, dow92.MMInfRate), Solver(entropy)},
		}),
		twistedLambda: Graded(Quantity{
			Name:    "mminf.twisted_lambda",
			Meaning: "the rate at which calls arrive in the chain that attains H*",
			Domain:  reachable(atLevel),
			Methods: []Method{Formula(dow92.MMInfTwistedLambda, dow92.MMInfRate), Solver(twisted(Calls, true))},
		}),
		twistedMu: Graded(Quantity{
			Name:    "mminf.twisted_mu",
			Meaning: "the rate at which a call ends in the chain that attains H*",
			Domain:  reachable(atLevel),
			Methods: []Method{Formula(dow92.MMInfTwistedMu, dow92.MMInfRate), Solver(twisted(Calls, false))},
		}),
		bandwidth: Graded(Quantity{
			Name:    "mminf.bandwidth",
			Meaning: "a(δ), the capacity at which M/M/∞ calls have exponent δ",
			Domain:  tilted,
			Methods: []Method{
				Formula(dow92.MMInfBandwidth, dow92.MMInfDomain+" and 0 < delta < mu/alpha"),
				Solver(bandwidth),
			},
		}),
		eitherSign: dow92.MMInfDomain + " and delta != 0 and delta < mu/alpha",
	}
}

// reachable keeps the rate inside the support, since no chain attains one outside it.
func reachable(atLevel *cases.Domain) *cases.Domain {
	domain := *atLevel
	domain.Check = func(params theory.Params) error {
		if atLevel.Check != nil {
			if err := atLevel.Check(params); err != nil {
				return err
			}
		}
		input, _ := atLevel.Model(params)
		return recipe.CheckSustainable(input, params.Number("rate"))
	}
	return &domain
}

// twisted reads a rate off the exponentially tilted chain, in which a state that
// yields r is left faster by Λ(θ) - θr. For one source that gives λ in the off
// state and μ in the on state; for calls, λ with none and λ + μ with one.
func twisted(in Input, up bool) route.Route {
	return route.Route{
		Name:  "the chain tilted by the θ of the Legendre transform",
		Float: infallible(func(theory.Params) rounded.Value { return rounded.Doubtful(math.NaN()) }),
		Enclose: func(params theory.Params) ball.Func {
			return func(ctx context.Context, p ball.Prec) (ball.Ball, error) {
				p *= 2 // θ has only a third of the bits
				input := in.Process(params)
				_, theta, err := certified.Legendre(ctx, p, input, params.Number("rate"))
				switch {
				case theta.IsInf() && theta.Positive() == up:
					return ball.Inf, nil
				case theta.IsInf():
					return ball.Zero, nil
				case err != nil || !theta.Bounded():
					return ball.Whole, err
				}
				// Λ rises with θ, since no rate is negative.
				input.Copies = 1
				low := certified.At(p, input, ball.Point(theta.Low()))
				high := certified.At(p, input, ball.Point(theta.High()))
				cgf := ball.Hull(low, high)
				exit := func(rate, yield float64) ball.Ball {
					return p.Sub(ball.Float(rate), p.Mul(theta, ball.Float(yield)))
				}
				switch {
				case up:
					return p.Add(cgf, exit(input.Lambda, input.Base)), nil
				case input.Kind == theory.MMInf:
					return exit(input.Mu, input.Alpha), nil
				}
				return p.Add(cgf, exit(input.Mu, input.Peak)), nil
			}
		},
	}
}
