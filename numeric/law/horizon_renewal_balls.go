package law

import (
	"math"
	"math/big"
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/metzler"
	"github.com/ldverify/ldverify/theory"
)

// mostEnclosedProducts bounds the work of the recursion over the sums of a gap's values.
const mostEnclosedProducts = 50_000

var errGapUnenclosed = gapError("has certified digits only if it is constant, of phase type, or one finite list; "+
	"in float64, one on a lattice must reach t or settle within %d steps and %d products, with a size's cgf within ±%d",
	mostGapSteps, mostGapWork, farthestTilt)

func (r renewal) EncloseOver(p ball.Prec, theta, t ball.Ball) (ball.Ball, error) {
	if err := CheckEnclosable(r.Process); err != nil {
		return ball.Ball{}, err
	}
	s := EncloseCGF(p, r.Jump, theta)
	pole := logChanceOfZero(p, r.Gap, Bottom).Neg()
	switch {
	case s.IsZero():
		return s, nil
	case s.Positive() && pole.AtMost(s):
		return ball.Inf, nil
	case !s.Bounded() || !s.Below(pole) || !t.Bounded() || !t.Positive():
		return ball.Whole, nil
	}
	_, isPhased := PhasesOf(r.Gap)
	if isPhased {
		return encloseByPhases(p, r.Gap, s, t)
	}
	// The cgf is monotone in t, and has corners.
	low, err := r.encloseByValues(p, s, t.Low())
	if err != nil || t.IsPoint() {
		return low, err
	}
	high, err := r.encloseByValues(p, s, t.High())
	return ball.Hull(low, high), err
}

// encloseByPhases encloses the cgf of the number of jobs, for a gap whose parts are all of phase type.
func encloseByPhases(p ball.Prec, gap *theory.Process, s, t ball.Ball) (ball.Ball, error) {
	var stages [][]enclosedPhase
	states := 0
	isKnown := true
	gap.Leaves(func(leaf *theory.Process, copies float64) {
		stage, repeats := enclosedStage(p+metzler.GuardBits(p.Mul(s, t)), leaf)
		isKnown = isKnown && stage != nil
		for range int(copies * repeats) {
			stages = append(stages, stage)
			states += len(stage) - 1
		}
	})
	if !isKnown {
		return ball.Ball{}, errGapUnenclosed
	}
	if states > maxEnclosedHorizonStates {
		return ball.Ball{}, gapError("has %d phases, past the limit of %d for certified digits",
			states, maxEnclosedHorizonStates)
	}
	silent, marked := zeroBalls(states), zeroBalls(states)
	first := 0
	for k, stage := range stages {
		size := len(stage) - 1
		next, onward := stages[(k+1)%len(stages)], silent
		if k == len(stages)-1 {
			onward = marked
		}
		for i, phase := range stage[:size] {
			copy(silent[first+i][first:], phase.moves)
			for j, chance := range next[len(next)-1].moves {
				onward[first+i][(first+size+j)%states] = p.Mul(phase.exit, chance)
			}
		}
		first += size
	}
	return encloseMarkedOver(p, silent, marked, s, t)
}

// enclosedStage returns the phases, and then the start, of an amount that a part of a gap passes through
// some number of times. It is nil for a kind from outside this package, whose phases are rounded.
func enclosedStage(p ball.Prec, leaf *theory.Process) (stage []enclosedPhase, repeats float64) {
	exponential := func(mean float64) []enclosedPhase {
		rate := p.Div(ball.One, ball.Float(mean))
		return []enclosedPhase{{moves: []ball.Ball{rate.Neg()}, exit: rate}, {moves: []ball.Ball{ball.One}}}
	}
	switch leaf.Kind {
	case theory.Exponential:
		return exponential(leaf.Mean), 1
	case theory.Gamma:
		return exponential(leaf.Scale), leaf.Shape
	case theory.PhaseType:
		return phaseType{leaf}.enclosed(p), 1
	}
	return nil, 0
}

func zeroBalls(n int) [][]ball.Ball {
	matrix := make([][]ball.Ball, n)
	for i := range matrix {
		matrix[i] = ball.Floats(make([]float64, n))
	}
	return matrix
}

// gapValue is one length of a gap above 0, with its chance among those.
type gapValue struct {
	length *big.Rat
	chance ball.Ball
}

// encloseByValues encloses the cgf of the number of jobs, for a gap that is certain or one finite list.
func (r renewal) encloseByValues(p ball.Prec, s ball.Ball, t *big.Float) (ball.Ball, error) {
	time, _ := t.Rat(nil)
	shortest, longest := Edge(r.Gap, Bottom), Edge(r.Gap, Top)
	if longest != nil && longest.Cmp(shortest) == 0 {
		return encloseEvenCount(p, s, time.Quo(time, longest)), nil
	}
	list, isList := Of(r.Gap).(interface{ enclosed(p ball.Prec) atoms })
	if !isList || r.Gap.Count() > 1 {
		return ball.Ball{}, errGapUnenclosed
	}
	all := list.enclosed(p)
	var values []gapValue
	zero, positive := ball.Zero, ball.Zero
	for i, amount := range all.amounts {
		if amount == 0 {
			zero = p.Add(zero, all.masses[i])
			continue
		}
		positive = p.Add(positive, all.masses[i])
		values = append(values, gapValue{new(big.Rat).SetFloat64(amount), all.masses[i]})
	}
	for i := range values {
		values[i].chance = p.Div(values[i].chance, positive)
	}
	if !zero.IsZero() { // as in batchedCount
		s = p.Sub(s, p.Log1p(p.Mul(p.Div(zero, positive), p.Expm1(s)).Neg()))
	}
	switch {
	case len(values) == 1:
		return encloseEvenCount(p, s, time.Quo(time, longest)), nil
	case !s.Bounded():
		return ball.Whole, nil
	case math.Abs(s.Float64()) > farGapTilt:
		return ball.Ball{}, gapError("is a finite list, and the size's cgf is past the limit of ±%g", farGapTilt)
	}
	return encloseByLastJob(p, values, s, time)
}

// farGapTilt keeps exp(s), to the power of the most jobs, within the range of a ball.
const farGapTilt = 1e4

// encloseByLastJob is the second formula of latticeCount. It visits the exact sums of the gap's values in their
// order, and so needs no lattice. Where the formula cancels, a higher precision makes up for it.
func encloseByLastJob(p ball.Prec, values []gapValue, s ball.Ball, t *big.Rat) (ball.Ball, error) {
	z, mean := p.Exp(s), ball.Zero
	// For each value, after is the first sum that it has not been added to, and next is the two together.
	after, next := make([]int, len(values)), make([]*big.Rat, len(values))
	for j, value := range values {
		mean = p.Add(mean, p.Mul(value.chance, p.Rat(value.length)))
		next[j] = value.length
	}
	sums, weights := []*big.Rat{new(big.Rat)}, []ball.Ball{ball.One}
	for {
		least := slices.MinFunc(next, (*big.Rat).Cmp)
		if least.Cmp(t) > 0 {
			break
		}
		if len(sums)*len(values) > mostEnclosedProducts {
			return ball.Ball{}, gapError("has values with more than %d sums below t, the limit for certified digits",
				len(sums)-1)
		}
		sums = append(sums, least)
		weight := ball.Zero
		for j, value := range values {
			if next[j].Cmp(least) == 0 {
				weight = p.Add(weight, p.Mul(value.chance, weights[after[j]]))
				after[j]++
				next[j] = new(big.Rat).Add(sums[after[j]], value.length)
			}
		}
		weights = append(weights, p.Mul(z, weight))
	}
	total, perOvershoot := ball.Zero, p.Div(p.Expm1(s).Neg(), mean)
	for j, value := range values {
		for k := after[j]; k < len(sums); k++ {
			overshoot := new(big.Rat).Add(sums[k], value.length)
			last := p.Add(z, p.Mul(perOvershoot, p.Rat(overshoot.Sub(overshoot, t))))
			total = p.Add(total, p.Mul(p.Mul(value.chance, weights[k]), last))
		}
	}
	if !total.Positive() {
		return ball.Whole, nil
	}
	return p.Log(total), nil
}
