package queue

import (
	"math"

	"github.com/ldverify/ldverify/theory"
)

const (
	// firstTheta is where the search over θ begins, and thetaGrowth the factor by which it goes up.
	firstTheta, thetaGrowth = 1.0 / 64, 1.5
	// dearest is a cost above any that the scan answers.
	dearest = 100
	// margin is how many times the least cost so far a time may cost, and still be worked out in full.
	margin = 1.25
	// The scan in continuous time begins at firstTime, and steps by the factor timeGrowth.
	firstTime, timeGrowth = 1.0 / 256, 1.2
	// stepsPerPeriod is the least number of times that the scan tries in each period of a periodic source.
	stepsPerPeriod = 24
	// The scan gives up after mostTimes times, or at lastTime.
	mostTimes, lastTime = 4000, 2000
	// reach is how many times as long as the best time so far the scan goes on.
	reach = 4
)

// link is one of many like sources, with its share of the capacity and of the buffer.
type link struct {
	horizon     Horizon
	capacity, b float64
	// peak is the greatest rate of a fluid, and +Inf for any other source.
	peak float64
	// err is a refusal of the horizon, after which no cost can be trusted.
	err error
}

// ManySourcesDecay returns the least over t of the greatest over θ >= 0 of
//
//	θ·(b + capacity·t) - log E[exp(θ·A(0, t])]
//
// for a b above 0. It scans the times and refines each dip. The model's numbers must be near 1, and the
// parts of the source all in slots or all in continuous time.
func ManySourcesDecay(source *theory.Process, amount AmountCGF, capacity, b float64) (float64, error) {
	if source.MeanRate() >= capacity {
		return 0, errOverloaded
	}
	horizon, err := HorizonOf(source, amount)
	if err != nil {
		return 0, err
	}
	l := &link{horizon: horizon, capacity: capacity, b: b, peak: math.Inf(1)}
	if every(isFluid, source) {
		_, l.peak = source.Support()
	}
	isSlotted := every(inSlots, source)
	first, next := 1.0, func(t float64) float64 { return t + 1 }
	if !isSlotted {
		longestStep := shortestPeriod(source) / stepsPerPeriod
		first, next = firstTime, func(t float64) float64 { return min(t*timeGrowth, t+longestStep) }
	}

	var times, costs []float64
	least, best := float64(dearest), math.Inf(1)
	for t := first; t <= reach*best+reach && l.err == nil; t = next(t) {
		if len(times) == mostTimes || t > lastTime {
			return 0, declined("is capped at %d times up to %d", mostTimes, lastTime)
		}
		cost := l.cost(t, margin*least)
		times, costs = append(times, t), append(costs, cost)
		if cost < least {
			least, best = cost, t
		}
	}
	switch {
	case isSlotted || l.err != nil:
		return least, l.err
	case best == first:
		return 0, declined("needs a critical time above %g", first)
	}
	ceiling := margin * least
	for i := 1; i < len(times)-1; i++ {
		if costs[i] < ceiling && costs[i] <= min(costs[i-1], costs[i+1]) {
			least = min(least, valley(func(t float64) float64 { return l.cost(t, dearest) }, times[i-1], times[i+1]))
		}
	}
	return least, l.err
}

// cost returns the greatest value over θ at one time, or +Inf once some θ shows that it is above a ceiling.
func (l *link) cost(t, ceiling float64) float64 {
	if l.b+l.capacity*t >= l.peak*t {
		return math.Inf(1)
	}
	loss := func(theta float64) float64 {
		cgf, err := l.horizon(theta, t)
		if err != nil {
			l.err = err
			return math.Inf(1)
		}
		return cgf - theta*(l.b+l.capacity*t)
	}
	low, middle, atMiddle := 0.0, 0.0, 0.0
	for high := firstTheta; ; high *= thetaGrowth {
		atHigh := loss(high)
		switch {
		case -atHigh > ceiling:
			return math.Inf(1)
		case !(atHigh < atMiddle):
			return -valley(loss, low, high)
		}
		low, middle, atMiddle = middle, high, atHigh
	}
}

// valley returns the least value of a function with one dip, by golden sections. It narrows the range to a millionth,
// which gives the value of a smooth dip to twelve digits.
func valley(f func(float64) float64, low, high float64) float64 {
	const sections = 29
	left, right := high-(high-low)/math.Phi, low+(high-low)/math.Phi
	atLeft, atRight := f(left), f(right)
	for range sections {
		if atLeft <= atRight {
			high, right, atRight = right, left, atLeft
			left = high - (high-low)/math.Phi
			atLeft = f(left)
		} else {
			low, left, atLeft = left, right, atRight
			right = low + (high-low)/math.Phi
			atRight = f(right)
		}
	}
	return min(atLeft, atRight)
}

func inSlots(p *theory.Process) bool {
	return p.Kind.Timing() == theory.IID || p.Kind.Timing() == theory.Slotted
}

// shortestPeriod returns the least period of any part of a source, or +Inf if it has none.
func shortestPeriod(source *theory.Process) float64 {
	period := math.Inf(1)
	source.Leaves(func(leaf *theory.Process, _ float64) {
		d, isPeriodic := leaf.Definition().(theory.ByPeriod)
		if isPeriodic {
			period = min(period, d.Period)
		}
	})
	return period
}
