package witness

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/theory"
)

// The slotted GPS queue is solved on a grid of these many levels. Work beyond them is dropped.
const (
	gpsLevels      = 200
	gpsOtherLevels = 48
	// cutOffEffect is how far halving the other queue's levels may move the slope.
	cutOffEffect = 0.02
)

// GPSTailSlope solves the stationary law of a slotted GPS queue exactly, and returns
// the slope of the log of one queue's law, far out. The inputs are Bernoulli with
// whole sizes, and each class is sure of a whole share of a constant service.
//
// The law has a factor up to level^(-3/2) beside the exponential, and the other queue
// is cut off, so the slope is off by about 0.01. Where the cut-off matters more, the
// error is an ErrUnsupported.
func GPSTailSlope(watched, other *theory.Process, share, otherShare int) (float64, error) {
	slope := gpsTailSlope(watched, other, share, otherShare, gpsOtherLevels)
	if !(math.Abs(slope-gpsTailSlope(watched, other, share, otherShare, gpsOtherLevels/2)) <= cutOffEffect) {
		return 0, fmt.Errorf("%w: the witness is capped at %d levels of the other queue", theory.ErrUnsupported, gpsOtherLevels)
	}
	return slope, nil
}

func gpsTailSlope(watched, other *theory.Process, share, otherShare, width int) float64 {
	band := (max(int(watched.Size), share+otherShare) + 1) * width
	moves := make([][]float64, gpsLevels*width)
	for from := range moves {
		// moves[from][band+d] is the chance of going to from + d.
		moves[from] = make([]float64, 2*band+1)
		for a, pa := range [2]float64{1 - watched.P, watched.P} {
			for b, pb := range [2]float64{1 - other.P, other.P} {
				own, others := from/width+a*int(watched.Size), from%width+b*int(other.Size)
				ownLeft := max(0, own-max(share, share+otherShare-others))
				othersLeft := max(0, others-max(otherShare, share+otherShare-own))
				moves[from][band+min(ownLeft, gpsLevels-1)*width+min(othersLeft, width-1)-from] += pa * pb
			}
		}
	}
	law := bandedStationary(moves, band)
	// Sums over twelve levels even out any lattice on which the queue may move.
	logMass := func(level int) float64 { return math.Log(floats.Sum(law[level*width : (level+12)*width])) }
	const near, far = gpsLevels - 84, gpsLevels - 36
	return (logMass(near) - logMass(far)) / (far - near)
}

// bandedStationary returns a multiple of the stationary law by GTH elimination, in
// place. State 0 must be reachable from every state.
func bandedStationary(moves [][]float64, band int) []float64 {
	for k := len(moves) - 1; k > 0; k-- {
		reach := min(k, band)
		down := moves[k][band-reach : band]
		out := floats.Sum(down)
		for d := 1; d <= reach; d++ {
			if row := moves[k-d]; row[band+d] > 0 {
				row[band+d] /= out
				floats.AddScaled(row[band+d-reach:band+d], row[band+d], down)
			}
		}
	}
	law := make([]float64, len(moves))
	law[0] = 1
	for k := 1; k < len(law); k++ {
		for d := 1; d <= min(k, band); d++ {
			law[k] += law[k-d] * moves[k-d][band+d]
		}
	}
	return law
}
