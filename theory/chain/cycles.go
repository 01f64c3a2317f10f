package chain

import (
	"math"
	"math/big"
	"slices"
)

// BestCycle returns the greatest mean weight of a cycle in an irreducible graph,
// where a weight of -Inf is no edge, and a potential h with
// weight[i][j] + h[j] - h[i] <= mean on every edge. It is Karp's O(n³) method.
func BestCycle(weight [][]float64) (mean float64, potential []float64) {
	n := len(weight)
	// walks[k][i] is the heaviest walk of k steps from i.
	walks := make([][]float64, n+1)
	walks[0] = make([]float64, n)
	for k := 1; k <= n; k++ {
		walks[k] = make([]float64, n)
		for i, row := range weight {
			best := math.Inf(-1)
			for j, w := range row {
				if total := w + walks[k-1][j]; total > best {
					best = total
				}
			}
			walks[k][i] = best
		}
	}
	mean = math.Inf(-1)
	for i := range n {
		least := math.Inf(1)
		for k := range n {
			least = min(least, (walks[n][i]-walks[k][i])/float64(n-k))
		}
		mean = max(mean, least)
	}
	potential = make([]float64, n)
	for k := 1; k < n; k++ {
		for i := range n {
			potential[i] = max(potential[i], walks[k][i]-float64(float64(k)*mean))
		}
	}
	return mean, potential
}

// CycleMeans returns the least and the greatest mean of rates along a cycle of p.
func CycleMeans(p [][]float64, rates []float64) (low, high float64) {
	extreme := func(sign, rate float64) float64 {
		if i := slices.Index(rates, rate); p[i][i] > 0 {
			return rate
		}
		weight := make([][]float64, len(p))
		for i, row := range p {
			weight[i] = slices.Repeat([]float64{math.Inf(-1)}, len(p))
			for j, prob := range row {
				if prob > 0 {
					weight[i][j] = sign * rates[i]
				}
			}
		}
		mean, _ := BestCycle(weight)
		return sign * mean
	}
	return extreme(-1, slices.Min(rates)), extreme(1, slices.Max(rates))
}

// ExactBestCycle returns the greatest mean of rates along a cycle of p, and a
// test of edges: a cycle attains the mean exactly when all its edges are tight.
func ExactBestCycle(p [][]float64, rates []*big.Rat) (mean *big.Rat, tight func(i, j int) bool) {
	mean, slack := ExactSlack(p, rates)
	return mean, func(i, j int) bool { return p[i][j] > 0 && slack(i, j).Sign() == 0 }
}

// ExactSlack is BestCycle in exact arithmetic, for the weight rates[i] on each edge
// of p. The slack of an edge is rates[i] + h[j] - h[i] - mean, which is at most 0.
func ExactSlack(p [][]float64, rates []*big.Rat) (mean *big.Rat, slack func(i, j int) *big.Rat) {
	n := len(p)
	walks := make([][]*big.Rat, n+1)
	for range n {
		walks[0] = append(walks[0], new(big.Rat))
	}
	for k := 1; k <= n; k++ {
		// With the states sorted by their best walk, a row's first edge is its best.
		order := make([]int, n)
		for j := range order {
			order[j] = j
		}
		slices.SortFunc(order, func(a, b int) int { return walks[k-1][b].Cmp(walks[k-1][a]) })
		for i, row := range p {
			best := order[slices.IndexFunc(order, func(j int) bool { return row[j] > 0 })]
			walks[k] = append(walks[k], new(big.Rat).Add(rates[i], walks[k-1][best]))
		}
	}
	means, column := make([]*big.Rat, n), make([]*big.Rat, n)
	for i := range n {
		for k := range n {
			column[k] = new(big.Rat).Sub(walks[n][i], walks[k][i])
			column[k].Quo(column[k], big.NewRat(int64(n-k), 1))
		}
		means[i] = slices.MinFunc(column, (*big.Rat).Cmp)
	}
	mean = slices.MaxFunc(means, (*big.Rat).Cmp)
	potential := make([]*big.Rat, n)
	for i := range n {
		for k := range n {
			column[k] = new(big.Rat).Mul(mean, big.NewRat(int64(-k), 1))
			column[k].Add(column[k], walks[k][i])
		}
		potential[i] = slices.MaxFunc(column, (*big.Rat).Cmp)
	}
	return mean, func(i, j int) *big.Rat {
		gain := new(big.Rat).Add(rates[i], potential[j])
		return gain.Sub(gain, potential[i]).Sub(gain, mean)
	}
}
