package expr

// needsOf lists the conditions under which an expression without branches is defined, inner ones first.
// What it knows no such condition for, such as a sum or inf, is listed as it is.
func (p *prover) needsOf(e *Expr) (needs []*Expr) {
	steps := Compile(e).steps
	p.effort -= 10 * len(steps)
	for _, s := range steps {
		node := s.source
		need := func(f *Expr, op operator) {
			if value := f.literal(); value == nil || !op.holds(value.Sign()) {
				needs = append(needs, apply(op, f, integer(0)))
			}
		}
		switch node.op {
		case opNumber, opVariable, opPi, opAdd, opSub, opMul, opNeg, opExp, opExpm1:
		case opAbs, opMin, opMax, opErfc, opFloor, opCeil:
		case opDiv:
			need(node.args[1], opUnequal)
		case opSqrt:
			need(node.args[0], opAtLeast)
		case opLog, opLog2, opLog10, opGamma, opLgamma:
			need(node.args[0], opGreater)
		case opLog1p:
			need(plus(integer(1), node.args[0]), opGreater)
		case opFactorial:
			need(node.args[0], opAtLeast)
		case opPow:
			if op, restricted := p.needOfBase(node.args[1]); restricted {
				need(node.args[0], op)
			}
		case opLambertW:
			need(plus(node.args[0], apply(opExp, integer(-1))), opAtLeast)
			if !node.args[1].is(0) {
				need(node.args[0], opLess)
				need(plus(node.args[1], integer(1)), opEqual)
			}
		default:
			if !node.op.isComparison() {
				needs = append(needs, node)
			}
		}
	}
	return needs
}

// needOfBase says how the base of a power must compare with 0, for the normal form to hold.
func (p *prover) needOfBase(exponent *Expr) (op operator, restricted bool) {
	value := exponent.literal()
	if value == nil && len(Compile(exponent).Variables) == 0 {
		value = p.simplified(exponent, nil).literal()
	}
	switch {
	case value == nil || value.Num().BitLen() > 7:
		return opGreater, true
	case value.IsInt():
		return opUnequal, value.Sign() < 0
	case value.Sign() > 0 && value.Denom().BitLen() == 2 && value.Denom().Bit(0) == 0: // a number of halves
		return opAtLeast, true
	}
	return opGreater, true
}

// unmetNeed returns the first condition for e to be defined that is not shown on the domain, or nil if all are.
func (p *prover) unmetNeed(e *Expr, given []*Expr, depth int) *Expr {
	for _, need := range p.needsOf(e) {
		if !need.op.isComparison() || p.sign(signClaim{need.args[0], need.op, given}, depth) == nil {
			return need
		}
	}
	return nil
}

// roughPart returns an operation of f that may jump or kink as x varies, or nil.
// Without one, f is continuous in x on any interval where it is defined.
func roughPart(f *Expr, x string) *Expr {
	return f.firstNode(func(node *Expr) bool {
		smooth := node.op >= opAdd && node.op <= opLog1p || node.op == opErfc || node.op == opVariable
		return !smooth && node.mentions(x)
	})
}

// slopeOn returns the derivative of f, if f is shown to be defined and to have one all through the interior of a span.
func (p *prover) slopeOn(f *Expr, s span, depth int) *Expr {
	if roughPart(f, s.x.name) != nil {
		return nil
	}
	slope, inside := f.Derivative(s.x.name), s.interior()
	if p.unmetNeed(f, inside, depth) != nil || p.unmetNeed(slope, inside, depth) != nil {
		return nil
	}
	return p.simplified(slope, inside)
}

// endValue returns the limit of f at one end of a span, or nil. f must be continuous inside the span.
func (p *prover) endValue(f *Expr, s span, side, depth int) *Expr {
	end := s.end(side)
	if end.infinite() == 0 {
		value := substituted(f, s.x.name, end)
		if p.unmetNeed(value, s.rest, depth) == nil {
			return p.simplified(value, s.rest)
		}
	}
	return p.limitAtEnd(f, s, side)
}
