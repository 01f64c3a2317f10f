package catalog

import (
	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// processQuantities lists what can be asked of any one process.
func processQuantities(families ...sourceFamily) []*Quantity {
	anyProcess := OfKinds("process", cases.ReleasedKinds()...)
	tilted, numericBandwidth := anyProcess.Tilted("theta", true)
	atLevel, numericRate := anyProcess.AtLevel("x")

	cgf := Graded(Quantity{
		Name:    "process.cgf",
		Meaning: "the limiting log-moment generating function Λ(θ)",
		Aliases: []Alias{
			{"scaled cumulant generating function", "statistical physics"},
			{"SCGF", "statistical physics"},
			{"free energy", "statistical physics"},
			{"Laplace exponent", "ruin theory"},
			{"log-MGF", "network calculus"},
		},
		Domain:     tilted,
		Methods:    []Method{Solver(numericCGF)},
		Definition: CGFItself,
	})
	rate := Graded(Quantity{
		Name:    "process.rate",
		Meaning: "the rate function Λ*(x)",
		Aliases: []Alias{
			{"Cramér function", "probability"},
			{"Legendre-Fenchel transform", "convex analysis"},
			{"Chernoff exponent", "information theory"},
		},
		Domain:     atLevel,
		Methods:    []Method{Solver(numericRate)},
		Definition: LegendreTransform,
	})
	bandwidth := Graded(Quantity{
		Name:    "process.bandwidth",
		Meaning: "the effective bandwidth Λ(θ)/θ, which is the mean at θ = 0",
		Aliases: []Alias{
			{"rho(theta)", "network calculus"},
			{"MGF envelope rate", "network calculus"},
			{"equivalent capacity", "ATM networks"},
			{"effective bandwidth", "teletraffic"},
			{"effective capacity", "wireless networks, at a negative theta"},
			{"exponential premium", "insurance"},
		},
		Domain:     tilted,
		Methods:    []Method{Solver(numericBandwidth)},
		Definition: CGFOverTheta,
	})

	for _, family := range families {
		special := family.specialBandwidth("process", "theta")
		bandwidth.SpecialCases = append(bandwidth.SpecialCases, special)
		special.Times = "theta"
		cgf.SpecialCases = append(cgf.SpecialCases, special)
		rate.SpecialCases = append(rate.SpecialCases, family.special(family.entropy, "process", "x"))
	}
	return []*Quantity{cgf, rate, bandwidth, bandwidthAt()}
}

var numericCGF = route.Route{
	Name: "Λ(θ), with a Perron root for a chain",
	Float: infallible(func(params theory.Params) rounded.Value {
		return cumulant.Of(params.Process("process")).Value(params.Number("theta"))
	}),
	Enclose: func(params theory.Params) ball.Func {
		return certified.CGF(params.Process("process"), params.Number("theta"))
	},
}
