package expr

import (
	"math"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// underflow is the absolute error of a result that is too small for float64.
const underflow = 0x1p-1070

// Float evaluates in float64, operation by operation as the formula is written,
// and carries the noise along. The program must need no scope. A comparison with NaN makes the result NaN.
func (p *Program) Float(inputs []float64) (rounded.Value, error) {
	if p.implicit {
		return p.Run(inputs, Scope{})
	}
	values, unstable := make([]rounded.Value, len(p.steps)), make([]bool, len(p.steps))
	for i := range p.steps {
		switch s := &p.steps[i]; s.op {
		case opNumber, opVariable, opInf, opPi:
			values[i] = s.leaf(inputs)
		case opUnstable:
			unstable[i] = true
		case opIf:
			condition, taken := values[s.args[0]], s.args[1]
			if condition.X == 0 {
				taken = s.args[2]
			}
			values[i], unstable[i] = values[taken], unstable[taken]
			if values[i].Noise += condition.Noise; math.IsNaN(condition.X) {
				values[i], unstable[i] = condition, false
			}
		default:
			last := s.args[len(s.args)-1]
			values[i], unstable[i] = floatStep(s.op, values[s.args[0]], values[last]), unstable[s.args[0]] || unstable[last]
		}
	}
	result := values[len(values)-1]
	if unstable[len(values)-1] {
		return result, ErrUnstable
	}
	return result, nil
}

func (s *step) leaf(inputs []float64) rounded.Value {
	switch s.op {
	case opVariable:
		return given(inputs[s.input])
	case opInf:
		return rounded.Exact(math.Inf(1))
	case opPi:
		return rounded.Value{X: math.Pi, Noise: rounded.Eps}
	}
	return s.constant
}

func floatStep(op operator, a, b rounded.Value) rounded.Value {
	switch {
	case op == opAnd || op == opOr:
		if decisive := truth(op == opOr); a.X == decisive || math.IsNaN(a.X) {
			return a
		}
		return rounded.Value{X: b.X, Noise: a.Noise + b.Noise}
	case op.isComparison():
		return compareFloats(op, a, b)
	case op.isSpecial():
		return specialStep(op, a, b)
	case op == opNeg:
		return rounded.Value{X: -a.X, Noise: a.Noise}
	}
	x, byA, byB := slopesOf(op, a.X, b.X)
	noise := rounded.Eps * math.Abs(x) / 2
	if a.Noise > 0 {
		noise += math.Abs(byA) * a.Noise
	}
	if b.Noise > 0 {
		noise += math.Abs(byB) * b.Noise
	}
	if op != opAdd && op != opSub && a.X != 0 && b.X != 0 {
		noise += underflow
	}
	// First order says nothing once a divisor or an exponent may be far from its true value.
	if op == opDiv && b.Noise > math.Abs(b.X)/4 || (op == opExp || op == opExpm1 || op == opPow) && b.Noise > 0.25 ||
		(op == opMul || op == opPow) && a.X == 0 && a.Noise > 0 || !rounded.Finite(x+noise) {
		return rounded.Doubtful(x)
	}
	return rounded.Value{X: x, Noise: noise}
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func compareFloats(op operator, a, b rounded.Value) rounded.Value {
	if math.IsNaN(a.X) || math.IsNaN(b.X) {
		return rounded.Doubtful(math.NaN())
	}
	result := truth(op.holds(int(truth(a.X > b.X) - truth(a.X < b.X))))
	if noise := a.Noise + b.Noise; noise > 0 && !(math.Abs(a.X-b.X) > 2*noise) {
		return rounded.Doubtful(result)
	}
	return rounded.Exact(result)
}

// slopesOf returns an operation's value, and the size of its slope in each argument.
// It is NaN for an operator that has no slopes.
func slopesOf(op operator, a, b float64) (x, byA, byB float64) {
	switch op {
	case opAdd:
		return a + b, 1, 1
	case opSub:
		return a - b, 1, 1
	case opMul:
		return a * b, b, a
	case opDiv:
		return a / b, 1 / b, a / b / b
	case opPow:
		x = math.Pow(a, b)
		return x, b * x / a, x * rounded.Log(math.Abs(a))
	case opSqrt:
		return math.Sqrt(a), 0.5 / math.Sqrt(a), 0
	case opExp:
		x = rounded.Exp(a)
		return x, x, 0
	case opExpm1:
		return math.Expm1(a), rounded.Exp(a), 0
	case opLog:
		return rounded.Log(a), 1 / a, 0
	case opLog10:
		return rounded.Log(a) / math.Ln10, 1 / a, 0
	case opLog2:
		return math.Log2(a), 2 / a, 0
	case opLog1p:
		return math.Log1p(a), 1 / (1 + a), 0
	case opErfc:
		return math.Erfc(a), 2 / math.SqrtPi * math.Exp(-a*a), 0
	case opAbs:
		return math.Abs(a), 1, 0
	case opMin:
		return math.Min(a, b), 1, 1
	case opMax:
		return math.Max(a, b), 1, 1
	}
	return math.NaN(), 0, 0
}
