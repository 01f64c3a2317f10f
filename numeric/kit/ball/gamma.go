package ball

import (
	"math"
	"math/big"
	"sync"
)

// mostFactors is the length of the longest product that stands for a factorial, a binomial or a shift of Γ.
const mostFactors = 20_000

// Factorial returns Γ(a + 1).
func (p Prec) Factorial(a Ball) Ball {
	n, isCount := a.count()
	if isCount {
		return p.factorial(n)
	}
	return p.Gamma(p.Add(a, One))
}

// factorials holds 0!, 1!, ... at each precision, since a sum asks for one after another.
var factorials = struct {
	sync.Mutex
	byPrec map[Prec][]Ball
}{byPrec: map[Prec][]Ball{}}

func (p Prec) factorial(n int) Ball {
	factorials.Lock()
	defer factorials.Unlock()
	table := factorials.byPrec[p]
	if table == nil {
		table = []Ball{One}
	}
	for k := len(table); k <= n; k++ {
		table = append(table, (p+guardBits).Mul(table[k-1], Float(float64(k))))
	}
	factorials.byPrec[p] = table
	return table[n]
}

func (b Ball) isPoleOfGamma() bool { return b.IsWholeNumber() && !b.Positive() }

// Gamma returns Γ(a). It is undefined at 0, -1, -2, ..., and Whole below -20,000.
func (p Prec) Gamma(a Ball) Ball {
	n, isCount := a.count()
	switch {
	case a.Undefined(), a.isPoleOfGamma(), a.IsInf() && a.Negative():
		return Ball{}
	case isCount:
		return p.factorial(n - 1)
	}
	wide := p + guardBits
	log, divisor := wide.shiftedLgamma(a)
	return p.Div(wide.Exp(log), divisor)
}

// Lgamma returns log|Γ(a)|. It is +Inf at 0, -1, -2, ..., and Whole below -20,000.
func (p Prec) Lgamma(a Ball) Ball {
	n, isCount := a.count()
	switch {
	case a.Undefined():
		return a
	case a.isPoleOfGamma():
		return Inf
	case isCount:
		return p.Log(p.factorial(n - 1))
	}
	wide := p + guardBits
	log, divisor := wide.shiftedLgamma(a)
	return p.Sub(log, wide.Log(divisor.Abs()))
}

// shiftedLgamma writes Γ(a) as e^log/divisor, by Γ(a) = Γ(a + 1)/a until Stirling's series can reach p bits.
func (p Prec) shiftedLgamma(a Ball) (log, divisor Ball) {
	if a.IsInf() && a.Positive() {
		return a, One
	}
	if !a.Bounded() || !Float(-mostFactors).Below(a) {
		return Whole, One
	}
	divisor = One
	for least := Float(float64(p) / 2); !least.Below(a); a = p.Add(a, One) {
		divisor = p.Mul(divisor, a)
	}
	return p.stirling(a), divisor
}

// stirling returns log Γ(y) = (y - 1/2) log y - y + log(2π)/2 + Σ B(2k)/(2k(2k - 1) y^(2k-1)), for y > p/2.
// The remainder is below the first term that is left out (DLMF 5.11.1 and 5.11(ii)).
func (p Prec) stirling(y Ball) Ball {
	constants := p.stirlingConstants()
	sum := p.Add(p.Sub(p.Mul(p.Sub(y, Float(0.5)), p.Log(y)), y), constants[0])
	power := p.Div(One, y)
	square := p.Mul(power, power)
	for k := 1; ; k++ {
		term := p.Mul(constants[k], power)
		if k == len(constants)-1 || p.isNegligible(term, One) {
			return p.Add(sum, term.PlusMinus())
		}
		sum = p.Add(sum, term)
		power = p.Mul(power, square)
	}
}

// stirlingCache maps a Prec to its stirlingConstants.
var stirlingCache sync.Map

// stirlingConstants returns log(2π)/2, and then B(2k)/(2k(2k - 1)) for k = 1, 2, ...
func (p Prec) stirlingConstants() []Ball {
	known, _ := stirlingCache.Load(p)
	constants, found := known.([]Ball)
	if found {
		return constants
	}
	// The k-th term is about (k/(πey))^2k, which at y = p/2 and k = p/9 is below 2^-p.
	constants = []Ball{p.Log(p.Pi().Scaled(1)).Scaled(-1)}
	for i, tangent := range tangentNumbers(int(p)/9 + 4) {
		// B(2k) = (-1)^(k-1)·2k·T(k)/(4^k (4^k - 1)).
		k := i + 1
		power := One.Scaled(2 * k)
		divisor := p.Mul(p.Mul(power, p.Sub(power, One)), Float(float64(2*k-1)*math.Pow(-1, float64(i))))
		constants = append(constants, p.Div(Point(new(big.Float).SetInt(tangent)), divisor))
	}
	stirlingCache.Store(p, constants)
	return constants
}

// tangentNumbers returns the first n of 1, 2, 16, 272, ..., by the recurrence of Brent and Harvey (2011).
func tangentNumbers(n int) []*big.Int {
	t := []*big.Int{big.NewInt(1)}
	for k := 1; k < n; k++ {
		t = append(t, new(big.Int).Mul(t[k-1], big.NewInt(int64(k))))
	}
	carried := new(big.Int)
	for k := 1; k < n; k++ {
		for j := k; j < n; j++ {
			carried.Mul(t[j-1], big.NewInt(int64(j-k)))
			t[j].Mul(t[j], big.NewInt(int64(j-k+2)))
			t[j].Add(t[j], carried)
		}
	}
	return t
}

// Binomial returns n(n - 1)...(n - k + 1)/k! for a whole k >= 0, 0 for a whole k < 0, and otherwise
// n!/(k!(n - k)!), which is 0 where only (n - k)! has a pole.
func (p Prec) Binomial(n, k Ball) Ball {
	rest := p.Sub(n, k)
	factors, isCount := k.count()
	_, isTabled := n.count()
	switch {
	case rest.Undefined():
		return rest
	case k.IsWholeNumber() && k.Negative(), rest.IsWholeNumber() && rest.Negative() && Zero.AtMost(n):
		return Zero
	case isCount && !isTabled:
		product := One
		for j := range factors {
			product = (p + guardBits).Mul(product, p.Sub(n, Float(float64(j))))
		}
		return p.Div(product, p.factorial(factors))
	}
	result := p.Div(p.Factorial(n), p.Mul(p.Factorial(k), p.Factorial(rest)))
	if !n.IsWholeNumber() || !k.IsWholeNumber() || !result.Bounded() {
		return result
	}
	return Ball{result.Ceil().low, result.Floor().high} // it is a whole number
}
