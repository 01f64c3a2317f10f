package tail

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

const (
	// settledLengths is a buffer so long, in multiples of the longest phase or amount, that its ends do not interact.
	settledLengths = 1024
	// neverEmpty is a chance of falling through a layer so small that the server is as good as never idle.
	neverEmpty = 1e-60
	// lossPower scales the loss, which a ceiling carries in place of the chance of passing through it,
	// so far down that it takes nothing from the chance of coming back.
	lossPower = -2200
)

// crossing is a face of a layer of levels, for a level that rises through each arrival and then falls by
// the service. It also counts slots, and cannot underflow.
type crossing struct {
	// through times 2^power is the chance of leaving by the other face, and back that of leaving by this one.
	through, back *mat.Dense
	power         float64
	// slots is a column: the mean number of slots that pass before the level leaves.
	slots *mat.Dense
}

// slotLayer holds the crossings of a level that enters from below, and of one that enters from above.
type slotLayer struct{ up, down crossing }

// finiteBuffer is a queue with a finite buffer: a floor, count like layers, and a ceiling.
// The floor is entered from below, in one state, by a slot that finds the queue empty.
type finiteBuffer struct {
	floor, layer slotLayer
	count        *big.Int
	ceiling      crossing
}

// amountsLoss returns the share of the input that is lost. Rounding moves the load by about ε, and so the share by
// ε times the buffer over a mean amount. At load 1, where one over the share comes to be linear in the buffer,
// a long buffer is therefore reached by that line.
func amountsLoss(ctx context.Context, parts []part, buffer, theta float64) (Chance, error) {
	amounts, err := amountsOf(parts)
	if err != nil {
		return Chance{}, err
	}
	if len(amounts.rises) > 1 {
		return Chance{}, fmt.Errorf("%w: for the loss of amounts with a density, arrivals must be i.i.d., not modulated",
			theory.ErrUnsupported)
	}
	longest := amounts.input
	for _, p := range parts {
		longest = max(longest, 1/law.Pole(p.Process))
	}
	settled := settledLengths * longest
	if !isBalanced(amounts.input, amounts.service) || buffer <= 2*settled {
		return lossByLayers(ctx, amounts, parts, buffer, theta)
	}
	near, err := lossByLayers(ctx, amounts, parts, settled, theta)
	if err != nil {
		return Chance{}, err
	}
	far, err := lossByLayers(ctx, amounts, parts, 2*settled, theta)
	if err != nil {
		return Chance{}, err
	}
	slope := (1/far.Value - 1/near.Value) / settled
	intercept := 1/near.Value - slope*settled
	return chanceFromLog(-math.Log(buffer) - math.Log(slope+intercept/buffer)), nil
}

// lossByLayers returns the mean loss between two times at which the queue is empty, over the mean input.
// It doubles layers and subtracts nothing, so any load is allowed.
func lossByLayers(ctx context.Context, amounts slotAmounts, parts []part, buffer, theta float64) (Chance, error) {
	input, excess := amounts.input, amounts.input-amounts.service
	alwaysBusy := Chance{Value: excess / input, Log: math.Log(excess / input)}
	var queue finiteBuffer
	var err error
	switch {
	case len(amounts.fall.random) > 0:
		queue, err = phasedBuffer(amounts, parts, buffer)
	case amounts.fall.fixed <= 0:
		return alwaysBusy, nil
	default:
		queue, err = piecewiseBuffer(amounts.rises[0], amounts.fall.fixed, buffer)
	}
	if err != nil {
		return Chance{}, err
	}
	above, like := queue.ceiling, queue.layer
	for bit := range queue.count.BitLen() {
		if err := ctx.Err(); err != nil {
			return Chance{}, err
		}
		if bit > 0 {
			like = like.doubled()
		}
		if excess > 0 && slices.Max(like.down.passes()) < neverEmpty {
			return alwaysBusy, nil
		}
		if queue.count.Bit(bit) == 1 {
			above = like.up.onto(like.down, above)
		}
	}
	cycle := queue.floor.up.onto(queue.floor.down, above)
	share := scaled{cycle.through.At(0, 0), cycle.power - lossPower}
	return lostShare(share.times(1/cycle.slots.At(0, 0)).times(1/input), theta), nil
}

// doubled returns two such layers stacked. Once no level rises through, the way down, which is the costly one, has
// no further bearing on the loss.
func (l slotLayer) doubled() slotLayer {
	both := slotLayer{up: l.up.onto(l.down, l.up), down: l.down}
	if l.up.power > lossPower {
		both.down = l.down.onto(l.up, l.down)
		dropFaint(both.down.through)
	}
	return both
}

// dropFaint drops the ways down whose products would be subnormal. They are slow, and the loss does not turn on them.
func dropFaint(through *mat.Dense) {
	chances := through.RawMatrix().Data
	for i, chance := range chances {
		if chance < 0x1p-500 {
			chances[i] = 0
		}
	}
}

// passes returns the chance of passing through from each state.
func (c crossing) passes() []float64 {
	chances := totalsByRow(c.through).RawMatrix().Data
	for i, chance := range chances {
		chances[i] = shifted(chance, c.power)
	}
	return chances
}

// onto returns the crossing of two layers in a row. The first has the crossings c and opposite, and the second
// is met by next.
func (c crossing) onto(opposite, next crossing) crossing {
	meetings := c.meetings(opposite, next)
	both := crossing{through: product(meetings, next.through), power: c.power + next.power}

	meetings.Scale(shifted(1, c.power), meetings)
	both.back = product(product(meetings, next.back), opposite.through)
	both.back.Scale(shifted(1, opposite.power), both.back)
	both.back.Add(both.back, c.back)
	slots := product(next.back, opposite.slots)
	slots.Add(slots, next.slots)
	both.slots = product(meetings, slots)
	both.slots.Add(both.slots, c.slots)
	both.rescale()
	return both
}

// meetings returns the mean number of times that the level enters the second layer of onto in each state, in
// multiples of 2^c.power. It solves on whichever side of the boundary has fewer states.
func (c crossing) meetings(opposite, next crossing) *mat.Dense {
	ahead, behind := next.back.Dims()
	if ahead <= behind {
		return product(c.through, bounces(next, opposite))
	}
	again := product(product(product(c.through, next.back), bounces(opposite, next)), opposite.back)
	again.Add(again, c.through)
	return again
}

// bounces returns the mean number of entries to first, for a level that is sent back and forth between two layers.
func bounces(first, second crossing) *mat.Dense {
	exits := product(first.back, asRow(second.passes()).T()).RawMatrix().Data
	floats.Add(exits, first.passes())
	return sojourns(product(first.back, second.back), exits)
}

// rescale moves the size of through into power, and makes each row's chances sum to 1, as renormalise does.
func (c *crossing) rescale() {
	_, power := math.Frexp(mat.Max(c.through))
	passes := c.passes()
	c.power += float64(power)
	for i, chance := range passes {
		through, back := c.through.RawRowView(i), c.back.RawRowView(i)
		total := chance + floats.Sum(back)
		floats.Scale(1/total, back)
		for j, x := range through {
			through[j] = math.Ldexp(x, -power) / total
			if through[j] < smallestNormal {
				through[j] = 0
			}
		}
	}
}

func blankCrossing(entries, ahead, behind int) crossing {
	return crossing{
		through: mat.NewDense(entries, ahead, nil),
		back:    mat.NewDense(entries, behind, nil),
		slots:   mat.NewDense(entries, 1, nil),
	}
}

// meansLeft returns the mean of what is left of an amount in each phase, as a column.
func meansLeft(p law.Phases) *mat.Dense { return totalsByRow(staysOf(ratesOf(p))) }
