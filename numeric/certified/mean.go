package certified

import (
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/theory"
)

// tieBits is the precision at which two means that still overlap count as equal.
// No precision can prove equality, and a gap this small is beyond float64's range.
const tieBits = 4096

// Mean encloses the long-run mean.
func Mean(p ball.Prec, process *theory.Process) ball.Ball {
	return total(p, process, func(leaf *theory.Process) ball.Ball { return leafMean(p, leaf) })
}

// Sign returns the sign of a difference of means, which is 0 for a tie.
func Sign(difference func(ball.Prec) ball.Ball) int {
	for p := ball.Prec(256); ; p *= 4 {
		switch d := difference(p); {
		case d.Positive():
			return 1
		case d.Negative():
			return -1
		case d.IsZero(), p >= tieBits:
			return 0
		}
	}
}

func leafMean(p ball.Prec, leaf *theory.Process) ball.Ball {
	var weights []ball.Ball
	switch leaf.Kind {
	case theory.Constant, theory.Poisson:
		return ball.Float(leaf.Rate)
	case theory.Compound:
		return p.Mul(ball.Float(leaf.Rate), Mean(p, leaf.Jump))
	case theory.Exponential, theory.Gaussian:
		return ball.Float(leaf.Mean)
	case theory.Gamma:
		return p.Mul(ball.Float(leaf.Shape), ball.Float(leaf.Scale))
	case theory.MMInf:
		return p.Div(p.Mul(ball.Float(leaf.Alpha), ball.Float(leaf.Lambda)), ball.Float(leaf.Mu))
	case theory.Bernoulli, theory.Discrete:
		weights = masses(p, leaf)
	case theory.Markov:
		weights = stationary(p, transitions(p, leaf))
	case theory.Fluid:
		weights = stationary(p, generator(p, leaf))
	default:
		births, deaths := steps(leaf)
		weights = []ball.Ball{ball.One}
		for i := range births {
			weights = append(weights, p.Div(p.Mul(weights[i], births[i]), deaths[i]))
		}
	}
	moment := ball.Zero
	for i, amount := range leaf.Amounts() {
		moment = p.Add(moment, p.Mul(weights[i], ball.Float(amount)))
	}
	return p.Div(moment, p.Sum(weights))
}

func transitions(p ball.Prec, leaf *theory.Process) [][]ball.Ball {
	rows := make([][]ball.Ball, len(leaf.Transitions))
	for i, row := range leaf.Transitions {
		rows[i] = rescaled(p, row)
	}
	return rows
}

// stationary returns a multiple of the stationary law, by GTH elimination in place.
func stationary(p ball.Prec, q [][]ball.Ball) []ball.Ball {
	for k := len(q) - 1; k > 0; k-- {
		out := p.Sum(q[k][:k])
		for _, row := range q[:k] {
			if row[k].IsZero() {
				continue
			}
			row[k] = p.Div(row[k], out)
			for j, rate := range q[k][:k] {
				row[j] = p.Add(row[j], p.Mul(row[k], rate))
			}
		}
	}
	weights := []ball.Ball{ball.One}
	for k := 1; k < len(q); k++ {
		inflow := ball.Zero
		for i, weight := range weights {
			inflow = p.Add(inflow, p.Mul(weight, q[i][k]))
		}
		weights = append(weights, inflow)
	}
	return weights
}
