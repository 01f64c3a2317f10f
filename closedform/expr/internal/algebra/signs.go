package algebra

import "math/big"

// Signs is the set of signs that a function may take.
type Signs uint8

// The signs, and the set of all three.
const (
	Negative Signs = 1 << iota
	Zero
	Positive
	AnySign = Negative | Zero | Positive
)

// SignOf returns the set that holds the sign of n.
func SignOf(n int) Signs { return Negative << (1 + min(max(n, -1), 1)) }

// Within reports whether every sign of s is in t.
func (s Signs) Within(t Signs) bool { return s&^t == 0 }

func (s Signs) isStrict() bool { return s == Negative || s == Positive }

// Times returns the signs of a product.
func (s Signs) Times(t Signs) (product Signs) {
	for x := -1; x <= 1; x++ {
		for y := -1; y <= 1; y++ {
			if s&SignOf(x) != 0 && t&SignOf(y) != 0 {
				product |= SignOf(x * y)
			}
		}
	}
	return product
}

// Plus returns the signs of a sum.
func (s Signs) Plus(t Signs) Signs {
	if (s|t)&Negative != 0 && (s|t)&Positive != 0 {
		return AnySign
	}
	return (s|t)&^Zero | s&t&Zero
}

// Power returns the signs of a whole power.
func (s Signs) Power(n int) Signs {
	if n < 0 && s != Zero {
		s &^= Zero // or it would not be defined
	}
	if n%2 == 0 && s&Negative != 0 {
		return s&^Negative | Positive
	}
	return s
}

// Signs returns a set that holds every sign which f takes.
func (a *Algebra) Signs(f Form) Signs {
	signs := Positive
	for _, factor := range f.factors() {
		signs = signs.Times(a.factorSigns(factor).Power(f.powers[factor]))
	}
	if fact, known := a.facts[f.shape()]; known {
		signs &= fact
	}
	return signs.Times(SignOf(f.coefficient.Sign()))
}

// Assume records that f takes only the given signs, and reports whether it can.
func (a *Algebra) Assume(f Form, signs Signs) bool {
	if signs &= a.Signs(f); signs == 0 || f.Rational() != nil {
		return signs != 0
	}
	a.facts[f.shape()] = signs.Times(SignOf(f.coefficient.Sign()))
	if factor, rest, single := a.openFactor(f); single {
		a.facts[factorForm(factor).shape()] = a.factorSigns(factor) & signs.Times(rest)
	}
	return true
}

// openFactor finds the one factor of odd power on which f's sign depends, and the sign of the rest.
func (a *Algebra) openFactor(f Form) (open int, rest Signs, single bool) {
	open, rest = -1, SignOf(f.coefficient.Sign())
	for _, factor := range f.factors() {
		switch signs := a.factorSigns(factor).Power(f.powers[factor]); {
		case signs.isStrict():
			rest = rest.Times(signs)
		case open >= 0 || f.powers[factor]%2 == 0:
			return 0, 0, false
		default:
			open = factor
		}
	}
	return open, rest, open >= 0
}

func (a *Algebra) factorSigns(factor int) Signs {
	shape := factorForm(factor).shape()
	signs, known := a.facts[shape]
	if a.spend(10); !known {
		signs = AnySign
	}
	if a.asAtom(factor) != nil || signs.isStrict() {
		return signs
	}
	p := a.factors[factor]
	if signs &= a.termSigns(p); !signs.isStrict() {
		signs &= a.conjugateSigns(p)
	}
	a.facts[shape] = signs
	return signs
}

// termSigns decides a polynomial whose terms all lean one way.
func (a *Algebra) termSigns(p poly) Signs {
	atoms, total := make([]Signs, len(a.atoms)), Zero
	for i, at := range a.atoms {
		atoms[i] = a.factorSigns(at.factor)
	}
	for _, t := range p {
		a.spend(2)
		signs := SignOf(t.coefficient.Sign())
		for i := range len(t.monomial) {
			if t.degree(i) > 0 {
				signs = signs.Times(atoms[i].Power(t.degree(i)))
			}
		}
		if total = total.Plus(signs); total == AnySign {
			break
		}
	}
	return total
}

// conjugateSigns writes p as u + v, where v holds the last root. If u and v differ
// in sign, the larger wins, and u² - v² is free of that root.
func (a *Algebra) conjugateSigns(p poly) Signs {
	for i := len(a.atoms) - 1; i >= 0; i-- {
		if a.atoms[i].kind != rootAtom || p.degree(i) != 1 {
			continue
		}
		u := a.factorise(p.coefficientOf(i, 0))
		v := a.factorise(a.times(p.coefficientOf(i, 1), poly{{atomPower(i, 1), big.NewInt(1)}}))
		first, second := a.Signs(u), a.Signs(v)
		if sum := first.Plus(second); sum != AnySign {
			return sum
		}
		gap := a.Signs(a.Add(a.Pow(u, 2), a.Pow(v, 2).Neg()))
		switch {
		case gap == Positive:
			return first &^ Zero
		case gap == Negative:
			return second &^ Zero
		case gap.Within(Zero|Positive) && first.isStrict():
			return first | Zero
		case gap.Within(Zero|Negative) && second.isStrict():
			return second | Zero
		}
		break
	}
	return AnySign
}
