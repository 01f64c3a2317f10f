package tail

// The loss at a finite buffer is found by Siegmund's duality. A queue that is held between 0 and b is at or above x
// with the chance that its net input, run backwards in time, reaches x before it falls below x - b. So the loss is
// a sum of the chances of crossing a strip of width b, at any load, and the queue's own law is never needed.
//
// The chains start from their stationary laws, independently, and the queue starts empty. Where periodic chains can
// lock in step in several ways, the loss is thus the mean over those ways.

import (
	"fmt"
	"math"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

// CheckLoss returns an error for arrivals of which no share can be taken.
func CheckLoss(arrivals *theory.Process) error {
	mean := arrivals.MeanRate()
	if !(mean > 0) {
		return fmt.Errorf("%w: arrivals has the mean %g, and the share that is lost needs a mean above 0",
			theory.ErrInvalid, mean)
	}
	if !rounded.Finite(mean) {
		return fmt.Errorf("%w: the mean of arrivals is beyond the range of float64", theory.ErrUnsupported)
	}
	return nil
}

// meanRates returns the mean of the arrivals and that of the service.
func meanRates(parts []part) (input, service float64) {
	for _, p := range parts {
		mean := p.MeanRate() / float64(p.Count()) * p.copies
		if p.sign > 0 {
			input += mean
		} else {
			service += mean
		}
	}
	return input, service
}

// isBalanced reports whether the load is 1, but for the rounding of the means.
func isBalanced(input, service float64) bool { return math.Abs(input-service) <= 2*rounded.Eps*input }

// scaled is the number x·2^power, which does not underflow. Its power is whole, or -Inf past all range.
type scaled struct{ x, power float64 }

// shifted returns x·2^power for a whole power of any size.
func shifted(x, power float64) float64 { return math.Ldexp(x, int(min(max(power, -4096), 4096))) }

func (s scaled) float() float64 { return shifted(s.x, s.power) }

func (s scaled) times(factor float64) scaled {
	mantissa, power := math.Frexp(factor)
	return scaled{s.x * mantissa, s.power + float64(power)}
}

func (s scaled) plus(t scaled) scaled {
	switch {
	case s.x == 0:
		return t
	case t.x == 0 || t.power == math.Inf(-1):
		return s
	case s.power < t.power:
		return t.plus(s)
	}
	return scaled{s.x + shifted(t.x, t.power-s.power), s.power}
}

// lostShare wraps the share of the input that a queue of exponent theta loses.
// It can pass 1 only where some amounts are negative.
func lostShare(share scaled, theta float64) Chance {
	const rounding = 1e-12
	value := share.float()
	log := rounded.Log(share.x) + share.power*math.Ln2
	switch {
	case share.x == 0 && (theta == 0 || math.IsInf(theta, 1)):
		return Chance{Log: math.Inf(-1)} // with any other exponent, each buffer overflows at times
	case math.IsInf(log, -1):
		return chanceOf(0)
	case value > 1 && value < 1+rounding:
		return chanceOf(1)
	}
	return Chance{Value: value, Log: log}
}
