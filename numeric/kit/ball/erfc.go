package ball

import "math/big"

// Erfc returns 1 - erf(a), with full relative accuracy however large a is.
func (p Prec) Erfc(a Ball) Ball { return monotone(a, p.erfc) }

// monotone encloses a function that rises or falls, from its enclosures at points.
func monotone(a Ball, at func(*big.Float) Ball) Ball {
	switch {
	case a.Undefined():
		return a
	case a.IsPoint():
		return at(a.low)
	}
	return Hull(at(a.low), at(a.high))
}

func (p Prec) erfc(end *big.Float) Ball {
	x := Point(end)
	switch {
	case x.Negative():
		return p.Sub(Float(2), p.erfc(negated(end)))
	case x.IsZero():
		return One
	case x.IsInf():
		return Zero
	}
	wide := p + guardBits
	if Float(float64(wide)).Below(p.Mul(x, x)) {
		return wide.erfcFar(x)
	}
	// The difference cancels x²·log2(e) bits.
	wide += Prec(1.5 * p.Mul(x, x).Float64())
	return p.Sub(One, wide.erf(x))
}

// bell returns e^(-x²)/√π.
func (p Prec) bell(x Ball) Ball { return p.Div(p.Exp(p.Mul(x, x).Neg()), p.Sqrt(p.Pi())) }

// erf sums 2·bell(x)·Σ 2^k x^(2k+1)/(2k + 1)!!, for x > 0 (DLMF 7.6.2).
func (p Prec) erf(x Ball) Ball {
	twiceSquare := p.Mul(x, x).Scaled(1)
	sum, term := x, x
	for k := 3.0; ; k += 2 {
		ratio := p.Div(twiceSquare, Float(k))
		if ratio.Below(Float(0.5)) && (p.isNegligible(term, sum) || k > 16*float64(p)) {
			// Each later term is below half the one before.
			return p.Mul(p.bell(x).Scaled(1), p.Add(sum, Hull(Zero, term)))
		}
		term = p.Mul(term, ratio)
		sum = p.Add(sum, term)
	}
}

// erfcFar sums bell(x)/x·Σ (-1)^k (2k - 1)!!/(2x²)^k, for x² > p. The terms then fall below 2^-p before they
// rise, and the remainder is below the first that is left out (DLMF 7.12.1).
func (p Prec) erfcFar(x Ball) Ball {
	twiceSquare := p.Mul(x, x).Scaled(1)
	sum, term := Zero, One
	for k := 1.0; !p.isNegligible(term, One); k += 2 {
		sum = p.Add(sum, term)
		term = p.Div(p.Mul(term, Float(-k)), twiceSquare)
	}
	return p.Mul(p.Div(p.bell(x), x), p.Add(sum, term.PlusMinus()))
}
