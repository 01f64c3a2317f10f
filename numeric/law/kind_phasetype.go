package law

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/perron"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// phaseType has Λ(θ) = log M, where M = start·(-T - θI)⁻¹·exits for the subgenerator T of the phases that
// can be reached. Near θ = 0 it uses M - 1 = θ·start·(-T - θI)⁻¹·1, which does not cancel.
//
// Both systems are solved by removing one phase after another, as in the GTH algorithm. A phase that is left has
// moves, an exit and a duration, each a sum of positive terms, and its pivot is moves + exit - θ·duration. Every pivot
// is positive exactly when θ is below the pole. A tilt can make the exit and the duration huge, and the
// pivot then keeps more digits as the diagonal entry of -T - θI less the rate of coming back to the phase.
type phaseType struct{ *theory.Process }

func init() { builtIn(theory.PhaseType, func(p *theory.Process) Law { return phaseType{p} }) }

func (t phaseType) reached() Phases { return reachedPhases(t.Start, t.Subgenerator) }

func (t phaseType) Phases() (Phases, bool) {
	phases := t.reached()
	return phases, len(phases.Start) <= MostPhases
}

func (t phaseType) Pole() float64 { return t.reached().pole().X }

func (phaseType) MostStates() int { return maxDenseStates }

func (t phaseType) Cumulant(float64) Cumulant {
	phases := t.reached()
	pole := phases.pole()
	return Cumulant{
		Curve:   newPhaseCurve(phases, pole.X),
		Theta:   pole.X / 2,
		Extreme: !(pole.Noise <= 1e-13*pole.X) || isExtreme(pole.X),
	}
}

func (phaseType) Edge(side Side) *big.Rat { return edgeOfHalfLine(side) }

// EdgeCost is infinite, since an amount is never 0.
func (phaseType) EdgeCost(ball.Prec, Side) ball.Ball { return ball.Inf }

// Streams walks through the phases. Each visit counts as an event.
func (t phaseType) Streams(copies float64, random *rand.Rand) ([]Stream, error) {
	phases := t.reached()
	n := len(phases.Start)
	ways := make([][]float64, n)
	for i, row := range phases.Moves {
		ways[i] = append(slices.Clone(row), phases.Exits[i])
	}
	curve := newPhaseCurve(phases, math.Inf(1))
	curve.eliminate(0)
	leaving := curve.leaving
	if !(floats.Dot(curve.stays(), leaving) <= mostEvents) {
		return nil, errBusy
	}
	draw := func() (total float64) {
		for phase := pick(random, phases.Start, 1); phase < n; phase = pick(random, ways[phase], leaving[phase]) {
			total += random.ExpFloat64() / leaving[phase]
		}
		return total
	}
	return eachCopy(copies, func() (Stream, error) { return draw, nil })
}

// pole returns the rate at which the slowest class of phases is left in the long run.
func (a Phases) pole() rounded.Value {
	slowest := rounded.Exact(math.Inf(1))
	for _, class := range chain.Classes(len(a.Start), func(i, j int) bool { return a.Moves[i][j] > 0 }) {
		block := perron.NewDense(len(class))
		for row, i := range class {
			block.RowSums[row] = -a.Exits[i]
			for j, rate := range a.Moves[i] {
				column, isInside := slices.BinarySearch(class, j)
				if isInside {
					block.Off[row*len(class)+column] = rate
				} else {
					block.RowSums[row] -= rate
				}
			}
		}
		root := block.Root(0)
		if !rounded.Finite(root.Noise) {
			return rounded.Doubtful(min(slowest.X, -root.X))
		}
		if -root.X < slowest.X {
			slowest = rounded.Value{X: -root.X, Noise: root.Noise}
		}
	}
	return slowest
}

// phaseCurve is the cgf of a phase-type law. An evaluation costs n³/3 steps, or n² if no move leads to an earlier phase.
type phaseCurve struct {
	Phases
	pole float64
	// factors holds the moves of the elimination above its diagonal, the pivots on it, and the multipliers below.
	factors                    [][]float64
	exits, durations, occupied []float64
	// leaving is the rate out of each phase, and cancelled the size of what was subtracted to give its pivot.
	leaving, cancelled []float64
}

func newPhaseCurve(phases Phases, pole float64) *phaseCurve {
	n := len(phases.Start)
	rows := slices.Collect(slices.Chunk(make([]float64, (n+5)*n), n))
	c := &phaseCurve{
		Phases: phases, pole: pole, factors: rows[:n],
		exits: rows[n], durations: rows[n+1], occupied: rows[n+2], leaving: rows[n+3], cancelled: rows[n+4],
	}
	for i, row := range phases.Moves {
		c.leaving[i] = floats.Sum(row) + phases.Exits[i]
	}
	return c
}

// leastTransform keeps M and its slope so far above underflow that no term that was lost to it can matter.
const leastTransform = 1e-240

func (c *phaseCurve) At(theta float64) solve.Point {
	p, past := pastPole(1 - theta/c.pole)
	if past {
		return p
	}
	if !c.eliminate(theta) {
		return BeyondFloat
	}
	c.substitute(c.exits)
	c.substitute(c.durations)
	transform, excess := floats.Dot(c.Start, c.exits), theta*floats.Dot(c.Start, c.durations)
	moment := floats.Dot(c.stays(), c.exits)
	if !(min(transform, moment) > leastTransform) || !rounded.Finite(transform+moment+excess) {
		return BeyondFloat
	}
	p = solve.Point{Value: math.Log1p(excess), Slope: moment / transform}
	if excess < -0.5 {
		p.Value = math.Log(transform)
	}
	// An error in a pivot counts in proportion to the tilted time that is spent in its phase.
	size := math.Abs(p.Value)
	for k, cancelled := range c.cancelled {
		size += cancelled * (c.occupied[k] * c.exits[k] / transform)
	}
	p.Noise = (3 + math.Sqrt(float64(len(c.Start)))) * eps * size
	return p
}

// eliminate factorises -T - θI, and reports whether every pivot is positive.
func (c *phaseCurve) eliminate(theta float64) bool {
	for i, row := range c.Moves {
		copy(c.factors[i], row)
		c.exits[i], c.durations[i] = c.Exits[i], 1
	}
	for k, gone := range c.factors {
		onward := gone[k+1:]
		tilt := theta * c.durations[k]
		if tilt <= c.leaving[k] {
			gone[k] = floats.Sum(onward) + c.exits[k] - tilt
		} else {
			gone[k] = c.leaving[k] - theta - gone[k]
		}
		c.cancelled[k] = max(-theta, min(tilt, c.leaving[k]))
		if !(gone[k] > 0) {
			return false
		}
		for i := k + 1; i < len(c.factors); i++ {
			row := c.factors[i]
			if row[k] == 0 {
				continue
			}
			row[k] /= gone[k]
			floats.AddScaled(row[k+1:], row[k], onward)
			c.exits[i] += row[k] * c.exits[k]
			c.durations[i] += row[k] * c.durations[k]
		}
	}
	return true
}

// substitute turns a column that went through the elimination into the solution, in place.
func (c *phaseCurve) substitute(column []float64) {
	for k, row := range slices.Backward(c.factors) {
		column[k] = (column[k] + floats.Dot(row[k+1:], column[k+1:])) / row[k]
	}
}

// stays returns start·(-T - θI)⁻¹, after the elimination. At θ = 0 that is the mean time spent in each phase.
func (c *phaseCurve) stays() []float64 {
	copy(c.occupied, c.Start)
	for k, row := range c.factors {
		c.occupied[k] /= row[k]
		floats.AddScaled(c.occupied[k+1:], c.occupied[k], row[k+1:])
	}
	for k, row := range slices.Backward(c.factors) {
		floats.AddScaled(c.occupied[:k], c.occupied[k], row[:k])
	}
	return c.occupied
}
