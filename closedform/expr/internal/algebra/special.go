package algebra

import (
	"fmt"
	"math/big"
	"slices"
)

// maxGammaSteps is the most steps of the recurrence Γ(z + 1) = z·Γ(z) that join two arguments.
const maxGammaSteps = 200

// Spend counts work that is done outside the algebra against its budget.
func (a *Algebra) Spend(work int) { a.spend(work) }

// HasMinus reports whether f is written with a minus sign. Of f and -f, exactly one is, unless they are 0.
func (f Form) HasMinus() bool { return f.coefficient.Sign() < 0 }

// Opaque returns a named function of x, of which only the signs are known.
func (a *Algebra) Opaque(name string, x Form, signs Signs) Form {
	for _, at := range a.atoms {
		if at.kind == opaqueAtom && at.name == name && a.Add(at.argument, x.Neg()).IsZero() {
			return factorForm(at.factor)
		}
	}
	return a.atom(atom{kind: opaqueAtom, name: name, argument: x}, signs)
}

// Gamma returns Γ(z) for z > 0. Arguments that differ by a whole number share one atom.
func (a *Algebra) Gamma(z Form) Form {
	if value, near := a.gammaFrom(Integer(1), Integer(1), z); near {
		return value
	}
	if value, near := a.gammaFrom(Constant(big.NewRat(1, 2)), Integer(1), z); near {
		return a.Mul(value, a.Sqrt(a.Variable("pi", Positive)))
	}
	for _, at := range a.atoms {
		if at.kind != opaqueAtom || at.name != "gamma" {
			continue
		}
		if value, near := a.gammaFrom(at.argument, factorForm(at.factor), z); near {
			return value
		}
	}
	return a.Opaque("gamma", z, Positive)
}

// gammaFrom returns Γ(z) from its value at start, if the recurrence leads there.
func (a *Algebra) gammaFrom(start, value, z Form) (Form, bool) {
	gap := a.Add(z, start.Neg()).Rational()
	if gap == nil || !gap.IsInt() || gap.Num().CmpAbs(big.NewInt(maxGammaSteps)) > 0 {
		return Form{}, false
	}
	steps := gap.Num().Int64()
	for i := min(steps, 0); i < max(steps, 0); i++ {
		value = a.Mul(value, a.Pow(a.Add(start, Integer(i)), gap.Sign()))
	}
	return value, true
}

// LambertW returns the w on a branch with w·e^w = x, for an x that is not 0.
func (a *Algebra) LambertW(x Form, branch int) Form {
	return a.atom(atom{kind: lambertAtom, name: fmt.Sprint(branch), argument: x}, a.Signs(x))
}

// Alternation returns (-1)^n for a whole n. It is a root of 1 whose sign is open.
func (a *Algebra) Alternation(n Form) Form {
	name := fmt.Sprint(n.coefficient, n.shape())
	return a.atom(atom{kind: rootAtom, name: name, argument: Integer(1)}, Negative|Positive)
}

// Depends reports whether f may vary with a variable.
func (a *Algebra) Depends(f, variable Form) bool {
	first := slices.IndexFunc(a.atoms, func(at atom) bool { return variable.powers[at.factor] != 0 })
	moving := []int{first}
	holdsMoving := func(g Form) bool {
		for factor := range g.powers {
			if slices.ContainsFunc(moving, func(i int) bool { return a.factors[factor].degree(i) > 0 }) {
				return true
			}
		}
		return false
	}
	// An argument holds only earlier atoms. An alternation does not keep its exponent, so any later one may move.
	for i := first + 1; i < len(a.atoms); i++ {
		at := a.atoms[i]
		if a.spend(len(moving)); holdsMoving(at.argument) || at.kind == rootAtom && at.name != "" {
			moving = append(moving, i)
		}
	}
	return holdsMoving(f)
}

// IsDefined reports whether no divisor of f can be 0.
func (a *Algebra) IsDefined(f Form) bool {
	return !slices.ContainsFunc(f.factors(), func(factor int) bool {
		return f.powers[factor] < 0 && a.factorSigns(factor)&Zero != 0
	})
}
