package algebra

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// Factor is one factor of a Form: a polynomial in atoms, to a whole power.
type Factor struct {
	Base  Form
	Power int
}

// Factors returns the number and the factors whose product is f.
func (f Form) Factors() (number *big.Rat, factors []Factor) {
	for _, factor := range f.factors() {
		factors = append(factors, Factor{factorForm(factor), f.powers[factor]})
	}
	return f.coefficient, factors
}

// Written returns f as a formula that is fit to read.
func (a *Algebra) Written(f Form) string {
	var above, below []string
	if size := new(big.Int).Abs(f.coefficient.Num()); size.BitLen() != 1 {
		above = append(above, size.String())
	}
	if !f.coefficient.IsInt() {
		below = append(below, f.coefficient.Denom().String())
	}
	for _, factor := range f.factors() {
		text, power := a.writtenSum(a.factors[factor]), f.powers[factor]
		if len(a.factors[factor]) > 1 {
			text = "(" + text + ")"
		}
		if power > 0 {
			above = append(above, raised(text, power))
		} else {
			below = append(below, raised(text, -power))
		}
	}
	text := product(above)
	if len(below) > 0 {
		text += "/(" + product(below) + ")"
	}
	if f.coefficient.Sign() < 0 {
		return "-" + text
	}
	return text
}

func raised(base string, power int) string {
	if power == 1 {
		return base
	}
	return base + "^" + strconv.Itoa(power)
}

func product(factors []string) string {
	if len(factors) == 0 {
		return "1"
	}
	return strings.Join(factors, "*")
}

func (a *Algebra) writtenSum(p poly) string {
	var sum strings.Builder
	for n, t := range p {
		var factors []string
		if size := new(big.Int).Abs(t.coefficient); size.BitLen() != 1 {
			factors = append(factors, size.String())
		}
		for i := range len(t.monomial) {
			if t.degree(i) > 0 {
				factors = append(factors, raised(a.writtenAtom(a.atoms[i]), t.degree(i)))
			}
		}
		switch {
		case t.coefficient.Sign() < 0:
			sum.WriteString(" - ")
		case n > 0:
			sum.WriteString(" + ")
		}
		text := product(factors)
		a.spend(5 * len(text))
		sum.WriteString(text)
	}
	return sum.String()
}

func (a *Algebra) writtenAtom(at atom) string {
	switch at.kind {
	case variableAtom:
		return at.name
	case expAtom:
		return "exp(" + a.Written(at.argument) + ")"
	case rootAtom:
		return "sqrt(" + a.Written(at.argument) + ")"
	case logAtom:
		if a.Signs(at.argument) == Positive {
			return "log(" + a.Written(at.argument) + ")"
		}
		return "log(abs(" + a.Written(at.argument) + "))"
	}
	a.GiveUp("a function has no formula")
	return ""
}

// maxUnwrapping bounds how many functions Zeros undoes, one inside another.
const maxUnwrapping = 4

// Zeros guesses the values of the variable x at which f vanishes. A guess may be
// wrong, and a zero may be missed, so the caller must check what it uses.
func (a *Algebra) Zeros(f Form, x string) []Form { return a.zeros(f, x, maxUnwrapping) }

func (a *Algebra) zeros(f Form, x string, depth int) (zeros []Form) {
	for _, factor := range f.factors() {
		if f.powers[factor] > 0 && depth > 0 {
			zeros = append(zeros, a.zerosOfFactor(a.factors[factor], x, depth)...)
		}
	}
	return zeros
}

// atomsWith lists the atoms of p that depend on the variable x.
func (a *Algebra) atomsWith(p poly, x string) (atoms []int) {
	inFactor := func(factor int) bool { return len(a.atomsWith(a.factors[factor], x)) > 0 }
	for i, at := range a.atoms {
		a.spend(1)
		if p.degree(i) > 0 && (at.name == x || slices.ContainsFunc(at.argument.factors(), inFactor)) {
			atoms = append(atoms, i)
		}
	}
	return atoms
}

// zerosOfFactor solves p = 0 for the last atom that holds x, and then undoes that atom's function.
func (a *Algebra) zerosOfFactor(p poly, x string, depth int) (zeros []Form) {
	atoms := a.atomsWith(p, x)
	if len(atoms) == 0 {
		return nil
	}
	last := atoms[len(atoms)-1]
	at := a.atoms[last]
	for _, value := range a.valuesOfAtom(p, last) {
		switch {
		case at.kind == variableAtom:
			zeros = append(zeros, value)
			continue
		case at.kind == expAtom && !value.IsZero():
			value = a.Log(value)
		case at.kind == logAtom:
			// The atom is the logarithm of a size, so its argument may have either sign.
			value = a.Exp(value)
			zeros = append(zeros, a.zeros(a.Add(at.argument, value), x, depth-1)...)
		case at.kind == rootAtom:
			value = a.Pow(value, 2)
		default:
			continue
		}
		zeros = append(zeros, a.zeros(a.Add(at.argument, value.Neg()), x, depth-1)...)
	}
	return zeros
}

// valuesOfAtom solves p = 0 for one atom, where p is of degree 1 or 2 in it, or has only two of its powers.
func (a *Algebra) valuesOfAtom(p poly, atom int) []Form {
	coefficient := func(degree int) Form { return a.factorise(p.coefficientOf(atom, degree)) }
	degree := p.degree(atom)
	constant := a.Mul(coefficient(0), a.Pow(coefficient(degree), -1)).Neg()
	switch {
	case degree == 1:
		return []Form{constant}
	case degree == 2:
		middle := a.Mul(coefficient(1), a.Pow(a.Mul(Integer(-2), coefficient(2)), -1))
		spread := a.Sqrt(a.Add(a.Pow(middle, 2), constant))
		return []Form{a.Add(middle, spread), a.Add(middle, spread.Neg())}
	case len(p.coefficientOf(atom, 0))+len(p.coefficientOf(atom, degree)) == len(p):
		return []Form{a.Exp(a.Mul(a.Log(constant), Constant(big.NewRat(1, int64(degree)))))}
	}
	return nil
}
