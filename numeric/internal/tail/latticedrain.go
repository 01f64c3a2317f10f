package tail

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

// flatWindow is the relative spread at which the solution of a renewal equation has reached its limit.
const flatWindow = 1e-13

var (
	errFineSizes = fmt.Errorf("%w: the lattice of the jobs' sizes is too fine, and past the limit of work; "+
		"round the sizes to fewer digits", theory.ErrUnsupported)
	errLightLoad = fmt.Errorf("%w: the load is too light for float64: θ* times the lattice step is past %d",
		theory.ErrUnsupported, widestLog)
)

// drainedJobs is the workload of Poisson jobs with sizes on a lattice, against a constant service: M/D/1 and its kin.
//
// Amounts are counted in lattice steps, and time in slots that each serve one step. With A(t) for the arrivals in a
// time t, and Q for the slotted queue whose net input is A(1) - 1, a whole n and 0 <= f < 1 have
//
//	P(V > n + f) = P(A(1 - f) + Q >= n + 1).
//
// That queue falls by at most one step, so it first rises by k >= 1 with the chance P(A(1) > k)/P(A(1) = 0).
// Every term is positive, unlike those of Erlang's sum. A chance that belongs to a height h is kept
// times e^(θ·h), so none that matters underflows.
type drainedJobs struct {
	lattice
	// rates[i] is the mean number of jobs of size i in a slot.
	rates []float64
	// theta is the exponent, per lattice step.
	theta float64
}

// newDrainedJobs takes the rates of jumps from the size 0 on, in jobs per slot.
func newDrainedJobs(grid lattice, jumps latticeLaw, theta float64) (Workload, error) {
	if !(theta <= widestLog) {
		return nil, errLightLoad
	}
	return drainedJobs{grid, jumps.masses, theta}, nil
}

// tiltedRate returns rates[size]·e^(θ·size).
func (j drainedJobs) tiltedRate(size int) float64 {
	return math.Exp(rounded.Log(j.rates[size]) + j.theta*float64(size))
}

// idle returns 1 - ρ. Near load 1 it comes from Σ rates[i]·(e^(θ·i) - 1) = θ, which has no cancellation.
func (j drainedJobs) idle() float64 {
	load := firstMoment(j.rates)
	if load < 0.9 {
		return 1 - load
	}
	excess := 0.0
	for size, rate := range j.rates {
		x := j.theta * float64(size)
		if x < 1 {
			excess += rate * expRemainder(x)
		} else {
			excess += j.tiltedRate(size) - rate*(1+x)
		}
	}
	return excess / j.theta
}

// expRemainder returns e^x - 1 - x, for 0 <= x < 1.
func expRemainder(x float64) float64 {
	sum := 1.0
	for k := 20.0; k > 2; k-- {
		sum = 1 + sum*x/k
	}
	return sum * x * x / 2
}

// Mean is the formula of Pollaczek and Khinchine.
func (j drainedJobs) Mean(context.Context) (float64, error) {
	square := 0.0
	for size, rate := range j.rates {
		square += rate * float64(size) * float64(size)
	}
	return j.amount(square / (2 * j.idle())), nil
}

// Prefactor is the constant of Cramér and Lundberg, (1 - ρ)/(Λ'(θ) - 1).
func (j drainedJobs) Prefactor(context.Context) (float64, error) {
	// Λ'(θ) - 1 is Λ'(θ) - ρ less 1 - ρ, and the first is at least twice the second.
	growth := 0.0
	for size := range j.rates {
		growth -= float64(size) * j.tiltedRate(size) * math.Expm1(-j.theta*float64(size))
	}
	idle := j.idle()
	return idle / (growth - idle), nil
}

// arrivals returns e^(θ·k)·P(A(t) = k)/P(A(t) = 0) for each k that matters, by Panjer's recursion.
func (j drainedJobs) arrivals(ctx context.Context, t float64) ([]float64, error) {
	var sizes []int
	var weights []float64
	for size, rate := range j.rates {
		if rate > 0 {
			sizes = append(sizes, size)
			weights = append(weights, t*float64(size)*j.tiltedRate(size))
		}
	}
	mean := floats.Sum(weights)
	masses := []float64{1}
	// The first terms may be far below the peak and yet decide a low level, so the cut is set by the load as well.
	floor := math.Exp(negligibleLog) * min(1, mean)
	// Past the mean, each term is below the greatest of those that it is made from.
	for k, lastLarge := 1, 0; float64(k) <= mean || k <= lastLarge+len(j.rates); k++ {
		if k > maxLadderEntries || float64(k)*float64(len(sizes)) > maxClimbWork/4 {
			return nil, errFineSizes
		}
		if k%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		sum := 0.0
		for i := 0; i < len(sizes) && sizes[i] <= k; i++ {
			sum += weights[i] * masses[k-sizes[i]]
		}
		masses = append(masses, sum/float64(k))
		if masses[k] > floor {
			lastLarge = k
		}
	}
	return masses, nil
}

// ascents returns the law of the first rise of Q, times e^(θ·k), which makes its sum 1.
func (j drainedJobs) ascents(ctx context.Context) ([]float64, error) {
	masses, err := j.arrivals(ctx, 1)
	if err != nil {
		return nil, err
	}
	ascents := make([]float64, len(masses))
	decay := math.Exp(-j.theta)
	for k := len(masses) - 2; k > 0; k-- {
		ascents[k] = decay * (masses[k+1] + ascents[k+1])
	}
	floats.Scale(1/floats.Sum(ascents), ascents)
	return ascents, nil
}

// Above follows the renewal equation of Q up to the level, or until the tail is its asymptote to rounding.
func (j drainedJobs) Above(ctx context.Context, level float64) (Chance, error) {
	steps := j.steps(level)
	whole := new(big.Rat).SetInt(floorOf(steps))
	height, _ := whole.Add(whole, big.NewRat(1, 1)).Float64()
	ascents, err := j.ascents(ctx)
	if err != nil {
		return Chance{}, err
	}
	w := newWindow(1, len(ascents)-1)
	for k := range w.rise {
		w.chances[0][w.at+k] = math.Exp(-j.theta * float64(k))
	}
	recent := func() []float64 { return w.chances[0][w.at:][:w.rise] }
	// The window cannot be flat before it has been filled anew.
	if min(height, float64(w.rise))*w.stepCost() > maxClimbWork {
		return Chance{}, errFineSizes
	}
	ascent := series{{ascents}}
	for climbed := 1; float64(climbed) <= height; climbed++ {
		w.climb(ascent)
		if climbed%64 != 0 {
			continue
		}
		switch {
		case ctx.Err() != nil:
			return Chance{}, ctx.Err()
		case slices.Min(recent()) > (1-flatWindow)*slices.Max(recent()):
			return j.asymptote(ctx, steps)
		case float64(climbed)*w.stepCost() > maxLadderWork:
			return Chance{}, errFineSizes
		}
	}
	rest, _ := whole.Sub(whole, steps).Float64()
	first, err := j.arrivals(ctx, rest)
	if err != nil {
		return Chance{}, err
	}
	n := min(len(first), w.rise)
	tilted := floats.Dot(first[:n], recent()[:n])
	return chanceFromLog(min(rounded.Log(tilted)-rest*floats.Sum(j.rates)-j.theta*height, 0)), nil
}

// asymptote returns the prefactor times e^(-θ·steps).
func (j drainedJobs) asymptote(ctx context.Context, steps *big.Rat) (Chance, error) {
	prefactor, err := j.Prefactor(ctx)
	decay, _ := new(big.Rat).Mul(steps, exactly(j.theta)).Float64()
	if math.IsInf(decay, 1) {
		return chanceOf(0), err
	}
	return chanceFromLog(math.Log(prefactor) - decay), err
}
