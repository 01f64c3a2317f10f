package ball

import (
	"math/big"
	"sync"
)

// Log returns the natural logarithm, which is -Inf at 0 and undefined below.
func (p Prec) Log(a Ball) Ball {
	if a.Undefined() || a.Negative() {
		return Ball{}
	}
	return increasing(a, p.log)
}

// Log1p returns log(1 + a), with full relative accuracy near 0.
func (p Prec) Log1p(a Ball) Ball {
	if a.Undefined() || a.Below(One.Neg()) {
		return Ball{}
	}
	return increasing(a, func(x *big.Float, mode big.RoundingMode) *big.Float {
		if !x.IsInf() && (x.Sign() == 0 || x.MantExp(nil) < -1) {
			return p.smallLog1p(x, mode)
		}
		return p.log(p.add(one, x, mode), mode)
	})
}

// log splits x into m·2^k with m in [0.75, 1.5).
func (p Prec) log(x *big.Float, mode big.RoundingMode) *big.Float {
	switch {
	case x.Sign() <= 0:
		return Whole.low
	case x.IsInf():
		return x
	}
	wide, m := p+guardBits, new(big.Float)
	k := x.MantExp(m)
	if m.Cmp(big.NewFloat(0.75)) < 0 {
		m, k = scaled(m, 1), k-1
	}
	result := p.smallLog1p(wide.add(m, negated(one), mode), mode)
	if k == 0 {
		return result
	}
	octaves := wide.Mul(Float(float64(k)), wide.ln2())
	if mode == up {
		return p.add(result, octaves.high, up)
	}
	return p.add(result, octaves.low, down)
}

// smallLog1p uses log(1 + x) = 2·atanh(x/(2 + x)), for x in [-1/2, 1].
func (p Prec) smallLog1p(x *big.Float, mode big.RoundingMode) *big.Float {
	wide, two := p+guardBits, scaled(one, 1)
	if x.Sign() < 0 {
		t := wide.quo(negated(x), wide.add(two, x, mode), opposite(mode))
		return negated(scaled(wide.atanh(t, opposite(mode)), 1))
	}
	return scaled(wide.atanh(wide.quo(x, wide.add(two, x, opposite(mode)), mode), mode), 1)
}

// atanh sums t + t³/3 + t⁵/5 + ..., for t in [0, 1/2].
func (p Prec) atanh(t *big.Float, mode big.RoundingMode) *big.Float {
	square, power, sum := p.mul(t, t, mode), t, t
	for k := 3.0; power.Sign() > 0 && power.MantExp(nil) > max(t.MantExp(nil)-int(p), 2-maxExponent); k += 2 {
		power = p.mul(power, square, mode)
		sum = p.add(sum, p.quo(power, big.NewFloat(k), mode), mode)
	}
	if mode == up {
		sum = p.add(sum, power, up) // the tail is below the last power
	}
	return sum
}

var ln2Cache struct {
	sync.Mutex
	byPrec map[Prec]Ball
}

func (p Prec) ln2() Ball {
	ln2Cache.Lock()
	defer ln2Cache.Unlock()
	value, ok := ln2Cache.byPrec[p]
	if !ok {
		if ln2Cache.byPrec == nil {
			ln2Cache.byPrec = map[Prec]Ball{}
		}
		value = increasing(One, p.smallLog1p)
		ln2Cache.byPrec[p] = value
	}
	return value
}

// Pi returns π, from Euler's series 2·Σ k!/(2k+1)!!, whose terms at least halve.
func (p Prec) Pi() Ball {
	wide, term := p+guardBits, Float(2)
	sum := term
	for k := 1.0; k <= float64(wide); k++ {
		term = wide.Div(wide.Mul(term, Float(k)), Float(2*k+1))
		sum = wide.Add(sum, term)
	}
	return wide.Add(sum, Hull(Zero, term))
}
