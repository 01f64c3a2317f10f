package tail

import (
	"context"

	"github.com/ldverify/ldverify/theory"
)

// Workload is the stationary law of the work in a stable queue in continuous time, seen at a random time.
type Workload interface {
	// Above returns P(V > level), for a level of 0 or more.
	Above(ctx context.Context, level float64) (Chance, error)
	// Mean returns E[V].
	Mean(ctx context.Context) (float64, error)
	// Prefactor returns the limit of exp(θ*·b)·P(V > b), or an ErrUnsupported that says why there is none.
	Prefactor(ctx context.Context) (float64, error)
}

// WorkloadOf returns the law of a stable queue in continuous time, whose exponent is theta.
func WorkloadOf(ctx context.Context, arrivals, service *theory.Process, theta float64) (Workload, error) {
	return latticeWorkload(ctx, partsOf(arrivals, service), theta)
}

// WorkloadTail returns P(V > buffer).
func WorkloadTail(ctx context.Context, arrivals, service *theory.Process, buffer, theta float64) (Chance, error) {
	workload, err := WorkloadOf(ctx, arrivals, service, theta)
	if err != nil {
		return Chance{}, err
	}
	chance, err := workload.Above(ctx, buffer)
	return checked(chance, err, theta)
}
