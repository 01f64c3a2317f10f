package law

import (
	"math"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// expMoments holds the integrals of exp(z·s) over 0 < s < 1, under four weights.
// Their closed forms, such as (exp(z) - 1 - z)/z², cancel near z = 0.
type expMoments struct {
	// The weights are 1, s, 1 - s and s·(1 - s).
	flat, rising, falling, arched float64
}

func expMomentsAt(z float64) expMoments {
	var m expMoments
	if math.Abs(z) > 1 {
		power := rounded.Exp(z)
		m.flat = (power - 1) / z
		m.rising = (power - m.flat) / z
		m.falling = (m.flat - 1) / z
		m.arched = (m.rising - m.falling) / z
		return m
	}
	term := 0.5 // z^k/(k + 2)!
	for k := 0.0; math.Abs(term) > eps/256; k++ {
		m.falling += term
		m.rising += (k + 1) * term
		term /= k + 3
		m.arched += (k + 1) * term
		term *= z
	}
	m.flat = m.rising + m.falling
	return m
}

// expPastTangent returns exp(z) - 1 - z, with its relative accuracy.
func expPastTangent(z float64) float64 { return z * (z * expMomentsAt(z).falling) }

// encloseExpMoments encloses the flat and the falling one of the expMoments.
func encloseExpMoments(p ball.Prec, z ball.Ball) (flat, falling ball.Ball) {
	const smallness = 8
	if !z.Abs().Below(ball.One.Scaled(-smallness)) {
		p += 2 * smallness
		flat = p.Div(p.Expm1(z), z)
		return flat, p.Div(p.Sub(flat, ball.One), z)
	}
	falling, term := ball.Zero, ball.Float(0.5)
	for k := range int(p)/smallness + 1 {
		falling = p.Add(falling, term)
		term = p.Div(p.Mul(term, z), ball.Float(float64(k+3)))
	}
	// The terms at least halve, so the rest is below twice the next.
	falling = p.Add(falling, term.Scaled(1).PlusMinus())
	return p.Add(ball.One, p.Mul(z, falling)), falling
}
