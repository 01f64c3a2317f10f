package certified

import (
	"context"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// BandwidthAt encloses α(θ, t) = log E[exp(θ·A(0, t])]/(θ·t), which is the mean at θ = 0.
func BandwidthAt(process *theory.Process, theta, t float64) ball.Func {
	if theta == 0 {
		return Bandwidth(process, 0)
	}
	return func(_ context.Context, p ball.Prec) (ball.Ball, error) {
		cgf, err := law.EncloseOver(p, process, ball.Float(theta), ball.Float(t))
		if err != nil {
			return ball.Ball{}, err
		}
		return p.Div(cgf, p.Mul(ball.Float(theta), ball.Float(t))), nil
	}
}
