package ball

import "math/big"

// mostNewtonSteps is far more than it takes to double the right bits up to any precision.
const mostNewtonSteps = 40

// LambertW returns the w >= -1 with w·e^w = a. It is undefined below -1/e.
func (p Prec) LambertW(a Ball) Ball { return p.lambert(a, false) }

// LowerLambertW returns the w <= -1 with w·e^w = a. It is undefined outside [-1/e, 0], and -Inf at 0.
func (p Prec) LowerLambertW(a Ball) Ball {
	if a.Positive() {
		return Ball{}
	}
	return p.lambert(Min(a, Zero), true)
}

func (p Prec) lambert(a Ball, isLower bool) Ball {
	wide := p + guardBits
	branchPoint := wide.Exp(One.Neg()).Neg()
	if a.Below(branchPoint) {
		return Ball{}
	}
	// Nearer to -1/e than this, W lies between -1 and its value here.
	near := wide.Add(Point(branchPoint.high), One.Scaled(-int(p))).high
	return monotone(a, func(x *big.Float) Ball {
		switch {
		case x.Sign() == 0 && isLower:
			return Inf.Neg()
		case x.Sign() == 0, x.IsInf() && x.Sign() > 0:
			return Point(x)
		case x.Cmp(near) < 0:
			return Hull(One.Neg(), wide.lambertAt(Point(near), isLower))
		}
		return wide.lambertAt(Point(x), isLower)
	})
}

// lambertAt runs Newton's method on w + log(w/x) = 0, and proves the result by a change of sign on its branch.
func (p Prec) lambertAt(x Ball, isLower bool) Ball {
	w := Point(p.lambertGuess(x, isLower).Mid())
	var step Ball
	for range mostNewtonSteps {
		next := p.Div(p.Mul(w, p.Add(One, p.Log(p.Div(x, w)))), p.Add(One, w))
		if !next.Bounded() {
			return Whole
		}
		step = p.Sub(next, w)
		w = Point(p.new(down).Set(next.Mid()))
		if step.Abs().AtMost(next.Width().Scaled(2)) {
			break
		}
	}
	residual := func(w *big.Float) Ball { return p.Sub(p.Mul(Point(w), p.Exp(Point(w))), x) }
	radius := p.Add(step.Abs(), w.Abs().Scaled(-int(p)))
	for range guardBits {
		radius = radius.Scaled(2)
		around := p.Add(w, radius.PlusMinus())
		isOnBranch := isLower && around.Below(One.Neg()) || !isLower && One.Neg().Below(around)
		if isOnBranch && p.Mul(residual(around.low), residual(around.high)).Negative() {
			return around
		}
	}
	return Whole
}

// lambertGuess starts where Newton's steps cannot leave the branch.
func (p Prec) lambertGuess(x Ball, isLower bool) Ball {
	switch {
	case isLower:
		u := p.Sub(p.Log(x.Neg()).Neg(), One)
		return p.Add(p.Add(One, p.Sqrt(u.Scaled(1))), u).Neg()
	case x.Positive():
		return p.Log1p(x)
	}
	ex := p.Mul(p.Exp(One), x)
	return p.Div(ex, p.Add(One, p.Sqrt(p.Add(One, ex))))
}
