// Package entropy finds the cheapest way for a Markov fluid to misbehave, by
// minimising relative entropy over all chains on its graph: DOW92 (7) and (8).
// It uses no cgf and no eigenvalue. It is not a stable interface.
package entropy

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// Twisted is a chain on the graph of the true one.
type Twisted struct {
	// Moves holds its rates, with a diagonal of 0, and Law its stationary law.
	Moves [][]float64
	Law   []float64
	// Entropy is its relative entropy rate against the true chain, and Mean its mean output.
	Entropy, Mean float64
	// Price is, at a minimiser, the entropy that one more unit of mean would cost.
	Price float64
}

// Relative returns the entropy rate of one irreducible generator against another
// on the same graph. The diagonals are ignored.
func Relative(twisted, truth [][]float64) float64 {
	total := 0.0
	for i, share := range chain.Stationary(twisted) {
		for j, rate := range truth[i] {
			if i != j && rate > 0 {
				total += share * rate * edgeCost(math.Log(twisted[i][j]/rate))
			}
		}
	}
	return total
}

// edgeCost is t·log t - t + 1, for the factor t = exp(x) on a rate.
func edgeCost(x float64) float64 { return x*math.Exp(x) - math.Expm1(x) }

type edge struct {
	from, to int
	rate     float64
}

// family holds the twists of one fluid. A twist is the log of the factor on each edge.
type family struct {
	edges []edge
	rates []float64
}

func familyOf(fluid *theory.Process) family {
	f := family{rates: fluid.Rates}
	for i, row := range fluid.Generator {
		for j, rate := range row {
			if i != j && rate > 0 {
				f.edges = append(f.edges, edge{i, j, rate})
			}
		}
	}
	return f
}

// twist returns the chain, and the entropy that it spends in each state.
func (f family) twist(x []float64) (Twisted, []float64) {
	t, costs := Twisted{Moves: make([][]float64, len(f.rates))}, make([]float64, len(f.rates))
	for i := range t.Moves {
		t.Moves[i] = make([]float64, len(f.rates))
	}
	for k, e := range f.edges {
		t.Moves[e.from][e.to] = e.rate * math.Exp(x[k])
		costs[e.from] += e.rate * edgeCost(x[k])
	}
	t.Law = chain.Stationary(t.Moves)
	t.Entropy, t.Mean = floats.Dot(t.Law, costs), floats.Dot(t.Law, f.rates)
	return t, costs
}

// slopes holds the gradient of a twist: by edge k, the entropy's derivative is
// flux[k]·entropy[k], and the mean's is flux[k]·mean[k].
type slopes struct{ flux, entropy, mean []float64 }

// differentiate solves Poisson's equation for the costs and the rates: speeding
// an edge up changes a stationary average by its flux times the potential's step.
func (f family) differentiate(x []float64, t Twisted, costs []float64) (slopes, bool) {
	n, anchor := len(f.rates), floats.MaxIdx(t.Law)
	system, sources := mat.NewDense(n, n, nil), mat.NewDense(n, 2, nil)
	for i, row := range t.Moves {
		if i != anchor {
			out := floats.Sum(row)
			floats.ScaleTo(system.RawRowView(i), -1/out, row)
			sources.SetRow(i, []float64{(costs[i] - t.Entropy) / out, (f.rates[i] - t.Mean) / out})
		}
		system.Set(i, i, 1)
	}
	var potentials mat.Dense
	if !rounded.Finite(mat.Sum(system) + mat.Sum(sources)) {
		return slopes{}, false
	}
	// A nearly split twist is ill-conditioned, but its slopes still point the way out.
	var condition mat.Condition
	if err := potentials.Solve(system, sources); err != nil && (!errors.As(err, &condition) || !rounded.Finite(float64(condition))) {
		return slopes{}, false
	}
	s := slopes{make([]float64, len(x)), slices.Clone(x), make([]float64, len(x))}
	for k, e := range f.edges {
		s.flux[k] = t.Law[e.from] * t.Moves[e.from][e.to]
		s.entropy[k] += potentials.At(e.to, 0) - potentials.At(e.from, 0)
		s.mean[k] = potentials.At(e.to, 1) - potentials.At(e.from, 1)
	}
	return s, true
}
