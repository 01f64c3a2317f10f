package queues

import (
	"context"
	"fmt"
	"math"

	"github.com/ldverify/ldverify/numeric/answer"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// sourcesCost is the cost of a claim whose generic solver takes tens of sources.
const sourcesCost = 8

// wholePeaks is 30 sources at a capacity of 12 peaks, so that one state has no drift.
const wholePeaks = `"arrivals": {"kind": "onoff", "lambda": 0.5, "mu": 1.25, "peak": 2, "copies": 30}, "service": 24`

// sourcesClaims holds each measure of equal on-off sources, as their explicit modes give it,
// to the generic solver, at sizes that both can take.
// The generic solver is itself held to the equations of the queue.
func sourcesClaims() []*claim.Claim {
	return []*claim.Claim{
		sourcesClaim("queue.tail", `, "buffer": 0`, `, "buffer": 3`),
		sourcesClaim("queue.mean", ""),
		sourcesClaim("queue.quantile", `, "epsilon": 1e-6`),
		sourcesClaim("workload.prefactor", ""),
		sourcesClaim("queue.loss", `, "buffer": 0`, `, "buffer": 3`),
	}
}

// sourcesClaim returns the claim about one quantity. Each pin holds the fields that complete wholePeaks to a case.
func sourcesClaim(name string, pins ...string) *claim.Claim {
	quantity := catalog.Must(name)
	draw := func(s *cases.Source) theory.Params { return drawSources(s, quantity.Schema) }
	c := &claim.Claim{
		ID:        "queues/" + name + "-sources",
		Citation:  "Anick, Mitra and Sondhi (1982)",
		Statement: "for equal on-off sources, " + name + " by their explicit modes agrees with the generic solver",
		Solved:    quantity.Solved,
		Domain:    domainOf(quantity.Schema, draw),
		Subject:   claim.Solver(under(answer.ByClosedForm, "the explicit modes", quantity)),
		Reference: claim.Reference{
			Witness:  under(answer.ByGenericSolver, "the generic solver of a fluid", quantity),
			IsChance: quantity.IsChance,
		},
		Cost: sourcesCost,
	}
	for _, pin := range pins {
		c.Pinned = append(c.Pinned, fmt.Sprintf("{%s%s}", wholePeaks, pin))
	}
	return c
}

// under returns the route of a quantity under a choice of solver.
func under(choose func(context.Context) context.Context, name string, quantity *catalog.Quantity) route.Route {
	return route.Route{Name: name, Float: func(ctx context.Context, params theory.Params) (rounded.Value, error) {
		return quantity.Truth().Float(choose(ctx), params)
	}}
}

// drawSources draws a stable queue of equal sources that is not always empty, and the other fields of a schema.
// The capacity is often exactly the flow of some state.
func drawSources(s *cases.Source, schema cases.Schema) theory.Params {
	sources := onOff(s)
	sources.Copies = s.Int(1, 40)
	n, swing := float64(sources.Copies), sources.Peak-sources.Base
	meanOn := n * sources.Lambda / (sources.Lambda + sources.Mu)
	on := meanOn + s.Scale(0.02, 0.8)*(n-meanOn)
	if s.Chance(0.4) && math.Ceil(on) < n {
		on = math.Ceil(on)
	}
	service := theory.ConstantRate(n*sources.Base + on*swing)
	params := theory.Params{"arrivals": theory.ProcessValue(sources), "service": theory.ProcessValue(service)}
	for _, field := range schema.Fields {
		switch field.Name {
		case "buffer":
			theta, _ := cumulant.Exponent(sources, service) // a stable queue has one
			with(params, "buffer", drawLevel(s, near, theta.X))
		case "epsilon": // mostly below the chance that the queue is not empty, above which the quantile is 0
			with(params, "epsilon", s.Scale(1e-30, 1e-3))
		}
	}
	return params
}
