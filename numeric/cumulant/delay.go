package cumulant

import (
	"math"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

// DelayExponent returns -Λ_B(-θ*), the decay rate of the FCFS delay.
func DelayExponent(arrivals, service *theory.Process) (rounded.Value, error) {
	theta, err := Exponent(arrivals, service)
	if err != nil {
		return theta, err
	}
	if !rounded.Finite(theta.X + theta.Noise) {
		return rounded.Doubtful(theta.X), nil // the limit depends on the very end of the service's support
	}
	served := Of(service)
	point := served.At(-theta.X)
	value := rounded.Value{X: -point.Value, Noise: point.Noise + math.Abs(point.Slope)*theta.Noise}
	return served.vouch(value, theta.X), nil
}
