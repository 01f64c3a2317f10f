package expr

import (
	"github.com/ldverify/ldverify/numeric/kit/ball"
)

// tieBits is the precision at which two sides that still overlap count as equal.
// No precision can prove a tie such as 1/3 + 1/3 == 2/3.
const tieBits = 4096

// Ball encloses the exact value, in which a literal such as 0.1 is a tenth. The
// result is ball.Whole while the precision is too low to choose a branch.
func (p *Program) Ball(prec ball.Prec, inputs []ball.Ball) (ball.Ball, error) {
	run := ballRun{p, prec, inputs, make([]ball.Ball, len(p.steps)), make([]bool, len(p.steps)), false}
	result := run.value(len(p.steps) - 1)
	if run.unstable {
		return ball.Ball{}, ErrUnstable
	}
	return result, nil
}

type ballRun struct {
	*Program
	prec           ball.Prec
	inputs, values []ball.Ball
	known          []bool
	unstable       bool
}

func (r *ballRun) value(i int) ball.Ball {
	if !r.known[i] {
		r.values[i], r.known[i] = r.compute(r.steps[i]), true
	}
	return r.values[i]
}

func (r *ballRun) compute(s step) ball.Ball {
	switch s.op {
	case opNumber:
		return r.prec.Rat(s.exact)
	case opVariable:
		return r.inputs[s.input]
	case opInf:
		return ball.Inf
	case opPi:
		return r.prec.Pi()
	case opUnstable:
		r.unstable = true
		return ball.Ball{}
	}
	first, last := r.value(s.args[0]), s.args[len(s.args)-1]
	if s.op != opIf && s.op != opAnd && s.op != opOr {
		return ballStep(r.prec, s.op, first, r.value(last))
	}
	switch {
	case first.Undefined():
		return first
	case !first.IsPoint():
		return ball.Whole
	case s.op == opIf && !first.IsZero():
		return r.value(s.args[1])
	case s.op == opIf, first.IsZero() == (s.op == opOr):
		return r.value(last)
	}
	return first
}

func ballStep(p ball.Prec, op operator, a, b ball.Ball) ball.Ball {
	switch op {
	case opAdd:
		return p.Add(a, b)
	case opSub:
		return p.Sub(a, b)
	case opMul:
		return p.Mul(a, b)
	case opDiv:
		return p.Div(a, b)
	case opPow:
		return p.Pow(a, b)
	case opNeg:
		return a.Neg()
	case opSqrt:
		return p.Sqrt(a)
	case opExp:
		return p.Exp(a)
	case opExpm1:
		return p.Expm1(a)
	case opLog:
		return p.Log(a)
	case opLog10:
		return p.Div(p.Log(a), p.Log(ball.Float(10)))
	case opLog2:
		return p.Div(p.Log(a), p.Log(ball.Float(2)))
	case opLog1p:
		return p.Log1p(a)
	case opAbs:
		return a.Abs()
	case opMin:
		return ball.Min(a, b)
	case opMax:
		return ball.Max(a, b)
	default:
		return compareBalls(p, op, a, b)
	}
}

func compareBalls(p ball.Prec, op operator, a, b ball.Ball) ball.Ball {
	switch {
	case a.Undefined() || b.Undefined():
		return ball.Ball{}
	case a.Below(b):
		return ball.Float(truth(op.holds(-1)))
	case b.Below(a):
		return ball.Float(truth(op.holds(1)))
	case a.IsPoint() && b.IsPoint(), p >= tieBits && p.Sub(a, b).Abs().Below(ball.Float(0x1p-1074)):
		return ball.Float(truth(op.holds(0)))
	}
	return ball.Whole
}
