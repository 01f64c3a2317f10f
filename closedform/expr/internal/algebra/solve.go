package algebra

import (
	"math/big"
	"slices"
	"strings"
)

// Isolated rewrites "f has a sign" as "Variable - Bound has that sign times Direction".
type Isolated struct {
	Variable  string
	Bound     Form
	Direction Signs
}

// isPlain reports whether p holds nothing but variables.
func (a *Algebra) isPlain(p poly) bool {
	for i, at := range a.atoms {
		if at.kind != variableAtom && p.degree(i) > 0 {
			return false
		}
	}
	return true
}

// Isolate lists the variables in which the sign of f is that of a linear function, the latest first.
func (a *Algebra) Isolate(f Form) (ways []Isolated) {
	factor, rest, single := a.openFactor(f)
	if !single || !a.isPlain(a.factors[factor]) {
		return nil
	}
	p := a.factors[factor]
	for i, at := range slices.Backward(slices.Clone(a.atoms)) {
		if p.degree(i) != 1 {
			continue
		}
		if slope := a.factorise(p.coefficientOf(i, 1)); a.Signs(slope).isStrict() {
			bound := a.Mul(a.factorise(p.coefficientOf(i, 0)).Neg(), a.Pow(slope, -1))
			ways = append(ways, Isolated{at.name, bound, rest.Times(a.Signs(slope))})
		}
	}
	return ways
}

// Leading returns c and d with f ~ c·x^d as the variable x grows, for a rational function f.
func (a *Algebra) Leading(f Form, x string) (c Form, degree int) {
	index := slices.IndexFunc(a.atoms, func(at atom) bool { return at.kind == variableAtom && at.name == x })
	if index < 0 {
		return f, 0
	}
	c = Constant(f.coefficient)
	for _, factor := range f.factors() {
		p := a.factors[factor]
		c = a.Mul(c, a.Pow(a.factorise(p.coefficientOf(index, p.degree(index))), f.powers[factor]))
		degree += p.degree(index) * f.powers[factor]
		if !a.isPlain(p) {
			a.GiveUp("a limit needs a rational function")
		}
	}
	return c, degree
}

// Text writes a rational function of variables as a formula.
func (a *Algebra) Text(f Form) string {
	text := "(" + f.coefficient.RatString() + ")"
	for _, factor := range f.factors() {
		var terms []string
		for _, t := range a.factors[factor] {
			product := t.coefficient.String()
			for i := range len(t.monomial) {
				product += strings.Repeat("*"+a.atoms[i].name, t.degree(i))
			}
			terms = append(terms, product)
		}
		text += "*(" + strings.Join(terms, " + ") + ")^" + big.NewInt(int64(f.powers[factor])).String()
	}
	return text
}
