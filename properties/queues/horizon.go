package queues

import (
	"context"
	"fmt"
	"math"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/witness/queue"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/conformance"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// leastCGF is the least size at which the witness's cgf, whose error is absolute, has ten digits.
const leastCGF = 1e-4

// bandwidthClaim holds the effective bandwidth over a finite horizon to the definitions of the processes.
func bandwidthClaim() *claim.Claim {
	bandwidth := catalog.Must("process.bandwidth_at")
	return &claim.Claim{
		ID:        "queues/process.bandwidth_at",
		Citation:  "the definition of process.bandwidth_at",
		Statement: "process.bandwidth_at follows from the definition of each kind",
		Domain:    domainOf(bandwidth.Schema, drawHorizon),
		Subject:   claim.Solver(bandwidth.Truth()),
		Reference: witnessed("sums over paths, or the backward equation", definedBandwidth),
	}
}

// side is one side of a claim, which does not know its own rounding error.
type side func(context.Context, theory.Params) (float64, error)

func (s side) route(name string) route.Route {
	return route.Route{Name: name, Float: func(ctx context.Context, params theory.Params) (rounded.Value, error) {
		value, err := s(ctx, params)
		return rounded.Doubtful(value), err
	}}
}

func witnessed(method string, witness side) claim.Reference {
	return claim.Reference{Witness: witness.route(method)}
}

func definedBandwidth(_ context.Context, params theory.Params) (float64, error) {
	horizon, err := queue.HorizonOf(params.Process("process"), conformance.DefinedCGF)
	if err != nil {
		return 0, err
	}
	theta, t := params.Number("theta"), params.Number("t")
	cgf, err := horizon(theta, t)
	if err == nil && math.Abs(cgf) < leastCGF {
		return 0, fmt.Errorf("%w: the witness needs a cgf of size %g or more", theory.ErrUnsupported, leastCGF)
	}
	return cgf / (theta * t), err
}

// calls draws M/M/∞ calls, of which few are under way at once.
func calls(s *cases.Source) *theory.Process {
	return &theory.Process{Kind: theory.MMInf, Lambda: s.Scale(0.2, 2), Mu: s.Scale(1, 3), Alpha: s.Scale(0.3, 1.5)}
}

// boundedSize draws the size of a job, whose moments are finite at every θ.
func boundedSize(s *cases.Source) *theory.Process {
	return cases.Choose(s, theory.ConstantRate(halves(s, 1, 4)), finite(s))
}

func boundedJobs(s *cases.Source) *theory.Process {
	p := jobs(s)
	for p.Kind == theory.Compound { // which is in slots here
		p = jobs(s)
	}
	p.Jump = boundedSize(s)
	return p
}

func periodic(s *cases.Source) *theory.Process {
	return &theory.Process{Kind: theory.Periodic, Jump: boundedSize(s), Period: s.Scale(0.5, 3)}
}

func fractional(s *cases.Source) *theory.Process {
	return &theory.Process{Kind: theory.FBM, Mean: pace(s), Variance: pace(s), Hurst: float64(s.Int(3, 9)) / 10}
}

func modulatedPhases(s *cases.Source) *theory.Process { return modulated(s, phased, brownian) }

// drawHorizon draws every kind. θ·t keeps clear of 0, where the witness has only its absolute accuracy.
func drawHorizon(s *cases.Source) theory.Params {
	kind := cases.Choose[drawer](s,
		onOff, fluid, calls, jobs, boundedJobs, periodic, fractional,
		onLattice, markov, modulatedPhases, autoregressive, phased, brownian, latticeJobs)
	process := combined(s, kind, onOff)
	theta, t := s.Scale(0.03, 1), s.Scale(0.1, 30)
	if s.Chance(0.25) {
		theta = -theta
	}
	process.Leaves(func(leaf *theory.Process, _ float64) {
		switch {
		case leaf.Kind.Timing() == theory.Slotted:
			t = math.Ceil(t)
		case leaf.Kind == theory.MMInf: // past the edge of the limiting cgf too, for as long as the chain can be cut
			theta, t = 2*theta, min(t, s.Scale(1, 3)/leaf.Mu)
		case leaf.Jump != nil: // the number of jobs grows as the moment of one
			theta /= 2
		}
	})
	return with(with(theory.Params{"process": theory.ProcessValue(process)}, "theta", theta), "t", t)
}
