package expr

import (
	"slices"

	"github.com/ldverify/ldverify/closedform/expr/internal/algebra"
)

// growth is the size of a term as w grows without bound. It stands for the exponential of
//
//	g[0]·w² + g[1]·w·log w + g[2]·w + g[3]·√w + g[4]·log w + g[5]·log log w,
//
// so two growths compare as their first entries that differ.
type growth [6]*Expr

var (
	nought = integer(0)
	steady = powerGrowth(nought, nought)
	// growthLogs holds the growths of the functions that the first five entries multiply.
	growthLogs = [...]growth{
		powerGrowth(integer(2), nought), powerGrowth(integer(1), integer(1)), powerGrowth(integer(1), nought),
		powerGrowth(oneHalf(), nought), powerGrowth(nought, integer(1)),
	}
)

// powerGrowth returns the growth of w^p·(log w)^q.
func powerGrowth(p, q *Expr) growth { return growth{nought, nought, nought, nought, p, q} }

func (g growth) times(h growth) growth {
	for i := range g {
		if h[i] != nought {
			g[i] = folded(opAdd, g[i], h[i])
		}
	}
	return g
}

func (g growth) to(power *Expr) growth {
	for i := range g {
		if g[i] != nought {
			g[i] = folded(opMul, g[i], power)
		}
	}
	return g
}

type seriesTerm struct {
	coefficient *Expr
	growth      growth
}

// series is an asymptotic expansion: a sum of terms, the largest first, and a rest that is at most a constant
// times its growth. Without a rest it is exact. A coefficient may be 0 without looking so.
type series struct {
	terms []seriesTerm
	rest  *growth
}

func constantSeries(c *Expr) series {
	if c.is(0) {
		return series{}
	}
	return series{terms: []seriesTerm{{c, steady}}}
}

// bound returns a growth that s does not exceed, or nil if s is exactly 0.
func (s series) bound() *growth {
	if len(s.terms) > 0 {
		return &s.terms[0].growth
	}
	return s.rest
}

// scaled returns s times one term.
func (s series) scaled(c *Expr, g growth) (product series) {
	for _, t := range s.terms {
		product.terms = append(product.terms, seriesTerm{folded(opMul, c, t.coefficient), t.growth.times(g)})
	}
	if s.rest != nil {
		rest := s.rest.times(g)
		product.rest = &rest
	}
	return product
}

func (s series) negated() series { return s.scaled(integer(-1), steady) }

// seriesFault is the value with which an expansion panics where its caller can do better than give up.
type seriesFault int

const (
	tooFewTerms seriesFault = iota + 1
	outsideDomain
)

// signOracle answers what a series must know of its coefficients: on a whole domain for a proof, or at one case for
// a value. Each answer is certain. Where there is none, it panics with algebra.Stuck.
type signOracle interface {
	sign(e *Expr) int
	isZero(e *Expr) bool
	// admit checks that e is defined and finite.
	admit(e *Expr)
	// wholeValue returns the value of an expression that is known to be whole.
	wholeValue(e *Expr) int
	spend(work int)
}

// seriesRing is the arithmetic of series that are cut to a number of terms.
type seriesRing struct {
	signOracle
	length int
}

func noSeries(reason string) series { panic(algebra.Stuck{Reason: reason}) }

func (r seriesRing) signOf(e *Expr) int {
	if x := e.literal(); x != nil {
		return x.Sign()
	}
	return r.sign(e)
}

func (r seriesRing) vanishes(e *Expr) bool {
	if x := e.literal(); x != nil {
		return x.Sign() == 0
	}
	return r.isZero(e)
}

func (r seriesRing) compare(g, h growth) int {
	r.spend(4)
	for i := range g {
		if g[i] == h[i] {
			continue
		}
		var sign int
		if x, y := g[i].literal(), h[i].literal(); x != nil && y != nil {
			sign = x.Cmp(y)
		} else {
			sign = r.sign(minus(g[i], h[i]))
		}
		if sign != 0 {
			return sign
		}
	}
	return 0
}

func (r seriesRing) add(a, b series) series {
	sum := series{rest: a.rest}
	if a.rest == nil || b.rest != nil && r.compare(*b.rest, *a.rest) > 0 {
		sum.rest = b.rest
	}
	for p, q := a.terms, b.terms; len(p)+len(q) > 0; {
		r.spend(20)
		order := len(p) - len(q)
		if len(p) > 0 && len(q) > 0 {
			order = r.compare(p[0].growth, q[0].growth)
		}
		var next seriesTerm
		switch {
		case order > 0:
			next, p = p[0], p[1:]
		case order < 0:
			next, q = q[0], q[1:]
		default:
			next = seriesTerm{folded(opAdd, p[0].coefficient, q[0].coefficient), p[0].growth}
			p, q = p[1:], q[1:]
		}
		switch {
		case sum.rest != nil && r.compare(next.growth, *sum.rest) <= 0:
			return sum
		case next.coefficient.is(0):
		case len(sum.terms) == r.length:
			return series{sum.terms, &next.growth}
		default:
			sum.terms = append(sum.terms, next)
		}
	}
	return sum
}

func (r seriesRing) mul(a, b series) (product series) {
	if a.rest != nil && b.bound() != nil {
		rest := a.rest.times(*b.bound())
		product.rest = &rest
	}
	for _, t := range a.terms {
		product = r.add(product, b.scaled(t.coefficient, t.growth))
	}
	return product
}

// trimmed drops the first terms of s while they are 0. No term is left only if s is exactly 0.
func (r seriesRing) trimmed(s series) series {
	for len(s.terms) > 0 && r.vanishes(s.terms[0].coefficient) {
		s.terms = s.terms[1:]
	}
	if len(s.terms) == 0 && s.rest != nil {
		panic(tooFewTerms)
	}
	return s
}

// eventualSign returns the sign that s keeps from some w on.
func (r seriesRing) eventualSign(s series) int {
	s = r.trimmed(s)
	if len(s.terms) == 0 {
		return 0
	}
	return r.signOf(s.terms[0].coefficient)
}

// factored writes a trimmed series that is not 0 as its first term times 1 + small.
func (r seriesRing) factored(s series) (first seriesTerm, small series) {
	first = s.terms[0]
	inverse := folded(opDiv, integer(1), first.coefficient)
	return first, series{s.terms[1:], s.rest}.scaled(inverse, first.growth.to(integer(-1)))
}

// parts splits s into the terms that grow, a constant, and what tends to 0.
func (r seriesRing) parts(s series) (large []seriesTerm, middle *Expr, small series) {
	if s.rest != nil && r.compare(*s.rest, steady) >= 0 {
		panic(tooFewTerms)
	}
	middle, small.rest = nought, s.rest
	for _, t := range s.terms {
		switch r.compare(t.growth, steady) {
		case 1:
			large = append(large, t)
		case 0:
			middle = t.coefficient
		default:
			small.terms = append(small.terms, t)
		}
	}
	return large, middle, small
}

// taylor returns the first count terms of a convergent power series at an argument that tends to 0.
// It asks for the coefficients in order.
func (r seriesRing) taylor(small series, count int, coefficient func(k int) *Expr) series {
	sum, power := constantSeries(coefficient(0)), small
	for k := 1; k < count; k++ {
		sum = r.add(sum, power.scaled(coefficient(k), steady))
		power = r.mul(power, small)
	}
	return r.add(sum, series{rest: power.bound()})
}

func (r seriesRing) exp(s series) series {
	large, middle, small := r.parts(s)
	size := steady
	for _, t := range large {
		i := slices.IndexFunc(growthLogs[:], func(g growth) bool { return r.compare(g, t.growth) == 0 })
		if i >= 0 {
			size[i] = t.coefficient
		} else if !r.vanishes(t.coefficient) {
			return noSeries("a limit has an exponential whose growth is of no known kind")
		}
	}
	c := integer(1)
	sum := r.taylor(small, r.length, func(k int) *Expr {
		c = folded(opDiv, c, integer(int64(max(k, 1))))
		return c
	})
	if middle.is(0) {
		return sum.scaled(integer(1), size)
	}
	return sum.scaled(apply(opExp, middle), size)
}

func (r seriesRing) log(s series) series {
	switch r.eventualSign(s) {
	case -1:
		panic(outsideDomain)
	case 0:
		return noSeries("a limit takes the logarithm of 0")
	}
	first, small := r.factored(r.trimmed(s))
	sum := r.taylor(small, r.length, func(k int) *Expr {
		switch {
		case k > 0:
			return folded(opDiv, integer(int64(k%2*2-1)), integer(int64(k)))
		case first.coefficient.is(1):
			return nought
		}
		return apply(opLog, first.coefficient)
	})
	if !r.vanishes(first.growth[len(growthLogs)]) {
		return noSeries("a limit takes the logarithm of a logarithm")
	}
	for i, g := range growthLogs {
		sum = r.add(sum, series{terms: []seriesTerm{{first.growth[i], g}}})
	}
	return sum
}

// power returns s to a constant power, by the binomial series.
func (r seriesRing) power(s series, p *Expr) series {
	n := p.literal()
	isWhole := n != nil && n.IsInt()
	if isWhole && n.Sign() >= 0 && n.Num().BitLen() <= 4 {
		product := constantSeries(integer(1))
		for range n.Num().Int64() {
			product = r.mul(product, s)
		}
		return product
	}
	s = r.trimmed(s)
	switch {
	case len(s.terms) == 0 && r.signOf(p) > 0:
		return s
	case len(s.terms) == 0:
		return noSeries("a limit divides by 0")
	case !isWhole && r.eventualSign(s) < 0:
		if n != nil || !r.isZero(minus(p, apply(opFloor, p))) {
			panic(outsideDomain)
		}
	}
	first, small := r.factored(s)
	c := first.coefficient
	if isWhole && n.Sign() < 0 && p.args[0].is(1) {
		c = folded(opDiv, integer(1), c)
	} else if !c.is(1) {
		c = apply(opPow, c, p)
	}
	choose := integer(1)
	sum := r.taylor(small, r.length, func(k int) *Expr {
		if k > 0 {
			choose = folded(opDiv, folded(opMul, choose, shifted(p, 1-k)), integer(int64(k)))
		}
		return choose
	})
	return sum.scaled(c, first.growth.to(p))
}
