package tail

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/ldverify/ldverify/numeric/internal/joint"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

// latticeWalk is the net input of a slotted queue, as a Markov random walk on a lattice. In phase i it takes
// a step by the law steps[i], and independently moves to the next phase by moves[i].
//
// The laws lack the ends that are negligible both as a rule and under the tilt theta. They may share memory.
type latticeWalk struct {
	lattice
	moves [][]float64
	// law is the stationary law of the phase.
	law   []float64
	steps []latticeLaw
	// theta is the queue's exponent, per lattice step.
	theta float64
	// isCut says that some law lacks its longest steps up.
	isCut bool
}

// timeOrder says which way the phases of a walk run.
type timeOrder bool

const (
	forwards  timeOrder = false
	backwards timeOrder = true
)

// walkOf returns the walk of slotted parts on a lattice that holds them all. The exponent theta may be 0 or +Inf.
func walkOf(ctx context.Context, grid lattice, parts []part, theta float64, order timeOrder) (*latticeWalk, error) {
	b := newLawBuilder(ctx, grid, theta)
	phases := joint.Fixed(true, new(big.Rat))
	noise := nothing()
	draws := []latticeLaw{nothing()} // what the modulated parts add in each phase
	for _, p := range parts {
		if p.Kind.Timing() != theory.Slotted {
			noise = b.convolve(noise, b.power(b.leaf(p.Process, p.sign), p.copies))
			continue
		}
		chain, err := chainOfPart(grid, p, order)
		if err != nil {
			return nil, err
		}
		if phases, err = phases.Plus(chain); err != nil {
			return nil, err
		}
		draws = b.pairs(draws, b.drawsOf(p, chain))
	}
	steps := b.pairs(draws, []latticeLaw{noise})
	if b.err != nil {
		return nil, b.err
	}
	for i, amount := range phases.Amounts {
		shift, _ := amount.Float64()
		// A shift that is clipped to fit an int is still past every solver's limit.
		steps[i].first += int(max(-4*maxLawOffset, min(shift, 4*maxLawOffset)))
	}
	return &latticeWalk{grid, phases.Moves, phases.Law, steps, b.theta, b.isCut}, nil
}

// chainOfPart returns the phases of all the copies of a slotted chain. The amounts of a modulated one are 0.
func chainOfPart(grid lattice, p part, order timeOrder) (*joint.Chain, error) {
	process := p.Process
	if d, ok := process.Definition().(theory.ByModulation); ok {
		process = &theory.Process{Kind: theory.Markov, Transitions: d.Moves, Rates: make([]float64, len(d.Of))}
	}
	single, err := joint.Of(process, func(x float64) *big.Rat { return grid.steps(p.sign * x) })
	if err != nil {
		return nil, err
	}
	if order == backwards {
		single = single.Reversed()
	}
	return single.Times(p.copies)
}

// drawsOf returns the law of what a part draws in each phase of its chain, beside that phase's fixed amount.
func (b *lawBuilder) drawsOf(p part, chain *joint.Chain) []latticeLaw {
	draws := slices.Repeat([]latticeLaw{nothing()}, len(chain.Law))
	d, ok := p.Definition().(theory.ByModulation)
	if !ok {
		return draws
	}
	for state, process := range d.Of {
		single := b.whole(process, p.sign)
		for phase := range draws {
			copies := float64(chain.Counts(phase)[state])
			draws[phase] = b.add(draws[phase], b.power(single, copies), len(draws))
		}
	}
	return draws
}

// pairs returns the law of the sum for each pair of phases, in the order of joint.Chain.Plus.
func (b *lawBuilder) pairs(xs, ys []latticeLaw) (sums []latticeLaw) {
	for _, x := range xs {
		for _, y := range ys {
			sums = append(sums, b.add(x, y, len(xs)*len(ys)))
		}
	}
	return sums
}

// add is convolve for one of many phases. It copies nothing to add a certain amount, and refuses early
// a law that is too wide for any solver.
func (b *lawBuilder) add(x, y latticeLaw, phases int) latticeLaw {
	if len(x.masses) == 1 {
		x, y = y, x
	}
	if len(y.masses) == 1 && math.Abs(float64(x.first+y.first)) < maxLawOffset {
		return latticeLaw{x.first + y.first, x.masses}
	}
	sum := b.convolve(x, y)
	if b.err == nil && phases*phases*(len(sum.masses)-1) > maxLadderEntries {
		b.err = errTooFine
	}
	return sum
}

// extent returns the longest steps up and down.
func (w *latticeWalk) extent() (rise, fall float64) {
	for _, l := range w.steps {
		rise = max(rise, float64(l.last()))
		fall = max(fall, -float64(l.first))
	}
	return rise, fall
}

// isSteep reports whether the steps on the way to a far overflow are so rare that their own chances may
// have underflowed.
func (w *latticeWalk) isSteep() bool {
	rise, _ := w.extent()
	return rounded.Finite(w.theta) && w.theta*rise > widestLog
}

// drift returns the mean step.
func (w *latticeWalk) drift() (mean float64) {
	for i, l := range w.steps {
		for k, mass := range l.masses {
			mean += w.law[i] * mass * float64(l.first+k)
		}
	}
	return mean
}

// summit returns the greatest height that the walk can reach, which is +Inf if it can climb for ever.
// It is the longest path, by the method of Bellman and Ford.
func (w *latticeWalk) summit() float64 {
	if w.isCut && rounded.Finite(w.theta) {
		return math.Inf(1)
	}
	heights := make([]float64, len(w.law))
	for range len(heights) + 1 {
		settled := true
		for i, row := range w.moves {
			for j, prob := range row {
				height := float64(w.steps[i].last()) + heights[j]
				if prob > 0 && height > heights[i] {
					heights[i] = height
					settled = false
				}
			}
		}
		if settled {
			return slices.Max(heights)
		}
	}
	return math.Inf(1)
}
