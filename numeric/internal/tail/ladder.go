package tail

import (
	"context"
	"math"
	"math/big"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// maxLadderWork is the number of multiplications, a few seconds' worth, that a tail may take.
	maxLadderWork = 2e10
	// maxLadderEntries bounds the size of the factors.
	maxLadderEntries = 1 << 22
	// dotOverhead is the cost of starting a dot product, in multiplications.
	dotOverhead = 30
	// fewestSweeps is what even a light load needs.
	fewestSweeps = 40
	// forecastSweeps is the span over which the rate of convergence is judged.
	forecastSweeps = 8
)

// series holds a sequence of matrices as series[i][j][k], so that sums over k are dot products.
type series [][][]float64

func newSeries(states, length int) series {
	s := make(series, states)
	for i := range s {
		for range states {
			s[i] = append(s[i], make([]float64, length))
		}
	}
	return s
}

// factors is the Wiener-Hopf factorisation of a Markov random walk. A sweep costs
// rise × fall where doubling costs their cube, so it suits a fine lattice. But it
// converges only linearly, and more slowly as the load nears 1.
type factors struct {
	// up[k] is the law of one step of k >= 1, and down[d] of one of -d <= 0.
	up, down series
	// ascent[k] is the law of the first height above the start, and descent[d] the
	// weight of the paths that reach -d from strictly below it, or in one step.
	ascent, descent series
	budget          float64
}

// factorise sweeps until the factors settle. It returns errTooFine if that would pass the budget.
func factorise(ctx context.Context, w *latticeWalk, budget float64) (*factors, error) {
	rise, fall := w.extent()
	m := float64(len(w.law))
	sweepCost := m * m * m * (rise*fall + dotOverhead*(rise+fall))
	if fewestSweeps*sweepCost > budget || m*m*(rise+fall) > maxLadderEntries {
		return nil, errTooFine
	}
	f := newFactors(w, int(rise), int(fall), budget)
	last := 1.0
	for sweeps := 1; !f.sweep(); sweeps++ {
		if err := f.spend(ctx, sweepCost); err != nil {
			return nil, err
		}
		if sweeps%forecastSweeps == 0 {
			// Convergence only slows, so a forecast past the budget is reason to stop now.
			missing := f.missing(w.law)
			if missing > 1e-9 && missing < 0.99 && forecastSweeps*sweepCost*math.Log(missing/1e-16) > f.budget*math.Log(last/missing) {
				return nil, errTooFine
			}
			last = missing
		}
	}
	if !(f.missing(w.law) <= 1e-12) {
		return nil, errTooFine
	}
	return f, nil
}

func newFactors(w *latticeWalk, rise, fall int, budget float64) *factors {
	m := len(w.law)
	f := &factors{newSeries(m, rise+1), newSeries(m, fall+1), newSeries(m, rise+1), newSeries(m, fall+1), budget}
	for i, row := range w.moves {
		for j, prob := range row {
			for k, mass := range w.steps[i].masses {
				step := w.steps[i].first + k
				if step > 0 {
					f.up[i][j][step] = mass * prob
				} else {
					f.down[i][j][-step] = mass * prob
				}
			}
		}
	}
	return f
}

func (f *factors) spend(ctx context.Context, work float64) error {
	if f.budget -= work; f.budget < 0 {
		return errTooFine
	}
	return ctx.Err()
}

// sweep applies ascent[k] = up[k] + Σ descent[d]·ascent[k+d] and
// descent[d] = down[d] + Σ descent[d+k]·ascent[k], and reports whether nothing
// grew. From 0, every entry rises to its limit, and nothing is subtracted.
func (f *factors) sweep() (settled bool) {
	settled = true
	update := func(target, source series, at, descentFrom, ascentFrom int) {
		for i, row := range target {
			for j := range row {
				sum := source[i][j][at]
				for via := range row {
					falls, rises := f.descent[i][via][descentFrom:], f.ascent[via][j][ascentFrom:]
					n := min(len(falls), len(rises))
					sum += floats.Dot(falls[:n], rises[:n])
				}
				if sum > row[j][at] && sum >= smallestNormal {
					row[j][at], settled = sum, false
				}
			}
		}
	}
	for k := len(f.up[0][0]) - 1; k > 0; k-- {
		update(f.ascent, f.up, k, 0, k)
	}
	for d := len(f.down[0][0]) - 1; d >= 0; d-- {
		update(f.descent, f.down, d, d, 0)
	}
	return settled
}

// missing returns the share of the descents that is still to come, which tells
// convergence from a stall: since the walk drifts down, the stationary law is
// invariant under their sum.
func (f *factors) missing(law []float64) (share float64) {
	for j, want := range law {
		got := 0.0
		for i, weight := range law {
			got += weight * floats.Sum(f.descent[i][j])
		}
		share = max(share, math.Abs(got/want-1))
	}
	return share
}

// reach solves the renewal equation for the chance of climbing each height in turn.
// Each call may spend what the sweeps have left of the budget.
func (f *factors) reach(ctx context.Context, law []float64, height *big.Int) (Chance, error) {
	defer func(budget float64) { f.budget = budget }(f.budget)
	w := newWindow(len(law), len(f.up[0][0])-1)
	last, _ := height.Float64()
	triedLogs := false
	for climbed := 1.0; climbed <= last; climbed++ {
		if err := f.spend(ctx, w.stepCost()); err != nil {
			return Chance{}, err
		}
		greatest := w.climb(f.ascent)
		if greatest == 0 {
			break // no greater height is more likely
		}
		if greatest < deep && !triedLogs {
			triedLogs = true
			spare := *f // a failed try leaves the budget as it was
			log, err := spare.logReach(ctx, w.clone(), law, climbed, last-climbed)
			if err != nil || !math.IsNaN(log) {
				return chanceFromLog(log), err
			}
		}
	}
	return chanceOf(w.chance(law)), nil
}

// mean returns the mean of the greatest height, which is the sum of the ascents, for a walk with the given drift.
func (f *factors) mean(law []float64, drift float64) float64 {
	m := len(law)
	rows := mat.NewDense(m, m+1, nil)
	rows.SetCol(m, f.escapes(law, drift))
	gains := make([]float64, m)
	for i, row := range f.ascent {
		for j, heights := range row {
			rows.Set(i, j, floats.Sum(heights))
			gains[i] += firstMoment(heights)
		}
	}
	return floats.Dot(law, totalRewards(rows, gains))
}

// escapes returns the chance e, from each phase, of never rising above the start. To take the ascents from 1
// would lose its digits near load 1. Instead, the factorisation I - F(z) = (I - D(z))·(I - A(z)) and its
// derivative at z = 1 give D(1)·e = e and law·(Σ d·descent[d])·e = -drift.
func (f *factors) escapes(law []float64, drift float64) []float64 {
	// D(1), reversed by the law, is a stochastic matrix with one closed class, and law·e is its stationary law.
	m := len(law)
	limit := mat.NewDense(m, m, nil)
	limit.Apply(func(j, i int, _ float64) float64 { return law[i] * floats.Sum(f.descent[i][j]) / law[j] }, limit)
	for i := range m {
		limit.Set(i, i, limit.At(i, i)+1) // a chain that may stay has no period
	}
	for range 64 {
		limit = product(limit, limit)
		renormalise(limit)
	}
	escapes := floats.DivTo(make([]float64, m), limit.RawRowView(0), law)
	fall := 0.0
	for i, row := range f.descent {
		for j, depths := range row {
			fall += law[i] * firstMoment(depths) * escapes[j]
		}
	}
	floats.Scale(-drift/fall, escapes)
	return escapes
}

// firstMoment returns Σ k·masses[k].
func firstMoment(masses []float64) (sum float64) {
	for k, mass := range masses {
		sum += float64(k) * mass
	}
	return sum
}
