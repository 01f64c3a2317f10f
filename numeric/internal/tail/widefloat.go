package tail

import "math"

// wideFloat is fraction·2^power, a float64 of 0 or more whose exponent has no bound. A long product in it is off by
// one rounding for each factor, where a sum of logarithms would be off by that times their size.
type wideFloat struct {
	fraction float64
	power    int
}

func widen(x float64) wideFloat { return wideFloat{fraction: x}.normalised() }

// wideExp returns e^log, for a finite log.
func wideExp(log float64) wideFloat {
	power := math.Round(log / math.Ln2)
	return wideFloat{math.Exp(math.FMA(-power, math.Ln2, log)), int(power)}
}

func (x wideFloat) normalised() wideFloat {
	fraction, power := math.Frexp(x.fraction)
	return wideFloat{fraction, x.power + power}
}

func (x wideFloat) times(y wideFloat) wideFloat {
	return wideFloat{x.fraction * y.fraction, x.power + y.power}.normalised()
}

func (x wideFloat) over(y wideFloat) wideFloat {
	return wideFloat{x.fraction / y.fraction, x.power - y.power}.normalised()
}

// toThe returns x^k, for a k of 0 or more.
func (x wideFloat) toThe(k int) wideFloat {
	result := wideFloat{fraction: 1}
	for ; k > 0; k /= 2 {
		if k%2 == 1 {
			result = result.times(x)
		}
		x = x.times(x)
	}
	return result
}

func (x wideFloat) log() float64 { return math.Log(x.fraction) + float64(x.power)*math.Ln2 }

func (x wideFloat) nearest() float64 { return math.Ldexp(x.fraction, x.power) }
