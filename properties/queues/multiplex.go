package queues

import (
	"context"

	"github.com/ldverify/ldverify/numeric/witness/queue"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/conformance"
	"github.com/ldverify/ldverify/theory"
)

// scanCost is the cost of a claim whose witness scans t and θ.
const scanCost = 4

// scanClaim holds the decay rate for many sources to its definition.
func scanClaim() *claim.Claim {
	multiplex := catalog.Must("multiplex.decay")
	return &claim.Claim{
		ID:        "queues/multiplex.decay",
		Citation:  "the definition of multiplex.decay",
		Statement: "multiplex.decay is the least over t of the greatest over θ",
		Domain:    domainOf(multiplex.Schema, drawMultiplex),
		Subject:   claim.Solver(multiplex.Truth()),
		Reference: witnessed("a scan over t and θ of the moments as defined", scannedDecay),
		// The dips of the periods 7 to 10 are within 1% of each other, and that of period 9 is the lowest.
		Pinned: []string{`{"source": {"kind": "periodic", "period": 0.597768, "copies": 2,
				"size": {"kind": "discrete", "values": [0, 4, 1, 5], "probs": [0.06, 0.0625, 0.5, 0.3775]}},
				"capacity": 11.88, "b": 16.7}`},
		Cost: scanCost,
	}
}

func scannedDecay(_ context.Context, params theory.Params) (float64, error) {
	source := params.Process("source")
	return queue.ManySourcesDecay(source, conformance.DefinedCGF, params.Number("capacity"), params.Number("b"))
}

// drawMultiplex draws a source whose parts are all in slots, or all in continuous time.
func drawMultiplex(s *cases.Source) theory.Params {
	source := cases.Choose(s,
		sums(fluid, onOff), sums(fluid, onOff), sums(boundedJobs, onOff), sums(periodic, onOff), sums(periodic, periodic),
		sums(fractional, onOff), sums(onLattice, finite), sums(markov, finite), sums(autoregressive, finite))(s)
	fillTime := s.Scale(0.05, 5)
	if isClockwork(source) {
		fillTime = s.Scale(0.05, 0.3) // the buffer is then less than one job of each part, and so can overflow
	}
	return onLink(s, source, fillTime)
}

// isClockwork reports whether a source has periodic parts, and cannot sustain much more than its mean.
func isClockwork(source *theory.Process) bool {
	_, peak := source.Support()
	return hasPeriod(source) && peak < 2*source.MeanRate()
}

func hasPeriod(source *theory.Process) (found bool) {
	source.Leaves(func(leaf *theory.Process, _ float64) { found = found || leaf.Kind == theory.Periodic })
	return found
}

// onLink gives a source a capacity between its mean and its peak, and a buffer that its excess fills in about a time.
func onLink(s *cases.Source, source *theory.Process, fillTime float64) theory.Params {
	mean := source.MeanRate()
	_, peak := source.Support()
	if isClockwork(source) { // its jobs come at once, and so overflow any capacity
		peak = 2 * mean
	}
	excess := s.Uniform(0.25, 0.75) * (min(peak, 3*mean) - mean)
	params := theory.Params{"source": theory.ProcessValue(source)}
	return with(with(params, "capacity", cases.Round(mean+excess, 4)), "b", cases.Round(fillTime*excess, 3))
}
