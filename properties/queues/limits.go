package queues

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/theory"
)

// settled is the number of relaxation times after which a chain has forgotten its start, to 4e-18.
const settled = 40

// limitClaims ties multiplex.decay to what it becomes for a large buffer, and to what tends to it.
// The papers give the other side of each tie, and do not state the limit itself.
func limitClaims() []*claim.Claim {
	schema := catalog.Must("multiplex.decay").Schema
	// The large buffer and the long time are not parameters, so that no failure is shrunk to a small one.
	withoutBuffer := cases.Schema{Fields: schema.Fields[:2], Model: schema.Model}
	withoutTime := catalog.TransientDomain("b").Schema
	return []*claim.Claim{
		{
			ID:        "queues/multiplex.decay-slope",
			Citation:  "DOW92, Propositions 5 and 7, (29) and (33)",
			Statement: "the slope of multiplex.decay in b tends to the exponent of on-off sources, and of M/M/∞ calls",
			Domain:    domainOf(withoutBuffer, drawPaperSource),
			Subject:   claim.Solver(side(decaySlope).route("the rise of multiplex.decay from a large b to 2·b")),
			Reference: witnessed("DOW92 (29) or (33)", paperExponent),
			Cost:      nearCost,
		},
		{
			ID:        "queues/multiplex.decay-long-run",
			Citation:  "MR02, Theorem 3.6, (22)",
			Statement: "the transient decay rate of on-off sources tends to multiplex.decay, from any start",
			Domain:    domainOf(withoutTime, drawStart),
			Subject:   claim.Solver(side(decay).route("multiplex.decay")),
			Reference: witnessed("MR02 (22), corrected, long after the start", paperTransient),
			Cost:      nearCost,
		},
		{
			ID:        "queues/multiplex.decay-tail",
			Citation:  "MR02, section 1, after Weiss (1986) and Botvich and Duffield (1995)",
			Statement: "-log P(Q > n·b)/n, for n on-off sources at capacity n·c, tends to multiplex.decay",
			Domain:    domainOf(schema, drawManySources),
			Subject:   claim.Solver(side(decay).route("multiplex.decay")),
			Reference: witnessed("the exact tail, extrapolated in n", extrapolatedDecay),
			Comparison: claim.Within(&claim.Tolerance{
				RTol:   1e-5,
				Reason: "the fit leaves out the terms of -log P from n^(-3/2) on, which at n = 128 move it by about 1e-6",
			}),
			Cost: nearCost,
		},
	}
}

func decay(ctx context.Context, params theory.Params) (float64, error) {
	return decayAt(ctx, params, params.Number("b"))
}

func decayAt(ctx context.Context, params theory.Params, b float64) (float64, error) {
	link := theory.Params{"source": params["source"], "capacity": params["capacity"], "b": theory.NumberValue(b)}
	value, err := catalog.Must("multiplex.decay").Truth().Best(ctx, link)
	return value.X, err
}

func drawPaperSource(s *cases.Source) theory.Params {
	source := cases.Choose[drawer](s, onOff, calls)(s)
	source.Copies = s.Int(1, 3)
	params := onLink(s, source, 0)
	delete(params, "b")
	return params
}

// largeBuffer returns a buffer that takes many relaxation times of the twisted source to fill. The decay rate is
// then θ*·b plus a constant, but for a term that falls exponentially in that time.
func largeBuffer(source *theory.Process, capacity float64) float64 {
	_, peak := source.Support()
	// These bound the twisted source: it fills the buffer no faster, and relaxes no slower.
	drift, relaxation := peak-capacity, 2*math.Sqrt(source.Lambda*source.Mu)
	if source.Kind == theory.MMInf {
		load := source.MeanRate() / capacity
		drift, relaxation = capacity/load-capacity, source.Mu*load
	}
	return settled * drift / relaxation
}

func decaySlope(ctx context.Context, params theory.Params) (float64, error) {
	b := largeBuffer(params.Process("source"), params.Number("capacity"))
	low, err := decayAt(ctx, params, b)
	if err != nil {
		return 0, err
	}
	high, err := decayAt(ctx, params, 2*b)
	return (high - low) / b, err
}

// paperExponent evaluates DOW92's formula. Copies of M/M/∞ calls are calls that come so many times as often.
func paperExponent(ctx context.Context, params theory.Params) (float64, error) {
	source := params.Process("source")
	copies := float64(source.Count())
	numbers := map[string]float64{"lambda": source.Lambda, "mu": source.Mu, "capacity": params.Number("capacity")}
	switch source.Kind {
	case theory.OnOff:
		numbers["sources"], numbers["peak"], numbers["base"] = copies, source.Peak, source.Base
	case theory.MMInf:
		numbers["lambda"], numbers["alpha"] = copies*source.Lambda, source.Alpha
	default:
		return 0, fmt.Errorf("%w: DOW92 has no formula for %s", theory.ErrUnsupported, source.Kind)
	}
	inputs := theory.Params{}
	for name, x := range numbers {
		inputs[name] = theory.NumberValue(x)
	}
	value, err := catalog.Must(string(source.Kind)+".exponent").Closed().Best(ctx, inputs)
	return value.X, err
}

func drawStart(s *cases.Source) theory.Params {
	params := onLink(s, onOff(s), s.Scale(0.05, 2))
	return with(with(params, "b0", params.Number("b")*halves(s, 0, 3)), "f0", shares(s, 2)[0])
}

// paperTransient evaluates (22) at a time by which the buffer can drain, the sources relax, and the buffer fill again.
// A path on which the buffer never empties costs more with each unit of time, and is by then far dearer.
func paperTransient(ctx context.Context, params theory.Params) (float64, error) {
	const fillings = 20
	source, capacity := params.Process("source"), params.Number("capacity")
	slowestDrift := min(capacity-source.MeanRate(), source.Peak-capacity)
	if source.Kind != theory.OnOff || slowestDrift <= 0 {
		return 0, fmt.Errorf("%w: the witness needs an on-off source that can overflow, but rarely", theory.ErrUnsupported)
	}
	t := settled/math.Sqrt(source.Lambda*source.Mu) + fillings*(params.Number("b0")+params.Number("b"))/slowestDrift
	value, err := catalog.Must("transient.decay").Closed().Float(ctx, with(params.Clone(), "t", t))
	return value.X, err
}

// drawManySources draws a capacity in eighths of the peak. At each n of the fit it is then a whole number of peaks,
// so the prefactor of the tail does not wobble with n.
func drawManySources(s *cases.Source) theory.Params {
	share := float64(s.Int(3, 6)) / 8
	on := share * s.Uniform(0.3, 0.6)
	mu := pace(s)
	source := &theory.Process{Kind: theory.OnOff, Lambda: cases.Round(mu*on/(1-on), 3), Mu: mu, Peak: halves(s, 2, 8)}
	capacity := source.Peak * share
	b := cases.Round(s.Scale(0.1, 1)*(source.Peak-capacity)/mu, 3)
	return with(with(theory.Params{"source": theory.ProcessValue(source)}, "capacity", capacity), "b", b)
}

// extrapolatedDecay fits -log P(Q > n·b) = I·n + (log n)/2 + c0 + c1/√n + c2/n through four n, and returns I.
// The logarithm is that of Bahadur and Rao.
func extrapolatedDecay(ctx context.Context, params theory.Params) (float64, error) {
	counts := []float64{128, 256, 512, 1024}
	terms, costs := mat.NewDense(len(counts), len(counts), nil), mat.NewVecDense(len(counts), nil)
	for row, n := range counts {
		sources := params.Process("source").Clone()
		sources.Copies = sources.Count() * int(n)
		service := theory.ConstantRate(n * params.Number("capacity"))
		logTail, err := numeric.LogTail(ctx, sources, service, n*params.Number("b"))
		if err != nil {
			return 0, err
		}
		terms.SetRow(row, []float64{n, 1, 1 / math.Sqrt(n), 1 / n})
		costs.SetVec(row, -logTail-math.Log(n)/2)
	}
	var fit mat.VecDense
	if err := fit.SolveVec(terms, costs); err != nil {
		return 0, err
	}
	return fit.AtVec(0), nil
}
