package ball

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// ErrUndecided says that the precision reached its cap before the ball was narrow.
var ErrUndecided = errors.New("the enclosure is still too wide at the greatest precision")

const (
	// FloatBits is the accuracy that settles a float64.
	FloatBits = 60
	// leastCap lets any float64 answer survive a cancellation across the whole range.
	leastCap = 4096
	// maxDecimalExponent bounds the cost of printing, which grows with its square.
	maxDecimalExponent = 20000
)

// Func encloses one number, more tightly as the precision grows.
type Func func(ctx context.Context, p Prec) (Ball, error)

// Fixed returns the Func of a number that is already known.
func Fixed(b Ball, err error) Func {
	return func(context.Context, Prec) (Ball, error) { return b, err }
}

// Refine calls f at doubling precision until the result is accurate to bits, is
// undefined, or lies wholly beyond the range of float64 when bits is FloatBits.
//
// No precision can show that a difference is exactly 0. A ball that still holds 0
// at the cap, and is narrower than 2^-1100-bits, is returned as it is.
func (f Func) Refine(ctx context.Context, bits uint) (Ball, error) {
	start := Prec(bits + 68)
	for p := start; ; p *= 2 {
		b, err := f(ctx, p)
		if err == nil {
			err = ctx.Err()
		}
		switch {
		case err != nil:
			return Ball{}, err
		case b.Undefined(), b.Accurate(bits), bits <= FloatBits && b.leavesFloat64():
			return b, nil
		case p < max(leastCap, 4*start):
			continue
		case b.Contains(Zero) && b.Abs().Below(Point(scaled(one, -1100-int(bits)))):
			return b, nil
		}
		return b, ErrUndecided
	}
}

func (b Ball) leavesFloat64() bool {
	size := b.Abs()
	return Point(scaled(one, maxExponent/2)).Below(size) || size.Below(Point(scaled(one, -1080)))
}

// DigitBits returns the accuracy that settles n decimal digits.
func DigitBits(n int) uint { return max(FloatBits+1, uint(math.Ceil(float64(n)*math.Log2(10)))+16) }

// Digits prints a refined ball to n significant digits, with an error below one
// unit in the last place.
func (b Ball) Digits(n int) (string, error) {
	switch {
	case b.Undefined():
		return "nan", nil
	case b.IsInf() && b.Positive():
		return "inf", nil
	case b.IsInf():
		return "-inf", nil
	case b.Contains(Zero):
		return "0", nil
	}
	mid := b.Mid()
	if math.Abs(float64(mid.MantExp(nil))*math.Log10(2)) > maxDecimalExponent {
		return "", fmt.Errorf("the value's exponent is past the limit of ±%d", maxDecimalExponent)
	}
	text := mid.Text('e', n-1)
	exponent, err := strconv.Atoi(text[strings.IndexByte(text, 'e')+1:])
	if err != nil {
		return "", err
	}
	if exponent < -5 || exponent >= n {
		return text, nil
	}
	return mid.Text('f', n-1-exponent), nil
}
