package metzler

import (
	"math"
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/ball"
)

// EncloseGrowth encloses log(start·exp(M·t)·1), as Growth.Over estimates it. M is given by its entries off the
// diagonal and its row sums. The weights of start need not add up to 1: they are divided by their sum.
//
// The error is that of the arguments, times about t·|M|. So those that are not exact, the row sums apart,
// should have GuardBits more than p.
func EncloseGrowth(p ball.Prec, start []ball.Ball, off [][]ball.Ball, rowSums []ball.Ball, t ball.Ball) ball.Ball {
	pace := ball.Zero
	for i, row := range off {
		pace = ball.Max(pace, p.Add(sumOff(p, row, i), rowSums[i].Abs()))
	}
	span := p.Mul(pace, t)
	if !span.Bounded() {
		return ball.Whole
	}
	// A shorter first step needs fewer terms and more squarings. This length balances them.
	shortness := int(math.Sqrt(float64(p)))
	squarings := max(0, exponentOf(span)+1+shortness)
	p += ball.Prec(squarings) + GuardBits(p.Mul(t, greatestSize(rowSums)))
	terms := (int(p) + squarings) / shortness

	shifted, shift := shiftedUp(p, off, rowSums)
	power := scaled{taylor(p, shifted, t.Scaled(-squarings), terms), ball.Zero}
	for range squarings {
		power = power.times(p, power)
	}
	log := scaled{[][]ball.Ball{start}, ball.Zero}.times(p, power).logSum(p)

	// exp(B·t) weighs paths by their number of events, which is below a Poisson count of mean t·|B| in law. The
	// series leaves out the paths with more events than terms in some step. Their share is below half of lost.
	lost := ball.One.Scaled(squarings - shortness*(terms+1) + 1)
	return p.Sum([]ball.Ball{log, p.Log(p.Sum(start)).Neg(), p.Mul(shift, t).Neg(), ball.Hull(ball.Zero, lost)})
}

// GuardBits returns the further precision that keeps the digits of a logarithm of about the given size.
func GuardBits(size ball.Ball) ball.Prec {
	const spare = 16
	if !size.Bounded() {
		return spare
	}
	return ball.Prec(spare + max(0, -exponentOf(size)))
}

// exponentOf returns an e with |b| < 2^e, for a bounded b.
func exponentOf(b ball.Ball) int { return b.Abs().High().MantExp(nil) }

func greatest(list []ball.Ball) ball.Ball {
	top := list[0]
	for _, b := range list[1:] {
		top = ball.Max(top, b)
	}
	return top
}

func greatestSize(list []ball.Ball) ball.Ball { return greatest(mapped(list, ball.Ball.Abs)) }

func sumOff(p ball.Prec, row []ball.Ball, i int) ball.Ball {
	return p.Add(p.Sum(row[:i]), p.Sum(row[i+1:]))
}

// shiftedUp returns B = M + shift·I, which has no negative entry.
func shiftedUp(p ball.Prec, off [][]ball.Ball, rowSums []ball.Ball) (shifted [][]ball.Ball, shift ball.Ball) {
	shift = ball.Zero
	for i, row := range off {
		shifted = append(shifted, slices.Clone(row))
		shifted[i][i] = p.Sub(rowSums[i], sumOff(p, row, i))
		shift = ball.Max(shift, ball.Point(shifted[i][i].Neg().High()))
	}
	for i, row := range shifted {
		row[i] = p.Add(row[i], shift)
	}
	return shifted, shift
}

// taylor sums the series of exp(a·h) up to a power, by Horner's rule.
func taylor(p ball.Prec, a [][]ball.Ball, h ball.Ball, terms int) [][]ball.Ball {
	sum := make([][]ball.Ball, len(a))
	for i := range sum {
		sum[i] = slices.Repeat([]ball.Ball{ball.Zero}, len(a))
		sum[i][i] = ball.One
	}
	for term := terms; term > 0; term-- {
		step := p.Div(h, ball.Float(float64(term)))
		sum = product(p, a, sum)
		for i, row := range sum {
			for j := range row {
				row[j] = p.Mul(step, row[j])
			}
			row[i] = p.Add(row[i], ball.One)
		}
	}
	return sum
}

func product(p ball.Prec, left, right [][]ball.Ball) [][]ball.Ball {
	result := make([][]ball.Ball, len(left))
	for i, row := range left {
		result[i] = slices.Repeat([]ball.Ball{ball.Zero}, len(row))
		for j, first := range row {
			if first.IsZero() {
				continue
			}
			for k, second := range right[j] {
				result[i][k] = p.Add(result[i][k], p.Mul(first, second))
			}
		}
	}
	return result
}

// scaled is a matrix times 2^exponent. The exponent can pass the range of a big.Float's own.
type scaled struct {
	rows     [][]ball.Ball
	exponent ball.Ball
}

func (s scaled) times(p ball.Prec, right scaled) scaled {
	rows := product(p, s.rows, right.rows)
	exponent := exponentOf(greatestSize(slices.Concat(rows...)))
	for _, row := range rows {
		for j := range row {
			row[j] = row[j].Scaled(-exponent)
		}
	}
	return scaled{rows, p.Sum([]ball.Ball{s.exponent, right.exponent, ball.Float(float64(exponent))})}
}

func (s scaled) logSum(p ball.Prec) ball.Ball {
	return p.Add(p.Log(p.Sum(s.rows[0])), p.Mul(s.exponent, p.Log(ball.Float(2))))
}

// EncloseSlottedGrowth encloses what SlottedGrowth.Over estimates, for bounded gains. The weights of start are
// divided by their sum. Each slot adds the error of the transitions, so p should have log2(slots) bits to spare,
// and GuardBits.
func EncloseSlottedGrowth(
	p ball.Prec, start []ball.Ball, transitions [][]ball.Ball, gains []ball.Ball, slots float64,
) ball.Ball {
	peak := ball.Point(greatest(gains).High())
	power := scaled{exponent: ball.Zero}
	for i, chances := range transitions {
		factor := p.Exp(p.Sub(gains[i], peak))
		power.rows = append(power.rows, mapped(chances, func(c ball.Ball) ball.Ball { return p.Mul(factor, c) }))
	}
	row := scaled{[][]ball.Ball{start}, ball.Zero}
	ByBits(slots, func() { row = row.times(p, power) }, func() { power = power.times(p, power) })
	log := p.Add(row.logSum(p), p.Mul(ball.Float(slots), peak))

	// Even a big.Float underflows, where the gains differ by 1e9.
	if !log.Bounded() || !log.Accurate(uint(p)/2) && !greatestSize(gains).Below(ball.Float(1e6)) {
		log = encloseByLogs(p, start, transitions, gains, slots)
	}
	return p.Sub(log, p.Log(p.Sum(start)))
}

// encloseByLogs takes the same power with each entry held by its logarithm, which is slower and cannot underflow.
func encloseByLogs(
	p ball.Prec, start []ball.Ball, transitions [][]ball.Ball, gains []ball.Ball, slots float64,
) ball.Ball {
	var power [][]ball.Ball
	for i, chances := range transitions {
		power = append(power, mapped(chances, func(c ball.Ball) ball.Ball { return p.Add(gains[i], p.Log(c)) }))
	}
	timesPower := func(row []ball.Ball) []ball.Ball {
		result, terms := make([]ball.Ball, len(row)), make([]ball.Ball, len(row))
		for k := range result {
			for j := range terms {
				terms[j] = p.Add(row[j], power[j][k])
			}
			result[k] = logSumExp(p, terms)
		}
		return result
	}
	row := mapped(start, p.Log)
	ByBits(slots, func() { row = timesPower(row) }, func() { power = mapped(power, timesPower) })
	return logSumExp(p, row)
}

// logSumExp encloses log Σ exp(term). A term may be -Inf.
func logSumExp(p ball.Prec, terms []ball.Ball) ball.Ball {
	top := greatest(terms)
	if !top.Bounded() || !top.Width().Below(ball.One) {
		return p.Add(top, ball.Hull(ball.Zero, ball.Float(float64(len(terms)))))
	}
	peak := ball.Point(top.High())
	cutoff, negligible := ball.Float(-float64(p)), ball.Hull(ball.Zero, ball.One.Scaled(-int(p)))
	weights := mapped(terms, func(term ball.Ball) ball.Ball {
		log := p.Sub(term, peak)
		if log.Below(cutoff) {
			return negligible
		}
		return p.Exp(log)
	})
	return p.Add(peak, p.Log(p.Sum(weights)))
}

func mapped[T any](list []T, f func(T) T) []T {
	result := make([]T, len(list))
	for i, x := range list {
		result[i] = f(x)
	}
	return result
}
