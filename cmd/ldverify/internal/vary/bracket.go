package vary

import (
	"errors"
	"fmt"
	"math"

	"github.com/ldverify/ldverify/theory"
)

// bracket is two samples. The near one has a value.
type bracket struct{ near, far sample }

func (b bracket) ends() (low, high float64) { return min(b.near.x, b.far.x), max(b.near.x, b.far.x) }

// mostSteps bounds a search within a bracket. Halving the bits of a float64 takes 64.
const mostSteps = 300

// ladder lists the points beyond x in one direction, up to the end of the span: first in steps of a
// factor of about 2, and then in ever longer ones. It passes through 0.
func (s *solver) ladder(x, direction float64) []float64 {
	factors := []float64{1.25, 1.5, 2, 4, 8, 16, 32, 64, 128, 256, 1e3, 1e4, 1e6, 1e9, 1e15, 1e30, 1e100}
	size := math.Abs(x)
	var rungs []float64
	if x*direction < 0 {
		for _, factor := range factors {
			rungs = append(rungs, x/factor)
		}
		rungs = append(rungs, 0)
	}
	if size == 0 {
		size = 1
	}
	if x*direction <= 0 {
		rungs = append(rungs, direction*size/1e3, direction*size/30, direction*size/4, direction*size)
	}
	for _, factor := range factors {
		rungs = append(rungs, direction*size*factor)
	}
	var points []float64
	for _, rung := range rungs {
		next := s.inside(shortest(rung-0.05*math.Abs(rung), rung+0.05*math.Abs(rung)))
		if (next-x)*direction > 0 && !math.IsInf(next, 0) {
			points = append(points, next)
			x = next
		}
	}
	return points
}

// walk climbs the ladder until the target is crossed, the values end, or the ladder does.
func (s *solver) walk(start sample, direction float64) bracket {
	b := bracket{start, start}
	for _, x := range s.ladder(start.x, direction) {
		b.far = s.at(x)
		if b.far.err != nil {
			return s.approachEnd(b)
		}
		if s.meets(b.far) != s.meets(b.near) {
			return b
		}
		b.near = b.far
	}
	return b
}

// approachEnd halves the way to a point without a value, since the crossing may lie just short of it.
func (s *solver) approachEnd(b bracket) bracket {
	refusals := 0
	for range mostSteps {
		x, found := s.halfway(b)
		if !found || refusals > mostRefusals {
			break
		}
		tried := s.at(x)
		switch {
		case tried.err != nil:
			b.far = tried
		case s.meets(tried) != s.meets(b.near):
			return bracket{b.near, tried}
		default:
			b.near = tried
		}
		if errors.Is(tried.err, theory.ErrUnsupported) && !s.Whole {
			refusals++
		}
	}
	return b
}

// mostRefusals bounds the approach to a solver's limit, just short of which each value is slow.
const mostRefusals = 4

// halfway returns a short number near the middle of a bracket, or false if the bracket is narrow enough.
// Short numbers keep a slotted queue on a coarse lattice.
func (s *solver) halfway(b bracket) (float64, bool) {
	low, high := b.ends()
	width := high - low
	x := shortest(low+width/3, high-width/3)
	switch {
	case low > 0 && high > 16*low || high < 0 && low < 16*high:
		mean := math.Sqrt(math.Abs(low)) * math.Sqrt(math.Abs(high))
		x = math.Copysign(shortest(mean/1.5, mean*1.5), low)
	case low*high == 0 && width < 1e-30:
		x = (low + high) * 1e-20
	}
	x = s.inside(x)
	isWide := s.Whole || width > s.Accuracy*min(math.Abs(low), math.Abs(high))
	return x, isWide && low < x && x < high
}

// interpolated returns a short number near the place where a straight line crosses the target.
// The line is drawn through the logs of positive values, since tails fall exponentially.
func (s *solver) interpolated(b bracket) float64 {
	height := func(y float64) float64 { return y - s.Target }
	if s.Target > 0 && b.near.y > 0 && b.far.y > 0 {
		height = func(y float64) float64 { return math.Log(y) - math.Log(s.Target) }
	}
	part := height(b.near.y) / (height(b.near.y) - height(b.far.y))
	if !(part >= 0 && part <= 1) {
		part = 0.5
	}
	// Aiming a little towards the middle moves the far end too, which a chord alone would leave where it is.
	lean := math.Copysign(0.01, 0.5-part)
	first := b.near.x + (part+lean)*(b.far.x-b.near.x)
	second := b.near.x + (part+3*lean)*(b.far.x-b.near.x)
	return s.inside(shortest(min(first, second), max(first, second)))
}

// refine narrows a bracket whose ends lie on either side of the target.
func (s *solver) refine(b bracket) Solution {
	chordsWork := true
	for range mostSteps {
		middle, isWide := s.halfway(b)
		if !isWide {
			break
		}
		low, high := b.ends()
		x := s.interpolated(b)
		if !chordsWork || x <= low || x >= high {
			x = middle
		}
		tried := s.firstOf(x, middle, s.inside(shortest(math.Nextafter(low, high), math.Nextafter(high, low))))
		if tried.err != nil {
			const note = "the crossing lies between %s and %s, and cannot be placed more finely: %s"
			return s.solution(s.meeting(b), fmt.Sprintf(note, number(low), number(high), s.describe(tried)))
		}
		if s.meets(tried) == s.meets(b.near) {
			b.near = tried
		} else {
			b.far = tried
		}
		chordsWork = x == middle || math.Abs(b.far.x-b.near.x) < 0.75*(high-low)
	}
	return s.settle(b)
}

// firstOf returns the first of some samples that has a value, or else the last.
func (s *solver) firstOf(xs ...float64) (tried sample) {
	for _, x := range xs {
		tried = s.at(x)
		if tried.err == nil {
			break
		}
	}
	return tried
}

// meeting returns the end of a bracket that is at or below the target.
func (s *solver) meeting(b bracket) sample {
	if s.meets(b.near) {
		return b.near
	}
	return b.far
}

// settle picks the answer from a narrow bracket.
func (s *solver) settle(b bracket) Solution {
	answer, other := b.near, b.far
	if !s.meets(answer) {
		answer, other = other, answer
	}
	if s.Whole {
		return s.solution(answer, s.describe(other))
	}
	low, high := b.ends()
	short := s.at(shortest(low, high))
	isClose := func(at sample) bool {
		return at.err == nil && math.Abs(at.y-s.Target) <= 1e3*s.Accuracy*math.Abs(s.Target)
	}
	if isClose(short) || short.err == nil && s.meets(short) {
		answer = short
	}
	// At a target of 0 there is no scale, but a jump is far larger than the bracket is wide.
	isSmallStep := s.Target == 0 && other.y-answer.y <= math.Sqrt(s.Accuracy)
	if isClose(other) && isClose(answer) || isSmallStep {
		return s.solution(answer)
	}
	return s.solution(answer, "the value steps over the target: "+s.describe(other))
}
