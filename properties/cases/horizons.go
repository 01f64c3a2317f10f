package cases

import "github.com/ldverify/ldverify/theory"

// This file draws fractional Brownian input, which most quantities take only at a hurst of 1/2.

// fillFBM draws p if it is of that kind, and reports whether it is.
func (s *Source) fillFBM(p *theory.Process) bool {
	if p.Kind != theory.FBM {
		return false
	}
	deviation := s.Amount()
	p.Mean = s.Amount()
	p.Variance = s.Tidy(deviation * deviation)
	p.Hurst = 0.5
	if s.where != nil && !s.where.domain.needsLimits() {
		p.Hurst = s.hurst()
	}
	return true
}

// hurst draws mostly from above 1/2, as measured traffic does. Only the harder regimes come near 0, 1/2 and 1.
func (s *Source) hurst() float64 {
	switch {
	case s.Regime == Boundary:
		return Choose(s, 0.5, 0.5, 0.25, 0.75, 0.499, 0.501)
	case s.Regime == Extreme && s.Chance(0.5):
		return Choose(s, 0.01, 0.05, 0.95, 0.99)
	case s.Chance(0.25):
		return float64(s.Int(15, 50)) / 100
	}
	return float64(s.Int(55, 90)) / 100
}
