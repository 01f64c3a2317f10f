package catalog

import (
	"context"
	"fmt"
	"math"

	"github.com/ldverify/ldverify/numeric/answer"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// Variant is a model for which a quantity is easily taken, and which has no quantity of its own.
// It serves only to explain a failure, and decides no verdict.
type Variant struct {
	// Model says what it is, and Remedy how to check a subject that is meant for it.
	Model, Remedy string
	// Method computes it from the quantity's parameters.
	Method Method
}

// workloadAtLeast is P(V >= buffer), the form in which textbooks give the length of the M/M/1 queue.
func workloadAtLeast() Variant {
	solve := func(ctx context.Context, arrivals, service *theory.Process, buffer float64) (answer.Chance, error) {
		chance, err := answer.WorkloadTail(ctx, arrivals, service, math.Nextafter(buffer, 0))
		if err == nil && buffer == 0 {
			return answer.Chance{Value: 1}, nil
		}
		return chance, err
	}
	return Variant{
		Model:  "P(V >= buffer) in continuous time",
		Remedy: "give P(V > buffer), and check it as workload.tail",
		Method: chanceMethod("the limit of the tail from the left", solve, "buffer"),
	}
}

// blocking is the share of jobs that find the M/M/1/K queue full, where K is the buffer.
func blocking() Variant {
	float := func(_ context.Context, params theory.Params) (rounded.Value, error) {
		arrivals, service := queueModel(params)
		if arrivals.Kind != theory.Poisson || service.Kind != theory.Poisson {
			return rounded.Value{}, fmt.Errorf("%w: the queue is not M/M/1/K", theory.ErrUnsupported)
		}
		states := math.Floor(params.Number("buffer")) + 1
		// The share is 1/(1 + 1/ρ + ... + 1/ρ^K).
		share := 1 / states
		decay := math.Log(service.MeanRate() / arrivals.MeanRate())
		if decay != 0 {
			share = math.Expm1(decay) / math.Expm1(states*decay)
		}
		return rounded.Value{X: share, Noise: states * (4 + min(math.Abs(decay), 1e3)) * rounded.Eps * share}, nil
	}
	return Variant{
		Model:  "the M/M/1/K queue in continuous time",
		Remedy: "no quantity has that model, so declare your own with --param and --reference",
		Method: Solver(route.Route{Name: "the truncated geometric law", Float: float}),
	}
}
