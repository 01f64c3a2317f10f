package expr

import (
	"math/big"

	"github.com/ldverify/ldverify/closedform/expr/internal/algebra"
)

// translator turns expressions into normal forms, on one chart of the domain.
type translator struct {
	*algebra.Algebra
	chart *chart
	forms map[*Expr]algebra.Form
	// raw translates the chart's own expressions, whose variables are not to be replaced again.
	raw *translator
	// needs lists the conditions for being defined that the domain does not imply.
	needs []*Expr
	// open is the comparison that stopped the translation, if one did.
	open           *Expr
	transcendental bool
	// sums lists the sums and products that have become atoms, and indices counts the variables made for their terms.
	sums    []namedSum
	indices int
}

// assumeAll takes in the chart's conditions, and reports false if they contradict each other.
func (t *translator) assumeAll() bool {
	for _, condition := range t.chart.given {
		if condition.op.isComparison() && !t.Assume(t.difference(condition), condition.op.signs()) {
			return false
		}
	}
	return true
}

func (t *translator) difference(comparison *Expr) algebra.Form {
	return t.Add(t.form(comparison.args[0]), t.form(comparison.args[1]).Neg())
}

func (t *translator) shows(goal *Expr) bool {
	if !goal.op.isComparison() {
		return t.decide(goal)
	}
	left, right := t.taken(goal.args[0]), t.taken(goal.args[1])
	isWord := func(e *Expr) bool { return e.infinite() != 0 || e.op == opUnstable }
	if isWord(left) || isWord(right) {
		return goal.op == opEqual && left.op == right.op && left.infinite() == right.infinite()
	}
	return t.Signs(t.difference(goal)).Within(goal.op.signs())
}

// taken follows the ifs to the branch that the domain selects, and a limit to its value.
func (t *translator) taken(e *Expr) *Expr {
	for e.op == opIf {
		if t.decide(e.args[0]) {
			e = e.args[1]
		} else {
			e = e.args[2]
		}
	}
	if e.op == opLimitAt {
		return t.limit(e)
	}
	return e
}

func (t *translator) decide(condition *Expr) bool {
	switch condition.op {
	case opAnd:
		return t.decide(condition.args[0]) && t.decide(condition.args[1])
	case opOr:
		return t.decide(condition.args[0]) || t.decide(condition.args[1])
	}
	signs, wanted := t.Signs(t.difference(condition)), condition.op.signs()
	if !signs.Within(wanted) && signs&wanted != 0 {
		t.open = condition
		t.GiveUp("there are too many cases")
	}
	return signs.Within(wanted)
}

// needing returns e's form, and notes that e must compare with 0 as op says.
func (t *translator) needing(e *Expr, op operator) algebra.Form {
	f := t.form(e)
	if e.op == opAdd {
		// Multiplying out hides that a sum of squares has a sign.
		t.Assume(f, t.Signs(t.form(e.args[0])).Plus(t.Signs(t.form(e.args[1]))))
	}
	switch {
	case t.Signs(f).Within(op.signs()):
	case mentionsIndex(e):
		// No sample can speak for every term of a sum. A divisor that vanishes only makes the sum undefined.
		if op != opUnequal {
			t.GiveUp("a term of a sum is not known to be defined")
		}
		t.needs = append(t.needs, apply(op, e, integer(0)))
	case t.Assume(f, op.signs()):
		t.needs = append(t.needs, apply(op, e, integer(0)))
	default:
		t.GiveUp("it is not defined on the domain")
	}
	return f
}

func (t *translator) form(e *Expr) algebra.Form {
	f, done := t.forms[e]
	if !done {
		f = t.translate(e)
		t.forms[e] = f
	}
	return f
}

func (t *translator) translate(e *Expr) algebra.Form {
	switch e.op {
	case opNumber:
		return algebra.Constant(e.value)
	case opVariable:
		if value := t.chart.values[e.name]; value != nil && t.raw != nil {
			return t.raw.form(value)
		}
		return t.Variable(e.name, t.chart.signsOf(e.name))
	case opPi:
		return t.Variable("pi", algebra.Positive)
	case opAdd:
		return t.Add(t.form(e.args[0]), t.form(e.args[1]))
	case opSub:
		return t.difference(e)
	case opMul:
		return t.Mul(t.form(e.args[0]), t.form(e.args[1]))
	case opDiv:
		return t.Mul(t.form(e.args[0]), t.Pow(t.needing(e.args[1], opUnequal), -1))
	case opNeg:
		return t.form(e.args[0]).Neg()
	case opPow:
		return t.power(e.args[0], e.args[1])
	case opIf:
		return t.form(t.taken(e))
	case opMin, opMax:
		if t.decide(apply(opAtMost, e.args...)) == (e.op == opMin) {
			return t.form(e.args[0])
		}
		return t.form(e.args[1])
	case opAbs:
		return t.form(apply(opMax, e.args[0], apply(opNeg, e.args[0])))
	}
	return t.function(e)
}

func (t *translator) function(e *Expr) algebra.Form {
	t.transcendental = true
	switch e.op {
	case opSqrt:
		return t.Sqrt(t.needing(e.args[0], opAtLeast))
	case opExp:
		return t.exp(t.form(e.args[0]))
	case opExpm1:
		return t.Add(t.exp(t.form(e.args[0])), algebra.Integer(-1))
	case opLog:
		return t.log(t.needing(e.args[0], opGreater))
	case opLog1p:
		return t.log(t.needing(apply(opAdd, integer(1), e.args[0]), opGreater))
	case opLog10, opLog2:
		base := algebra.Integer(map[operator]int64{opLog10: 10, opLog2: 2}[e.op])
		return t.Mul(t.log(t.needing(e.args[0], opGreater)), t.Pow(t.Log(base), -1))
	}
	return t.special(e)
}

// exp returns e^x, and notes that e^x - 1 has the sign of x.
func (t *translator) exp(x algebra.Form) algebra.Form {
	power := t.Exp(x)
	if signs := t.Signs(x); signs != algebra.AnySign {
		t.Assume(t.Add(power, algebra.Integer(-1)), signs)
	}
	return power
}

// log returns the logarithm of a positive x, and notes that it has the sign of x - 1.
func (t *translator) log(x algebra.Form) algebra.Form {
	logarithm := t.Log(x)
	if t.Signs(logarithm) == algebra.AnySign {
		t.Assume(logarithm, t.Signs(t.Add(x, algebra.Integer(-1))))
	}
	return logarithm
}

func (t *translator) power(base, exponent *Expr) algebra.Form {
	halves := t.Mul(algebra.Integer(2), t.form(exponent)).Rational()
	if halves == nil || !halves.IsInt() || halves.Num().CmpAbs(big.NewInt(2*algebra.MaxPower)) > 0 {
		return t.symbolicPower(base, exponent)
	}
	n := int(halves.Num().Int64())
	if n < 0 {
		t.needing(base, opUnequal)
	}
	if n%2 == 0 {
		return t.Pow(t.form(base), n/2)
	}
	return t.Pow(t.function(apply(opSqrt, base)), n)
}
