package algebra

import (
	"math/big"
	"slices"
	"strings"
)

// monomial holds one exponent a byte, for each atom in turn, without trailing
// zeros. Comparing two as strings is the lexicographic order.
type monomial string

const maxDegree = 255

func atomPower(atom, degree int) monomial {
	return monomial(strings.Repeat("\x00", atom) + string([]byte{byte(degree)})).trimmed()
}

func (m monomial) trimmed() monomial { return monomial(strings.TrimRight(string(m), "\x00")) }

func (m monomial) degree(atom int) int {
	if atom < len(m) {
		return int(m[atom])
	}
	return 0
}

// combined applies f to each pair of exponents, and reports false if one leaves its range.
func (m monomial) combined(n monomial, f func(a, b int) int) (monomial, bool) {
	exponents := make([]byte, max(len(m), len(n)))
	for i := range exponents {
		degree := f(m.degree(i), n.degree(i))
		if degree < 0 || degree > maxDegree {
			return "", false
		}
		exponents[i] = byte(degree)
	}
	return monomial(exponents).trimmed(), true
}

type term struct {
	monomial
	coefficient *big.Int
}

// poly is a polynomial over the integers, with its leading term first and no zero term.
type poly []term

func constantPoly(c *big.Int) poly {
	if c.Sign() == 0 {
		return nil
	}
	return poly{{"", c}}
}

func (p poly) key() string {
	var b strings.Builder
	for _, t := range p {
		b.WriteString(t.coefficient.Text(62) + "*" + string([]byte{byte(len(t.monomial))}) + string(t.monomial))
	}
	return b.String()
}

func (p poly) degree(atom int) (degree int) {
	for _, t := range p {
		degree = max(degree, t.degree(atom))
	}
	return degree
}

// coefficientOf returns the polynomial that multiplies one power of an atom.
func (p poly) coefficientOf(atom, degree int) (c poly) {
	for _, t := range p {
		if t.degree(atom) == degree {
			rest, _ := t.combined(atomPower(atom, degree), func(a, b int) int { return a - b })
			c = append(c, term{rest, t.coefficient})
		}
	}
	return c
}

func (a *Algebra) plus(p, q poly) poly {
	a.spend(len(p) + len(q))
	sum := make(poly, 0, len(p)+len(q))
	for len(p) > 0 && len(q) > 0 {
		switch {
		case p[0].monomial > q[0].monomial:
			sum, p = append(sum, p[0]), p[1:]
		case p[0].monomial < q[0].monomial:
			sum, q = append(sum, q[0]), q[1:]
		default:
			if c := new(big.Int).Add(p[0].coefficient, q[0].coefficient); c.Sign() != 0 {
				sum = append(sum, term{p[0].monomial, c})
			}
			p, q = p[1:], q[1:]
		}
	}
	return slices.Concat(sum, p, q)
}

// times multiplies in the free ring: it knows nothing of roots.
func (a *Algebra) times(p, q poly) poly {
	if len(p) > len(q) {
		p, q = q, p
	}
	switch {
	case len(p) == 0:
		return nil
	case len(p) > 1:
		return a.plus(a.times(p[:len(p)/2], q), a.times(p[len(p)/2:], q))
	}
	product := make(poly, len(q))
	for i, t := range q {
		a.spend(3 + len(t.monomial)/16 + len(t.coefficient.Bits())*len(p[0].coefficient.Bits())/8)
		m, ok := t.combined(p[0].monomial, func(a, b int) int { return a + b })
		if !ok {
			a.GiveUp("a degree is too high")
		}
		product[i] = term{m, new(big.Int).Mul(t.coefficient, p[0].coefficient)}
	}
	return product
}

func (t term) over(u term) (term, bool) {
	m, ok := t.combined(u.monomial, func(a, b int) int { return a - b })
	if !ok {
		return term{}, false
	}
	quotient, remainder := new(big.Int).QuoRem(t.coefficient, u.coefficient, new(big.Int))
	return term{m, quotient}, remainder.Sign() == 0
}

func (t term) negated() poly { return poly{{t.monomial, new(big.Int).Neg(t.coefficient)}} }

// divide returns p/q if q divides p.
func (a *Algebra) divide(p, q poly) (quotient poly, exact bool) {
	a.spend(4)
	if _, ok := p[len(p)-1].over(q[len(q)-1]); !ok {
		return nil, false
	}
	for len(p) > 0 {
		next, ok := p[0].over(q[0])
		if !ok {
			return nil, false
		}
		quotient, p = append(quotient, next), a.plus(p, a.times(next.negated(), q))
	}
	return quotient, true
}

// divideWithRest returns the quotient and the rest of p over q. No term of the rest is a multiple of q's first.
func (a *Algebra) divideWithRest(p, q poly) (quotient, rest poly) {
	for len(p) > 0 {
		next, ok := p[0].over(q[0])
		if ok {
			quotient, p = append(quotient, next), a.plus(p, a.times(next.negated(), q))
		} else {
			rest, p = append(rest, p[0]), p[1:]
		}
	}
	return quotient, rest
}

// squareRoot returns the polynomial whose square is p, if there is one.
func (a *Algebra) squareRoot(p poly) (root poly, exact bool) {
	if p[0].coefficient.Sign() < 0 {
		return nil, false
	}
	half, _ := p[0].combined("", func(a, _ int) int { return a / 2 })
	root = poly{{half, new(big.Int).Sqrt(p[0].coefficient)}}
	rest, twice := a.plus(p, a.times(root[0].negated(), root)), a.plus(root, root)[0]
	for len(rest) > 0 {
		next, ok := rest[0].over(twice)
		if !ok || next.monomial >= root[len(root)-1].monomial || len(root) > 2*len(p) {
			return nil, false
		}
		longer := append(slices.Clone(root), next)
		root, rest = longer, a.plus(rest, a.times(next.negated(), a.plus(root, longer)))
	}
	return root, true
}
