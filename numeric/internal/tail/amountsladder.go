package tail

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

const (
	// nearPole is the share of the pole past which θ* says too little about the queue to be used.
	nearPole = 0.99
	// plainSteps, and two more for each phase, are tried before Newton's method, one step of which costs about as much.
	plainSteps  = 40
	newtonSteps = 100
	// newtonWork bounds the values that Newton's method takes, times the cube of the phases. It is a few seconds.
	newtonWork = 200_000_000
	// A relative change below settledChange is rounding. So is one below noisyChange that has stopped falling.
	settledChange = 1e-15
	noisyChange   = 1e-12
	// stalledChange is noisyChange for Newton's method, whose derivatives are about that far off.
	stalledChange = 3e-11
)

var errLadder = fmt.Errorf("%w: the ladder heights of the arrivals did not settle within the limit on work",
	theory.ErrUnsupported)

// ladderEquation is x = a·E[exp(S·B)] with S = T + t·x, for a rise of phase type (a, T) with exits t and a fall B.
// Its least solution gives P(Q > b) = x·exp(S·b)·1. The unknown, the records, is the law of the phase in which the
// net input first rises above its start: x, and last the chance 1 - x·1 that it never does.
//
// Near load 1 that chance is tiny, and a second solution with x·1 = 1 lies close by. But S has the eigenvalue -θ*,
// so 1 - x·1 = θ*·x·(-θ* - T)^-1·1. Holding each step to this removes the second solution, and subtracts nothing.
//
// Modulated arrivals have a row of records for each state. A rise that ends goes on by the records of the slot
// before it, and so at once does a rise of 0.
type ladderEquation struct {
	slotAmounts
	// starts holds a for each state, over the phases of all states and a last one of death.
	starts *mat.Dense
	// deficits is θ*·(-θ* - T)^-1·1. It is nil if θ* is near the pole, or the arrivals are modulated.
	deficits []float64
}

func newLadderEquation(amounts slotAmounts, theta float64) *ladderEquation {
	e := &ladderEquation{slotAmounts: amounts, starts: mat.NewDense(len(amounts.rises), amounts.phases()+1, nil)}
	first := 0
	for state, rise := range e.rises {
		first += copy(e.starts.RawRowView(state)[first:], rise.Start)
	}
	if len(e.rises) == 1 && theta < nearPole*e.pole {
		exits := slices.Clone(e.rises[0].Exits)
		floats.AddConst(-theta, exits)
		e.deficits = totalsByRow(sojourns(ratesOf(e.rises[0]), exits)).RawMatrix().Data
		floats.Scale(theta, e.deficits)
	}
	return e
}

// ladder returns the rates of S, and last those of dying, given the records of the slot before each state.
func (e *ladderEquation) ladder(onward *mat.Dense) *mat.Dense {
	n := e.phases()
	ladder := mat.NewDense(n, n+1, nil)
	first := 0
	for state, rise := range e.rises {
		for i, moves := range rise.Moves {
			row := ladder.RawRowView(first + i)
			copy(row[first:], moves)
			floats.AddScaled(row, rise.Exits[i], onward.RawRowView(state))
		}
		first += len(rise.Moves)
	}
	return ladder
}

// lawOf returns the law of the queue that has these records.
func (e *ladderEquation) lawOf(records *mat.Dense) *ladderLaw {
	n := e.phases()
	return &ladderLaw{
		start:       product(asRow(e.shares), records).RawRowView(0)[:n],
		rates:       e.ladder(product(e.earlier, records)),
		leastEscape: mat.Min(records.ColView(n)),
	}
}

// hold makes each row of the records a law, with its last entry set from θ* where that is used.
func (e *ladderEquation) hold(records *mat.Dense) {
	if e.deficits != nil {
		n := len(e.deficits)
		records.Set(0, n, floats.Dot(records.RawRowView(0)[:n], e.deficits))
	}
	renormalise(records)
}

// next is the right side of the equation. It first calls hold on the records that it is given.
func (e *ladderEquation) next(records *mat.Dense) *mat.Dense {
	e.hold(records)
	onward := product(e.earlier, records)
	starts := mat.DenseCopyOf(e.starts)
	for state, rise := range e.rises {
		if len(rise.Start) == 0 {
			starts.SetRow(state, onward.RawRowView(state))
		}
	}
	next := product(starts, e.fall.over(e.ladder(onward)))
	e.hold(next)
	return next
}

// solve returns the records, each to a relative accuracy near that of float64.
func (e *ladderEquation) solve(ctx context.Context) (*mat.Dense, error) {
	states, size := e.starts.Dims()
	records := mat.DenseCopyOf(e.starts)
	if e.deficits == nil {
		// From x = 0 the steps rise to the least solution.
		records.Zero()
		records.SetCol(size-1, slices.Repeat([]float64{1}, states))
	}
	plain := plainSteps + 2*size
	newton := min(newtonSteps, newtonWork/(2*states*size*size*size*size))
	before := math.Inf(1)
	for step := range plain + newton {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		next := e.next(records)
		change := relativeChange(records.RawMatrix().Data, next.RawMatrix().Data)
		noise := noisyChange
		switch {
		case math.IsNaN(change):
			return nil, errLadder
		case step >= plain:
			next, change = e.newton(records, next.RawMatrix().Data)
			noise = stalledChange
		}
		if change <= settledChange || before <= change && change <= noise {
			return next, nil
		}
		records = next
		before = change
	}
	return nil, errLadder
}

// relativeChange leaves out the entries that are close to underflow.
func relativeChange(from, to []float64) (greatest float64) {
	for i, x := range from {
		greatest = max(greatest, math.Abs(to[i]-x)/max(x, to[i], deep))
	}
	return greatest
}

// imbalance returns the logs of the ratios in a·E[∫exp(S·u)du] = a·(-T)^-1, with u from 0 to B, which the records of
// i.i.d. arrivals also meet. A phase that is far longer than the fall has hardly any hold on the first equation,
// but a firm one on this. For modulated arrivals it returns nil.
func (e *ladderEquation) imbalance(records *mat.Dense) []float64 {
	if len(e.rises) > 1 {
		return nil
	}
	rise, n := e.rises[0], e.phases()
	want := product(asRow(rise.Start), staysOf(ratesOf(rise))).RawRowView(0)
	// The time in each phase shows as the chance of a move, too rare to disturb the ladder, to a state of its own.
	rare := 0x1p-70 / floats.Sum(want)
	ladder := e.ladder(records)
	marked := mat.NewDense(2*n, 2*n+1, nil)
	marked.Copy(ladder.Slice(0, n, 0, n))
	for i := range n {
		marked.Set(i, n+i, rare)
		marked.Set(i, 2*n, ladder.At(i, n))
	}
	errs := product(asRow(rise.Start), e.fall.over(marked).Slice(0, n, n, 2*n)).RawRowView(0)
	for i, time := range want {
		errs[i] = math.Log(max(errs[i], deep) / max(rare*time, deep))
	}
	return errs
}

// newton takes one Gauss-Newton step on both equations from records, whose image is next, and returns their greatest
// error before it. The unknowns are relative changes, so that the small entries keep their digits.
func (e *ladderEquation) newton(records *mat.Dense, next []float64) (*mat.Dense, float64) {
	const nudge = 0x1p-16
	states, _ := records.Dims()
	now := records.RawMatrix().Data
	sizes := make([]float64, len(now))
	for i := range sizes {
		sizes[i] = max(now[i], next[i], deep)
	}
	errorsAt := func(j int, change float64) []float64 {
		moved := slices.Clone(now)
		moved[j] += change * sizes[j]
		held := mat.NewDense(states, len(now)/states, slices.Clone(moved))
		floats.Sub(moved, e.next(held).RawMatrix().Data)
		floats.Div(moved, sizes)
		return append(moved, e.imbalance(held)...)
	}
	errs := errorsAt(0, 0)
	slopes := mat.NewDense(len(errs), len(now), nil)
	for j := range now {
		below := min(nudge, now[j]/sizes[j])
		slope := errorsAt(j, nudge)
		floats.Sub(slope, errorsAt(j, -below))
		floats.Scale(1/(nudge+below), slope)
		slopes.SetCol(j, slope)
	}
	var excess mat.VecDense
	if rounded.Finite(mat.Sum(slopes)) && excess.SolveVec(slopes, mat.NewVecDense(len(errs), errs)) == nil {
		for i, size := range sizes {
			next[i] = max(now[i]-size*excess.AtVec(i), now[i]/16)
		}
	}
	moved := mat.NewDense(states, len(now)/states, next)
	e.hold(moved)
	return moved, floats.Norm(errs, math.Inf(1))
}
