package manyloss

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"
)

// widest bounds the exponents and their reciprocals, so that products of a few of them stay in range.
const widest = 1e120

// mode is a solution exp(z·x)·φ(k) of the level's equation.
type mode struct {
	// rate is |z|, and rest is what rounding took from it. Neighbouring rates can share most of their digits.
	rate, rest float64
	// logSpan is log |φ(n)/φ(0)|.
	logSpan float64
	// logWeight is the logarithm of the square of the mode's factor in a reflection.
	logWeight float64
}

// spectrum holds the modes of a link below load 1, each list in order of rate.
type spectrum struct {
	// bottom has the modes with z <= 0, of which the first is the constant one. top has those with z > 0.
	bottom, top []mode
}

// spectrum finds the link's modes. It takes the spare capacity apart, which at load 1 is not quite the link's.
//
// With e = 2·on - 1, one source has the eigenvalues (z - 1 ± R)/2, where R² = (z + e)² + 4·on·off. In a mode,
// k sources take one of them and n - k the other, and the sum is c·z. Squared, that is
//
//	(n - k - c)·(c - k)·z² - 2·H·z - k·(n - k) = 0,  H = k·(n - k)·e + n·spare/2.
func (l Link) spectrum(ctx context.Context, spare float64) (spectrum, error) {
	n, c, on := wide(float64(l.Sources)), wideRat(l.Capacity), wideRat(l.On)
	off := wideRat(l.mirrored().On)
	e, variance := sub(on, off), mul(on, off)
	gap := wideRat(l.spare())
	if gap.Sign() == 0 {
		gap = wide(spare)
	}
	var s spectrum
	for k := 0; 2*k <= l.Sources; k++ {
		few, many := wide(float64(k)), wide(float64(l.Sources-k))
		pairs, surplus := mul(few, many), float64(l.Sources-2*k)
		leading := mul(sub(many, c), sub(c, few))
		h := add(mul(pairs, e), mul(mul(n, gap), wide(0.5)))
		root := sqrt(add(mul(gap, gap), mul(wide(4), mul(pairs, variance))))
		far := add(h, mul(root, wide(math.Copysign(surplus/2, float64(h.Sign())))))
		var roots []*big.Float
		if leading.Sign() != 0 { // else a state has no drift, and there is one mode fewer
			roots = append(roots, quo(far, leading))
		}
		if surplus > 0 { // else the root is double
			roots = append(roots, quo(mul(pairs, wide(-1)), far))
		}
		for _, z := range roots {
			// Before squaring, ±(n - 2k)·R = n + (2c - n)·z, with + if most sources take the greater eigenvalue.
			side := add(n, mul(sub(add(c, c), n), z)).Sign()
			s.include(z, l.logSpan(z, on, off, surplus*float64(side)))
		}
	}
	for _, modes := range [][]mode{s.bottom, s.top} {
		slices.SortFunc(modes, func(a, b mode) int { return cmp.Compare(a.above(b), 0) })
		if len(modes) == 0 || modes[len(modes)-1].rate > widest {
			return spectrum{}, ErrScales
		}
	}
	if err := weigh(ctx, s.bottom, s.top, 1); err != nil {
		return spectrum{}, err
	}
	return s, weigh(ctx, s.top, s.bottom, -1)
}

// logSpan returns log |φ(n)/φ(0)| for the mode in which surplus more sources take the greater eigenvalue than the
// lesser. One source's eigenvectors have the ratios ±√(off/on)·exp(±asinh w), for w = (z + e)/√(4·on·off).
func (l Link) logSpan(z, on, off *big.Float, surplus float64) float64 {
	n := float64(l.Sources)
	shifted := add(z, sub(on, off))
	variance := mul(wide(4), mul(on, off))
	if surplus == n && math.Abs(nearest(z)) < 0.5 {
		// The ratio is 1 + 2z/(1 - z + R), and near load 1 its distance from 1 matters.
		r := sqrt(add(mul(shifted, shifted), variance))
		return n * math.Log1p(nearest(quo(add(z, z), add(sub(wide(1), z), r))))
	}
	return n/2*math.Log(nearest(quo(off, on))) + surplus*math.Asinh(nearest(quo(shifted, sqrt(variance))))
}

func (s *spectrum) include(z *big.Float, logSpan float64) {
	size := new(big.Float).Abs(z)
	m := mode{rate: nearest(size), logSpan: logSpan}
	m.rest = nearest(sub(size, wide(m.rate)))
	if z.Sign() > 0 {
		s.top = append(s.top, m)
	} else {
		s.bottom = append(s.bottom, m)
	}
}

// above returns this mode's rate less another's.
func (m mode) above(other mode) float64 { return (m.rate - other.rate) + (m.rest - other.rest) }

// weigh sets the weights of one end's modes. Each is its span to the power sign, times the product of its
// distances to the opposite modes, over the product of its distances to the rest of its own.
func weigh(ctx context.Context, own, opposite []mode, sign float64) error {
	for i, m := range own {
		if err := ctx.Err(); err != nil {
			return err
		}
		across, beside := product{x: 1}, product{x: 1}
		for _, other := range opposite {
			across = across.times(m.rate + other.rate)
		}
		for j, other := range own {
			if j != i {
				beside = beside.times(math.Abs(m.above(other)))
			}
		}
		own[i].logWeight = sign*m.logSpan + math.Log(across.x/beside.x) + float64(across.power-beside.power)*math.Ln2
	}
	return nil
}

// product is the positive number x·2^power, which stays in range over any number of factors.
type product struct {
	x     float64
	power int
}

func (p product) times(factor float64) product {
	p.x *= factor
	if p.x > 0x1p-300 && p.x < 0x1p300 {
		return p
	}
	x, power := math.Frexp(p.x)
	return product{x, p.power + power}
}

// wideBits is the precision in which the quadratics are solved.
const wideBits = 256

func wide(x float64) *big.Float      { return new(big.Float).SetPrec(wideBits).SetFloat64(x) }
func wideRat(x *big.Rat) *big.Float  { return new(big.Float).SetPrec(wideBits).SetRat(x) }
func add(x, y *big.Float) *big.Float { return new(big.Float).Add(x, y) }
func sub(x, y *big.Float) *big.Float { return new(big.Float).Sub(x, y) }
func mul(x, y *big.Float) *big.Float { return new(big.Float).Mul(x, y) }
func quo(x, y *big.Float) *big.Float { return new(big.Float).Quo(x, y) }
func sqrt(x *big.Float) *big.Float   { return new(big.Float).Sqrt(x) }

func nearest(x *big.Float) float64 {
	value, _ := x.Float64()
	return value
}
