package estimate

import (
	"context"
	"fmt"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/theory/chain"
)

// lowerEdges returns the least value of each state but the first. Bins come from Lloyd's
// method, which keeps as much of the variance as it can, and so keeps the peaks apart.
func (t *Trace) lowerEdges(states int) []float64 {
	if len(t.distinct) <= mostDistinct {
		return t.distinct[1:]
	}
	sorted := slices.Sorted(slices.Values(slices.Concat(t.sample, t.distinct)))
	values := slices.Compact(slices.Clone(sorted))
	sums := floats.CumSum(make([]float64, len(sorted)+1), append([]float64{0}, sorted...))
	states = min(states, len(values))
	// Bin k begins at values[starts[k]].
	starts := make([]int, states)
	for k := range starts {
		starts[k] = k * len(values) / states
	}
	mean := func(k int) float64 {
		low, high := sort.SearchFloat64s(sorted, values[starts[k]]), len(sorted)
		if k+1 < states {
			high = sort.SearchFloat64s(sorted, values[starts[k+1]])
		}
		return (sums[high] - sums[low]) / float64(high-low)
	}
	edges := make([]float64, states-1)
	for round, moved := 0, true; moved && round < 500; round++ {
		moved = false
		for k := 1; k < states; k++ {
			end := len(values)
			if k+1 < states {
				end = starts[k+1]
			}
			start := min(max(sort.SearchFloat64s(values, (mean(k-1)+mean(k))/2), starts[k-1]+1), end-1)
			moved, starts[k], edges[k-1] = moved || start != starts[k], start, values[start]
		}
	}
	return edges
}

// fit counts the transitions between the states. A bin's rate is the mean of its values, so the trace's mean is kept.
func (t *Trace) fit(ctx context.Context, states int, r *Report) error {
	edges := t.lowerEdges(states)
	n := len(edges) + 1
	visits, totals, first, last := make([]float64, n), make([]float64, n), -1, -1
	r.Counts = slices.Collect(slices.Chunk(make([]float64, n*n), n))
	if err := t.each(ctx, func(x float64) {
		state := sort.Search(len(edges), func(k int) bool { return edges[k] > x })
		if visits[state], totals[state] = visits[state]+1, totals[state]+x; last >= 0 {
			r.Counts[last][state]++
		} else {
			first = state
		}
		last = state
	}); err != nil {
		return err
	}
	r.N, r.Mean, r.Rates, r.Binned = t.length-1, floats.Sum(totals)/float64(t.length), t.distinct, len(t.distinct) > mostDistinct
	if r.Binned {
		r.Rates = floats.DivTo(totals, totals, visits)
		r.Notes = append(r.Notes, fmt.Sprintf("the trace has more than %d distinct values, so they are binned into %d states; each rate is its bin's mean, which keeps the mean", mostDistinct, n))
	}
	var once []string
	for state, count := range visits {
		if count == 1 {
			once = append(once, fmt.Sprintf("%.6g", r.Rates[state]))
		}
	}
	if once != nil {
		r.Warnings = append(r.Warnings, fmt.Sprintf("a state was seen only once (rates %v), so next to nothing is known of what follows it, and P^II and P^IV are cautious for that", once))
	}
	if _, _, split := chain.Unreachable(r.Counts); split {
		r.Counts[last][first]++
		r.N++
		r.Warnings = append(r.Warnings, "the trace never returns to its first state from its last, so one such transition was added to make the chain irreducible")
	}
	return nil
}
