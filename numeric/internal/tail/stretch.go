package tail

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/internal/joint"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

var errManyStretches = fmt.Errorf("%w: with the phases of the jobs, and each state counted twice if there is a "+
	"Brownian part, the joint chain is past the limit of %d states", theory.ErrUnsupported, joint.MaxStates)

// asFluid returns a fluid whose highest level has the same law as that of a chain with jobs, plus a Brownian
// motion of some variance. Each job is a stretch of steady slope, during which the chain stands still.
//
// The chain's own states come first. The fluid's Law is where it starts, and so is 0 in each stretch.
func asFluid(net *joint.Chain, variance float64) (*joint.Chain, error) {
	own := len(net.Law)
	states := own
	if variance > 0 {
		states += own
	}
	for _, s := range net.Streams {
		states += len(entered(s)) * len(s.Size.Start)
	}
	switch {
	case states == own:
		return net, nil
	case states > joint.MaxStates:
		return nil, errManyStretches
	}
	f := stretchedFluid{slope: stretchSlope(net), states: states}
	for i, row := range net.Moves {
		f.addState(net.Amounts[i])
		copy(f.Moves[i], row)
		f.Law[i] = net.Law[i]
	}
	for _, s := range net.Streams {
		for _, target := range entered(s) {
			f.addJob(s, target)
		}
	}
	if variance > 0 {
		for i := range own {
			f.addNoise(i, variance)
		}
	}
	for _, row := range f.Moves {
		leaving := floats.Sum(row)
		if !rounded.Finite(leaving) || leaving < smallestNormal {
			return nil, errScales
		}
	}
	return &f.Chain, nil
}

// entered lists the states to which some job leads. A stretch toward any other would make the fluid reducible.
func entered(s joint.Stream) (targets []int) {
	for j := range s.Moves {
		if slices.ContainsFunc(s.Moves, func(row []float64) bool { return row[j] > 0 }) {
			targets = append(targets, j)
		}
	}
	return targets
}

// stretchSlope is a power of 2 near the steepest drift. Any slope gives the same law, and this one
// keeps the rates of a stretch near those of the chain, whatever the units.
func stretchSlope(net *joint.Chain) float64 {
	steepest := 0.0
	for _, drift := range net.Amounts {
		size, _ := drift.Float64()
		steepest = max(steepest, math.Abs(size))
	}
	if steepest == 0 || math.IsInf(steepest, 1) {
		return 1
	}
	return math.Ldexp(1, math.Ilogb(steepest))
}

// stretchedFluid is a fluid under construction, which will have a given number of states.
type stretchedFluid struct {
	joint.Chain
	slope  float64
	states int
}

func (f *stretchedFluid) addState(drift *big.Rat) (state int) {
	f.Moves = append(f.Moves, make([]float64, f.states))
	f.Law = append(f.Law, 0)
	f.Amounts = append(f.Amounts, drift)
	return len(f.Law) - 1
}

// addJob adds the stretch for the jobs of a stream that leave the chain in the state target.
func (f *stretchedFluid) addJob(s joint.Stream, target int) {
	first := len(f.Law)
	end := first + len(s.Size.Start)
	for from, row := range s.Moves {
		floats.ScaleTo(f.Moves[from][first:end], row[target], s.Size.Start)
	}
	drift := exactly(s.Size.Sign * f.slope)
	for phase, moves := range s.Size.Moves {
		state := f.addState(drift)
		floats.ScaleTo(f.Moves[state][first:end], f.slope, moves)
		f.Moves[state][target] = f.slope * s.Size.Exits[phase]
	}
}

// addNoise adds a Brownian motion to a state, whose moves are all in place. By the Wiener-Hopf factorisation,
// over a stay of rate q the motion rises to its highest point and then falls from it by independent exponential
// amounts. Their rates are (√(drift² + 2·q·variance) ∓ drift)/variance. So the state becomes a rise and a fall.
func (f *stretchedFluid) addNoise(state int, variance float64) {
	drift, _ := f.Amounts[state].Float64()
	leaving := floats.Sum(f.Moves[state])
	sum := math.Hypot(drift, math.Sqrt(2*leaving)*math.Sqrt(variance)) + math.Abs(drift)
	riseRate, fallRate := sum/variance, 2*leaving/sum
	if drift > 0 {
		riseRate, fallRate = fallRate, riseRate
	}
	fall := f.addState(exactly(-f.slope))
	floats.ScaleTo(f.Moves[fall], f.slope*fallRate/leaving, f.Moves[state])
	clear(f.Moves[state])
	f.Moves[state][fall] = f.slope * riseRate
	f.Amounts[state] = exactly(f.slope)
}
