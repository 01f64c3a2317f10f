package chain_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/assert"

	"github.com/ldverify/ldverify/theory/chain"
)

// draw returns a ring with some other edges, whose weights span 30 decades, and whole rates.
func draw(index int) (moves [][]float64, rates []float64) {
	r := rand.New(rand.NewPCG(1, uint64(index)))
	n := 1 + r.IntN(7)
	for i := range n {
		row := make([]float64, n)
		for j := range row {
			if j == (i+1)%n || r.IntN(4) == 0 {
				row[j] = math.Pow(10, -30*r.Float64())
			}
		}
		moves, rates = append(moves, row), append(rates, float64(r.IntN(9)-3))
	}
	return moves, rates
}

func TestStationaryBalancesEachState(t *testing.T) {
	for index := range 200 {
		q, _ := draw(index)
		law, total := chain.Stationary(q), 0.0
		in, out := make([]float64, len(q)), make([]float64, len(q))
		for i, row := range q {
			total += law[i]
			for j, rate := range row {
				if i != j {
					in[j], out[i] = in[j]+law[i]*rate, out[i]+law[i]*rate
				}
			}
		}
		assert.Empty(t, cmp.Diff(append(in, 1), append(out, total), cmpopts.EquateApprox(1e-14, 0)), q)
	}
}

// The far well is as heavy as the near one, behind a barrier of 1e-600.
func TestStationaryLawsCrossABarrierBeyondFloat64(t *testing.T) {
	births, deaths := []float64{1e-200, 1e-200, 1e-200, 1, 1, 1}, []float64{1, 1, 1, 1e-200, 1e-200, 1e-200}
	q := make([][]float64, 7)
	for i := range q {
		q[i] = make([]float64, 7)
	}
	for i := range births {
		q[i][i+1], q[i+1][i] = births[i], deaths[i]
	}
	want := []float64{0.5, 5e-201, 0, 0, 0, 5e-201, 0.5}
	assert.Empty(t, cmp.Diff(want, chain.BirthDeathStationary(births, deaths), cmpopts.EquateApprox(1e-14, 0)))
	assert.Empty(t, cmp.Diff(want, chain.Stationary(q), cmpopts.EquateApprox(1e-14, 0)))
}

// eachCycle visits the simple cycles that extend path and start at their least state.
func eachCycle(p [][]float64, path []int, visit func([]int)) {
	for next, prob := range p[path[len(path)-1]] {
		if prob > 0 && next == path[0] {
			visit(path)
		} else if prob > 0 && next > path[0] && !slices.Contains(path, next) {
			eachCycle(p, append(path, next), visit)
		}
	}
}

func TestBestCyclesMatchEnumeration(t *testing.T) {
	for index := range 200 {
		p, rates := draw(index)
		weights := make([]*big.Rat, len(rates))
		for i, rate := range rates {
			weights[i] = new(big.Rat).SetFloat64(rate)
		}
		best, tight := chain.ExactBestCycle(p, weights)
		var means []float64
		for start := range p {
			eachCycle(p, []int{start}, func(cycle []int) {
				total, allTight := 0.0, true
				for k, i := range cycle {
					total, allTight = total+rates[i], allTight && tight(i, cycle[(k+1)%len(cycle)])
				}
				means = append(means, total/float64(len(cycle)))
				assert.Equal(t, best.Cmp(big.NewRat(int64(total), int64(len(cycle)))) == 0, allTight, "case %d, cycle %v", index, cycle)
			})
		}
		low, high := chain.CycleMeans(p, rates)
		exact, _ := best.Float64()
		assert.Equal(t, []float64{slices.Min(means), slices.Max(means), slices.Max(means)}, []float64{low, high, exact}, "case %d", index)
	}
}

func TestClasses(t *testing.T) {
	edges := [][2]int{{0, 3}, {3, 0}, {3, 1}, {2, 2}, {1, 4}, {4, 1}}
	got := chain.Classes(5, func(i, j int) bool { return slices.Contains(edges, [2]int{i, j}) })
	assert.Equal(t, [][]int{{0, 3}, {1, 4}, {2}}, got)
}
