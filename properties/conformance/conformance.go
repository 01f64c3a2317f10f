// Package conformance holds each kind of process to its definition.
//
// Most claims take a process's cgf, mean or support on both of their sides, from
// the same code, and so cannot see a fault in it. The claims here can. They are
// generated from the kinds' records, so a kind that is registered from outside has
// them too. It is not a stable interface.
package conformance

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// cost leaves a claim a quarter of the usual cases. A fault in a law shows on nearly every one.
const cost = 4

var tolerance = &claim.Tolerance{
	RTol:   claim.DefaultRTol,
	ATol:   1e-10,
	Reason: "a cgf or a mean may pass through 0, where the error of a quadrature or an eigensolver is absolute",
}

// property is one thing that is claimed of every kind.
type property struct {
	// name ends a claim's id, and phrase stands in its statement.
	name, phrase string
	// fields are the parameters of a case, besides the process and the flag "balls".
	fields []theory.Field
	// inFloat and inBalls ask the solvers, and one of them may be nil. defined works from the definition.
	inFloat, inBalls, defined answer
}

type answer func(context.Context, *theory.Process, theory.Params) (float64, error)

const edgeCostName = "edge-cost"

var properties = []property{
	{"cgf", "cgf", []theory.Field{thetaField}, cgfInFloat, cgfInBalls, cgfAsDefined},
	{"slope", "slope of the cgf", []theory.Field{thetaField}, slopeInFloat, nil, slopeAsDefined},
	{"mean", "mean", nil, meanInFloat, meanInBalls, meanAsDefined},
	{"support", "support", []theory.Field{topField}, edgeInFloat, edgeExactly, edgeAsDefined},
	{edgeCostName, "rate function at an end of the support", []theory.Field{topField}, nil, costInBalls, costAsDefined},
}

// Claims returns the claims of every registered kind: kind/gamma-cgf, kind/gamma-slope,
// kind/gamma-mean, and so on.
func Claims() []*claim.Claim {
	var claims []*claim.Claim
	for _, kind := range theory.Kinds() {
		record, _ := kind.Record()
		for _, p := range properties {
			if p.name != edgeCostName || hasEdgeCost(record) {
				claims = append(claims, p.claimFor(record))
			}
		}
		if hasHorizon(record) {
			claims = append(claims, horizonProperty.claimFor(record))
		}
		if hasBalls(record) {
			claims = append(claims, extremesClaim(record))
		}
	}
	return claims
}

func hasBalls(record theory.Record) bool { return certified.CheckSize(record.Example) == nil }

// hasEdgeCost reports whether a kind has a finite end, and the law in balls that gives its cost.
func hasEdgeCost(record theory.Record) bool {
	low, high := definitionOf(record.Example).support()
	return hasBalls(record) && (rounded.Finite(low) || rounded.Finite(high))
}

func (p property) claimFor(record theory.Record) *claim.Claim {
	solvers, arithmetic, fields := p.inEither, "float64 or in balls", append(slices.Clone(p.fields), ballsField)
	switch {
	case p.inBalls == nil:
		solvers, arithmetic, fields = p.inFloat, "float64", p.fields
	case p.inFloat == nil:
		solvers, arithmetic, fields = p.inBalls, "balls", p.fields
	}
	return &claim.Claim{
		ID:         fmt.Sprintf("kind/%s-%s", record.Kind, p.name),
		Citation:   "the definition of " + string(record.Kind),
		Statement:  fmt.Sprintf("the %s of a process of kind %s follows from its definition", p.phrase, record.Kind),
		Domain:     domainOf(record, fields),
		Subject:    claim.Solver(routeOf("the kind's "+p.phrase+", in "+arithmetic, solvers)),
		Reference:  claim.Against(routeOf(definitionOf(record.Example).method(), p.defined)),
		Comparison: claim.Within(tolerance),
		Cost:       cost,
	}
}

func (p property) inEither(ctx context.Context, process *theory.Process, params theory.Params) (float64, error) {
	if isSet(params, ballsField) {
		return p.inBalls(ctx, process, params)
	}
	return p.inFloat(ctx, process, params)
}

func routeOf(name string, ask answer) route.Route {
	return route.Route{Name: name, Float: func(ctx context.Context, params theory.Params) (rounded.Value, error) {
		value, err := ask(ctx, params.Process(processField.Name), params)
		return rounded.Doubtful(value), err
	}}
}

// cgfInFloat takes the value in float64 as it is, unless that has no estimate of its error.
func cgfInFloat(ctx context.Context, process *theory.Process, params theory.Params) (float64, error) {
	theta := params.Number(thetaField.Name)
	value := cumulant.Of(process).Value(theta)
	if math.IsInf(value.Noise, 1) {
		return numeric.CGF(ctx, process, theta)
	}
	return value.X, nil
}

func cgfInBalls(ctx context.Context, process *theory.Process, params theory.Params) (float64, error) {
	b, err := certified.CGF(process, params.Number(thetaField.Name)).Refine(ctx, ball.FloatBits)
	return b.Float64(), err
}

func cgfAsDefined(_ context.Context, process *theory.Process, params theory.Params) (float64, error) {
	return definitionOf(process).cgf(params.Number(thetaField.Name))
}

// slopeInFloat is +Inf outside the cgf's domain, where a law gives no slope.
func slopeInFloat(_ context.Context, process *theory.Process, params theory.Params) (float64, error) {
	point := cumulant.Of(process).At(params.Number(thetaField.Name))
	if math.IsInf(point.Value, 1) {
		return point.Value, nil
	}
	return point.Slope, nil
}

func slopeAsDefined(_ context.Context, process *theory.Process, params theory.Params) (float64, error) {
	return definitionOf(process).slope(params.Number(thetaField.Name))
}

func meanInFloat(_ context.Context, process *theory.Process, _ theory.Params) (float64, error) {
	return process.MeanRate(), nil
}

func meanInBalls(_ context.Context, process *theory.Process, _ theory.Params) (float64, error) {
	// One precision, since none can pin down a mean of 0.
	return certified.Mean(256, process).Float64(), certified.CheckSize(process)
}

func meanAsDefined(_ context.Context, process *theory.Process, _ theory.Params) (float64, error) {
	return definitionOf(process).mean()
}

// sideOf returns the end of a support that a case asks for.
func sideOf(params theory.Params) law.Side {
	if isSet(params, topField) {
		return law.Top
	}
	return law.Bottom
}

func edgeInFloat(_ context.Context, process *theory.Process, params theory.Params) (float64, error) {
	low, high := process.Support()
	if sideOf(params) == law.Top {
		return high, nil
	}
	return low, nil
}

func edgeExactly(_ context.Context, process *theory.Process, params theory.Params) (float64, error) {
	side := sideOf(params)
	nearest := math.Inf(int(side))
	exact := certified.Edge(process, side)
	if exact != nil {
		nearest, _ = exact.Float64()
	}
	return nearest, certified.CheckSize(process)
}

func edgeAsDefined(_ context.Context, process *theory.Process, params theory.Params) (float64, error) {
	return endOn(sideOf(params), definitionOf(process)), nil
}

// costInBalls is +Inf at an end that is infinite, as a rate function is.
func costInBalls(_ context.Context, process *theory.Process, params theory.Params) (float64, error) {
	err := certified.CheckSize(process)
	if err != nil || certified.Edge(process, sideOf(params)) == nil {
		return math.Inf(1), err
	}
	// One precision, since none can pin down a cost of 0.
	return certified.EdgeCost(128, process, sideOf(params)).Float64(), nil
}

func costAsDefined(_ context.Context, process *theory.Process, params theory.Params) (float64, error) {
	definition := definitionOf(process)
	if math.IsInf(endOn(sideOf(params), definition), 0) {
		return math.Inf(1), nil
	}
	return definition.edgeCost(sideOf(params))
}
