package law

import (
	"math"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/solve"
)

// The work of fbm in a time t is normal, so its cgf is θ·mean·t + θ²·variance·t^(2·hurst)/2.

func (f fractional) Over(t float64) (Horizon, error) {
	growth := math.Pow(t, 2*f.Hurst)
	work := gaussianCurve{f.Mean * t, f.Variance * growth}
	horizon := Horizon{Curve: fbmCurve{work, 2 + math.Abs(math.Log(t))}, Top: math.Inf(1)}
	if f.Variance == 0 {
		horizon.Top = work.mean
	}
	isMeanLost := f.Mean != 0 && !isSafelyNormal(work.mean)
	isVarianceLost := f.Variance != 0 && !(isSafelyNormal(growth) && isSafelyNormal(work.variance))
	if isMeanLost || isVarianceLost {
		horizon.Curve = unknownCurve{}
	}
	return horizon, nil
}

func (f fractional) EncloseOver(p ball.Prec, theta, t ball.Ball) (ball.Ball, error) {
	growth := t
	if f.Hurst != 0.5 {
		growth = p.Pow(t, ball.Float(2*f.Hurst))
	}
	square := p.Mul(growth, p.Mul(theta, times(p, theta, f.Variance)))
	return p.Add(p.Mul(t, times(p, theta, f.Mean)), square.Scaled(-1)), nil
}

func (b brownian) Over(t float64) (Horizon, error) { return fractional(b.gaussian).Over(t) }

func (b brownian) EncloseOver(p ball.Prec, theta, t ball.Ball) (ball.Ball, error) {
	return fractional(b.gaussian).EncloseOver(p, theta, t)
}

// fbmCurve adds the noise of a mean and a variance that have been rounded.
type fbmCurve struct {
	gaussianCurve
	// varianceError is relative, and in units of eps. A power goes through log t, whose rounding it inherits.
	varianceError float64
}

func (c fbmCurve) At(theta float64) solve.Point {
	p := c.gaussianCurve.At(theta)
	p.Noise += eps*(math.Abs(theta*c.mean)+c.varianceError*(theta*c.variance*theta/2)) + underflowNoise
	return p
}
