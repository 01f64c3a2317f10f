package queues

import (
	"fmt"
	"math"

	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

// cheapestDelay returns the least cost of a path on which work waits for one unit of time. It uses the rate
// functions I of the two processes, which the conformance claims vouch for, and no exponent.
//
// Work comes at a rate a for a time t, and is served at a rate b for t + 1, so that a·t = b·(t + 1). That costs
// t·I_A(a) + (t + 1)·I_B(b), which is convex in the time and the work, and so has one valley in each rate.
func cheapestDelay(arrivals, service *theory.Process, _ theory.Params) (float64, error) {
	input, output := cumulant.Of(arrivals), cumulant.Of(service)
	_, fastest := arrivals.Support()
	slowest, _ := service.Support()
	if slowest < 0 || fastest <= slowest || arrivals.MeanRate() >= service.MeanRate() {
		return 0, fmt.Errorf("%w: the witness needs a stable queue that can build up, and no negative service",
			theory.ErrUnsupported)
	}
	costAt := func(a float64) float64 {
		inputCost := input.Rate(a).X
		return solve.Golden(func(b float64) float64 {
			switch {
			case b >= a:
				return math.Inf(1)
			case b == service.MeanRate(): // a service costs nothing at its mean, which may be its only rate
				return b * inputCost / (a - b)
			}
			return (b*inputCost + a*output.Rate(b).X) / (a - b)
		}, slowest, min(a, service.MeanRate()))
	}
	high := min(2*service.MeanRate(), fastest)
	for high < fastest && costAt(high) < costAt(0.75*high) {
		high = min(2*high, fastest)
	}
	return solve.Golden(costAt, max(arrivals.MeanRate(), slowest), high), nil
}
