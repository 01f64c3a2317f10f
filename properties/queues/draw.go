package queues

import (
	"math"

	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
)

// depth is a range of θ*·buffer, which is about minus the log of a chance, and the greatest load that goes with it.
// The chain of a slotted witness grows with both.
type depth struct{ low, high, mostLoad float64 }

var (
	near = depth{0.1, 30, 0.9}
	far  = depth{240, 300, 0.6}
)

// family is a class of queues that one solver takes.
type family struct {
	arrivals drawer
	// servers begins with a constant one, where the family has that.
	servers []server
	// takesHeavyLoad says that the witness's work does not grow as the load nears 1.
	takesHeavyLoad bool
}

func sums(first, second drawer) drawer {
	return func(s *cases.Source) *theory.Process { return combined(s, first, second) }
}

var (
	fluids        = family{sums(fluid, onOff), []server{steady, fluidServer}, true}
	lattices      = family{sums(onLattice, finite), []server{steadyOnLattice, randomServer, markovServer}, false}
	phaseAmounts  = family{sums(phased, exponential), []server{steady, randomServer}, false}
	phaseJobs     = family{sums(jobs, onOff), []server{steady, fluidServer}, true}
	latticeStream = family{sums(latticeJobs, latticeJobs), []server{steady}, false}
	twoStreams    = family{sums(latticeJobs, poisson), []server{poissonServer}, false}
	diffusions    = family{sums(brownian, brownian), []server{steady}, true}
)

// withServers returns the family with only its first few servers.
func (f family) withServers(count int) family {
	f.servers = f.servers[:count]
	return f
}

// at draws a queue whose load is at most the given one, and near it.
func (f family) at(s *cases.Source, load float64) theory.Params {
	arrivals := f.arrivals(s)
	service := cases.Choose(s, f.servers...)(s, arrivals.MeanRate()/load)
	return theory.Params{"arrivals": theory.ProcessValue(arrivals), "service": theory.ProcessValue(service)}
}

// drawQueue draws a stable queue of one of the families, which is not always empty, and returns its exponent too.
func drawQueue(s *cases.Source, reach depth, families ...family) (theory.Params, float64) {
	const mostTries = 100 // so that a fault in the exponent cannot hang a run
	f := cases.Choose(s, families...)
	for try := 1; ; try++ {
		params := f.at(s, s.Uniform(0.3, reach.mostLoad))
		if f.takesHeavyLoad && reach == near && s.Chance(0.2) {
			params = family{arrivals: f.arrivals, servers: []server{tight}}.at(s, 1-s.Scale(0.001, 0.1))
		}
		theta, err := cumulant.Exponent(params.Process("arrivals"), params.Process("service"))
		if err == nil && rounded.Finite(theta.X) || try == mostTries {
			return params, theta.X
		}
	}
}

// drawLevel draws a level, which is at times 0 and often a point of a lattice.
func drawLevel(s *cases.Source, reach depth, theta float64) float64 {
	level := cases.Round(s.Scale(reach.low, reach.high)/theta, 3)
	switch {
	case reach == near && s.Chance(0.1):
		return 0
	case s.Chance(0.5):
		return math.Ceil(level)
	}
	return level
}

func with(params theory.Params, name string, x float64) theory.Params {
	params[name] = theory.NumberValue(x)
	return params
}

func drawBacklog(s *cases.Source, reach depth) (theory.Params, float64) {
	return drawQueue(s, reach, fluids, lattices, phaseAmounts)
}

func drawTail(s *cases.Source, reach depth) theory.Params {
	params, theta := drawBacklog(s, reach)
	return with(params, "buffer", drawLevel(s, reach, theta))
}

func drawMean(s *cases.Source, reach depth) theory.Params {
	params, _ := drawBacklog(s, reach)
	return params
}

func drawQuantile(s *cases.Source, reach depth) theory.Params {
	return with(drawMean(s, reach), "epsilon", s.Scale(1e-12, 0.5))
}

// drawLoss draws overloaded queues too. A slotted buffer shares a coarse lattice with the service.
func drawLoss(s *cases.Source, reach depth) theory.Params {
	if reach == near && s.Chance(0.3) {
		params := phaseAmounts.withServers(1).at(s, s.Uniform(0.4, 1.5))
		return with(params, "buffer", params.Process("service").Rate*halves(s, 0, 6))
	}
	if reach == near && s.Chance(0.3) {
		return with(cases.Choose(s, fluids, lattices).at(s, s.Uniform(1, 2)), "buffer", halves(s, 0, 40))
	}
	params, theta := drawQueue(s, reach, fluids, lattices)
	return with(params, "buffer", above(drawLevel(s, reach, theta), 0.5))
}

// drawDelay draws a queue whose service to come is independent of its backlog.
func drawDelay(s *cases.Source, reach depth) theory.Params {
	params, theta := drawQueue(s, reach, fluids.withServers(1), lattices.withServers(2), phaseAmounts)
	return with(params, "d", math.Ceil(drawLevel(s, reach, theta)/params.Process("service").MeanRate()))
}

// drawAnyQueue mostly draws a random service. Under a constant one, the delay is the backlog in other units.
func drawAnyQueue(s *cases.Source, reach depth) theory.Params {
	general := family{sums(anyAmounts, phased), []server{randomServer, poissonServer}, true}
	params, _ := drawQueue(s, reach, fluids, lattices, phaseJobs, twoStreams, general, general)
	return params
}

func drawWorkload(s *cases.Source, reach depth) (theory.Params, float64) {
	return drawQueue(s, reach,
		phaseJobs, phaseJobs, phaseJobs, fluids, latticeStream, latticeStream, twoStreams, diffusions)
}

func drawWorkloadTail(s *cases.Source, reach depth) theory.Params {
	params, theta := drawWorkload(s, reach)
	return with(params, "buffer", drawLevel(s, reach, theta))
}

func drawWorkloadMean(s *cases.Source, reach depth) theory.Params {
	params, _ := drawWorkload(s, reach)
	return params
}

// drawPrefactor leaves out a service that comes in jumps, under which the tail falls in steps and has no prefactor.
func drawPrefactor(s *cases.Source, reach depth) theory.Params {
	params, _ := drawQueue(s, reach, phaseJobs, phaseJobs, phaseJobs, fluids, latticeStream, diffusions)
	return params
}
