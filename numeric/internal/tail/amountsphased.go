package tail

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// phasedBuffer takes a service of phase type. The level is then a fluid, which rises in the phases of an
// arrival and falls in those of a service.
func phasedBuffer(amounts slotAmounts, parts []part, buffer float64) (finiteBuffer, error) {
	serving := &theory.Process{Kind: theory.Sum}
	for _, p := range parts {
		if p.sign < 0 && p.Kind.Timing() != theory.Steady {
			serving.Of = append(serving.Of, p.times(p.copies))
		}
	}
	rise := amounts.rises[0]
	service, found := law.PhasesOf(serving)
	n, m := len(rise.Start), len(service.Start)
	if !found || amounts.fall.fixed != 0 || len(serving.Of) != len(amounts.fall.random) || n*m > mostPhasePairs {
		return finiteBuffer{}, fmt.Errorf("%w: for the loss of amounts with a density, the service must be constant, "+
			"or both arrivals and service wholly of phase type, with up to %d pairs of phases",
			theory.ErrUnsupported, mostPhasePairs)
	}
	moves := mat.NewDense(n+m, n+m, nil)
	for i, row := range rise.Moves {
		copy(moves.RawRowView(i), row)
		floats.ScaleTo(moves.RawRowView(i)[n:], rise.Exits[i], service.Start)
	}
	for j, row := range service.Moves {
		copy(moves.RawRowView(n + j)[n:], row)
		floats.ScaleTo(moves.RawRowView(n + j)[:n], service.Exits[j], rise.Start)
	}
	jumps := buffer * mat.Norm(moves, math.Inf(1))
	if !rounded.Finite(jumps) {
		return finiteBuffer{}, errPassageRange
	}
	_, bits := math.Frexp(jumps)
	doublings := max(bits, 0) + thinBits
	height := math.Ldexp(buffer, -doublings)
	left := meansLeft(rise)
	mean := floats.Dot(rise.Start, left.RawMatrix().Data)
	queue := finiteBuffer{count: new(big.Int).Lsh(big.NewInt(1), uint(doublings))}

	// Slots are counted by the distance risen, of which a level that turns within the layer has half.
	bottom, top := trapezoidSlab(moves, n, height)
	queue.layer.up = crossing{through: bottom.through, back: bottom.back, slots: totalsByRow(bottom.back)}
	queue.layer.up.slots.Apply(func(_, _ int, turns float64) float64 {
		return height / mean * (1 - turns/2)
	}, queue.layer.up.slots)
	queue.layer.down = crossing{through: top.through, back: top.back, slots: totalsByRow(top.back)}
	queue.layer.down.slots.Scale(height/mean/2, queue.layer.down.slots)

	queue.floor = slotLayer{up: blankCrossing(1, n, 1), down: blankCrossing(m, 1, n)}
	queue.floor.up.through.SetRow(0, rise.Start)
	queue.floor.down.through.SetCol(0, slices.Repeat([]float64{1}, m))

	queue.ceiling = phasedCeiling(rise, service, left, mean)
	return queue, nil
}

// phasedCeiling races the rest of an arrival against its service, given the mean that is left in each phase and in all.
// After an overflow the queue is full, and fresh slots overflow until a service outlasts its arrival.
func phasedCeiling(rise, service law.Phases, left *mat.Dense, mean float64) crossing {
	overflows, returns := race(ratesOf(rise), service)
	lost := product(overflows, left)
	freshReturns := product(asRow(rise.Start), returns)
	freshSlots := totalsByRow(overflows)
	freshSlots.Scale(1/mat.Sum(freshReturns), freshSlots)
	ceiling := crossing{
		through: product(freshSlots, product(asRow(rise.Start), lost)),
		back:    product(freshSlots, freshReturns),
		power:   lossPower,
		slots:   freshSlots,
	}
	ceiling.through.Add(ceiling.through, lost)
	ceiling.back.Add(ceiling.back, returns)
	floats.AddScaled(ceiling.slots.RawMatrix().Data, 1/mean, left.RawMatrix().Data)
	return ceiling
}
