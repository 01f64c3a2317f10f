package expr

import "github.com/ldverify/ldverify/closedform/expr/internal/algebra"

// limitAtEnd returns the limit of f as the variable of a span nears one end from inside. It may be inf or -inf.
// It is nil if neither the limits of f's parts nor a series gives it.
func (p *prover) limitAtEnd(f *Expr, s span, side int) *Expr {
	inside := s.interior()
	for _, form := range []*Expr{f, p.simplified(f, inside)} {
		a := &approach{prover: p, span: s, inside: inside, point: s.end(side), done: map[*Expr]*Expr{}}
		if limit := a.limit(form); limit != nil {
			return p.simplified(limit, s.rest)
		}
	}
	return p.limitBySeries(f, s, side)
}

// limitBySeries settles an indeterminate form such as x·log(x), as a limit at infinity, which has only one side.
func (p *prover) limitBySeries(f *Expr, s span, side int) (limit *Expr) {
	p.try(func() {
		large := freshVariable("large", f, s.end(side))
		x := times(integer(int64(side)), large)
		if s.bound(side) != nil {
			x = minus(s.end(side), over(integer(int64(side)), large))
		}
		t, _ := assuming(p.knownChart(s.rest))
		known := len(t.needs)
		value := t.limit(limitAt(large, apply(opInf), unknownAt(s.x).put(x, f)))
		// A limit that rests on a further condition would not hold on the whole domain.
		if len(t.needs) == known {
			limit = value
		}
	})
	if limit == nil || limit.infinite() != 0 {
		return limit
	}
	if p.unmetNeed(limit, s.rest, 0) != nil {
		return nil
	}
	return p.simplified(limit, s.rest)
}

// approach takes limits part by part. Each finite one is defined for all values of the other variables.
type approach struct {
	*prover
	span
	inside []*Expr
	point  *Expr
	done   map[*Expr]*Expr
}

func (a *approach) limit(e *Expr) *Expr {
	limit, done := a.done[e]
	if !done {
		limit = a.find(e)
		a.done[e] = limit
	}
	return limit
}

func (a *approach) find(e *Expr) *Expr {
	switch {
	case e.isVariable(a.x.name):
		return a.point
	case !e.mentions(a.x.name):
		return a.ifDefined(e)
	case roughPart(e, a.x.name) != nil:
		return nil
	}
	args := make([]*Expr, len(e.args))
	for i, arg := range e.args {
		if args[i] = a.limit(arg); args[i] == nil {
			return nil
		}
	}
	if value := a.ifDefined(e.withArgs(args)); value != nil {
		return value
	}
	return a.improper(e, args[0], args[len(args)-1])
}

func (a *approach) ifDefined(e *Expr) *Expr {
	if a.unmetNeed(e, a.rest, 0) != nil {
		return nil
	}
	return e
}

// improper finds the limit of an operation whose arguments tend to u and v, where one is infinite or at a pole.
func (a *approach) improper(e, u, v *Expr) *Expr {
	vanishes := func(limit *Expr) bool { return a.follows(apply(opEqual, limit, integer(0)), a.rest) }
	switch {
	case e.op == opNeg:
		return infinity(-u.infinite())
	case e.op == opAdd:
		return infinity(u.infinite() + v.infinite())
	case e.op == opSub:
		return infinity(u.infinite() - v.infinite())
	case e.op == opMul && vanishes(u) && a.isZero(e.args[0]), e.op == opMul && vanishes(v) && a.isZero(e.args[1]):
		return integer(0)
	case e.op == opMul && (u.infinite() != 0 || v.infinite() != 0):
		return infinity(a.strictSign(u, a.rest) * a.strictSign(v, a.rest))
	case e.op == opDiv && u.infinite() == 0 && v.infinite() != 0:
		return integer(0)
	case e.op == opDiv && v.infinite() == 0 && (u.infinite() != 0 || vanishes(v)):
		return infinity(a.strictSign(u, a.rest) * a.strictSign(e.args[1], a.inside))
	case e.op == opPow && u.infinite() != 0 && v.op == opNumber && v == e.args[1] && !v.is(0):
		return infinity(a.strictSign(e, a.inside))
	case e.op == opExp && u.infinite() < 0:
		return integer(0)
	case e.op == opExpm1 && u.infinite() < 0:
		return integer(-1)
	case e.op >= opSqrt && e.op <= opLog1p && u.infinite() > 0:
		return u
	case e.op == opLog && vanishes(u), e.op == opLog1p && vanishes(plus(integer(1), u)):
		return infinity(-1)
	}
	return nil
}

func (a *approach) isZero(e *Expr) bool { return a.signsOn(e, a.inside) == algebra.Zero }

// strictSign returns 1 or -1 if e is seen to have that sign on a domain, and otherwise 0.
func (p *prover) strictSign(e *Expr, given []*Expr) int {
	if e.infinite() != 0 {
		return e.infinite()
	}
	return map[algebra.Signs]int{algebra.Positive: 1, algebra.Negative: -1}[p.signsOn(e, given)]
}

// infinity returns inf or -inf by a sign, and nil for 0.
func infinity(sign int) *Expr {
	switch {
	case sign > 0:
		return apply(opInf)
	case sign < 0:
		return apply(opNeg, apply(opInf))
	}
	return nil
}
