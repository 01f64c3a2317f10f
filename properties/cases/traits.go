package cases

import (
	"math"
	"slices"

	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

// processGrade says how hard a process is under the tilt θ: as hard as its hardest part.
func processGrade(p *theory.Process, theta float64) grade {
	result := mild
	p.Leaves(func(leaf *theory.Process, copies float64) { result = max(result, leafGrade(leaf, copies, theta)) })
	return result
}

func leafGrade(leaf *theory.Process, copies, theta float64) grade {
	t := traitsOf(leaf)
	if leaf.Kind.Timing() == theory.Steady {
		if t.peak > mostScale*mostScale { // a capacity is a total, so it may be larger than other numbers
			return rescaled
		}
		return mild
	}
	slowest, fastest := slices.Min(t.switching), slices.Max(t.switching)
	// reach·amount is the exponent of the tilt over one slot, one job, or one stay of a fluid in a state.
	reach := math.Abs(theta)
	if leaf.Kind.IsFluid() {
		reach /= fastest
	}
	isLarge := copies > mostScale || leaf.States() > mostOrdinaryStates
	isStiff := fastest > mostRateRatio*slowest
	isModerate := reach*t.spread >= leastReach && reach*t.peak <= mostReach
	switch {
	case isLarge, isStiff, t.mayBePeriodic, !isModerate, nearPole(leaf, theta):
		return harsh
	case min(t.peak, slowest) < leastScale || max(t.peak, fastest) > mostScale:
		return rescaled
	}
	return mild
}

func nearPole(leaf *theory.Process, theta float64) bool {
	mayHavePole := leaf.Amounts() == nil && leaf.HasLimit()
	return mayHavePole && !rounded.Finite(cumulant.Of(leaf).At(theta*(1+poleRoom)).Value)
}

// traits are the scales of one process that is not a sum.
type traits struct {
	// peak is the size of its amounts, and spread how far they vary.
	peak, spread float64
	// switching holds the rates and probabilities of its events, and its pure numbers. It is never empty.
	switching []float64
	// mayBePeriodic says that a slotted chain has a state in which it cannot stay.
	mayBePeriodic bool
}

// traitsOf reads the traits off the units of a kind's fields.
func traitsOf(leaf *theory.Process) traits {
	t, special := releasedTraits(leaf)
	if !special {
		t, special = slottedTraits(leaf)
	}
	if special {
		return t
	}
	var deviation, jumps float64
	for _, m := range leaf.Kind.Members() {
		v := m.Get(leaf)
		switch m.Unit {
		case theory.AmountUnit:
			t.peak = max(t.peak, greatestSize(v))
			jumps = max(jumps, greatestJump(v))
		case theory.SquaredAmountUnit:
			deviation = max(deviation, math.Sqrt(greatestSize(v)))
		default:
			t.addSwitching(m.Unit, v)
		}
	}
	amounts := leaf.Amounts()
	switch {
	case amounts != nil && jumps == 0:
		low, high := slices.Min(amounts), slices.Max(amounts)
		t.peak, t.spread = max(high, -low), high-low
	case deviation > 0:
		t.peak, t.spread = max(t.peak, jumps, deviation), deviation
	default:
		t.peak = max(t.peak, jumps)
		t.spread = t.peak
	}
	if !slices.ContainsFunc(leaf.Kind.Members(), measuresAmounts) && amounts == nil {
		t.peak, t.spread = 1, 1 // no field is an amount, so the kind counts whole things
	}
	if len(t.switching) == 0 {
		t.switching = []float64{1}
	}
	return t
}

func (t *traits) addSwitching(unit theory.Unit, v theory.Value) {
	if unit == theory.TimeUnit && v.Process != nil {
		t.addGap(v.Process)
	}
	for _, row := range rowsOf(v) {
		for _, x := range row {
			if x > 0 {
				t.switching = append(t.switching, x)
			}
		}
	}
	for i, row := range v.Matrix {
		t.mayBePeriodic = t.mayBePeriodic || unit == theory.ProbabilityUnit && row[i] == 0
	}
	switch {
	case v.Shape != theory.NumberShape, unit == theory.NoUnit && v.Number == 0:
	case unit == theory.TimeUnit:
		t.switching = append(t.switching, 1/v.Number)
	case unit == theory.ProbabilityUnit:
		t.switching = append(t.switching, v.Number, 1-v.Number)
	default:
		t.switching = append(t.switching, math.Abs(v.Number))
	}
}

// greatestSize returns the greatest absolute value among the numbers of v.
func greatestSize(v theory.Value) float64 {
	size := math.Abs(v.Number)
	for _, row := range rowsOf(v) {
		for _, x := range row {
			size = max(size, math.Abs(x))
		}
	}
	return size
}

// greatestJump returns the greatest peak of the processes that v holds.
func greatestJump(v theory.Value) (greatest float64) {
	for _, inner := range innerProcesses(v) {
		peak := 0.0
		inner.Leaves(func(leaf *theory.Process, copies float64) { peak += copies * traitsOf(leaf).peak })
		greatest = max(greatest, peak)
	}
	return greatest
}

func measuresAmounts(m theory.Member) bool {
	return m.Unit == theory.AmountUnit || m.Unit == theory.SquaredAmountUnit || m.Unit == theory.PerAmountUnit
}
