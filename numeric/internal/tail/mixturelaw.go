package tail

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

// mixtureLaw is a law whose tail at b is the sum of exp(logWeights[j] - rates[j]·b/unit). The slowest mode is first.
type mixtureLaw struct {
	logWeights, rates []float64
	unit              wideFloat
}

// logSum returns the log of the sum of the weights, each times the exponential of logFactor at its rate.
func (l *mixtureLaw) logSum(logFactor func(rate float64) float64) float64 {
	logs := make([]float64, len(l.rates))
	for j, rate := range l.rates {
		logs[j] = l.logWeights[j] + logFactor(rate)
	}
	return floats.LogSumExp(logs)
}

// logTail takes a level in multiples of unit.
func (l *mixtureLaw) logTail(level float64) float64 {
	return min(l.logSum(func(rate float64) float64 { return -rate * level }), 0)
}

func (l *mixtureLaw) Above(_ context.Context, level float64) (Chance, error) {
	log := l.logTail(widen(level).over(l.unit).nearest())
	if math.IsInf(log, -1) {
		return chanceOf(0), nil // even the logarithm is out of range, but the chance is not 0
	}
	return chanceFromLog(log), nil
}

func (l *mixtureLaw) Mean(context.Context) (float64, error) {
	log := l.logSum(func(rate float64) float64 { return -math.Log(rate) })
	return unlessUnderflowed("mean", wideExp(log).times(l.unit))
}

func (l *mixtureLaw) Prefactor(context.Context) (float64, error) {
	return unlessUnderflowed("prefactor", wideExp(l.logWeights[0]))
}

// UnderflowError is an ErrUnsupported for a measure that is known, but is too small for a float64.
type UnderflowError struct {
	measure string
	// Log is the logarithm of the measure.
	Log float64
}

func (e UnderflowError) Error() string {
	return fmt.Sprintf("%v: the %s is 10^%.4f, which is below the range of float64",
		e.Unwrap(), e.measure, e.Log/math.Ln10)
}

func (UnderflowError) Unwrap() error { return theory.ErrUnsupported }

func unlessUnderflowed(measure string, x wideFloat) (float64, error) {
	if x.nearest() < smallestNormal {
		return 0, UnderflowError{measure, x.log()}
	}
	return x.nearest(), nil
}

// Quantile solves for the logarithm of the tail, which is convex and falls at least as fast as the slowest mode.
func (l *mixtureLaw) Quantile(ctx context.Context, epsilon float64) (float64, error) {
	if epsilon == 0 {
		return math.Inf(1), nil
	}
	goal, busy := rounded.Log(epsilon), l.logTail(0)
	if busy <= goal {
		return 0, nil
	}
	shortfall := func(level float64) solve.Point {
		return solve.Point{Value: goal - l.logTail(level), Noise: 0x1p-52 * (1 - 2*goal)}
	}
	level, err := solve.Crossing(shortfall, (busy-goal)/l.rates[0])
	if err != nil {
		return 0, fmt.Errorf("%w: the tail cannot be followed down to epsilon: %w", theory.ErrUnsupported, err)
	}
	return widen(level.X).times(l.unit).nearest(), ctx.Err()
}
