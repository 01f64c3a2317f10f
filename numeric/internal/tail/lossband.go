package tail

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// maxBandEntries bounds the memory of a band, to 128 MiB.
const maxBandEntries = 1 << 24

// band takes the states of a walk out one by one from level 0 upward, as the GTH algorithm does. A walk that
// falls below 0 dies. The state of a level and a phase has the index level·phases + phase.
type band struct {
	walk *latticeWalk
	// width is how many states ahead one step can lead.
	width int
	// exits is a ring, for the states that a step can fall to. Each has the law of the first later state that
	// is visited from it, and then the chance of dying first.
	exits [][]float64
	// row is work space, for the states from the length of the ring before the present one.
	row []float64
}

func newBand(w *latticeWalk) *band {
	rise, fall := w.extent()
	m := len(w.law)
	b := &band{walk: w, width: (int(rise) + 1) * m, exits: make([][]float64, (int(fall)+1)*m)}
	for i := range b.exits {
		b.exits[i] = make([]float64, b.width+1)
	}
	b.row = make([]float64, len(b.exits)+1+b.width)
	return b
}

// takeOut returns the law of the first later state that is visited from a state. Those before it are out.
func (b *band) takeOut(state int) []float64 {
	m, behind := len(b.walk.law), len(b.exits)
	phase := state % m
	step := b.walk.steps[phase]
	clear(b.row)
	dies := 0.0
	for k, mass := range step.masses {
		offset := (step.first+k)*m - phase
		if state+offset < 0 {
			dies += mass
			continue
		}
		floats.AddScaled(b.row[behind+offset:][:m], mass, b.walk.moves[phase])
	}
	for k := range behind {
		if b.row[k] > 0 {
			earlier := b.exits[(state+k)%behind]
			floats.AddScaled(b.row[k+1:][:b.width], b.row[k], earlier[:b.width])
			dies += b.row[k] * earlier[b.width]
		}
	}
	exit := b.exits[state%behind]
	copy(exit, b.row[behind+1:])
	exit[b.width] = dies
	total := floats.Sum(exit)
	if total == 0 {
		exit[b.width] = 1 // a walk that is trapped never overflows
		return exit[:b.width]
	}
	for k, x := range exit {
		exit[k] = flushed(x / total)
	}
	return exit[:b.width]
}

// flushed drops a subnormal number, which is slow and carries no digits.
func flushed(x float64) float64 {
	if x < smallestNormal {
		return 0
	}
	return x
}

// clipped returns the walk whose steps are held to a length, from which on all steps leave a strip alike.
func (w *latticeWalk) clipped(length int) *latticeWalk {
	clip := func(step int) int { return min(max(step, -length), length) }
	short := *w
	short.steps = nil
	for _, l := range w.steps {
		first := clip(l.first)
		masses := make([]float64, clip(l.last())-first+1)
		for k, mass := range l.masses {
			masses[clip(l.first+k)-first] += mass
		}
		short.steps = append(short.steps, latticeLaw{first, masses})
	}
	return &short
}

// lostByLevels is lostSteps at a cost of the levels times the longest steps up and down, which suits a fine lattice.
func (w *latticeWalk) lostByLevels(ctx context.Context, levels int) (lost [2]scaled, err error) {
	b := newBand(w.clipped(levels + 1))
	m := len(w.law)
	weights := w.overshoots(b.width / m) // of the states from the present one on
	power := 0.0
	for level := range levels + 1 {
		if err := ctx.Err(); err != nil {
			return lost, err
		}
		total := floats.Sum(weights)
		lost[0] = scaled{total, power}
		if total > smallestNormal {
			shrinkage := math.Logb(total)
			floats.Scale(shifted(1, -shrinkage), weights)
			power += shrinkage
		}
		for phase := range m {
			weight := weights[0]
			copy(weights, weights[1:])
			weights[b.width-1] = 0
			floats.AddScaled(weights, weight, b.takeOut(level*m+phase))
		}
	}
	lost[1] = scaled{floats.Sum(weights), power}
	return lost, nil
}
