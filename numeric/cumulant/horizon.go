package cumulant

import (
	"math"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// BandwidthAt returns α(θ, t) = log E[exp(θ·A(0, t])]/(θ·t), which is the mean at θ = 0.
// It takes a valid process and time. An error is an ErrUnsupported.
func BandwidthAt(process *theory.Process, theta, t float64) (rounded.Value, error) {
	limit := Of(process)
	if theta == 0 {
		return limit.Bandwidth(0), nil
	}
	horizon, err := law.HorizonOf(process, t)
	if err != nil {
		return rounded.Value{}, err
	}
	point := horizon.At(theta)
	if point == law.OutsideDomain {
		return limit.vouch(rounded.Exact(math.Copysign(point.Value, theta)), theta), nil
	}
	// A cgf that is 0 may have underflowed.
	noise := point.Noise + 0x1p-1060
	bandwidth := rounded.Value{X: point.Value / theta / t, Noise: noise / math.Abs(theta) / t}
	return limit.vouch(bandwidth, theta, t, theta*t), nil
}
