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
	input, err := continuousInputOf(partsOf(arrivals, service))
	if err != nil {
		return nil, err
	}
	if input.isOnLattice() {
		return latticeWorkload(ctx, input.latticeParts(), theta)
	}
	if len(input.jobs) == 0 && input.variance == 0 {
		closed, err := closedFormOf(ctx, input.flows)
		if closed != nil || err != nil {
			return closed, err
		}
	}
	net, err := input.netChain(theta)
	if err != nil {
		return nil, err
	}
	if input.variance > 0 && len(net.Law) == 1 && len(net.Streams) == 0 {
		return brownianWorkload{theta}, nil
	}
	fluid, err := asFluid(net, input.variance)
	if err != nil {
		return nil, err
	}
	return tunedLadderLaw(ctx, fluid, theta)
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

// brownianWorkload is the exponential law of a reflected Brownian motion, whose rate is θ*.
type brownianWorkload struct{ theta float64 }

func (w brownianWorkload) Above(_ context.Context, level float64) (Chance, error) {
	if level == 0 {
		return chanceOf(1), nil // also where θ* has overflowed
	}
	return chanceFromLog(-w.theta * level), nil
}

func (w brownianWorkload) Mean(context.Context) (float64, error) { return 1 / w.theta, nil }

func (brownianWorkload) Prefactor(context.Context) (float64, error) { return 1, nil }
