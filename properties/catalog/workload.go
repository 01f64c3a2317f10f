package catalog

import (
	"github.com/ldverify/ldverify/numeric/answer"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
)

// workloads lists what can be asked of a queue in continuous time.
func workloads() []*Quantity {
	domain := func(draw func(*cases.Source) theory.Params, more ...theory.Field) *cases.Domain {
		d := queueDomain(draw, more...)
		d.MayChoose = isSmallWorkload
		return d
	}
	drawTail := func(s *cases.Source) theory.Params { return withBuffer(s, drawWorkload(s)) }
	passage := chanceMethod("first passage, with each job as a stretch of fluid", answer.WorkloadTail, "buffer")
	tail := Graded(Quantity{
		Name:    "workload.tail",
		Meaning: "the exact stationary P(V > buffer) of the work in a queue in continuous time",
		Aliases: []Alias{
			{"ruin probability", "ruin theory"},
			{"virtual waiting time", "queueing theory, at a service of 1"},
		},
		Domain:     domain(drawTail, bufferField),
		IsChance:   true,
		Methods:    withClosedForm(passage),
		Solved:     inContinuousTime("P(V > buffer)"),
		Neighbours: []string{"queue.tail_above", "queue.tail"},
		Variants:   []Variant{workloadAtLeast()},
	})
	mean := Graded(Quantity{
		Name:       "workload.mean",
		Meaning:    "the exact stationary E[V] of the work in a queue in continuous time",
		Aliases:    []Alias{{"Pollaczek-Khinchine mean", "queueing theory"}},
		Domain:     domain(drawWorkload),
		Methods:    withClosedForm(measureMethod("the mean of the ladder heights in continuous time", answer.WorkloadMean)),
		Solved:     inContinuousTime("E[V]"),
		Neighbours: []string{"queue.mean"},
	})
	prefactor := Graded(Quantity{
		Name:    "workload.prefactor",
		Meaning: "the limit of exp(θ*·b)·P(V > b) for a queue in continuous time",
		Aliases: []Alias{{"Cramér-Lundberg constant", "ruin theory"}, {"asymptotic constant", "teletraffic"}},
		Domain:  domain(drawWorkload),
		Methods: withClosedForm(measureMethod("the slowest mode of the ladder heights", answer.WorkloadPrefactor)),
		Solved:  inContinuousTime("the limit of exp(θ*·b)·P(V > b)"),
	})
	return []*Quantity{tail, mean, prefactor}
}

func inContinuousTime(measure string) func(theory.Params) string {
	return func(theory.Params) string { return "in continuous time, " + measure + " at a random time" }
}

var workloadKinds = []theory.Kind{
	theory.Compound, theory.Compound, theory.Poisson, theory.MMPP, theory.MAP, theory.Renewal,
	theory.Gaussian, theory.OnOff, theory.Fluid,
}

// mostCopies bounds the copies of a small chain in a queue that is drawn.
const mostCopies = 12

// drawWorkload draws small queues whose jobs are of phase type, or come as a Poisson stream on a lattice.
func drawWorkload(s *cases.Source) theory.Params {
	kinds := workloadKinds
	if !s.Narrows("arrivals") {
		kinds = s.WithAsked(kinds, theory.FBM)
	}
	arrivals := s.Process("arrivals", kinds...)
	if s.Free("arrivals") {
		capCopies(s, arrivals)
		if !isSmallInput(arrivals) && !isTwoStateFluid(arrivals) {
			arrivals.Copies = 0
		}
	}
	arrivals.Leaves(func(leaf *theory.Process, _ float64) {
		leaf.Jump = ofPhaseType(s, "arrivals.size", leaf.Jump)
		leaf.Gap = ofPhaseType(s, "arrivals.gap", leaf.Gap)
	})
	service := s.Serving(arrivals, []theory.Kind{theory.Constant})
	return theory.Params{"arrivals": theory.ProcessValue(arrivals), "service": theory.ProcessValue(service)}
}

// ofPhaseType redraws the law of a size or a gap, which may be nil, unless a condition names its kind.
func ofPhaseType(s *cases.Source, path string, p *theory.Process) *theory.Process {
	if p == nil {
		return nil
	}
	if !hasDensity(p) && !s.Narrows(path) {
		p = s.OfKind(cases.Choose(s, theory.Exponential, theory.Gamma, theory.PhaseType))
	}
	withWholeShape(s, path, p)
	return p
}

// isSmallInput reports whether the copies of a process make a chain of few states.
func isSmallInput(p *theory.Process) bool {
	return p.Count() == 1 || p.Count() <= mostCopies && p.States() <= 2 && p.Kind != theory.Renewal
}

func isSmallWorkload(params theory.Params) bool { return isSmallInput(params.Process("arrivals")) }
