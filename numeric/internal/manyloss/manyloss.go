// Package manyloss computes the rate at which many equal on-off sources lose fluid at a finite buffer.
//
// The loss is the flux Σ π(k)·(k - c)·u(k, x), where u is the chance that the level, from x and with k sources on,
// reaches the buffer before 0. That u is a sum of modes exp(z·x)·φ(k), whose exponents z are the roots of the
// quadratics of Anick, Mitra and Sondhi (1982). The modes with z > 0 die away from the top of the buffer, and the
// others from the bottom. Only the constant mode, z = 0, carries a flux.
//
// The chain is one of births and deaths, so φ(k)/φ(0) is a polynomial in z of degree k, and the condition at either
// end of the buffer is a Vandermonde system. Lagrange's formula solves it: an end reflects a mode of exponent -x
// into one of exponent y, or back, by the factor a·b/(x + y), where a and b are products over the exponents.
// The loss is the spare capacity times the sum over all chains of reflections that lead from the constant mode back
// to it. Every term is positive, so the sum keeps its relative accuracy however small it is.
package manyloss

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/ldverify/ldverify/theory"
)

// MaxSources is the most sources that Link.LogLoss takes. Its time grows with their square.
const MaxSources = 10_000

// tolerance is how far, in relative terms, the modes may miss the loss without a buffer.
const tolerance = 1e-9

// ErrScales says that the answer failed its check, or that the link's numbers do not fit in float64.
var ErrScales = fmt.Errorf("%w: the sources' rates and the capacity are too far apart for nine digits of the loss",
	theory.ErrUnsupported)

// Link is a constant capacity fed by equal sources, each of which sends 1 while on and 0 while off.
// In its unit of time, a source's two rates of switching add up to 1.
type Link struct {
	Sources int
	// On is the share of time for which a source is on, strictly between 0 and 1.
	On       *big.Rat
	Capacity *big.Rat
}

// LogLoss returns the logarithm of the fluid lost in a unit of time at a buffer of 0 or more, at any load.
// It is -Inf if the sources cannot exceed the capacity, or if the logarithm itself overflows.
//
// Each call also sums the reflections for a buffer of 0, where all the modes count and the series is slowest.
// It returns ErrScales unless that agrees with the binomial sum to 1e-9.
func (l Link) LogLoss(ctx context.Context, buffer float64) (float64, error) {
	if l.Sources > MaxSources {
		return 0, fmt.Errorf("%w: the loss takes at most %d equal on-off sources", theory.ErrUnsupported, MaxSources)
	}
	spare := l.spare()
	switch {
	case l.On.Sign() == 0 || l.mirrored().On.Sign() == 0:
		return 0, ErrScales
	case l.Capacity.Cmp(whole(l.Sources)) >= 0:
		return math.Inf(-1), nil
	case spare.Sign() >= 0:
		return l.logLossUpToFullLoad(ctx, buffer)
	}
	// An overloaded link loses its excess, and as much again as it leaves idle.
	logIdle, err := l.mirrored().LogLoss(ctx, buffer)
	if err != nil {
		return 0, err
	}
	return floats.LogSumExp([]float64{LogOf(spare.Neg(spare)), logIdle}), nil
}

// spare returns the capacity less the mean input.
func (l Link) spare() *big.Rat {
	mean := new(big.Rat).Mul(whole(l.Sources), l.On)
	return mean.Sub(l.Capacity, mean)
}

// mirrored returns the link whose backlog is the free room in this one's buffer.
func (l Link) mirrored() Link {
	return Link{l.Sources, new(big.Rat).Sub(whole(1), l.On), new(big.Rat).Sub(whole(l.Sources), l.Capacity)}
}

func (l Link) logLossUpToFullLoad(ctx context.Context, buffer float64) (float64, error) {
	const (
		// balanced is the spare capacity, over the lesser of the extreme drifts, that counts as a rounding of load 1.
		balanced = 0x1p-50
		// farBuffer is a buffer past which the loss at load 1 is inversely proportional to it, to all digits.
		farBuffer = 1e60
	)
	if buffer == 0 {
		return l.logBufferless(), nil
	}
	spare := rounding(l.spare())
	narrowest := min(rounding(l.Capacity), rounding(l.mirrored().Capacity))
	logBeyond := 0.0
	if spare <= balanced*narrowest {
		// At load 1 the two slowest modes merge. A spare capacity too small to change any digit keeps them apart.
		logBeyond = math.Log(max(buffer/farBuffer, 1))
		buffer = min(buffer, farBuffer)
		spare = 1e-25 * narrowest / max(buffer, 1)
		l.On = new(big.Rat).Quo(l.Capacity, whole(l.Sources))
	}
	if !(spare > 1/widest) || math.IsInf(buffer, 1) {
		return 0, ErrScales
	}
	modes, err := l.spectrum(ctx, spare)
	if err != nil {
		return 0, err
	}
	logUnbuffered, err := modes.logReturns(ctx, 0)
	if err != nil {
		return 0, err
	}
	if !(math.Abs(math.Log(spare)+logUnbuffered-l.logBufferless()) <= tolerance) {
		return 0, ErrScales
	}
	logReturns, err := modes.logReturns(ctx, buffer)
	return math.Log(spare) + logReturns - logBeyond, err
}

// logBufferless returns log E[max(K - capacity, 0)] for the binomial number K of sources that are on.
func (l Link) logBufferless() float64 {
	logOn, logOff := LogOf(l.On), LogOf(l.mirrored().On)
	n := float64(l.Sources)
	var terms []float64
	for on := l.Sources; whole(on).Cmp(l.Capacity) > 0; on-- {
		k := float64(on)
		excess := new(big.Rat).Sub(whole(on), l.Capacity)
		terms = append(terms, LogOf(excess)+combin.LogGeneralizedBinomial(n, k)+k*logOn+(n-k)*logOff)
	}
	return floats.LogSumExp(terms)
}

// LogOf returns the logarithm of a positive number, which need not be in the range of float64.
func LogOf(x *big.Rat) float64 {
	mantissa := new(big.Float).SetRat(x)
	power := mantissa.MantExp(mantissa)
	return math.Log(nearest(mantissa)) + float64(power)*math.Ln2
}

func whole(n int) *big.Rat { return big.NewRat(int64(n), 1) }

func rounding(x *big.Rat) float64 {
	value, _ := x.Float64()
	return value
}
