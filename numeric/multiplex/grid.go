package multiplex

import (
	"math"
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

// grid is the times from low to high, which may be +Inf.
type grid struct {
	low, high float64
	// stride is the distance between two times that are allowed, or 0 in real time.
	stride float64
	// step returns the distance from a sample to the next.
	step func(sample) float64
}

// usualStep is a fixed share of t, and a greater one where f is far above the best value.
func (s *search) usualStep(x sample) (step float64, isFar bool) {
	if x.value > 2*s.best.value {
		return x.t, true
	}
	return x.t * (fineRatio - 1), false
}

// realGrid keeps just inside its ends, since f may be infinite at a multiple of a period and finite beside it.
func (s *search) realGrid(low, high float64) grid {
	const leastSteps, stepsInGap, ripplingGaps = 6, 4, 32
	inset := max(1e-10*min(low, high-low), 2*eps*low)
	return grid{low: low + inset, high: high * (1 - 2*eps), step: func(x sample) float64 {
		step, isFar := s.usualStep(x)
		for _, gap := range s.gaps {
			if x.t < ripplingGaps*gap && (!isFar || math.IsInf(x.value, 1)) {
				step = min(step, gap/stepsInGap)
			}
		}
		return min(step, (high-low)/leastSteps)
	}}
}

// wholeGrid leaves out no time within the source's memory.
func (s *search) wholeGrid(first, stride float64) grid {
	return grid{low: first, high: math.Inf(1), stride: stride, step: func(x sample) float64 {
		if x.t < s.memory {
			return stride
		}
		step, _ := s.usualStep(x)
		return stride * max(1, math.Floor(step/stride))
	}}
}

// slotPeriod returns a common period of the slotted parts. It is even, since a correlation may alternate in sign.
func (s *search) slotPeriod() float64 {
	const longest = 420
	period := 1
	for _, p := range s.others {
		if p.Kind.Timing() != theory.Slotted {
			continue
		}
		for _, own := range []int{2, chainPeriod(p.Transitions)} {
			common := period / gcd(period, own) * own
			if common <= longest {
				period = common
			}
		}
	}
	return float64(period)
}

// chainPeriod returns the period that a chain has without its rare moves, or 1 if there is no chain.
func chainPeriod(moves [][]float64) int {
	if len(moves) == 0 {
		return 1
	}
	period := 0
	depth := make([]int, len(moves))
	depth[0] = 1
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		rare := slices.Max(moves[from]) / 10
		for to, chance := range moves[from] {
			switch {
			case chance < rare:
			case depth[to] == 0:
				depth[to] = depth[from] + 1
				queue = append(queue, to)
			default:
				period = gcd(period, depth[from]+1-depth[to])
			}
		}
	}
	return max(period, 1)
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// scan walks up a grid until no later time can win. It refines each dip, one at an end too, and hands it to found.
func (s *search) scan(g grid, exact int, found func(dip sample)) {
	here := s.at(g.low, exact)
	before := here
	for isEnd := false; !isEnd; {
		after := here
		isEnd = here.t >= g.high || s.isLast(here, exact)
		if !isEnd {
			after = s.at(min(here.t+max(g.step(here), 2*eps*here.t), g.high), exact)
		}
		if rounded.Finite(here.value) && here.value <= before.value && here.value <= after.value {
			found(s.refine(bracket{before, here, after}, g.stride, exact))
		}
		before, here = here, after
	}
}

// bracket is three samples in order, of which the middle one is the lowest. It may coincide with an end.
type bracket struct{ left, least, right sample }

// depth bounds how far a convex function can fall below the least sample.
func (b bracket) depth() float64 {
	before, after := b.least.t-b.left.t, b.right.t-b.least.t
	if before == 0 || after == 0 {
		return math.Inf(1)
	}
	return max((b.left.value-b.least.value)*after/before, (b.right.value-b.least.value)*before/after)
}

func (b *bracket) insert(x sample) {
	switch {
	case x.value < b.least.value && x.t < b.least.t:
		b.least, b.right = x, b.least
	case x.value < b.least.value:
		b.left, b.least = b.least, x
	case x.t < b.least.t:
		b.left = x
	default:
		b.right = x
	}
}

// vertex returns the step from x to the vertex of the parabola through three samples. It may be NaN.
func vertex(x, y, z sample) float64 {
	toY, toZ := y.t-x.t, z.t-x.t
	slopeY, slopeZ := (y.value-x.value)/toY, (z.value-x.value)/toZ
	return (toY - slopeY*(toZ-toY)/(slopeZ-slopeY)) / 2
}

// refine narrows a bracket by Brent's method. It stops by the value and not by the width, since a dip may
// end at a cliff, where the level passes the top of A(0, t] and f is still falling.
func (s *search) refine(b bracket, stride float64, exact int) sample {
	const golden, fromEnd = 0.381966, 0.05
	finest := max(stride, 2*eps*b.right.t)
	shortest := max(finest, 1e-7*(b.right.t-b.left.t))
	second, third := b.left, b.right
	last, older := math.Inf(1), math.Inf(1)
	for s.err == nil {
		x := b.least
		depth := b.depth()
		if depth <= tolerance*x.value || x.value-4*depth > s.best.value {
			break
		}
		before, after := x.t-b.left.t, b.right.t-x.t
		wider := after
		if before > after {
			wider = -before
		}
		isAtEnd := before == 0 || after == 0
		if math.Abs(wider) < 2*shortest {
			if shortest == finest || isAtEnd || depth <= x.noise {
				break
			}
			shortest = max(finest, shortest/1e3)
			continue
		}

		step := vertex(x, second, third)
		switch {
		case isAtEnd:
			step = fromEnd * wider
		case !(math.Abs(step) < older/2 && -before < step && step < after):
			step = golden * wider
			last = math.Abs(wider)
		}
		if math.Abs(step) < shortest || min(before+step, after-step) < shortest {
			step = math.Copysign(shortest, wider)
		}
		older, last = last, math.Abs(step)
		if stride > 0 {
			step = stride * math.Round(step/stride)
		}

		next := s.at(x.t+step, exact)
		b.insert(next)
		switch {
		case next.value < x.value:
			second, third = x, second
		case next.value < second.value:
			second, third = next, second
		default:
			third = next
		}
	}
	return b.least
}
