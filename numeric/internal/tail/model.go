package tail

import (
	"fmt"
	"math"

	"github.com/ldverify/ldverify/theory"
)

// Model says how the queue of queue.tail is read.
type Model int

// The models.
const (
	// Fluid flows in continuous time. A queue whose parts are all constant is one.
	Fluid Model = iota
	// Lattice is Q' = max(Q + A - B, 0), with amounts that are multiples of one step.
	Lattice
	// PhaseAmounts is the same recursion, where some amounts have a density.
	PhaseAmounts
)

// ModelOf tells the model from the kinds of a valid queue. An error names the part that does not fit.
func ModelOf(arrivals, service *theory.Process) (Model, error) {
	var fluid, slotted, jobs string
	hasDensity := false
	for _, p := range partsOf(arrivals, service) {
		switch p.Kind.Timing() {
		case theory.Steady:
		case theory.Continuous:
			fluid = p.name()
		case theory.Motion:
			return 0, fmt.Errorf("%w: %s is Brownian motion in continuous time, and this queue is slotted or a fluid; "+
				"see workload.tail", theory.ErrUnsupported, p.name())
		case theory.Jobs:
			jobs = p.name()
		default:
			slotted = p.name()
			hasDensity = hasDensity || !onLattice(p.Process)
		}
	}
	switch {
	case jobs != "":
		return 0, fmt.Errorf("%w: %s brings jobs in continuous time, and this queue is slotted or a fluid; "+
			"see workload.tail", theory.ErrUnsupported, jobs)
	case fluid != "" && slotted != "":
		return 0, fmt.Errorf("%w: the exact tail needs all slotted or all fluid processes, not a mix: "+
			"%s is slotted, and %s is a fluid; workload.tail reads Poisson jobs in continuous time",
			theory.ErrUnsupported, slotted, fluid)
	case hasDensity:
		return PhaseAmounts, nil
	case slotted != "":
		return Lattice, nil
	}
	return Fluid, nil
}

// name says which field holds the part.
func (p part) name() string {
	if p.sign < 0 {
		return fmt.Sprintf("service (%s)", p.Kind)
	}
	return fmt.Sprintf("arrivals (%s)", p.Kind)
}

// onLattice reports whether a slotted process is made of finite lists of amounts alone.
func onLattice(p *theory.Process) bool {
	if p.Amounts() != nil {
		return true
	}
	var inner []*theory.Process
	switch d := p.Definition().(type) {
	case theory.ByParts:
		inner = d.Of
	case theory.ByModulation:
		inner = d.Of
	case theory.ByCount:
		inner = []*theory.Process{d.Size}
	default:
		return false
	}
	for _, each := range inner {
		if !onLattice(each) {
			return false
		}
	}
	return true
}

// CheckTime returns an ErrInvalid for a delay d that is not a whole number of slots.
func (m Model) CheckTime(d float64) error {
	if m != Fluid && d != math.Trunc(d) {
		return fmt.Errorf("%w: d is %g, and must be a whole number of slots", theory.ErrInvalid, d)
	}
	return nil
}

// checkDelay holds a delay to the hypotheses under which the backlog and the service to come are independent.
func (m Model) checkDelay(service *theory.Process, d float64) error {
	switch {
	case m != Fluid && !service.IsIID():
		return fmt.Errorf("%w: the delay of a slotted queue needs an i.i.d. service", theory.ErrUnsupported)
	case m == Fluid && !service.IsIID():
		return fmt.Errorf("%w: the delay of a fluid needs a service that is constant", theory.ErrUnsupported)
	}
	return m.CheckTime(d)
}
