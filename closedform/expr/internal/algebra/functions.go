package algebra

import "math/big"

// primePowers splits a positive integer over the small primes, and leaves the rest whole.
func (a *Algebra) primePowers(n *big.Int, visit func(base *big.Int, power int)) {
	n = new(big.Int).Abs(n)
	for p := int64(2); p < 200 && n.BitLen() > 1; p++ {
		prime, power := big.NewInt(p), 0
		for ; new(big.Int).Mod(n, prime).Sign() == 0; power++ {
			a.spend(1 + len(n.Bits()))
			n.Quo(n, prime)
		}
		if power > 0 {
			visit(prime, power)
		}
	}
	if root := new(big.Int).Sqrt(n); n.BitLen() > 1 && new(big.Int).Mul(root, root).Cmp(n) == 0 {
		visit(root, 2)
	} else if n.BitLen() > 1 {
		visit(n, 1)
	}
}

// parts visits the pieces whose powers multiply to f, up to its sign.
func (a *Algebra) parts(f Form, visit func(base Form, power int)) {
	for i, n := range []*big.Int{f.coefficient.Num(), f.coefficient.Denom()} {
		a.primePowers(n, func(base *big.Int, power int) { visit(Constant(new(big.Rat).SetInt(base)), power*(1-2*i)) })
	}
	for _, factor := range f.factors() {
		visit(factorForm(factor), f.powers[factor])
	}
}

// abs returns |f| for a polynomial f. Where its sign is open, that is the root of f².
func (a *Algebra) abs(f Form) Form {
	switch signs := a.Signs(f); {
	case signs.Within(Zero | Positive):
		return f
	case signs.Within(Zero | Negative):
		return f.Neg()
	}
	return a.root(a.Pow(f, 2))
}

func (a *Algebra) root(radicand Form) Form {
	return a.atom(atom{kind: rootAtom, argument: radicand}, a.Signs(radicand)&Zero|Positive)
}

// Sqrt returns the square root of |f|, as the product of those of its parts.
func (a *Algebra) Sqrt(f Form) Form {
	if f.IsZero() {
		return f
	}
	result := Integer(1)
	a.parts(f, func(base Form, power int) {
		size := a.abs(base)
		if result = a.Mul(result, a.Pow(size, power>>1)); power&1 == 1 {
			result = a.Mul(result, a.root(size))
		}
	})
	return result
}

// Log returns log|f|, as the sum of those of its parts. f must not be 0.
func (a *Algebra) Log(f Form) Form {
	if f.IsZero() {
		a.GiveUp("it takes the logarithm of zero")
	}
	result := Integer(0)
	a.parts(f, func(base Form, power int) { result = a.Add(result, a.Mul(Integer(int64(power)), a.logOfPart(base))) })
	return result
}

func (a *Algebra) logOfPart(base Form) Form {
	if base.Rational() != nil {
		return a.atom(atom{kind: logAtom, argument: base}, Positive)
	}
	switch at := a.asAtom(base.factors()[0]); {
	case at != nil && at.kind == expAtom:
		return at.argument
	case at != nil && at.kind == lambertAtom:
		return a.Add(a.Log(at.argument), base.Neg())
	case at != nil && at.kind == rootAtom:
		return a.Mul(Constant(big.NewRat(1, 2)), a.Log(at.argument))
	}
	return a.atom(atom{kind: logAtom, argument: base}, a.Signs(a.Add(a.Pow(base, 2), Integer(-1))))
}

// Exp returns e^f, as a product over the terms of f's numerator.
func (a *Algebra) Exp(f Form) Form {
	if f.IsZero() {
		return Integer(1)
	}
	below := Form{f.coefficient, map[int]int{}}
	for factor, power := range f.powers {
		if power < 0 {
			below.powers[factor] = power
		}
	}
	// The part that the denominator divides is taken out, so that exp(x + 1/(1 + y)) has exp(x) as a factor.
	denominator := a.expand(a.Pow(Form{big.NewRat(1, 1), below.powers}, -1), Integer(1))
	whole, rest := a.divideWithRest(a.expand(f, below), denominator)
	result := Integer(1)
	for _, t := range whole {
		result = a.Mul(result, a.expOfTerm(a.Mul(Constant(f.coefficient), a.factorise(poly{t}))))
	}
	for _, t := range rest {
		result = a.Mul(result, a.expOfTerm(a.Mul(below, a.factorise(poly{t}))))
	}
	return result
}

// expOfTerm takes a small whole or half coefficient out as a power.
func (a *Algebra) expOfTerm(f Form) Form {
	halves := new(big.Rat).Add(f.coefficient, f.coefficient)
	if !halves.IsInt() || halves.Num().BitLen() > 7 {
		size := Form{new(big.Rat).Abs(f.coefficient), f.powers}
		return a.Pow(a.atom(atom{kind: expAtom, argument: size}, Positive), f.coefficient.Sign())
	}
	var base Form
	if factors := f.factors(); len(factors) == 1 && f.powers[factors[0]] == 1 {
		if at := a.asAtom(factors[0]); at != nil && at.kind == logAtom {
			base = a.abs(at.argument)
		} else if at != nil && at.kind == lambertAtom {
			base = a.Mul(at.argument, a.Pow(factorForm(at.factor), -1))
		}
	}
	if base.coefficient == nil {
		base = a.atom(atom{kind: expAtom, argument: Form{big.NewRat(1, 1), f.powers}}, Positive)
	}
	n := int(halves.Num().Int64())
	if n&1 == 0 {
		return a.Pow(base, n/2)
	}
	return a.Pow(a.Sqrt(base), n)
}
