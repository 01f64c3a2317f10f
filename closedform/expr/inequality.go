package expr

import (
	"fmt"
	"slices"

	"github.com/ldverify/ldverify/closedform/expr/internal/algebra"
)

// holds shows that a claim's function is defined and has its sign. It may differentiate depth times.
func (p *prover) holds(c signClaim, depth int) argument {
	if end := c.f.infinite(); end != 0 {
		if !c.op.holds(end) {
			return nil
		}
		return argument{}
	}
	if !p.plausible(c) || p.unmetNeed(c.f, c.given, depth) != nil {
		return nil
	}
	return p.sign(c, depth)
}

// sign is holds for a function that is known to be defined on the domain.
func (p *prover) sign(c signClaim, depth int) argument {
	if p.effort <= 0 {
		return nil
	}
	if p.follows(c.condition(), c.given) {
		return because(c.String() + ", " + howItSimplifies(c.op))
	}
	if !p.plausible(c) {
		return nil
	}
	if len(Compile(c.f).Variables) == 0 {
		return p.byBisection(c)
	}
	if shown := p.byEnds(c); shown != nil || depth <= 0 {
		return shown
	}
	for _, rule := range []func(signClaim, int) argument{p.byEquation, p.byEitherSign, p.byFactors, p.byMonotony, p.byGaps} {
		if shown := rule(c, depth); shown != nil {
			return shown
		}
	}
	return nil
}

func howItSimplifies(op operator) string {
	if op == opEqual {
		return "by simplifying"
	}
	return "by the signs of its factors and terms"
}

// byEnds takes the closed ends of the domain apart from its inside, where a chart cannot cover both.
func (p *prover) byEnds(c signClaim) argument {
	var split func(given []*Expr) bool
	split = func(given []*Expr) bool {
		// An end that the chart could not take in is the likeliest obstacle.
		ends := slices.Concat(p.knownChart(given).pending, given)
		first := slices.IndexFunc(ends, func(e *Expr) bool { return e.op.isOrder() && e.op.holds(0) })
		if first < 0 || p.effort <= 0 {
			return false
		}
		i := slices.Index(given, ends[first])
		for _, op := range []operator{given[i].op.strict(), opEqual} {
			part := slices.Clone(given)
			part[i] = apply(op, given[i].args...)
			if !p.follows(c.condition(), part) && !split(part) {
				return false
			}
		}
		return true
	}
	if !split(c.given) {
		return nil
	}
	return because(c.String() + ", " + howItSimplifies(c.op) + ", inside and at each end")
}

// byEquation puts in the value that an equation of the domain gives to a variable.
func (p *prover) byEquation(c signClaim, depth int) argument {
	for i, condition := range c.given {
		for _, name := range Compile(c.f).Variables {
			if condition.op != opEqual || !condition.mentions(name) {
				continue
			}
			others := slices.Delete(slices.Clone(c.given), i, i+1)
			if solved := p.solvedFor(name, condition, others); solved != nil {
				reduced := signClaim{c.f, c.op, others}.at(name, solved.args[1])
				return supported(c.String()+", since "+quoted(solved), p.sign(reduced, depth))
			}
		}
	}
	return nil
}

// supported is because, for premises that may not have been shown.
func supported(claim string, premises argument) argument {
	if premises == nil {
		return nil
	}
	return because(claim, premises)
}

// byEitherSign shows that a function is not 0 by showing that it keeps one sign.
func (p *prover) byEitherSign(c signClaim, depth int) argument {
	if c.op != opUnequal {
		return nil
	}
	if shown := p.sign(signClaim{c.f, opGreater, c.given}, depth); shown != nil {
		return shown
	}
	return p.sign(signClaim{c.f, opLess, c.given}, depth)
}

// byGaps takes the two sides of a point that the domain leaves out one at a time.
func (p *prover) byGaps(c signClaim, depth int) argument {
	i := slices.IndexFunc(c.given, func(e *Expr) bool { return e.op == opUnequal })
	if i < 0 {
		return nil
	}
	side := func(op operator) func() argument {
		part := slices.Clone(c.given)
		part[i] = apply(op, part[i].args...)
		return func() argument { return p.sign(signClaim{c.f, c.op, part}, depth) }
	}
	return supported(c.String()+", on each side of the gap", allOf(side(opLess), side(opGreater)))
}

// byFactors finds the sign of each factor of the normal form by itself.
func (p *prover) byFactors(c signClaim, depth int) argument {
	var signs algebra.Signs
	var powers []int
	bases := p.inOwnVariables(c.f, c.given, func(_ *translator, form algebra.Form) (bases []algebra.Form) {
		number, factors := form.Factors()
		signs = algebra.SignOf(number.Sign())
		for _, factor := range factors {
			bases, powers = append(bases, factor.Base), append(powers, factor.Power)
		}
		return bases
	})
	if len(bases) == 0 || len(bases) == 1 && powers[0] == 1 || c.op == opEqual {
		return nil
	}
	var premises argument
	for i, base := range bases {
		found, shown := p.signsOfFactor(base, c, depth)
		signs, premises = signs.Times(found.Power(powers[i])), append(premises, shown...)
		if signs == algebra.AnySign {
			return p.bySignOfFactor(c, bases, depth)
		}
	}
	if !signs.Within(c.op.signs()) {
		return nil
	}
	return because(fmt.Sprintf("%v, by the factors of %s", c, quoted(p.simplified(c.f, c.given))), premises)
}

// bySignOfFactor splits the domain at 0 in a variable that is a factor, and whose sign is open.
func (p *prover) bySignOfFactor(c signClaim, bases []*Expr, depth int) argument {
	for _, x := range bases {
		if x.op != opVariable || p.signsOn(x, c.given) != algebra.AnySign {
			continue
		}
		side := func(op operator) func() argument {
			return func() argument { return p.sign(c.under(apply(op, x, integer(0))), depth) }
		}
		return supported(c.String()+", for each sign of "+x.name, allOf(side(opLess), side(opAtLeast)))
	}
	return nil
}

// byLogarithms compares the logarithms of two positive sides, where one of them is an exponential or a power.
func (p *prover) byLogarithms(goal *Expr, given []*Expr, depth int) argument {
	isPower := func(e *Expr) bool { return e.op == opExp || e.op == opPow && e.args[1].literal() == nil }
	isPositive := func(e *Expr) bool { return p.sign(signClaim{e, opGreater, given}, 0) != nil }
	left, right := goal.args[0], goal.args[1]
	if !isPower(left) && !isPower(right) || !isPositive(left) || !isPositive(right) {
		return nil
	}
	gap := p.simplified(minus(apply(opLog, left), apply(opLog, right)), given)
	return supported(quoted(goal)+", by the logarithms of its sides", p.holds(signClaim{gap, goal.op, given}, depth))
}

// signsOfFactor finds the signs of one factor of a claim's function, as strictly as the claim needs.
func (p *prover) signsOfFactor(base *Expr, c signClaim, depth int) (algebra.Signs, argument) {
	ops := []operator{opAtLeast, opAtMost}
	if !c.op.holds(0) {
		ops = []operator{opGreater, opLess, opAtLeast, opAtMost}
	}
	for _, op := range ops {
		if shown := p.holds(signClaim{base, op, c.given}, depth-1); shown != nil {
			return op.signs(), shown
		}
	}
	return algebra.AnySign, nil
}
