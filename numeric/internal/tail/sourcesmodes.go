package tail

import (
	"context"
	"math"
	"math/big"
)

// scaledSources is n equal on-off sources in the units of Anick, Mitra and Sondhi (1982): the peak and the mean
// on period are 1, the rate of turning on is a, and the capacity is c, with n·a/(1 + a) < c < n.
//
// Their tail is the sum of w_j·exp(-θ_j·b), with one mode for each state that rises. If Λ₊ > 0 > Λ₋ are the
// eigenvalues of one source's generator under the tilt θ, then θ_j solves (n - j)·Λ₊ + j·Λ₋ = c·θ, and
//
//	w_j = (a/(1 + a))^n · (θ_j/Λ₊)^(n-j) · (θ_j/Λ₋)^j · ∏_{i≠j} θ_i/(θ_i - θ_j).
//
// The power of Λ₋ and the product both have the sign (-1)^j, so every weight is positive. With u = Λ₊ as the
// unknown, θ = u·(u + a + 1)/(u + a) and Λ₋ = -a·θ/u, and the roots and their gaps are sums of positive terms
// as well. So float64 is enough: the relative error is a few ε for each source, at any load.
type scaledSources struct {
	n int
	a float64
	// slack is c·(1 + a) - n·a. It is rounded once, so it keeps its digits near load 1.
	slack float64
	// rising is the number of states that rise, and leastDrift that of the slowest of them, in (0, 1].
	rising     int
	leastDrift float64
	// unit is the volume of a mean on period, in the caller's units.
	unit wideFloat
}

// scaled changes the units of sources whose queue can rise. It reports whether the numbers are so moderate
// that no step of the closed form leaves the range of float64.
func (s equalSources) scaled() (scaled scaledSources, inRange bool) {
	const widest = 1e60
	isModerate := func(x float64) bool { return x >= 1/widest && x <= widest }
	a := s.turnOn / s.turnOff
	if !isModerate(a) {
		return scaledSources{}, false
	}
	c := new(big.Rat).Quo(s.capacity, s.peak)
	topDrift := new(big.Rat).Sub(exactly(s.count), c)
	slack := new(big.Rat).Quo(exactly(s.turnOn), exactly(s.turnOff))
	slack.Sub(c, slack.Mul(slack, topDrift))
	floor := new(big.Int).Div(c.Num(), c.Denom()).Int64()

	scaled = scaledSources{n: int(s.count), a: a, rising: int(s.count) - int(floor)}
	scaled.slack, _ = slack.Float64()
	scaled.leastDrift, _ = new(big.Rat).Sub(big.NewRat(floor+1, 1), c).Float64()
	unit := new(big.Float).SetRat(new(big.Rat).Quo(s.peak, exactly(s.turnOff)))
	scaled.unit.power = unit.MantExp(unit)
	scaled.unit.fraction, _ = unit.Float64()
	return scaled, scaled.slack >= 1/widest && isModerate(scaled.leastDrift)
}

// root returns the u of mode j. With d = n - j - c, it solves d·u² - (slack + 2·j·a)·u - j·a·(1 + a) = 0.
func (s scaledSources) root(j int) float64 {
	drift := float64(s.rising-1-j) + s.leastDrift
	ja := float64(j) * s.a
	linear := s.slack + 2*ja
	return (linear + math.Sqrt(linear*linear+4*drift*ja*(1+s.a))) / (2 * drift)
}

// gap returns θ_(j+1) - θ_j from the roots u and v of those modes. It comes from the difference of their two
// equations, n - j - c = (n - j)/(u + a + 1) + j·a/u, and keeps its digits where the modes crowd.
func (s scaledSources) gap(j int, u, v float64) float64 {
	a := s.a
	step := (v+a)/(v+a+1) + a/v
	slope := float64(s.n-j)/((u+a+1)*(v+a+1)) + float64(j)*a/(u*v)
	return step / slope * (1 + a/((u+a)*(v+a)))
}

// law finds every mode, in O(n·log n) steps.
func (s scaledSources) law(ctx context.Context) (fluidLaw, error) {
	a := s.a
	roots, rates, gaps := make([]float64, s.rising), make([]float64, s.rising), make([]float64, s.rising-1)
	allRates := widen(1)
	for j := range roots {
		u := s.root(j)
		roots[j], rates[j] = u, u+u/(u+a)
		allRates = allRates.times(widen(rates[j]))
		if j > 0 {
			gaps[j-1] = s.gap(j-1, roots[j-1], u)
		}
	}
	modes := pointsWithGaps(gaps)
	on := a / (1 + a)
	logWeights := make([]float64, s.rising)
	for j, u := range roots {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		mass := widen(on * (u + a + 1) / (u + a)).toThe(s.n - j).times(widen(u / (1 + a)).toThe(j))
		logWeights[j] = mass.times(allRates).over(widen(rates[j])).over(modes.distancesFrom(j)).log()
	}
	return &mixtureLaw{logWeights: logWeights, rates: rates, unit: s.unit}, nil
}
