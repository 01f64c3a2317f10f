// Package solve finds roots and minima of functions of one variable.
// It is not a stable interface.
package solve

import (
	"errors"
	"fmt"
	"math"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// The ways in which a search can fail.
var (
	ErrNaN        = errors.New("the function is NaN")
	ErrIterations = errors.New("no convergence within the iteration limit")
)

const maxIterations = 400

// Point is a function's value at one argument.
type Point struct {
	Value float64
	// Slope is the derivative, or 0 where it is not known.
	Slope float64
	// Noise estimates the error of Value.
	Noise float64
}

// Crossing returns the x > 0 at which f turns from negative to positive, for an f
// that does so once. It takes Newton or secant steps from guess inside a bracket,
// and bisects when they stall, so a poor guess costs only time.
//
// It stops when the bracket is a few ulps wide or |f| is within its noise, and
// never on a step or a residual that is merely small.
//
// Special cases:
//   - f may return +Inf, as a cgf does outside its domain.
//   - The result is a doubtful 0 or +Inf if f keeps one sign over all of float64.
//   - It is doubtful, too, if it borders on a point whose noise is infinite.
//   - A NaN from f ends the search with ErrNaN.
func Crossing(f func(x float64) Point, guess float64) (rounded.Value, error) {
	if !(guess > 0 && rounded.Finite(guess)) {
		guess = 1
	}
	b := bracket{high: math.Inf(1), growth: 2, lastMove: math.Inf(1), olderMove: math.Inf(1)}
	x, slope, lastX, last := guess, math.NaN(), math.NaN(), math.NaN()
	for range maxIterations {
		p := f(x)
		switch {
		case math.IsNaN(p.Value):
			return rounded.Value{}, fmt.Errorf("root search at %g: %w", x, ErrNaN)
		case p.Slope != 0:
			slope = p.Slope
		case math.Abs(p.Value-last) > 4*p.Noise:
			slope = (p.Value - last) / (x - lastX)
		}
		if rounded.Finite(p.Value) && rounded.Finite(p.Noise) && math.Abs(p.Value) <= p.Noise {
			return settle(x, p, slope), nil
		}
		b.record(x, p)
		if root, closed := b.closed(); closed {
			if slope > 0 && rounded.Finite(p.Noise) {
				root.Noise += p.Noise / slope
			}
			return root, nil
		}
		if rounded.Finite(p.Value) {
			lastX, last = x, p.Value
		}
		x = b.next(x, -p.Value/slope)
	}
	return rounded.Value{}, fmt.Errorf("root search near %g: %w", x, ErrIterations)
}

// settle takes the last step from a point where f is within its noise of 0.
func settle(x float64, p Point, slope float64) rounded.Value {
	if noise := p.Noise / slope; slope > 0 && noise < x/1024 {
		return rounded.Value{X: x - p.Value/slope, Noise: noise + rounded.Eps*x}
	}
	return rounded.Doubtful(x)
}

type bracket struct {
	low, high                   float64
	lowDoubtful, highDoubtful   bool
	growth, lastMove, olderMove float64
	steps                       int
}

func (b *bracket) record(x float64, p Point) {
	if p.Value < 0 {
		b.low, b.lowDoubtful = x, !rounded.Finite(p.Noise)
	} else {
		b.high, b.highDoubtful = x, !rounded.Finite(p.Noise)
	}
}

func (b *bracket) closed() (rounded.Value, bool) {
	switch width := b.high - b.low; {
	case b.low == math.MaxFloat64:
		return rounded.Doubtful(math.Inf(1)), true
	case b.high <= 0x1p-1020:
		return rounded.Doubtful(0), true
	case width > 4*rounded.Eps*b.low:
		return rounded.Value{}, false
	case b.lowDoubtful || b.highDoubtful:
		return rounded.Doubtful(b.low), true
	default:
		return rounded.Value{X: b.low + width/2, Noise: width}, true
	}
}

// next takes the proposed step if it stays inside and the steps are shrinking.
func (b *bracket) next(x, step float64) float64 {
	if least := 2 * rounded.Eps * x; math.Abs(step) < least {
		step = math.Copysign(least, step)
	}
	next := x + step
	// Far from the root, steps can shrink steadily and yet gain only a bit each.
	b.steps++
	crawling := b.steps > 12 && b.steps%2 == 0 && b.high > 4*b.low
	if crawling || !(next > b.low && next < b.high && math.Abs(step) < b.olderMove/2 && next < 1e3*x) {
		next = b.split()
	}
	b.olderMove, b.lastMove = b.lastMove, math.Abs(next-x)
	return next
}

// split halves the bracket, in scale while it is wide or open at one end.
func (b *bracket) split() float64 {
	growth := b.growth
	switch {
	case math.IsInf(b.high, 1):
		b.growth *= growth
		return min(b.low*growth, math.MaxFloat64)
	case b.low == 0:
		b.growth *= growth
		return max(b.high/growth, 0x1p-1021)
	case b.high > 4*b.low:
		return math.Sqrt(b.low) * math.Sqrt(b.high)
	default:
		return b.low + (b.high-b.low)/2
	}
}
