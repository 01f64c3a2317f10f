package tail

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/big"

	"github.com/ldverify/ldverify/numeric/internal/joint"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

const (
	// quickDoubling is the block size up to which doubling takes milliseconds.
	quickDoubling = 48
	// tieTolerance is the rounding that is forgiven in the log of a tail that ties with epsilon, for each unit of it.
	tieTolerance = 1e-14
)

var errTinyEpsilon = fmt.Errorf("%w: epsilon is below 2.3e-308, and this queue's tail is not known so far down",
	theory.ErrUnsupported)

// latticeQueue is the law of the greatest height of a walk, and so of a queue whose input is that walk reversed.
// It holds the first passage by sweeps, by doubling, or by neither if the walk never rises.
// It is not safe for concurrent use, since doubling may be left until the sweeps fall short.
type latticeQueue struct {
	*latticeWalk
	sweeps *factors
	blocks *blockReturns
}

func latticeTail(ctx context.Context, parts []part, buffer, theta float64) (Chance, error) {
	if buffer == 0 {
		_, err := latticeOf(parts)
		return chanceOf(1), err
	}
	q, err := latticeQueueOf(ctx, parts, theta)
	if err != nil {
		return Chance{}, err
	}
	height := floorOf(q.lattice.steps(-buffer))
	return q.reach(ctx, height.Neg(height))
}

func latticeBacklog(ctx context.Context, parts []part, theta float64) (Backlog, error) {
	q, err := latticeQueueOf(ctx, parts, theta)
	if err != nil {
		return nil, err
	}
	return q, nil
}

func latticeQueueOf(ctx context.Context, parts []part, theta float64) (*latticeQueue, error) {
	grid, err := latticeOf(parts)
	if err != nil {
		return nil, err
	}
	w, err := walkOf(ctx, grid, parts, theta, backwards)
	if err != nil {
		return nil, err
	}
	return solveWalk(ctx, w)
}

// solveWalk finds the first passage of a walk that drifts down, by the method that suits its size.
func solveWalk(ctx context.Context, w *latticeWalk) (q *latticeQueue, err error) {
	q = &latticeQueue{latticeWalk: w}
	rise, _ := w.extent()
	size := q.blockSize()
	switch {
	case rise == 0:
	case size > joint.MaxStates:
		q.sweeps, err = factorise(ctx, w, maxLadderWork)
	case size > quickDoubling:
		// Doubling costs about 100·size³ at any load, so a failed try adds little.
		q.sweeps, err = factorise(ctx, w, 30*size*size*size)
		if errors.Is(err, errTooFine) {
			q.blocks, err = doubleBlocks(ctx, w)
		}
	default:
		q.blocks, err = doubleBlocks(ctx, w)
	}
	return q, err
}

func (q *latticeQueue) blockSize() float64 { return max(q.extent()) * float64(len(q.law)) }

// reach returns P(Q >= height), in lattice steps.
func (q *latticeQueue) reach(ctx context.Context, height *big.Int) (Chance, error) {
	if height.Sign() <= 0 {
		return chanceOf(1), nil
	}
	chance, err := q.passage(ctx, height)
	if q.isSteep() {
		chance = chanceOf(chance.Value)
	}
	return chance, err
}

// passage asks the sweeps, and turns to doubling where a height is too far for them.
func (q *latticeQueue) passage(ctx context.Context, height *big.Int) (Chance, error) {
	if q.sweeps == nil && q.blocks == nil {
		return chanceOf(0), nil
	}
	if q.blocks == nil {
		chance, err := q.sweeps.reach(ctx, q.law, height)
		lostItsSize := math.IsNaN(chance.Log) && rounded.Finite(q.theta)
		fellShort := errors.Is(err, errTooFine) || lostItsSize
		if !fellShort || q.blockSize() > joint.MaxStates {
			return chance, err
		}
		if q.blocks, err = doubleBlocks(ctx, q.latticeWalk); err != nil {
			return Chance{}, err
		}
	}
	return q.blocks.reach(ctx, height)
}

// beyond returns P(Q > level), for a level in lattice steps.
func (q *latticeQueue) beyond(ctx context.Context, level *big.Rat) (Chance, error) {
	height := floorOf(level)
	return q.reach(ctx, height.Add(height, big.NewInt(1)))
}

// keepsItsSize reports whether the tail falls gently enough to be followed below the range of float64.
func (q *latticeQueue) keepsItsSize() bool { return rounded.Finite(q.theta) && !q.isSteep() }

// climbCost is the work of each height of logTail, in multiplications.
func (q *latticeQueue) climbCost() float64 {
	rise, _ := q.extent()
	return float64(len(q.law)*len(q.law)) * (rise + dotOverhead)
}

// logTail yields each positive height h from the lowest on, with log P(Q >= h), by the renewal equation.
// It ends when that chance is 0, or the context is done.
func (q *latticeQueue) logTail(ctx context.Context, lowest int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		rise, _ := q.extent()
		var ascent series
		switch {
		case q.blocks != nil:
			ascent = q.blocks.ascents(int(rise))
		case q.sweeps != nil:
			ascent = q.sweeps.ascent
		default:
			return
		}
		w := newWindow(len(q.law), int(rise))
		rescales := q.keepsItsSize()
		halvings := 0 // a count gathers no rounding, as a sum of logs would
		for height := 1; height%1024 != 0 || ctx.Err() == nil; height++ {
			greatest := w.climb(ascent)
			if greatest == 0 {
				return
			}
			if rescales && greatest < 0x1p-32 {
				power := -math.Ilogb(greatest)
				w.scale(math.Ldexp(1, power))
				halvings += power
			}
			if height >= lowest && !yield(height, rounded.Log(w.chance(q.law))-float64(halvings)*math.Ln2) {
				return
			}
		}
	}
}

// Above reads the level as the decimal that prints as it.
func (q *latticeQueue) Above(ctx context.Context, level float64) (Chance, error) {
	return q.beyond(ctx, q.lattice.steps(level))
}

// Mean sums the whole tail by one linear system.
func (q *latticeQueue) Mean(context.Context) (float64, error) {
	mean := 0.0
	switch {
	case q.blocks != nil:
		mean = q.blocks.mean()
	case q.sweeps != nil:
		mean = q.sweeps.mean(q.law, q.drift())
	}
	if !rounded.Finite(mean) {
		return 0, errPassageRange
	}
	return q.amount(mean), nil
}

// Quantile returns a point of the lattice. A tail within rounding of epsilon counts as equal to it.
func (q *latticeQueue) Quantile(ctx context.Context, epsilon float64) (float64, error) {
	if epsilon == 1 {
		return 0, nil
	}
	if epsilon == 0 {
		return q.amount(q.summit()), nil
	}
	target := rounded.Log(epsilon)
	target += tieTolerance * (min(-target, 1) - target)
	if q.blocks == nil && q.sweeps != nil && q.keepsItsSize() {
		// Each guess of a search would climb from 0 again, so one climb is less work.
		mostHeights := q.sweeps.budget / q.climbCost()
		if -target/q.theta < mostHeights {
			for height, log := range q.logTail(ctx, 1) {
				if log <= target {
					return q.amount(float64(height - 1)), nil
				}
				if float64(height) > mostHeights {
					break
				}
			}
		}
	}
	return q.searchQuantile(ctx, target)
}

// searchQuantile returns the least level at which the log of the tail is at most the target.
func (q *latticeQueue) searchQuantile(ctx context.Context, target float64) (float64, error) {
	var err error
	level := leastWhole(q.theta, func(level float64) float64 {
		var chance Chance
		if err == nil {
			chance, err = q.beyond(ctx, exactly(level))
			chance, err = checked(chance, err, q.theta)
		}
		if err == nil && math.IsNaN(chance.Log) && target < math.Log(smallestNormal) {
			err = errTinyEpsilon
		}
		if err != nil || math.IsNaN(chance.Log) {
			return math.Inf(-1)
		}
		return chance.Log - target
	})
	return q.amount(level), err
}

// leastWhole returns the least whole x >= 0 with excess(x) <= 0, for a function that falls, in the long run at the
// given slope. The slope only guides the first guesses. The result is +Inf if no float64 is large enough.
func leastWhole(slope float64, excess func(x float64) float64) float64 {
	low, high := -1.0, math.Inf(1) // the excess is positive at low, and is not at high
	probe := func(x float64) float64 {
		y := excess(x)
		if y > 0 {
			low = x
		} else {
			high = x
		}
		return y
	}
	// Three steps of Newton's method most often end beside the answer.
	last := 0.0
	y := probe(last)
	for range 3 {
		guess := math.Ceil(last + y/slope)
		if !(low < guess && guess < high) {
			break
		}
		last = guess
		y = probe(last)
	}
	// Stride away from the last guess, twice as far each time, until the bracket can be halved.
	for stride := max(1, math.Floor(last*rounded.Eps)); ; stride *= 2 {
		middle := math.Floor(low + (high-low)/2)
		x := min(low+stride, middle)
		if y <= 0 {
			x = max(high-stride, middle)
		}
		if !(low < middle && middle <= high) || math.IsInf(x, 1) || x == high {
			return high
		}
		probe(x)
	}
}
