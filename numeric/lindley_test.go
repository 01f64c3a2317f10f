package numeric_test

import (
	"math"
	"slices"

	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// This file is the second route to a slotted tail. It runs the queue forward in
// time, and shares no code with the solver.

// steps is a law on whole numbers of lattice steps.
type steps map[int]float64

func (a steps) plus(b steps) steps {
	sum := steps{}
	for i, x := range a {
		for j, y := range b {
			if x*y > 1e-60 {
				sum[i+j] += x * y
			}
		}
	}
	return sum
}

// walk is a Markov chain of whole shifts, plus i.i.d. noise.
type walk struct {
	moves  [][]float64
	start  []float64 // the product of the chains' laws: periodic ones never forget it
	shifts []int
	noise  steps
}

func newWalk() walk { return walk{[][]float64{{1}}, []float64{1}, []int{0}, steps{0: 1}} }

// add adds a process, copy by copy. unit is the lattice step, negated for a service.
func (w walk) add(p *theory.Process, unit float64) walk {
	p.Leaves(func(leaf *theory.Process, copies float64) {
		for range int(copies) {
			if leaf.Kind == theory.Markov {
				w = w.pairedWith(leaf, unit)
			} else {
				w.noise = w.noise.plus(lawOf(leaf, unit))
			}
		}
	})
	return w
}

func (w walk) pairedWith(p *theory.Process, unit float64) walk {
	pair, law := walk{noise: w.noise}, chain.Stationary(p.Transitions)
	for i, first := range w.moves {
		for j, second := range p.Transitions {
			var row []float64
			for _, x := range first {
				for _, y := range second {
					row = append(row, x*y)
				}
			}
			pair.moves, pair.shifts = append(pair.moves, row), append(pair.shifts, w.shifts[i]+inSteps(p.Rates[j], unit))
			pair.start = append(pair.start, w.start[i]*law[j])
		}
	}
	return pair
}

func inSteps(x, unit float64) int { return int(math.Round(x / unit)) }

func lawOf(leaf *theory.Process, unit float64) steps {
	law, jump := steps{}, steps{inSteps(1, unit): 1}
	switch leaf.Kind {
	case theory.Constant:
		law[inSteps(leaf.Rate, unit)] = 1
	case theory.Bernoulli:
		law[0] = 1 - leaf.P
		law[inSteps(leaf.Size, unit)] += leaf.P
	case theory.Discrete:
		for i, value := range leaf.Values {
			law[inSteps(value, unit)] += leaf.Probs[i]
		}
	case theory.Compound:
		jump = newWalk().add(leaf.Jump, unit).noise
		fallthrough
	default:
		sum := steps{0: math.Exp(-leaf.Rate)}
		for count := 1.0; len(sum) > 0; count++ {
			for at, mass := range sum {
				law[at] += mass
			}
			sum = sum.plus(jump).plus(steps{0: leaf.Rate / count})
		}
	}
	return law
}

// lindley iterates Q' = max(Q + A - B, 0) on the given number of levels, and
// returns P(Q >= level) for each level. Each sweep keeps a quarter of the old
// law, so that a periodic chain settles too.
func (w walk) lindley(levels int) []float64 {
	m := len(w.moves)
	law := make([]float64, levels*m)
	copy(law, w.start)
	for settled := false; !settled; {
		moved, next := make([]float64, len(law)), make([]float64, len(law))
		for at, mass := range law {
			next[at] = mass / 4
			for j, prob := range w.moves[at%m] {
				moved[at-at%m+j] += 0.75 * mass * prob
			}
		}
		for jump, prob := range w.noise {
			for level := range levels {
				for j, shift := range w.shifts {
					next[min(max(level+shift+jump, 0), levels-1)*m+j] += prob * moved[level*m+j]
				}
			}
		}
		settled = slices.EqualFunc(law[:len(law)/2], next[:len(law)/2], func(x, y float64) bool { return math.Abs(x-y) <= 1e-13*y+1e-45 })
		law = next
	}
	tails := make([]float64, levels+1)
	for level := levels - 1; level >= 0; level-- {
		tails[level] = tails[level+1]
		for _, mass := range law[level*m : (level+1)*m] {
			tails[level] += mass
		}
	}
	return tails
}
