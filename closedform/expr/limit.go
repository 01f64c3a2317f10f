package expr

import "github.com/ldverify/ldverify/closedform/expr/internal/algebra"

const (
	// maxSeriesLength is the most terms that a series keeps, and maxWrittenTerms the most that a sum is written out to.
	maxSeriesLength = 12
	maxWrittenTerms = 256
)

// findLimit returns the value of an opLimitAt, which may be inf or -inf, or nil if it has none.
// A side on which the function is not defined does not count. It panics with algebra.Stuck if it cannot tell.
func findLimit(e *Expr, oracle signOracle) *Expr {
	if e.name == tooIntricateName {
		panic(algebra.Stuck{Reason: errTooIntricate.Error()})
	}
	point := e.args[0]
	if direction := point.infinite(); direction != 0 {
		x := series{terms: []seriesTerm{{integer(int64(direction)), powerGrowth(integer(1), nought)}}}
		return limitAlong(e, x, oracle)
	}
	beside := func(side int64) *Expr {
		step := seriesTerm{integer(side), powerGrowth(integer(-1), nought)}
		return limitAlong(e, series{terms: append(constantSeries(point).terms, step)}, oracle)
	}
	left, right := beside(-1), beside(1)
	switch {
	case left == nil:
		return right
	case right == nil:
		return left
	case left.infinite() != right.infinite():
		return nil
	case left.infinite() == 0 && !(seriesRing{signOracle: oracle}).vanishes(folded(opSub, left, right)):
		return nil
	}
	return right
}

// hasSeries reports whether each function that a limit's variable goes through has a series of any length.
func (e *Expr) hasSeries() bool {
	x, has := unknownAt(e.ownVariable()), true
	e.args[2].eachNode(func(node *Expr) {
		isGamma := node.op == opGamma || node.op == opLgamma || node.op == opFactorial
		isSearch := node.op == opCall || node.op == opPerron || node.op > opProd && node.op.binds()
		// An inner limit is that of a kink, which the series usually passes by.
		if (isGamma || isSearch) && node.op != opLimitAt && x.in(node) {
			has = false
		}
	})
	return has
}

// limitAlong returns the limit of e's body as its variable follows x, or nil if the body is undefined there.
// It lengthens the series until cancellation leaves a term.
func limitAlong(e *Expr, x series, oracle signOracle) *Expr {
	for length := 3; length <= maxSeriesLength; length *= 2 {
		ex := &asymptotics{seriesRing{oracle, length}, unknownAt(e.ownVariable()), x, map[*Expr]series{}}
		var limit *Expr
		if catchFault(func() { limit = ex.limit(e.args[0], e.args[2]) }) != tooFewTerms {
			return limit
		}
	}
	panic(algebra.Stuck{Reason: "all the first terms of a limit's series cancel"})
}

// asymptotics finds the series of expressions in one variable.
type asymptotics struct {
	seriesRing
	x    *unknown
	path series
	done map[*Expr]series
}

// catchFault runs work, and returns the seriesFault that ended it, or 0.
func catchFault(work func()) (fault seriesFault) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case seriesFault:
			fault = cause
		default:
			panic(cause)
		}
	}()
	work()
	return 0
}

func (ex *asymptotics) limit(point, body *Expr) *Expr {
	if point.infinite() == 0 {
		ex.admit(point)
	}
	s := ex.of(body)
	for _, t := range s.terms {
		if ex.compare(t.growth, steady) <= 0 {
			break
		}
		switch ex.signOf(t.coefficient) {
		case 1:
			return apply(opInf)
		case -1:
			return apply(opNeg, apply(opInf))
		}
	}
	_, middle, _ := ex.parts(s)
	return middle
}

func (ex *asymptotics) of(e *Expr) series {
	s, done := ex.done[e]
	if !done {
		ex.spend(20)
		s = ex.expand(e)
		ex.done[e] = s
	}
	return s
}

func (ex *asymptotics) expand(e *Expr) series {
	switch {
	case ex.x.is(e):
		return ex.path
	case e.literal() != nil:
		return constantSeries(Rational(e.literal()))
	case !ex.x.in(e):
		ex.admit(e)
		return constantSeries(e)
	}
	a, b := e.args[0], e.args[len(e.args)-1]
	switch e.op {
	case opAdd:
		return ex.add(ex.of(a), ex.of(b))
	case opSub:
		return ex.add(ex.of(a), ex.of(b).negated())
	case opNeg:
		return ex.of(a).negated()
	case opMul:
		return ex.mul(ex.of(a), ex.of(b))
	case opDiv:
		return ex.mul(ex.of(a), ex.power(ex.of(b), integer(-1)))
	case opPow:
		return ex.raised(a, b)
	case opSqrt:
		return ex.power(ex.of(a), oneHalf())
	case opExp:
		return ex.exp(ex.of(a))
	case opLog:
		return ex.log(ex.of(a))
	case opFloor:
		return ex.floor(ex.of(a))
	case opSum, opProd:
		return ex.of(ex.writtenOut(e))
	case opErfc, opLambertW, opGamma, opLgamma:
		return ex.analytic(e)
	}
	return ex.of(ex.simpler(e))
}

// simpler returns what e equals near the point, in more basic operations.
func (ex *asymptotics) simpler(e *Expr) *Expr {
	a, b := e.args[0], e.args[len(e.args)-1]
	switch e.op {
	case opExpm1:
		return shifted(apply(opExp, a), -1)
	case opLog1p:
		return apply(opLog, shifted(a, 1))
	case opLog2:
		return over(apply(opLog, a), apply(opLog, integer(2)))
	case opLog10:
		return over(apply(opLog, a), apply(opLog, integer(10)))
	case opCeil:
		return apply(opNeg, apply(opFloor, apply(opNeg, a)))
	case opFactorial:
		return apply(opGamma, shifted(a, 1))
	case opAbs:
		return apply(opMax, a, apply(opNeg, a))
	case opMin:
		return apply(opIf, apply(opLess, a, b), a, b)
	case opMax:
		return apply(opIf, apply(opLess, a, b), b, a)
	case opIf:
		if ex.holds(a) {
			return e.args[1]
		}
		return b
	case opBinomial:
		if !ex.x.in(b) && ex.vanishes(minus(b, apply(opFloor, b))) {
			if k := ex.wholeValue(b); k <= maxRecurrence {
				return fallingBinomial(a, k)
			}
		}
	}
	panic(algebra.Stuck{Reason: "a derivative or limit goes through a function that has no series"})
}

// holds reports whether a condition is true near the point.
func (ex *asymptotics) holds(condition *Expr) bool {
	switch condition.op {
	case opAnd:
		return ex.holds(condition.args[0]) && ex.holds(condition.args[1])
	case opOr:
		return ex.holds(condition.args[0]) || ex.holds(condition.args[1])
	}
	return condition.op.holds(ex.eventualSign(ex.of(apply(opSub, condition.args...))))
}

func (ex *asymptotics) raised(base, exponent *Expr) series {
	switch {
	case exponent.literal() != nil:
		return ex.power(ex.of(base), Rational(exponent.literal()))
	case !ex.x.in(exponent):
		ex.admit(exponent)
		return ex.power(ex.of(base), exponent)
	}
	b, p := ex.of(base), ex.of(exponent)
	sign := ex.eventualSign(b)
	switch {
	case sign > 0:
		return ex.exp(ex.mul(p, ex.log(b)))
	case sign == 0 && ex.eventualSign(p) > 0:
		return series{}
	case sign == 0:
		return noSeries("a limit divides by 0")
	}
	// A negative number has only whole powers. An exponent that creeps up to a number is not whole.
	large, _, small := ex.parts(p)
	if len(large) == 0 && ex.eventualSign(small) != 0 {
		panic(outsideDomain)
	}
	return series{rest: ex.exp(ex.mul(p, ex.log(b.negated()))).bound()}
}

func (ex *asymptotics) floor(s series) series {
	large, middle, small := ex.parts(s)
	if len(large) > 0 {
		// It is within 1 of its argument.
		return ex.add(series{terms: large}, series{rest: &steady})
	}
	whole := apply(opFloor, middle)
	if ex.isZero(minus(middle, whole)) && ex.eventualSign(small) < 0 {
		whole = shifted(whole, -1)
	}
	return constantSeries(whole)
}

// writtenOut returns the terms of a sum or a product, one by one.
func (ex *asymptotics) writtenOut(e *Expr) *Expr {
	if ex.x.in(e.args[0]) || ex.x.in(e.args[1]) {
		noSeries("a limit moves an end of a sum or a product")
	}
	low, high := apply(opCeil, e.args[0]), apply(opFloor, e.args[1])
	count := ex.wholeValue(minus(high, low)) + 1
	if count > maxWrittenTerms {
		noSeries("a limit has a sum or a product of too many terms")
	}
	return e.termsFrom(integer(int64(ex.wholeValue(low))), count)
}

// analytic expands a special function about a finite point at which it is smooth.
func (ex *asymptotics) analytic(e *Expr) series {
	large, middle, small := ex.parts(ex.of(e.args[0]))
	isSmooth := len(large) == 0
	count := 4
	switch e.op {
	case opLambertW:
		isSmooth = isSmooth && e.args[1].is(0) && ex.signOf(middle) >= 0
	case opGamma, opLgamma:
		isSmooth = isSmooth && ex.signOf(middle) > 0
		count = 1 // their derivatives have no formula here
	}
	if !isSmooth {
		return noSeries("a limit needs a series of " + symbols[e.op] + " that is not known")
	}
	z := unknownAt(Variable("z"))
	f := e.withArgs(append([]*Expr{z.node}, e.args[1:]...))
	return ex.taylor(small, count, func(k int) *Expr {
		if k > 0 {
			f = over(z.derivative(f), integer(int64(k)))
		}
		return z.put(middle, f)
	})
}
