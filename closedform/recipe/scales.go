package recipe

import (
	"fmt"
	"math"
	"slices"

	"github.com/ldverify/ldverify/closedform/oc94"
	"github.com/ldverify/ldverify/numeric/departure"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// The recipes for departures nest searches over prices, in float64 alone. This file keeps
// them to the scales at which that works. See docs/limits.md.
const (
	// checkedSpread is the ratio of two scales from which on an answer is held to its bounds.
	checkedSpread = 1e9
	// widestSpread is the ratio past which an answer must meet its upper bound.
	widestSpread = 1e60
	// widestPace limits the number of bursts in a unit of time, and its inverse.
	widestPace = 1e290
)

var errScales = fmt.Errorf("%w: the scales of this queue are too far apart for float64; the limit is a ratio of %g",
	theory.ErrUnsupported, widestSpread)

// departureRecipe is one rate function of departures.
type departureRecipe struct {
	rate func(q oc94.Queue, z float64) rounded.Value
	// bounds needs the processes' own rate functions alone, which are guarded at any scale.
	bounds func(q oc94.Queue, z float64) (low, high float64)
}

// at applies the recipe to a queue, in a unit of work that suits float64.
func (r departureRecipe) at(q theory.FCFSQueue, z float64) (rounded.Value, error) {
	processes, power := law.Centred([]*theory.Process{q.Arrivals, departure.Cross(q), q.Service}, z)
	queue := Departures(theory.FCFSQueue{Arrivals: processes[0], Cross: processes[1], Service: processes[2]})
	z = math.Ldexp(z, -power)

	low, high := 0.0, math.Inf(1)
	spread := spreadOf(queue, processes, z)
	if spread > checkedSpread {
		low, high = r.bounds(queue, z)
	}
	if low >= high*(1-1e-13) {
		return fromRates(high), nil
	}
	value := r.rate(queue, z)
	if math.IsNaN(value.X) || value.X+value.Noise < low*(1-1e-6) || value.X-value.Noise > high*(1+1e-6) {
		return rounded.Value{}, errScales
	}
	// A search that fails ends too low. One that reaches the cost of some path has not failed.
	if spread <= widestSpread || meets(value.X, high) {
		return value, nil
	}
	if z < queue.First.Mean/widestSpread && value.X > 0 && meets(value.X, r.rate(queue, 0).X) {
		return value, nil
	}
	return rounded.Value{}, errScales
}

func meets(x, y float64) bool { return x == y || math.Abs(x-y) <= 1e-11*min(x, y) }

// span is the least and the greatest size of some numbers, 0 and infinities aside.
type span struct{ least, most float64 }

func (s *span) include(numbers ...float64) {
	for _, x := range numbers {
		size := math.Abs(x)
		switch {
		case size == 0 || math.IsInf(size, 1):
		case s.most == 0:
			*s = span{size, size}
		default:
			*s = span{min(s.least, size), max(s.most, size)}
		}
	}
}

func (s span) ratio() float64 {
	if s.most == 0 {
		return 1
	}
	return s.most / s.least
}

// spreadOf returns the greatest ratio of two numbers that have the same unit: two rates
// of flow, two sizes of a burst, or two rates of switching. It is +Inf past widestPace.
func spreadOf(q oc94.Queue, processes []*theory.Process, z float64) float64 {
	var flows, bursts, switches, variances span
	flows.include(z)
	for _, s := range []oc94.Stream{q.First, q.Cross, q.Service} {
		if !rounded.Finite(s.Mean) {
			return math.Inf(1)
		}
		if s.Low < s.High && !(0x1p-1000 < s.Theta && s.Theta < 0x1p1000) {
			return math.Inf(1)
		}
		bursts.include(1 / s.Theta)
		// A mean that is tiny since jumps are rare costs only its logarithm, unless the cgf has a pole.
		if s.Mean > z || rounded.Finite(s.Pole) {
			flows.include(s.Mean)
		}
	}
	for _, process := range processes {
		process.Leaves(func(leaf *theory.Process, _ float64) {
			flows.include(leaf.Amounts()...)
			variances.include(numbersIn(leaf, theory.SquaredAmountUnit)...)
			for _, draw := range leaf.Of { // those of a modulated process, since a sum is no leaf
				flows.include(draw.Amounts()...)
			}
			if leaf.Kind.IsFluid() || leaf.Kind.Timing() == theory.Jobs {
				switches.include(numbersIn(leaf, theory.PerTimeUnit)...)
			}
		})
	}
	// A normal law has no bursts. Their part is played by its variance over the rate of flow.
	for _, burst := range []float64{bursts.most, variances.most / flows.most} {
		pace := flows.most / burst
		if flows.most > 0 && burst > 0 && !(1/widestPace < pace && pace < widestPace) {
			return math.Inf(1)
		}
	}
	return max(flows.ratio(), bursts.ratio(), switches.ratio())
}

// numbersIn lists the numbers of a process that have a unit.
func numbersIn(leaf *theory.Process, unit theory.Unit) (numbers []float64) {
	for _, m := range leaf.Kind.Members() {
		if m.Unit == unit {
			v := m.Get(leaf)
			numbers = slices.Concat(numbers, []float64{v.Number}, v.List, slices.Concat(v.Matrix...))
		}
	}
	return numbers
}

// emptyStartBounds bounds the cost of an output z from a buffer that starts empty, where
// the stream is sure to be served at the rate sure whenever it is backlogged.
func emptyStartBounds(q oc94.Queue, z, sure float64) (low, high float64) {
	input := q.First.Rate(z)
	if z < sure && q.First.Mean <= sure {
		return input, input // nothing but the stream itself can keep its output so low
	}
	// The stream and the service must both reach z. It is enough that the cross stream then fits as well.
	low = q.Service.AtLeast(z)
	if z > q.First.Mean {
		low += input
	}
	both := z + q.Cross.Mean
	if q.Cross.Mean > 0 && both >= q.Service.High*(1-1e-13) {
		return low, math.Inf(1)
	}
	return low, input + q.Service.AtLeast(both)
}

func fcfsBounds(q oc94.Queue, z float64) (low, high float64) {
	if q.Cross.High > 0 {
		return emptyStartBounds(q, z, 0)
	}
	return emptyStartBounds(q, z, q.Service.Low)
}

// stationaryBounds allows for a backlog at the start, which may stand in for any input.
func stationaryBounds(q oc94.Queue, z float64) (low, high float64) {
	low = q.Service.AtLeast(z)
	return low, low + q.First.AtLeast(z)
}
