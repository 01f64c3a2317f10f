// Package certified encloses cgfs, rate functions and exponents in ball arithmetic.
// Float64 supplies starting guesses and nothing else. It is not a stable interface.
package certified

import (
	"fmt"
	"math"
	"slices"

	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/perron"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// The largest chains that are enclosed. At either limit a root takes seconds, and minutes if it is stiff or has many digits.
const (
	maxDenseStates      = 150
	maxBirthDeathStates = 50000
)

// CheckSize returns an ErrUnsupported if one of the processes is too large to enclose.
func CheckSize(processes ...*theory.Process) (err error) {
	for _, process := range processes {
		process.Leaves(func(leaf *theory.Process, _ float64) {
			limit := maxDenseStates
			if leaf.Kind == theory.BirthDeath {
				limit = maxBirthDeathStates
			}
			if leaf.Kind != theory.Discrete && leaf.States() > float64(limit) {
				err = fmt.Errorf("%w: a %s chain of %d states is past the limit of %d for certified digits",
					theory.ErrUnsupported, leaf.Kind, len(leaf.Rates), limit)
			}
		})
	}
	return err
}

// total adds f over the parts of a process, each times its copies.
func total(p ball.Prec, process *theory.Process, f func(leaf *theory.Process) ball.Ball) ball.Ball {
	sum := ball.Zero
	if process.Kind != theory.Sum {
		sum = f(process)
	} else {
		for _, part := range process.Of {
			sum = p.Add(sum, total(p, part, f))
		}
	}
	if process.Count() == 1 {
		return sum
	}
	return p.Mul(ball.Float(float64(process.Count())), sum)
}

// At encloses Λ(θ) for a narrow θ.
func At(p ball.Prec, process *theory.Process, theta ball.Ball) ball.Ball {
	if theta.IsZero() {
		return ball.Zero
	}
	return total(p, process, func(leaf *theory.Process) ball.Ball { return leafAt(p, leaf, theta) })
}

func leafAt(p ball.Prec, leaf *theory.Process, theta ball.Ball) ball.Ball {
	times := func(x float64) ball.Ball { return p.Mul(theta, ball.Float(x)) }
	if amounts := leaf.Amounts(); amounts != nil && slices.Min(amounts) == slices.Max(amounts) {
		return times(amounts[0])
	}
	switch leaf.Kind {
	case theory.Bernoulli, theory.Discrete:
		return discreteAt(p, leaf, theta)
	case theory.Poisson:
		return p.Mul(ball.Float(leaf.Rate), p.Expm1(theta))
	case theory.Compound:
		return p.Mul(ball.Float(leaf.Rate), p.Expm1(At(p, leaf.Jump, theta)))
	case theory.Exponential:
		return gammaAt(p, 1, times(leaf.Mean))
	case theory.Gamma:
		return gammaAt(p, leaf.Shape, times(leaf.Scale))
	case theory.Gaussian:
		return p.Add(times(leaf.Mean), p.Div(p.Mul(theta, times(leaf.Variance)), ball.Float(2)))
	case theory.MMInf:
		room := p.Sub(ball.Float(leaf.Mu), times(leaf.Alpha))
		if room.AtMost(ball.Zero) {
			return ball.Inf
		}
		return p.Div(p.Mul(ball.Float(leaf.Lambda), times(leaf.Alpha)), room)
	case theory.Markov:
		return markovAt(p, leaf, theta)
	default:
		return fluidAt(p, leaf, theta)
	}
}

func gammaAt(p ball.Prec, shape float64, scaledTheta ball.Ball) ball.Ball {
	if ball.One.AtMost(scaledTheta) {
		return ball.Inf
	}
	return p.Mul(ball.Float(-shape), p.Log1p(scaledTheta.Neg()))
}

// masses returns the probability of each of the amounts of a Bernoulli or discrete process.
func masses(p ball.Prec, leaf *theory.Process) []ball.Ball {
	switch {
	case len(leaf.Amounts()) == 1:
		return []ball.Ball{ball.One}
	case leaf.Kind == theory.Bernoulli:
		return []ball.Ball{p.Sub(ball.One, ball.Float(leaf.P)), ball.Float(leaf.P)}
	}
	return slices.DeleteFunc(rescaled(p, leaf.Probs), ball.Ball.IsZero)
}

func rescaled(p ball.Prec, weights []float64) []ball.Ball {
	shares := ball.Floats(weights)
	sum := p.Sum(shares)
	for i, share := range shares {
		shares[i] = p.Div(share, sum)
	}
	return shares
}

func discreteAt(p ball.Prec, leaf *theory.Process, theta ball.Ball) ball.Ball {
	amounts := leaf.Amounts()
	top := slices.Max(amounts)
	if theta.Negative() {
		top = slices.Min(amounts)
	}
	// For a small θ the sum is taken less 1, which keeps its relative accuracy.
	exp, log := p.Exp, p.Log
	if math.Abs(theta.Float64())*(slices.Max(amounts)-slices.Min(amounts)) < 1 {
		exp, log = p.Expm1, p.Log1p
	}
	sum := ball.Zero
	for i, mass := range masses(p, leaf) {
		sum = p.Add(sum, p.Mul(mass, exp(p.Mul(theta, p.Sub(ball.Float(amounts[i]), ball.Float(top))))))
	}
	return p.Add(p.Mul(theta, ball.Float(top)), log(sum))
}

// guessAt returns one copy's cgf in float64, and the slope there.
func guessAt(leaf *theory.Process, theta ball.Ball) (value ball.Ball, slope float64) {
	single := *leaf
	single.Copies = 1
	point := cumulant.Of(&single).At(theta.Float64())
	return ball.Float(point.Value), point.Slope
}

// markovAt takes the Perron root of the tilted matrix.
func markovAt(p ball.Prec, leaf *theory.Process, theta ball.Ball) ball.Ball {
	shift, tilt := balance(p, leaf, theta)
	tilted := transitions(p, leaf)
	for i, row := range tilted {
		for j, prob := range row {
			if !prob.IsZero() {
				row[j] = p.Mul(prob, tilt(i, j))
			}
		}
	}
	guess, _ := guessAt(leaf, theta)
	return p.Add(shift, p.Log(perron.EncloseDense(p, tilted, p.Exp(p.Sub(guess, shift)))))
}

// balance returns the factor exp(θ·rates[i] + h[j] - h[i] - shift) on each edge.
// Any potential h is a similarity, so it only serves to keep the entries in range.
func balance(p ball.Prec, leaf *theory.Process, theta ball.Ball) (shift ball.Ball, tilt func(i, j int) ball.Ball) {
	exponent := func(i int) ball.Ball { return p.Mul(theta, ball.Float(leaf.Rates[i])) }
	switch reach := math.Abs(theta.Float64()) * max(slices.Max(leaf.Rates), -slices.Min(leaf.Rates)); {
	case reach <= 30:
		tilts := make([]ball.Ball, len(leaf.Rates))
		for i := range tilts {
			tilts[i] = p.Exp(exponent(i))
		}
		return ball.Zero, func(i, _ int) ball.Ball { return tilts[i] }
	case reach <= 1e12:
		mean, h := chain.BestCycle(cumulant.LogTilted(leaf.Transitions, leaf.Rates, theta.Float64()))
		return ball.Float(mean), func(i, j int) ball.Ball {
			return p.Exp(p.Sum([]ball.Ball{exponent(i), ball.Float(h[j]), ball.Float(-h[i]), ball.Float(-mean)}))
		}
	}
	// Here the rounding error of a float64 potential would itself overflow exp.
	side, size := Top, theta
	if theta.Negative() {
		side, size = Bottom, theta.Neg()
	}
	mean, slack := chain.ExactSlack(leaf.Transitions, signedRates(leaf, side))
	return p.Mul(size, p.Rat(mean)), func(i, j int) ball.Ball { return p.Exp(p.Mul(size, p.Rat(slack(i, j)))) }
}

// steps returns the birth and death rates of an on-off or birth-death process.
func steps(leaf *theory.Process) (births, deaths []ball.Ball) {
	if leaf.Kind == theory.OnOff {
		return []ball.Ball{ball.Float(leaf.Lambda)}, []ball.Ball{ball.Float(leaf.Mu)}
	}
	return ball.Floats(leaf.Births), ball.Floats(leaf.Deaths)
}

// generator returns a fluid's generator, with the diagonal set from the rest.
func generator(p ball.Prec, leaf *theory.Process) [][]ball.Ball {
	q := make([][]ball.Ball, len(leaf.Generator))
	for i, row := range leaf.Generator {
		q[i] = ball.Floats(row)
		q[i][i] = ball.Zero
		q[i][i] = p.Sum(q[i]).Neg()
	}
	return q
}

func fluidAt(p ball.Prec, leaf *theory.Process, theta ball.Ball) ball.Ball {
	guess, slope := guessAt(leaf, theta)
	rates := leaf.Amounts()
	rowSums, typical := ball.Floats(rates), 0
	for i, rate := range rowSums {
		rowSums[i] = p.Mul(theta, rate)
		if math.Abs(rates[i]-slope) < math.Abs(rates[typical]-slope) {
			typical = i
		}
	}
	if leaf.Kind != theory.Fluid {
		births, deaths := steps(leaf)
		return perron.EncloseTridiagonal(p, births, deaths, rowSums, guess, typical)
	}
	q := generator(p, leaf)
	for i, row := range q {
		row[i] = p.Add(row[i], rowSums[i])
	}
	return perron.EncloseDense(p, q, guess)
}
