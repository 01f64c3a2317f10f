package law

import "github.com/ldverify/ldverify/theory"

// periodic is the renewal process whose gaps all equal the period, and has Λ(θ) = Λ_size(θ)/period.
type periodic struct {
	renewal
	period float64
}

func init() {
	builtIn(theory.Periodic, func(p *theory.Process) Law {
		evenGaps := &theory.Process{Kind: theory.Renewal, Gap: theory.ConstantRate(p.Period), Jump: p.Jump}
		return periodic{renewal{evenGaps}, p.Period}
	})
}
