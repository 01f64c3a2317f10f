package tail

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/internal/joint"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

const (
	// steepestBlock bounds the log of the ratio between the chances of crossing a block from its two ends.
	steepestBlock = 500
	// maxLossWork is the number of multiplications, several seconds' worth, that a loss may take.
	maxLossWork = 4e10
	// doublingWork times the cube of a block's states is the cost of one doubling.
	doublingWork = 12
)

var errLossWork = fmt.Errorf("%w: the lattice is too fine for this buffer: the loss is past its limit of %g "+
	"multiplications; round the amounts to fewer digits, or take a smaller buffer", theory.ErrUnsupported, maxLossWork)

var errRareExcess = fmt.Errorf("%w: the arrivals pass the service too rarely, in under 1e-21 of the slots",
	theory.ErrUnsupported)

// latticeLoss sums over u >= 1 the chance that a slot loses u steps or more. After a slot of net input X, that
// is the chance that the reversed walk, started at X - u, reaches the buffer before it falls below 0.
//
// The sum is an integral over u where the buffer is no whole number of steps. The walk then has one level more to
// cross for a part of each step, so the loss is linear in the buffer between two points of the lattice.
func latticeLoss(ctx context.Context, parts []part, buffer, theta float64) (Chance, error) {
	grid, err := latticeOf(parts)
	if err != nil {
		return Chance{}, err
	}
	walk, err := walkOf(ctx, grid, parts, theta, backwards)
	if err != nil {
		return Chance{}, err
	}
	input, service := meanRates(parts)
	levels := floorOf(grid.steps(buffer))
	lost, err := walk.lostSteps(ctx, levels, isBalanced(input, service))
	if err != nil {
		return Chance{}, err
	}
	past := new(big.Rat).Sub(grid.steps(buffer), new(big.Rat).SetInt(levels))
	upperWeight, _ := past.Float64()
	lowerWeight, _ := past.Sub(big.NewRat(1, 1), past).Float64()
	total := lost[0].times(lowerWeight).plus(lost[1].times(upperWeight))

	chance := lostShare(total.times(grid.amount(1)/input), theta)
	if walk.isSteep() && chance.Value < deep {
		return chanceOf(chance.Value), nil
	}
	return chance, nil
}

// lostSteps returns the mean loss in a slot, in steps, at a buffer of so many levels and at one of a level more.
// It takes the cheaper of two methods.
func (w *latticeWalk) lostSteps(ctx context.Context, levels *big.Int, isBalanced bool) ([2]scaled, error) {
	rise, fall := w.extent()
	phases := float64(len(w.law))
	height, _ := new(big.Float).SetInt(levels).Float64()
	summit := w.summit()
	if rounded.Finite(summit) && height >= summit {
		return [2]scaled{}, nil // a loss takes a climb past the buffer
	}
	if rise == 0 {
		return [2]scaled{}, errRareExcess
	}
	block := max(rise, fall)
	size := block * phases
	behind, ahead := (min(fall, height+1)+1)*phases, (min(rise, height+1)+1)*phases
	byLevels := (height + 1) * phases * (behind + phases) * (ahead + dotOverhead)
	if behind*ahead > maxBandEntries || block > maxLawOffset {
		byLevels = math.Inf(1)
	}
	byBlocks := doublingWork * size * size * size * (1 + math.Log2(1+min(height/block, 0x1p64)))
	// A bounded walk may be trapped within a block.
	if size > joint.MaxStates || w.theta*block > steepestBlock || rounded.Finite(summit) {
		byBlocks = math.Inf(1)
	}
	switch {
	case byLevels <= min(byBlocks, maxLossWork):
		return w.lostByLevels(ctx, int(height))
	case byBlocks <= maxLossWork:
		return w.lostByBlocks(ctx, levels, isBalanced)
	case rounded.Finite(w.theta) && w.theta*(height-size) > 2*widestLog:
		return [2]scaled{}, nil // it underflows, by Lundberg's bound
	}
	return [2]scaled{}, errLossWork
}

// overshoots returns the weight of each start of the reversed walk, at the index level·phases + phase:
// the chance that the last slot's step was above that level, with that phase before it.
// The last level stands for all those above it too.
func (w *latticeWalk) overshoots(levels int) []float64 {
	m := len(w.law)
	weights := make([]float64, levels*m)
	for i, step := range w.steps {
		above, beyond := 0.0, 0.0
		for k, mass := range step.masses {
			excess := step.first + k - (levels - 1)
			if excess > 0 {
				above += mass
				beyond += mass * float64(excess)
			}
		}
		floats.AddScaled(weights[(levels-1)*m:], w.law[i]*beyond, w.moves[i])
		for level := min(step.last()-1, levels-2); level >= 0; level-- {
			if level+1 >= step.first {
				above += step.masses[level+1-step.first]
			}
			floats.AddScaled(weights[level*m:][:m], w.law[i]*above, w.moves[i])
		}
	}
	return weights
}

// lostByBlocks is lostSteps by doubling blocks that are as long as the longest step.
func (w *latticeWalk) lostByBlocks(ctx context.Context, levels *big.Int, isBalanced bool) (lost [2]scaled, err error) {
	length := int(max(w.extent()))
	n := length * len(w.law)
	moves := w.blockMoves(length)
	exits := beside(moves.Slice(0, n, 2*n, 3*n), moves.Slice(0, n, 0, n))
	up, down := split(absorb(moves.Slice(0, n, n, 2*n), exits), n)
	blocks, rest := new(big.Int).DivMod(levels, big.NewInt(int64(length)), new(big.Int))
	whole := strip{layer{lifted(face{up, down}), face{down, up}}, blocks, w.overshoots(length), isBalanced}
	for more := range lost {
		lost[more], err = whole.crossing(ctx, partOfBlock(moves, (int(rest.Int64())+more)*len(w.law)))
		if err != nil {
			return lost, err
		}
	}
	return lost, nil
}

// partOfBlock returns the slab that the first states of a block make up. To reach any other is to pass through.
func partOfBlock(moves *mat.Dense, states int) underside {
	n, _ := moves.Dims()
	lid := openLid(n, n)
	if states == 0 {
		return lid
	}
	passes := mat.NewVecDense(states, nil)
	for i := range states {
		passes.SetVec(i, floats.Sum(moves.RawRowView(i)[n+states:]))
	}
	exits := absorb(moves.Slice(0, states, n, n+states), beside(passes, moves.Slice(0, states, 0, n)))
	through, back := split(exits, 1)
	lid.through.Copy(through)
	lid.back.Copy(back)
	return lid
}
