package conformance

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// This file works out streams of jobs.

// markedMoves follows E[exp(θ·work)] over longer and longer horizons.
type markedMoves struct {
	theory.ByMarkedMoves
	size defined
}

func (markedMoves) method() string { return "the growth of the uniformised chain over a long horizon" }

// horizonDoublings leaves the start of a horizon a share of 2^-56 in its growth.
const horizonDoublings = 56

// growth returns the rate at which E[weight^jobs] grows, and the rate of jobs on the paths that make it up.
//
// The chain steps at the ticks of a fast Poisson clock, and each job multiplies a path's weight.
// If the total weight grows by a factor r a tick, it grows at the rate clock·(r - 1) in time.
func (m markedMoves) growth(weight float64) (rate, jobs float64) {
	n := len(m.Silent)
	step, marked := mat.NewDense(n, n, slices.Concat(m.Silent...)), mat.NewDense(n, n, slices.Concat(m.Marked...))
	clock, busy := 0.0, make([]float64, n)
	for i := range n {
		step.Set(i, i, 0)
		busy[i] = mat.Sum(step.RowView(i)) + mat.Sum(marked.RowView(i))
		clock = max(clock, 2*busy[i])
	}
	if clock == 0 {
		return 0, 0
	}
	for i := range n {
		step.Set(i, i, clock-busy[i])
	}
	marked.Scale(weight, marked)
	step.Add(step, marked)
	step.Scale(1/clock, step)

	logFactor, longer := 0.0, mat.NewDense(n, n, nil)
	for doublings := range horizonDoublings {
		total := mat.Sum(step)
		logFactor += math.Ldexp(math.Log(total), -doublings)
		step.Scale(1/total, step)
		longer.Mul(step, step)
		step, longer = longer, step
	}
	longer.Mul(step, marked)
	return clock * math.Expm1(logFactor), mat.Trace(longer) / mat.Trace(step)
}

func (m markedMoves) isIdle() bool { return slices.Max(slices.Concat(m.Marked...)) == 0 }

func (m markedMoves) cgf(theta float64) (float64, error) {
	if m.isIdle() {
		return 0, nil
	}
	each, err := m.size.cgf(theta)
	if err != nil || math.IsInf(each, 1) {
		return each, err
	}
	rate, _ := m.growth(math.Exp(each))
	return rate, nil
}

// slope is the tilted rate of jobs times the tilted mean size.
func (m markedMoves) slope(theta float64) (float64, error) {
	if m.isIdle() {
		return 0, nil
	}
	each, err := m.size.cgf(theta)
	if err != nil || math.IsInf(each, 1) {
		return each, err
	}
	_, jobs := m.growth(math.Exp(each))
	size, err := m.size.slope(theta)
	return jobs * size, err
}

func (m markedMoves) mean() (float64, error) {
	_, jobs := m.growth(1)
	size, err := m.size.mean()
	return jobs * size, err
}

// support is that of any count without a bound.
func (m markedMoves) support() (low, high float64) {
	if m.isIdle() {
		return 0, 0
	}
	return randomSum{size: m.size}.support()
}

// edgeCost is that of the end 0, where each job must have the size 0.
func (m markedMoves) edgeCost(side law.Side) (float64, error) {
	each, err := costOfZero(m.size, side)
	rate, _ := m.growth(math.Exp(-each))
	return -rate, err
}

// costOfZero returns -log P(X = 0), for an i.i.d. amount that cannot pass 0 on one side.
func costOfZero(amount defined, side law.Side) (float64, error) {
	if endOn(side, amount) != 0 {
		return math.Inf(1), nil
	}
	return amount.edgeCost(side)
}

// gaps solves the renewal equation. E[exp(θ·work)] grows at the rate y that
// makes E[exp(θ·size - y·gap)] = 1, where both means are sums or quadratures.
type gaps struct {
	gap, size defined
	// decay is the rate at which the tail of a gap falls.
	decay func() float64
}

func gapsOf(d theory.ByGaps) gaps {
	return gaps{definitionOf(d.Gap), definitionOf(d.Size), func() float64 { return tailDecay(d.Gap) }}
}

func (gaps) method() string { return "the renewal equation, on the definitions of a gap and a size" }

// growth returns the y for which log E[exp(-y·gap)] = -each. That is convex and falls in y,
// so Newton's method converges, if its steps are kept above the y at which the mean turns infinite.
func (g gaps) growth(each float64) (float64, error) {
	batches, batchErr := costOfZero(g.gap, law.Bottom)
	mean, err := g.gap.mean()
	if err != nil || batchErr != nil || each >= batches {
		return math.Inf(1), cmp.Or(err, batchErr)
	}
	y, least := each/mean, -g.decay()
	y = max(y, least/2)
	for range 100 {
		logMean, meanErr := g.gap.cgf(-y)
		tilted, slopeErr := g.gap.slope(-y)
		if meanErr != nil || slopeErr != nil {
			return 0, cmp.Or(meanErr, slopeErr)
		}
		miss := logMean + each
		y = max(y+miss/tilted, (y+least)/2)
		if math.Abs(miss) <= 1e-7*min(1, math.Abs(each), math.Abs(y*tilted))+1e-14 {
			return y, nil // the last step has squared the error
		}
	}
	return 0, errNotSettled
}

func (g gaps) cgf(theta float64) (float64, error) {
	each, err := g.size.cgf(theta)
	if err != nil || math.IsInf(each, 1) {
		return each, err
	}
	return g.growth(each)
}

// slope is the tilted mean size over the tilted mean gap.
func (g gaps) slope(theta float64) (float64, error) {
	y, err := g.cgf(theta)
	if err != nil || math.IsInf(y, 1) {
		return y, err
	}
	size, sizeErr := g.size.slope(theta)
	gap, gapErr := g.gap.slope(-y)
	return size / gap, cmp.Or(sizeErr, gapErr)
}

func (g gaps) mean() (float64, error) {
	size, sizeErr := g.size.mean()
	gap, gapErr := g.gap.mean()
	return size / gap, cmp.Or(sizeErr, gapErr)
}

// corner is a stream in which each size is at one end of its law, and each gap at one end of its own.
type corner struct {
	rate, gap         float64
	sizeSide, gapSide law.Side
}

// outermost returns the corner whose rate is furthest toward a side.
func (g gaps) outermost(side law.Side) corner {
	best := corner{rate: math.Inf(-int(side))}
	for _, sizeSide := range []law.Side{law.Bottom, law.Top} {
		for _, gapSide := range []law.Side{law.Bottom, law.Top} {
			gap := math.Abs(endOn(gapSide, g.gap))
			rate := endOn(sizeSide, g.size) / gap // NaN for 0/0 and Inf/Inf, which another corner covers
			if float64(side)*rate > float64(side)*best.rate {
				best = corner{rate, gap, sizeSide, gapSide}
			}
		}
	}
	return best
}

func (g gaps) support() (low, high float64) {
	return g.outermost(law.Bottom).rate, g.outermost(law.Top).rate
}

// edgeCost at 0 is that of sizes that are all 0 or, if none can be, of one endless gap.
// Elsewhere it is that of one job at the corner, for each of its gaps.
func (g gaps) edgeCost(side law.Side) (float64, error) {
	c := g.outermost(side)
	if c.rate != 0 {
		size, sizeErr := g.size.edgeCost(c.sizeSide)
		gap, gapErr := g.gap.edgeCost(c.gapSide)
		return (size + gap) / c.gap, cmp.Or(sizeErr, gapErr)
	}
	each, err := costOfZero(g.size, side)
	if err != nil || math.IsInf(each, 1) {
		return g.decay(), err
	}
	y, err := g.growth(-each)
	return -y, err
}

// tailDecay returns the limit of -log P(X > x)/x, for an i.i.d. amount.
func tailDecay(amount *theory.Process) float64 {
	decay := math.Inf(1)
	amount.Leaves(func(leaf *theory.Process, _ float64) {
		switch d := leaf.Definition().(type) {
		case theory.ByDensity:
			far := 1e15 * d.Width
			if math.IsInf(d.High, 1) {
				decay = min(decay, (d.Log(far)-d.Log(2*far))/far)
			}
		case theory.ByCount:
			decay = min(decay, tailDecay(d.Size))
		case theory.ByPhases:
			decay = min(decay, survivalDecay(d))
		}
	})
	return decay
}

// survivalDecay treats absorption as a job of weight 0. It leaves out the phases that are never entered.
func survivalDecay(d theory.ByPhases) float64 {
	entered := chain.Reached(d.Start, func(i, j int) bool { return d.Moves[i][j] > 0 })
	var kept theory.ByMarkedMoves
	for k, i := range entered {
		silent, marked := make([]float64, len(entered)), make([]float64, len(entered))
		for column, j := range entered {
			silent[column] = d.Moves[i][j]
		}
		marked[k] = d.Exits[i]
		kept.Silent, kept.Marked = append(kept.Silent, silent), append(kept.Marked, marked)
	}
	rate, _ := markedMoves{ByMarkedMoves: kept}.growth(0)
	return -rate
}
