package tail

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/internal/joint"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// continuousInput is the net input of a queue in continuous time, sorted by what its parts are.
// Streams that bring no work are left out.
type continuousInput struct {
	// flows are the constants and the fluids, with the drifts of the Brownian parts.
	flows []part
	jobs  []jobPart
	// variance is that of all the Brownian parts, in one unit of time.
	variance float64
}

// jobPart is a stream of jobs, as a Markovian arrival process.
type jobPart struct {
	part
	theory.ByMarkedMoves
}

// phaseTypeLaws completes a refusal by saying what would be taken.
var phaseTypeLaws = fmt.Sprintf("of phase type: exponential, gamma of whole shape, phasetype, or a sum of those, "+
	"with at most %d phases", law.MostPhases)

// continuousInputOf reads each part in continuous time. An error names a part that has no such reading.
func continuousInputOf(parts []part) (*continuousInput, error) {
	input := &continuousInput{}
	for _, p := range parts {
		err := input.add(p)
		if err != nil {
			return nil, err
		}
	}
	if math.IsInf(input.variance, 1) {
		return nil, fmt.Errorf("%w: the variance of the input is beyond the range of float64", theory.ErrUnsupported)
	}
	return input, nil
}

func (in *continuousInput) add(p part) error {
	if p.Kind.Timing() == theory.Steady || p.Kind.IsFluid() {
		in.flows = append(in.flows, p)
		return nil
	}
	low, high := p.Support()
	if p.Kind.Timing() == theory.Jobs && low == 0 && high == 0 {
		return nil
	}
	switch d := p.Definition().(type) {
	case theory.ByMarkedMoves:
		in.jobs = append(in.jobs, jobPart{p, d})
		return nil
	case theory.ByPeriod:
		return fmt.Errorf("%w: the exact workload of %s is not solved, since a fixed period is not of phase type; "+
			"see queue.exponent and multiplex.decay", theory.ErrUnsupported, p.name())
	case theory.ByGaps:
		gap, isPhased := law.PhasesOf(d.Gap)
		if !isPhased {
			return fmt.Errorf("%w: the gap of %s must be %s", theory.ErrUnsupported, p.name(), phaseTypeLaws)
		}
		in.jobs = append(in.jobs, jobPart{p, renewalMoves(gap, d.Size)})
		return nil
	}
	switch l := law.Of(p.Process).(type) {
	case law.PoissonSum:
		if low != 0 || high != 0 {
			rate, size := l.Jumps()
			moves := theory.ByMarkedMoves{Silent: [][]float64{{0}}, Marked: [][]float64{{rate}}, Size: size}
			in.jobs = append(in.jobs, jobPart{p, moves})
		}
		return nil
	case law.Brownian:
		drift, variance := l.Motion()
		in.flows = append(in.flows, part{theory.ConstantRate(drift), p.copies, p.sign})
		in.variance += p.copies * variance
		return nil
	}
	return fmt.Errorf("%w: %s comes in slots, and every part of a workload must be in continuous time; "+
		"see queue.tail for a queue in slots", theory.ErrUnsupported, p.name())
}

// renewalMoves follows the phases of a gap, whose end brings a job and starts the next gap.
func renewalMoves(gap law.Phases, size *theory.Process) theory.ByMarkedMoves {
	marked := make([][]float64, len(gap.Exits))
	for i, exit := range gap.Exits {
		marked[i] = floats.ScaleTo(make([]float64, len(gap.Start)), exit, gap.Start)
	}
	return theory.ByMarkedMoves{Silent: gap.Moves, Marked: marked, Size: size}
}

// isOnLattice reports whether the input is Poisson jobs with sizes on a lattice, and constants.
func (in *continuousInput) isOnLattice() bool {
	isRandom := func(p part) bool { return p.Kind.IsFluid() }
	isOffLattice := func(j jobPart) bool { return len(j.Marked) > 1 || !onLattice(j.Size) }
	return len(in.jobs) > 0 && in.variance == 0 &&
		!slices.ContainsFunc(in.flows, isRandom) && !slices.ContainsFunc(in.jobs, isOffLattice)
}

// latticeParts writes an input that isOnLattice as constants and compound Poisson streams.
func (in *continuousInput) latticeParts() []part {
	parts := slices.Clone(in.flows)
	for _, j := range in.jobs {
		stream := &theory.Process{Kind: theory.Compound, Rate: j.Marked[0][0], Jump: j.Size}
		parts = append(parts, part{stream, j.copies, j.sign})
	}
	return parts
}

// netChain returns the reversed chain of the flows and the jobs. A job's size is the same either way in time.
func (in *continuousInput) netChain(theta float64) (*joint.Chain, error) {
	net, err := netFluid(in.flows, theta)
	if err != nil {
		return nil, err
	}
	for _, j := range in.jobs {
		all, err := j.reversedCopies()
		if err != nil {
			return nil, err
		}
		net, err = net.Plus(all)
		if err != nil {
			return nil, err
		}
	}
	return net, nil
}

func (j jobPart) reversedCopies() (*joint.Chain, error) {
	size, isPhased := law.PhasesOf(j.Size)
	if !isPhased {
		return nil, fmt.Errorf("%w: the size of the jobs of %s must be %s; sizes on a lattice are taken "+
			"where the queue has only Poisson streams of them and constants", theory.ErrUnsupported, j.name(), phaseTypeLaws)
	}
	single, err := joint.OfJobs(j.Silent, j.Marked, &joint.Size{Phases: size, Sign: j.sign})
	if err != nil {
		return nil, err
	}
	return single.Reversed().Times(j.copies)
}
