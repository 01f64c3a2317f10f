package numeric

import (
	"context"

	"github.com/ldverify/ldverify/numeric/answer"
	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/theory"
)

// BandwidthAt returns Kelly's effective bandwidth α(θ, t) = log E[exp(θ·A(0, t])]/(θ·t), where A(0, t] is the
// work of the stationary process in a time t > 0: the quantity process.bandwidth_at. It is guarded.
//
// Special cases:
//   - It is the mean at θ = 0.
//   - A t that is not whole is ErrInvalid for the kinds markov, modulated and ar1.
//   - A chain of more than 300 states is ErrUnsupported.
func BandwidthAt(ctx context.Context, process *theory.Process, theta, t float64) (float64, error) {
	if err := validateAt(process, "theta", theta); err != nil {
		return 0, err
	}
	if err := answer.CheckHorizon(process, t); err != nil {
		return 0, err
	}
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	estimate, err := cumulant.BandwidthAt(process, theta, t)
	if err != nil {
		return 0, err
	}
	return answer.Settle(ctx, estimate, certified.BandwidthAt(process, theta, t))
}
