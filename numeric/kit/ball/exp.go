package ball

import (
	"math"
	"math/big"
)

// guardBits covers the rounding errors that a series gathers.
const guardBits = 24

// Exp returns e^a.
func (p Prec) Exp(a Ball) Ball { return increasing(a, p.exp) }

// Expm1 returns e^a - 1, with full relative accuracy near 0.
func (p Prec) Expm1(a Ball) Ball { return increasing(a, p.expm1) }

func increasing(a Ball, bound func(*big.Float, big.RoundingMode) *big.Float) Ball {
	if a.Undefined() {
		return a
	}
	return Ball{bound(a.low, down), bound(a.high, up)}
}

func (p Prec) exp(x *big.Float, mode big.RoundingMode) *big.Float {
	if x.Sign() < 0 {
		return p.quo(one, p.exp(negated(x), opposite(mode)), mode)
	}
	return p.add(one, p.expm1(x, mode), mode)
}

// expm1 halves x until it is small, sums the Taylor series, and doubles back by
// expm1(2y) = expm1(y)·(expm1(y) + 2). Every term is positive, so rounding each
// step in one direction bounds the result.
func (p Prec) expm1(x *big.Float, mode big.RoundingMode) *big.Float {
	switch {
	case x.Sign() < 0:
		// expm1(-y) = -1/(1 + 1/expm1(y)), which falls as expm1(y) rises.
		wide := p + guardBits
		inverse := wide.quo(one, wide.expm1(negated(x), opposite(mode)), mode)
		return p.quo(negated(one), wide.add(one, inverse, mode), mode)
	case x.Sign() == 0 || x.IsInf():
		return x
	case x.MantExp(nil) > 29:
		return clamped(p.new(mode).Set(scaled(one, maxExponent+1)))
	}
	halvings := max(0, x.MantExp(nil)+int(math.Sqrt(float64(p))))
	wide := p + guardBits + Prec(halvings)
	y := scaled(x, -halvings)
	sum, term := y, y
	for k := 2.0; term.Sign() > 0 && term.MantExp(nil) > max(y.MantExp(nil)-int(wide), 2-maxExponent); k++ {
		term = wide.quo(wide.mul(term, y, mode), big.NewFloat(k), mode)
		sum = wide.add(sum, term, mode)
	}
	if mode == up {
		sum = wide.add(sum, term, up) // each later term is below half the one before
	}
	two := scaled(one, 1)
	for range halvings {
		sum = wide.mul(sum, wide.add(sum, two, mode), mode)
	}
	return sum
}
