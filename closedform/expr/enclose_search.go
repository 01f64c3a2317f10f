package expr

import (
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/ball"
)

const (
	// mostPieces bounds the parts into which the range of an integral or an extremum is cut.
	mostPieces = 400
	// Past mostSearchBits, more precision is not spent on a search that has not succeeded.
	mostSearchBits = 1024
	// An integrand without a bound on a piece of 2^-poleBits, or that share of a shorter range, is taken to have a pole.
	poleBits = 40
)

// searchBits is the accuracy that an integral or a search aims at. The rest of the precision is for cancellation.
func (r *ballRun) searchBits() int { return int(r.prec)/2 + 2 }

// section is a part of a range, with an enclosure of the integral or of the greatest value on it.
type section struct{ span, value ball.Ball }

func halves(span ball.Ball) [2]ball.Ball {
	middle := span.Mid()
	return [2]ball.Ball{ball.Between(span.Low(), middle), ball.Between(middle, span.High())}
}

// search encloses an integral, a root, a minimum or a maximum.
func (r *ballRun) search(i int) ball.Ball {
	s := &r.steps[i]
	low, high := r.value(s.args[0]), r.value(s.args[1])
	switch {
	case low.Undefined() || high.Undefined():
		return ball.Ball{}
	case s.op == opRoot:
		return r.root(i, ball.Hull(low, high))
	case !low.Bounded() || !high.Bounded():
		return r.giveUp(symbols[s.op] + " over an infinite range")
	case s.op == opIntegral:
		return r.integral(s, low, high)
	case s.op == opMaximum:
		return r.greatest(s, ball.One, low, high)
	}
	return r.greatest(s, ball.One.Neg(), low, high).Neg()
}

func (r *ballRun) body(s *step, x ball.Ball) ball.Ball { return r.expand(s, x, 1)[0] }

// integral halves the piece with the widest enclosure until their sum is narrow.
func (r *ballRun) integral(s *step, low, high ball.Ball) ball.Ball {
	p, from, to := r.prec, ball.Point(low.Mid()), ball.Point(high.Mid())
	if to.Below(from) {
		return r.integral(s, high, low).Neg()
	}
	// The limits may lie anywhere in their balls.
	slack := ball.Zero
	for _, end := range []ball.Ball{low, high} {
		if !end.IsPoint() {
			slack = p.Add(slack, p.Mul(end.Width(), r.body(s, end)).PlusMinus())
		}
	}
	span := ball.Hull(from, to)
	if span.IsPoint() {
		return slack
	}
	pieces := []section{{span, r.area(s, span)}}
	poleWidth := ball.Min(span.Width(), ball.One).Scaled(-poleBits)
	for len(pieces) < mostPieces && r.err == nil {
		total, mass, widest := ball.Zero, ball.Zero, 0
		for k, part := range pieces {
			if part.value.Undefined() {
				return part.value
			}
			total = p.Add(total, part.value)
			mass = p.Add(mass, part.value.Abs())
			if pieces[widest].value.Width().Below(part.value.Width()) {
				widest = k
			}
		}
		if total.Bounded() && total.Width().AtMost(mass.Scaled(-r.searchBits())) {
			return p.Add(total, slack)
		}
		if !pieces[widest].value.Bounded() && pieces[widest].span.Width().Below(poleWidth) {
			break
		}
		parts := halves(pieces[widest].span)
		pieces[widest] = section{parts[0], r.area(s, parts[0])}
		pieces = append(pieces, section{parts[1], r.area(s, parts[1])})
		r.spend(3 * len(pieces))
	}
	return r.giveUp("an integral whose integrand is unbounded or not smooth")
}

// area integrates the Taylor polynomial about the middle of a span. By Lagrange's form of the remainder, the last
// coefficient is taken over the whole span. Where that is unbounded, the integrand's range must do.
func (r *ballRun) area(s *step, span ball.Ball) ball.Ball {
	p, middle := r.prec, ball.Point(span.Mid())
	before, after := p.Sub(ball.Point(span.Low()), middle), p.Sub(ball.Point(span.High()), middle)
	order := r.searchBits() / 6 * 2 // even, so that the remainder's power keeps its sign
	across := r.expand(s, span, order+1)
	crude := p.Mul(p.Sub(after, before), across[0])
	if !across[0].Bounded() || !across[order].Bounded() {
		return crude
	}
	total := ball.Zero
	for k, coefficient := range append(r.expand(s, middle, order), across[order]) {
		n := ball.Float(float64(k + 1))
		total = p.Add(total, p.Mul(coefficient, p.Div(p.Sub(p.Pow(after, n), p.Pow(before, n)), n)))
	}
	return narrower(crude, total)
}

// narrower chooses between two enclosures of one number, of which the first is defined.
func narrower(a, b ball.Ball) ball.Ball {
	if b.Bounded() && b.Width().Below(a.Width()) {
		return b
	}
	return a
}

// greatest encloses the maximum of sign times the body, by branch and bound: it halves the piece that may reach
// highest, until that is hardly above a value that is attained.
func (r *ballRun) greatest(s *step, sign, low, high ball.Ball) ball.Ball {
	p := r.prec
	at := func(x ball.Ball) ball.Ball { return p.Mul(sign, r.body(s, x)) }
	if high.Below(low) {
		return ball.Inf.Neg()
	}
	span, attained := ball.Hull(low, high), ball.Max(at(low), at(high))
	pieces := []section{{span, ball.Whole}}
	for len(pieces) < mostPieces && low.AtMost(high) && !attained.Undefined() {
		highest := 0
		for k, part := range pieces {
			if part.value.High().Cmp(pieces[highest].value.High()) > 0 {
				highest = k
			}
		}
		result := ball.Between(attained.Low(), pieces[highest].value.High())
		if result.Accurate(uint(r.searchBits())) {
			return result
		}
		parts := halves(pieces[highest].span)
		pieces = slices.Delete(pieces, highest, highest+1)
		for _, part := range parts {
			middle, values := ball.Point(part.Mid()), p.Mul(sign, r.valuesOn(s, part))
			if low.AtMost(middle) && middle.AtMost(high) {
				attained = ball.Max(attained, at(middle))
			}
			if values.Undefined() {
				attained = values
			}
			pieces = append(pieces, section{part, values})
		}
	}
	return r.giveUp("an extremum that is flat, or of a function that is not defined throughout")
}

// valuesOn encloses the body on a span, by the mean value theorem if that is tighter.
func (r *ballRun) valuesOn(s *step, span ball.Ball) ball.Ball {
	p, middle := r.prec, ball.Point(span.Mid())
	across := r.expand(s, span, 2)
	switch {
	case !across[0].Bounded() || !across[1].Bounded():
		return across[0]
	case !across[1].Contains(ball.Zero):
		return ball.Hull(r.body(s, ball.Point(span.Low())), r.body(s, ball.Point(span.High())))
	}
	return narrower(across[0], p.Add(r.body(s, middle), p.Mul(across[1], p.Sub(span, middle))))
}

// root certifies the change of sign that float64 finds, and narrows it.
func (r *ballRun) root(i int, within ball.Ball) ball.Ball {
	p, s := r.prec, &r.steps[i]
	guess := r.inFloat64(i)
	if r.body(s, guess).IsZero() {
		return guess
	}
	for shift := -48; shift < 0 && guess.Bounded() && r.err == nil; shift += 8 {
		around := p.Add(guess, guess.Scaled(shift).PlusMinus())
		from := ball.Point(ball.Max(around, within).Low())
		to := ball.Point(ball.Min(around, within).High())
		atTo := r.body(s, to)
		if !p.Mul(r.body(s, from), atTo).Negative() {
			continue
		}
		place := func(share ball.Ball) ball.Ball { return p.Add(from, p.Mul(ball.Min(share, ball.One), p.Sub(to, from))) }
		rising := func(share ball.Ball) ball.Ball { return p.Mul(r.body(s, place(share)), atTo) }
		share, err := p.Crossing(r.ctx, rising, 0.5, uint(r.searchBits()))
		r.fail(err)
		if !r.body(s, place(share)).Bounded() {
			return r.giveUp("a root at a pole or a jump")
		}
		return place(share)
	}
	if p < mostSearchBits {
		return ball.Whole
	}
	return r.giveUp("a root without a certain change of sign")
}

// inFloat64 evaluates a step in float64, at the middles of the inputs and of the bound variables.
func (r *ballRun) inFloat64(i int) ball.Ball {
	inputs := make([]float64, len(r.inputs))
	for k, x := range r.inputs {
		inputs[k] = x.Float64()
	}
	floats := r.newRun(inputs, r.Scope)
	for depth, x := range r.bound {
		floats.bound[depth] = x.Float64()
	}
	value := floats.value(i)
	r.spend(floats.clock / 16)
	r.fail(floats.err)
	return ball.Float(value.X)
}

// hasInfiniteLimit reports whether a binder's range is written with inf.
func (p *Program) hasInfiniteLimit(s step) bool {
	return slices.ContainsFunc(s.args[:2], func(i int) bool {
		limit := p.steps[i]
		return limit.op == opInf || limit.op == opNeg && p.steps[limit.args[0]].op == opInf
	})
}
