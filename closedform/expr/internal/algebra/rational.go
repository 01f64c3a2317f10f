package algebra

import (
	"maps"
	"math/big"
	"slices"
)

// MaxPower is the largest whole power that is multiplied out.
const MaxPower = maxDegree

// Mul returns f·g, with each square of a root replaced by its radicand.
func (a *Algebra) Mul(f, g Form) Form {
	if f.IsZero() || g.IsZero() {
		return Integer(0)
	}
	a.spend(8 + 2*(len(f.powers)+len(g.powers)) + words(f.coefficient)*words(g.coefficient))
	product := Form{new(big.Rat).Mul(f.coefficient, g.coefficient), map[int]int{}}
	maps.Copy(product.powers, f.powers)
	for factor, power := range g.powers {
		if product.powers[factor] += power; product.powers[factor] == 0 {
			delete(product.powers, factor)
		}
	}
	return a.withoutSquares(product)
}

func words(x *big.Rat) int { return 1 + len(x.Num().Bits()) + len(x.Denom().Bits()) }

func (a *Algebra) withoutSquares(f Form) Form {
	for _, factor := range f.factors() {
		power := f.powers[factor]
		if max(power, -power) > 1<<20 {
			a.GiveUp("a degree is too high")
		}
		if at := a.asAtom(factor); at != nil && at.kind == rootAtom && power != 1 {
			if f.powers[factor] = power & 1; power&1 == 0 {
				delete(f.powers, factor)
			}
			return a.Mul(f, a.Pow(at.argument, power>>1))
		}
	}
	return f
}

// Pow returns f^n. For n < 0, f must not be 0.
func (a *Algebra) Pow(f Form, n int) Form {
	switch {
	case n == 0:
		return Integer(1)
	case f.IsZero() && n < 0:
		a.GiveUp("it divides by zero")
	}
	size := max(n, -n)
	a.spend(min(size*words(f.coefficient), 1<<20) * (1 + min(size*words(f.coefficient), 1<<20)/64))
	exponent := big.NewInt(int64(size))
	power := Form{new(big.Rat).SetFrac(new(big.Int).Exp(f.coefficient.Num(), exponent, nil), new(big.Int).Exp(f.coefficient.Denom(), exponent, nil)), map[int]int{}}
	if n < 0 {
		power.coefficient.Inv(power.coefficient)
	}
	for factor, p := range f.powers {
		power.powers[factor] = p * n
	}
	return a.withoutSquares(power)
}

// Add returns f + g. Only what the two do not share is multiplied out.
func (a *Algebra) Add(f, g Form) Form {
	switch {
	case f.IsZero():
		return g
	case g.IsZero():
		return f
	}
	a.spend(words(f.coefficient) * words(g.coefficient))
	denominator := new(big.Int).Mul(f.coefficient.Denom(), g.coefficient.Denom())
	shared := Form{new(big.Rat).SetFrac(big.NewInt(1), denominator), map[int]int{}}
	for _, factor := range slices.Concat(f.factors(), g.factors()) {
		if power := min(f.powers[factor], g.powers[factor]); power != 0 {
			shared.powers[factor] = power
		}
	}
	return a.Mul(shared, a.factorise(a.plus(a.expand(f, shared), a.expand(g, shared))))
}

// expand multiplies out f/divisor, which must be a polynomial over the integers.
func (a *Algebra) expand(f, divisor Form) poly {
	p := constantPoly(new(big.Rat).Quo(f.coefficient, divisor.coefficient).Num())
	for _, factor := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(f.factors(), divisor.factors())))) {
		for range f.powers[factor] - divisor.powers[factor] {
			p = a.reduced(a.times(p, a.factors[factor]))
		}
	}
	return p
}

// reduced replaces each square of a root. A radicand holds only earlier atoms.
func (a *Algebra) reduced(p poly) poly {
	for i := len(a.atoms) - 1; i >= 0; i-- {
		if a.atoms[i].kind != rootAtom || p.degree(i) < 2 {
			continue
		}
		radicand, power, sum := a.expand(a.atoms[i].argument, Integer(1)), constantPoly(big.NewInt(1)), poly(nil)
		for degree := range p.degree(i) + 1 {
			if degree > 0 && degree%2 == 0 {
				power = a.times(power, radicand)
			}
			sum = a.plus(sum, a.times(a.times(p.coefficientOf(i, degree), poly{{atomPower(i, degree%2), big.NewInt(1)}}), power))
		}
		p = sum
	}
	return p
}

// factorise splits off the content, the atoms, the factors met so far, and a
// perfect square. What is left counts as a new factor, irreducible or not.
func (a *Algebra) factorise(p poly) Form {
	if len(p) == 0 {
		return Integer(0)
	}
	content := term{p[0].monomial, new(big.Int)}
	for _, t := range p {
		a.spend(3 + len(t.coefficient.Bits())*len(t.coefficient.Bits())/4)
		content.monomial, _ = content.combined(t.monomial, func(a, b int) int { return min(a, b) })
		content.coefficient.GCD(nil, nil, content.coefficient, t.coefficient)
	}
	if p[0].coefficient.Sign() < 0 {
		content.coefficient.Neg(content.coefficient)
	}
	f := Form{new(big.Rat).SetInt(content.coefficient), map[int]int{}}
	for i := range len(content.monomial) {
		if degree := content.degree(i); degree > 0 {
			f.powers[a.atoms[i].factor] = degree
		}
	}
	primitive := make(poly, len(p))
	for i, t := range p {
		primitive[i], _ = t.over(content)
	}
	a.splitPrimitive(primitive, 1, f.powers)
	return a.withoutSquares(f)
}

func (a *Algebra) splitPrimitive(p poly, multiplicity int, powers map[int]int) {
	for _, factor := range a.bySize {
		for len(p) > 1 {
			quotient, exact := a.divide(p, a.factors[factor])
			if !exact {
				break
			}
			p = quotient
			powers[factor] += multiplicity
		}
	}
	if len(p) == 1 {
		return // it is 1
	}
	if root, exact := a.squareRoot(p); exact {
		a.splitPrimitive(root, 2*multiplicity, powers)
		return
	}
	powers[a.register(p)] += multiplicity
}
