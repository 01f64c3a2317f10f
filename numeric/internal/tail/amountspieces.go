package tail

import (
	"fmt"
	"math"
	"math/big"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// mostPieceEvents bounds a constant service times the fastest rate of a phase.
const mostPieceEvents = 300

// piece is a layer as high as a constant service c. When an arrival ends, the level falls to the same place in
// the piece below, so what is left to climb of a piece is the same there. With the phases uniformised, that
// is known by the number of Poisson events still to come, and the queue is exactly a finite chain.
//
// The pieces hang from the buffer, so level 0 cuts the lowest. Each is therefore climbed in two stretches: the
// lower one as long as what is cut off, and the upper one. A level that enters from above begins a fresh arrival,
// and its state is the stretch and the events left in it, or last that it stands at the foot of the piece.
type piece struct {
	// step holds the moves of one event, and last the chance that it ends the arrival.
	step *mat.Dense
	// lower and upper are the laws of the events in each stretch.
	lower, upper []float64
}

// piecewiseBuffer takes a constant service above 0.
func piecewiseBuffer(rise law.Phases, service, buffer float64) (finiteBuffer, error) {
	n := len(rise.Start)
	step := ratesOf(rise)
	leaving := totalsByRow(step)
	rate := mat.Max(leaving)
	if !(rate*service <= mostPieceEvents) {
		return finiteBuffer{}, fmt.Errorf("%w: for the loss, the service may be at most %d times the mean of the "+
			"shortest phase of the arrivals", theory.ErrUnsupported, mostPieceEvents)
	}
	for i := range n {
		step.Set(i, i, rate-leaving.At(i, 0))
	}
	renormalise(step)
	rest := math.Mod(buffer, service)
	p := piece{step: step, lower: eventsLaw(rate*(service-rest), n), upper: eventsLaw(rate*rest, n)}
	whole := p.layer(rise.Start)
	states, _ := whole.down.back.Dims()

	// One more piece lies above the buffer. What an arrival has left at its top is lost, and the queue is then full.
	ceiling := blankCrossing(n, 1, states)
	ceiling.through = meansLeft(rise)
	ceiling.power = lossPower
	for i := range n {
		ceiling.back.Set(i, states-1, 1)
		ceiling.slots.Set(i, 0, 1)
	}
	pieces := new(big.Rat).Quo(exactly(buffer), exactly(service))
	return finiteBuffer{
		floor:   p.floor(rise.Start, whole.down),
		layer:   whole,
		count:   new(big.Int).Quo(pieces.Num(), pieces.Denom()),
		ceiling: whole.up.onto(whole.down, ceiling),
	}, nil
}

// eventsLaw returns a Poisson law, cut where it is negligible beside the chance of passing through all the phases.
func eventsLaw(mean float64, phases int) []float64 {
	masses := []float64{math.Exp(-mean)}
	enough := max(phases, int(mean))
	for k := 1; k <= enough || masses[k-1] > 1e-19*masses[enough]; k++ {
		next := masses[k-1] * mean / float64(k)
		if next < smallestNormal {
			break
		}
		masses = append(masses, next)
	}
	return masses
}

// climb follows an arrival whose phase has the law from through a stretch whose events have the given law.
// It returns the law of the phase at the top, and adds to ends the chance of ending with each number of events left.
func (p piece) climb(from, events, ends []float64) (top []float64) {
	n := len(from)
	top = make([]float64, n)
	for k, mass := range events {
		floats.AddScaled(top, mass, from)
		moved := product(asRow(from), p.step).RawRowView(0)
		floats.AddScaled(ends[:len(events)-k-1], moved[n], events[k+1:])
		from = moved[:n]
	}
	return top
}

// climbBoth is climb through the whole piece.
func (p piece) climbBoth(from, ends []float64) (top []float64) {
	return p.climb(p.climb(from, p.lower, ends), p.upper, ends[len(p.lower):])
}

// layer returns the crossings of a whole piece, for arrivals that begin by start.
func (p piece) layer(start []float64) slotLayer {
	n, cut := len(start), len(p.lower)
	states := cut + len(p.upper) + 1
	up, down := blankCrossing(n, n, states), blankCrossing(states, states, n)
	for i := range n {
		from := make([]float64, n)
		from[i] = 1
		up.through.SetRow(i, p.climbBoth(from, up.back.RawRowView(i)))
	}
	down.back.SetRow(states-1, p.climbBoth(start, down.through.RawRowView(states-1)))

	// After k events a fresh arrival has the law from, and it has ended at the i-th last with the chance ended[i].
	from, ended := start, []float64(nil)
	for k := range max(cut, len(p.upper)) {
		if k < cut {
			ends := down.through.RawRowView(k)
			copy(ends, ended)
			down.back.SetRow(k, p.climb(from, p.upper, ends[cut:]))
		}
		if k < len(p.upper) {
			copy(down.through.RawRowView(cut + k)[cut:], ended)
			down.back.SetRow(cut+k, from)
		}
		moved := product(asRow(from), p.step).RawRowView(0)
		from = moved[:n]
		ended = append([]float64{moved[n]}, ended...)
	}
	up.slots, down.slots = totalsByRow(up.back), totalsByRow(down.through)
	return slotLayer{up, down}
}

// floor returns the lowest piece, given how a whole one is crossed from above. The queue is empty once the level
// falls into its lower stretch, or out of it.
func (p piece) floor(start []float64, whole crossing) slotLayer {
	states, n := whole.back.Dims()
	up, down := blankCrossing(1, n, 1), blankCrossing(states, 1, n)
	ends := make([]float64, len(p.upper))
	up.through.SetRow(0, p.climb(start, p.upper, ends))
	up.back.Set(0, 0, floats.Sum(ends))
	up.slots.Copy(up.back)
	for state := range states {
		if state < len(p.lower) || state == states-1 {
			down.through.Set(state, 0, 1)
			continue
		}
		down.through.Set(state, 0, whole.slots.At(state, 0))
		down.slots.Set(state, 0, whole.slots.At(state, 0))
		down.back.SetRow(state, whole.back.RawRowView(state))
	}
	return slotLayer{up, down}
}
