package ball

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
)

func meet(a, b Ball) bool { return a.Bounded() && b.Bounded() && !a.Below(b) && !b.Below(a) }

func TestSpecialFunctionsOverlapContainAndAreTight(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		name      string
		f         func(Prec, Ball) Ball
		low, high float64
	}{
		{"gamma", Prec.Gamma, -20, 200},
		{"lgamma", Prec.Lgamma, -20, 200},
		{"erfc", Prec.Erfc, -5, 25},
		{"lambertw", Prec.LambertW, -1 / math.E, 1},
		{"lower lambertw", Prec.LowerLambertW, -1 / math.E, 0},
	} {
		for range 20 {
			x := c.low + (c.high-c.low)*random.Float64()
			p := Prec(10 + random.IntN(150))
			coarse, fine := c.f(p, Float(x)), c.f(2*p+64, Float(x))
			assert.True(t, meet(coarse, fine), "%s(%v) at %d bits", c.name, x, p)
			assert.True(t, coarse.Accurate(uint(p)-8), "%s(%v) is wide at %d bits", c.name, x, p)
			assert.True(t, c.f(p, Hull(Float(x-1e-3), Float(x+1e-3))).Contains(fine), "%s around %v", c.name, x)
		}
	}
}

func TestSpecialFunctionsMeetTheirIdentities(t *testing.T) {
	for _, p := range []Prec{20, 128, 1024} {
		// Legendre's duplication formula.
		x := Float(3.3)
		product := p.Mul(p.Gamma(x), p.Gamma(p.Add(x, Float(0.5))))
		factor := p.Mul(p.Pow(Float(2), p.Sub(One, x.Scaled(1))), p.Sqrt(p.Pi()))
		assert.True(t, meet(product, p.Mul(factor, p.Gamma(x.Scaled(1)))), p)
		assert.True(t, product.Accurate(uint(p)-8), p)

		assert.True(t, p.LambertW(p.Mul(x, p.Exp(x))).Contains(x), p)
		assert.True(t, p.LowerLambertW(p.Mul(x.Neg(), p.Exp(x.Neg()))).Contains(x.Neg()), p)

		// The two series for erfc share no term.
		far := Float(math.Sqrt(float64(p)) + 1)
		assert.True(t, meet(p.erfcFar(far), (4*p).Sub(One, (4*p).erf(far))), p)
	}
	assert.True(t, Prec(128).Binomial(Float(100), Float(50)).IsWholeNumber())
}

func TestFloorAndCeil(t *testing.T) {
	for _, x := range []float64{-2.5, -2, -1e-300, 0, 0.5, 3, 1e300, math.Inf(1)} {
		assert.True(t, Float(math.Floor(x)).Contains(Float(x).Floor()), x)
		assert.True(t, Float(math.Ceil(x)).Contains(Float(x).Ceil()), x)
	}
}
