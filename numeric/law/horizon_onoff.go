package law

import (
	"math"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
)

func (o onOff) Over(t float64) (Horizon, error) {
	return Horizon{Curve: onOffHorizon{onOffCurve{o.Lambda, o.Mu, o.Base, o.Peak - o.Base}, t}, Top: t * o.Peak}, nil
}

func (o onOff) EncloseOver(p ball.Prec, theta, t ball.Ball) (ball.Ball, error) {
	return encloseFluidOver(p, o.Process, o, theta, t)
}

// onOffHorizon is explicit. With g = θ·spread, the mgf of the work above the base is a mixture of two
// exponentials in t. Their rates are the eigenvalues of the tilted generator, and have the mean g·P(on)
// and the variance g²·P(on)·P(off) under the mixture's weights.
type onOffHorizon struct {
	onOffCurve
	t float64
}

func (o onOffHorizon) At(theta float64) solve.Point {
	g, pace := theta*o.spread, o.on+o.off
	isOn, isOff := o.on/pace, o.off/pace

	// The eigenvalues lie above and below their mean, and gap apart.
	deviation, skew := math.Abs(g)*math.Sqrt(isOn*isOff), g*(isOff-isOn)-pace
	gap := math.Hypot(skew, 2*deviation)
	above := (gap + math.Abs(skew)) / 2
	below := deviation * (deviation / above)
	if skew < 0 {
		above, below = below, above
	}
	upper, lower := below/gap, above/gap // the weights

	// rest is the mgf over the exponential of the upper eigenvalue.
	fading := math.Exp(-gap * o.t)
	rest := upper + lower*fading
	var value float64
	switch {
	case g > 0 && above*o.t < 600:
		value = g*isOn*o.t + math.Log1p(upper*expPastTangent(above*o.t)+lower*expPastTangent(-below*o.t))
	case rest > 0.5:
		value = o.topEigenvalue(g)*o.t + math.Log1p(lower*math.Expm1(-gap*o.t))
	default:
		value = o.topEigenvalue(g)*o.t + math.Log(rest)
	}

	// From the on state the weights are first and second. The chain is reversible, so the
	// derivative of the mgf in g is P(on) times the convolution of that state's mgf with itself.
	first, second := (g*isOff+below)/gap, (above-g*isOff)/gap
	if g > 0 {
		second = -(o.off / gap) * (g / gap) / first
	} else {
		first = -(o.off / gap) * (g / gap) / second
	}
	convolution := first*first + 2*first*second*expMomentsAt(-gap*o.t).flat + second*second*fading
	timeOn := o.t * min(max(isOn*convolution/rest, 0), 1)

	point := solve.Point{
		Value: value + theta*o.base*o.t,
		Slope: o.base*o.t + o.spread*timeOn,
		Noise: 8 * eps * (math.Abs(value) + math.Abs(g)*timeOn + math.Abs(theta*o.base*o.t)),
	}
	if !rounded.Finite(point.Noise) {
		return BeyondFloat
	}
	return point
}

func (o onOffHorizon) topEigenvalue(g float64) float64 {
	return onOffCurve{on: o.on, off: o.off, spread: 1}.At(g).Value
}
