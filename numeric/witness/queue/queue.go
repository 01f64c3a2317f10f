// Package queue holds the witnesses of the exact measures of a queue. Each solves the equations of the queue
// forwards in time, from the definitions of its processes, and uses no law, exponent or solver of package numeric.
// The witnesses of the moments over a finite horizon, and of the decay rate for many sources, read them likewise.
//
// Every process must be valid. A queue past a witness's cap, or one on which it cannot vouch for ten digits,
// is an ErrUnsupported. It is not a stable interface.
package queue

import (
	"fmt"
	"math"

	"github.com/ldverify/ldverify/theory"
)

const (
	// agreement is how near two estimates of one number must be for a witness to vouch for it.
	agreement = 2e-11
	// leastChance is the least positive chance that a witness gives, well clear of the masses that it drops.
	leastChance = 1e-180
)

var (
	errTooRare    = declined("is capped at a chance of %g", leastChance)
	errOverloaded = declined("needs a load below 1")
)

func declined(format string, args ...any) error {
	return fmt.Errorf("%w: the witness %s", theory.ErrUnsupported, fmt.Sprintf(format, args...))
}

// vouched returns an estimate if a second one bears it out.
func vouched(estimate, second float64) (float64, error) {
	if !(math.Abs(estimate-second) <= agreement*math.Abs(estimate)) {
		return 0, declined("finds both %g and %g", estimate, second)
	}
	return estimate, nil
}

// Law is the stationary law of the work in a queue.
type Law interface {
	// Above returns the chance of more work than level.
	Above(level float64) (float64, error)
	Mean() (float64, error)
}

// Backlog is the law of the queue Q, in slots or as a fluid.
type Backlog interface {
	Law
	// Tail returns P(Q >= level) in slots, and P(Q > level) for a fluid.
	Tail(level float64) (float64, error)
	// Quantile returns the least b with P(Q > b) <= epsilon.
	Quantile(epsilon float64) (float64, error)
	// Delay returns P(Q > B(0, d]).
	Delay(d float64) (float64, error)
}

// Workload is the law of the work V in a queue in continuous time.
type Workload interface {
	Law
	// Prefactor returns the limit of exp(θ*·b)·P(V > b).
	Prefactor() (float64, error)
}

// BacklogOf returns the law of a queue in slots or as a fluid.
func BacklogOf(arrivals, service *theory.Process) (Backlog, error) {
	switch {
	case arrivals.MeanRate() >= service.MeanRate():
		return nil, errOverloaded
	case every(isFluid, arrivals, service):
		return crossingsOf(arrivals, service)
	}
	return lindleyOf(arrivals, service)
}

// WorkloadOf returns the law of a queue in continuous time.
func WorkloadOf(arrivals, service *theory.Process) (Workload, error) {
	switch {
	case arrivals.MeanRate() >= service.MeanRate():
		return nil, errOverloaded
	case every(isBrownian, arrivals, service):
		return diffusionOf(arrivals, service), nil
	case every(isLatticeStream, arrivals, service):
		return jumpChainOf(arrivals, service)
	case every(isLatticeStream, arrivals) && every(isConstant, service):
		return volterraOf(arrivals, service.MeanRate())
	}
	return crossingsOf(arrivals, service)
}

// Loss returns the share of the input that is lost at a finite buffer, in slots or as a fluid.
func Loss(arrivals, service *theory.Process, buffer float64) (float64, error) {
	switch {
	case every(isFluid, arrivals, service):
		return fluidLoss(arrivals, service, buffer)
	case fastestPhase(arrivals) > 0:
		return damLoss(arrivals, service, buffer)
	}
	return latticeLoss(arrivals, service, buffer)
}

// inverse returns the least level at which a continuous, falling tail is at most epsilon.
func inverse(above func(level float64) float64, epsilon float64) float64 {
	if above(0) <= epsilon {
		return 0
	}
	low, high := 0.0, 1.0
	for above(high) > epsilon {
		low, high = high, 2*high
	}
	for middle := (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2 {
		if above(middle) > epsilon {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// every reports whether all the parts of some processes pass a test.
func every(test func(*theory.Process) bool, processes ...*theory.Process) bool {
	passes := true
	for _, p := range processes {
		p.Leaves(func(leaf *theory.Process, _ float64) { passes = passes && test(leaf) })
	}
	return passes
}

func isConstant(p *theory.Process) bool { return p.Kind == theory.Constant }
func isFluid(p *theory.Process) bool    { return isConstant(p) || p.Kind.IsFluid() }
func isBrownian(p *theory.Process) bool {
	return isConstant(p) || p.Kind == theory.Gaussian || isBrownianFBM(p)
}

func isBrownianFBM(p *theory.Process) bool { return p.Kind == theory.FBM && p.Hurst == 0.5 }

func isLatticeStream(p *theory.Process) bool {
	count, isStream := p.Definition().(theory.ByCount)
	return isStream && fastestPhase(count.Size) == 0
}
