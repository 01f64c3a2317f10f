package expr

import (
	"github.com/ldverify/ldverify/numeric/kit/ball"
)

// expansion finds the Taylor series of steps in one bound variable, about the value that it has in the run.
type expansion struct {
	*ballRun
	depth, length int
	done          map[int]ball.Series
}

// expand returns so many coefficients of the body of a binder about x. Where the body may not be smooth, or has a
// function without a series, only the first says anything.
func (r *ballRun) expand(binder *step, x ball.Ball, length int) ball.Series {
	depth := binder.source.depth
	defer r.set(depth, r.bound[depth])
	r.set(depth, x)
	return expansion{r, depth, length, map[int]ball.Series{}}.series(binder.args[2])
}

func (e expansion) constant(c ball.Ball) ball.Series { return ball.Constant(c, e.length) }

// rough returns a series of which only the value is known.
func (e expansion) rough(value ball.Ball) ball.Series {
	s := make(ball.Series, e.length)
	for k := range s {
		s[k] = ball.Whole
	}
	s[0] = value
	return s
}

func (e expansion) isConstant(i int) bool { return e.steps[i].needs&(1<<e.depth) == 0 }

func (e expansion) series(i int) ball.Series {
	if e.isConstant(i) || e.length == 1 || e.err != nil {
		return e.constant(e.value(i))
	}
	s, found := e.done[i]
	if !found {
		e.spend(e.length * e.length / 4)
		s = e.derive(i)
		e.done[i] = s
	}
	return s
}

func (e expansion) derive(i int) ball.Series {
	s := &e.steps[i]
	switch s.op {
	case opBound:
		x := e.constant(e.value(i))
		x[1] = ball.One
		return x
	case opIf:
		condition := e.value(s.args[0])
		if condition.IsPoint() {
			return e.series(s.args[2-int(condition.Float64())])
		}
		if !condition.Undefined() {
			return e.rough(e.eitherBranch(s))
		}
	case opFloor, opCeil:
		if e.value(i).IsPoint() {
			return e.constant(e.value(i))
		}
	case opSum, opProd:
		if e.isConstant(s.args[0]) && e.isConstant(s.args[1]) {
			return e.terms(s)
		}
	case opPow:
		if e.isConstant(s.args[1]) {
			return e.prec.PowSeries(e.series(s.args[0]), e.value(s.args[1]))
		}
	}
	if s.op.isPointwise() {
		return e.apply(s.op, e.series(s.args[0]), e.series(s.args[len(s.args)-1]))
	}
	return e.rough(e.value(i))
}

// eitherBranch encloses an if whose condition changes within the ball.
func (e expansion) eitherBranch(s *step) ball.Ball {
	either := ball.Hull(e.series(s.args[1])[0], e.series(s.args[2])[0])
	if either.Undefined() {
		return ball.Whole // that branch may not be taken
	}
	return either
}

func (e expansion) terms(s *step) ball.Series {
	op, start := s.op.accumulation()
	total := e.constant(ball.Float(start))
	isCertain := e.eachTerm(s, func() {
		term := expansion{e.ballRun, e.depth, e.length, map[int]ball.Series{}}
		total = e.apply(op, total, term.series(s.args[2]))
	})
	if !isCertain {
		return e.rough(ball.Whole)
	}
	return total
}

// apply is ballStep for series.
func (e expansion) apply(op operator, a, b ball.Series) ball.Series {
	p, one := e.prec, e.constant(ball.One)
	negated := func(s ball.Series) ball.Series { return p.ScaleSeries(ball.One.Neg(), s) }
	// chained is the function whose slope at a is given.
	chained := func(slope ball.Series) ball.Series { return p.Compose(ballStep(p, op, a[0], b[0]), slope, a) }
	switch {
	case op == opAdd:
		return p.AddSeries(a, b)
	case op == opSub:
		return p.AddSeries(a, negated(b))
	case op == opMul:
		return p.MulSeries(a, b)
	case op == opDiv:
		return p.DivSeries(a, b)
	case op == opNeg, op == opAbs && a[0].Negative():
		return negated(a)
	case op == opPow && a[0].Positive():
		return p.ExpSeries(p.MulSeries(b, p.LogSeries(a)))
	case op == opSqrt:
		return p.PowSeries(a, ball.Float(0.5))
	case op == opExp:
		return p.ExpSeries(a)
	case op == opExpm1:
		return chained(p.ExpSeries(a))
	case op == opLog:
		return p.LogSeries(a)
	case op == opLog10:
		return p.DivSeries(p.LogSeries(a), e.constant(p.Log(ball.Float(10))))
	case op == opLog2:
		return p.DivSeries(p.LogSeries(a), e.constant(p.Log(ball.Float(2))))
	case op == opLog1p:
		return chained(p.DivSeries(one, p.AddSeries(one, a)))
	case op == opErfc:
		return chained(p.ScaleSeries(p.Div(ball.Float(-2), p.Sqrt(p.Pi())), p.ExpSeries(negated(p.MulSeries(a, a)))))
	case op == opAbs && a[0].Positive(), op == opMin && a[0].Below(b[0]), op == opMax && b[0].Below(a[0]):
		return a
	case op == opMin && b[0].Below(a[0]), op == opMax && a[0].Below(b[0]):
		return b
	}
	return e.rough(ballStep(p, op, a[0], b[0]))
}
