package estimate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ldverify/ldverify/properties/report"
)

// Figure plots the tail against the buffer. The trace's series must still be readable.
func (r *Report) Figure(ctx context.Context) (*report.Figure, error) {
	f := &report.Figure{
		Title:  "The chance of overflow, without the prefactor",
		XLabel: "buffer",
		YLabel: "log10 of the chance",
		Top:    math.Inf(1),
		Curves: []report.Curve{{Name: "P^I"}, {Name: "P^II"}, {Name: fmt.Sprintf("P^IV(%g)", r.M)}, {Name: "observed"}},
	}
	drawn := Report{Counts: r.Counts, Rates: r.Rates, Service: r.Service, Buffer: r.Buffer}
	if r.Buffer < r.Mean/farthest {
		drawn.Buffer = slices.Max(r.Rates) // next to no buffer would give the axis no length
	}
	if math.IsInf(float64(r.Theta), 1) {
		service := r.serviceWithTail()
		drawn.Service = scaled(r.Service, service)
		f.Title += fmt.Sprintf(", at a service of %.6g (at %.6g the fit has no tail)", service, r.Service.MeanRate())
	}
	if err := r.trace.feed(ctx, r.seed, &drawn); err != nil {
		return nil, err
	}
	for level, observed := range drawn.Observed.tail {
		buffer := drawn.Buffer * float64(level) / levelsPerBuffer
		e, err := Of(ctx, drawn.fitted(), buffer)
		if err != nil {
			return nil, err
		}
		f.X = append(f.X, buffer)
		logs := []float64{math.Log10(e.First), math.Log10(e.Second), math.Log10(e.Fourth(r.M)), math.Log10(observed)}
		if e.First == 0 {
			logs[0] = -e.Theta * buffer / math.Ln10 // the chance underflows, but its logarithm does not
		}
		for i, y := range logs {
			f.Curves[i].Y = append(f.Curves[i].Y, y)
		}
	}
	return f, nil
}

// serviceWithTail returns a mean service at which the fitted chain can fill any buffer. It lies
// halfway from the mean to the highest rate that the chain can keep up, by staying in one state.
func (r *Report) serviceWithTail() float64 {
	lasting := r.fitted().Arrivals().MeanRate()
	mean := lasting
	for state, rate := range r.Rates {
		if r.Counts[state][state] > 0 {
			lasting = max(lasting, rate)
		}
	}
	if lasting == mean {
		return mean * (1 - 1e-3) // no state lasts, so only an overload is sure to fill the buffer
	}
	return (mean + lasting) / 2
}
