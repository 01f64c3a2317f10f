package expr

import (
	"math"
	"math/big"
	"sync"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

const (
	// mostFactorial is the last whole number whose factorial is a float64.
	mostFactorial = 170
	// mostFactors is the length of the longest product that stands for a binomial. Past it, that of whole numbers
	// has overflowed.
	mostFactors = 600
)

// isSpecial reports whether specialStep computes the operator.
func (o operator) isSpecial() bool { return o >= opLgamma && o <= opLambertW }

func isWhole(x float64) bool { return x == math.Floor(x) && rounded.Finite(x) }

// withNoise returns a value that is doubtful unless both it and its noise are finite.
func withNoise(x, noise float64) rounded.Value {
	if !rounded.Finite(x + noise) {
		return rounded.Doubtful(x)
	}
	return rounded.Value{X: x, Noise: noise}
}

// specialStep is floatStep for the functions whose noise is more than a slope tells.
func specialStep(op operator, a, b rounded.Value) rounded.Value {
	switch op {
	case opLgamma:
		return lgamma(a)
	case opFloor:
		return stepped(math.Floor, a)
	case opCeil:
		return stepped(math.Ceil, a)
	case opFactorial:
		return factorial(a)
	case opGamma:
		return gamma(a)
	case opBinomial:
		return binomial(a, b)
	case opLambertW:
		return lambertW(a, b.X)
	}
	return rounded.Doubtful(math.NaN())
}

// stepped applies floor or ceil, which is exact unless the noise of a reaches a jump.
func stepped(round func(float64) float64, a rounded.Value) rounded.Value {
	x := round(a.X) + 0
	if math.IsNaN(x) || a.Noise != 0 && !(math.Abs(a.X-math.Round(a.X)) > 2*a.Noise) {
		return rounded.Doubtful(x)
	}
	return rounded.Exact(x)
}

// factorials holds each n! rounded once, which math.Gamma is not.
var factorials = sync.OnceValue(func() (table [mostFactorial + 1]float64) {
	for n := range table {
		table[n], _ = new(big.Int).MulRange(1, int64(n)).Float64()
	}
	return table
})

func factorial(a rounded.Value) rounded.Value { return gamma(floatStep(opAdd, a, rounded.Exact(1))) }

func gamma(a rounded.Value) rounded.Value {
	// math.Gamma raises to a power near a, so its own error grows with a.
	x, ownError := math.Gamma(a.X), (8+math.Abs(a.X))*rounded.Eps
	switch {
	case isWhole(a.X) && a.X <= 0:
		return rounded.Doubtful(math.NaN())
	case isWhole(a.X) && a.X <= mostFactorial+1:
		x, ownError = factorials()[int(a.X)-1], rounded.Eps/2
	}
	inherited := digammaBound(a.X) * a.Noise
	if inherited > 0.25 || math.Abs(x) < rounded.SmallestNormal {
		return rounded.Doubtful(x)
	}
	return withNoise(x, math.Abs(x)*(ownError+inherited))
}

func lgamma(a rounded.Value) rounded.Value {
	x, _ := math.Lgamma(a.X)
	size := math.Abs(x)
	if a.X < 0 {
		size += 4 + math.Abs(a.X)*math.Log1p(-a.X) // it is a difference of logarithms, by the reflection formula
	}
	return withNoise(x, rounded.Eps*size+digammaBound(a.X)*a.Noise)
}

// digammaBound is about the size of Γ'(x)/Γ(x), or more.
func digammaBound(x float64) float64 {
	nearestPole := min(0, math.Round(x))
	return 1/math.Abs(x-nearestPole) + math.Log(2+math.Abs(x))
}

// binomial is defined as in package ball.
func binomial(n, k rounded.Value) rounded.Value {
	areCounts := isWhole(n.X) && isWhole(k.X) && n.X >= 0
	switch {
	case math.IsNaN(n.X):
		return rounded.Doubtful(n.X)
	case isWhole(k.X) && k.X < 0, isWhole(n.X-k.X) && k.X > n.X && n.X >= 0:
		if n.Noise+k.Noise != 0 {
			return rounded.Doubtful(0)
		}
		return rounded.Exact(0)
	case areCounts && min(k.X, n.X-k.X) <= mostFactors:
		// Each partial result is a binomial too, so small ones are exact.
		x, factors := 1.0, min(k.X, n.X-k.X)
		for j := 1.0; j <= factors; j++ {
			x = x * (n.X - factors + j) / j
		}
		return withNoise(x, x*(math.Sqrt(factors)*rounded.Eps+digammaBound(n.X+1)*(n.Noise+k.Noise)))
	case isWhole(k.X) && k.X <= mostFactors:
		product := rounded.Exact(1)
		for j := range int(k.X) {
			factor := floatStep(opSub, n, rounded.Exact(float64(j)))
			product = floatStep(opDiv, floatStep(opMul, product, factor), rounded.Exact(float64(j+1)))
		}
		return withNoise(product.X, product.Noise+math.Abs(product.X)*digammaBound(k.X+1)*k.Noise)
	}
	return floatStep(opDiv, factorial(n), floatStep(opMul, factorial(k), factorial(floatStep(opSub, n, k))))
}

// lambertW solves w·e^w = a on the branch 0 or -1, by Newton's method on w + log(w/a) = 0.
func lambertW(a rounded.Value, branch float64) rounded.Value {
	x, w := a.X, math.NaN()
	switch {
	case branch == 0 && (x == 0 || math.IsInf(x, 1)):
		return a
	case branch == -1 && x == 0:
		return rounded.Doubtful(math.Inf(-1))
	case (branch == 0 || branch == -1) && math.Abs(math.E*x+1) <= 2*rounded.Eps:
		return rounded.Doubtful(-1)
	case branch == 0 && x > 0:
		w = math.Log1p(x)
	case branch == 0:
		w = math.E * x / (1 + math.Sqrt(1+math.E*x))
	case branch == -1:
		u := -1 - rounded.Log(-x)
		w = -1 - math.Sqrt(2*u) - u
	}
	// Each start is within a factor of 2, and each step doubles the digits.
	for range 8 {
		w *= (1 + rounded.Log(x/w)) / (1 + w)
	}
	noise := math.Abs(w) * (2*rounded.Eps + (a.Noise/math.Abs(x)+2*rounded.Eps)/math.Abs(1+w))
	if noise > math.Abs(1+w)/4 || a.Noise > math.Abs(x)/4 {
		return rounded.Doubtful(w)
	}
	return withNoise(w, noise+underflow)
}
