package chain

import "math/big"

// eliminateWide is eliminate with an unbounded exponent, for a chain whose flows
// span more than the range of float64.
func eliminateWide(q [][]float64) []float64 {
	n := len(q)
	a, outs := make([][]big.Float, n), make([]big.Float, n)
	for i, row := range q {
		a[i] = make([]big.Float, n)
		for j, rate := range row {
			if i != j && rate > 0 {
				a[i][j].SetFloat64(rate)
			}
		}
	}
	var term, factor big.Float
	for k := n - 1; k > 0; k-- {
		for j := range k {
			outs[k].Add(&outs[k], &a[k][j])
		}
		if outs[k].Sign() == 0 {
			return eliminate(q) // reducible, so there is no law to find
		}
		for _, row := range a[:k] {
			factor.Quo(&row[k], &outs[k])
			for j := 0; j < k && factor.Sign() != 0; j++ {
				row[j].Add(&row[j], term.Mul(&factor, &a[k][j]))
			}
		}
	}
	weights, total := make([]big.Float, n), big.NewFloat(1)
	weights[0].Set(total)
	for k := 1; k < n; k++ {
		for i := range k {
			weights[k].Add(&weights[k], term.Mul(&weights[i], &a[i][k]))
		}
		total.Add(total, weights[k].Quo(&weights[k], &outs[k]))
	}
	law := make([]float64, n)
	for i := range law {
		law[i], _ = term.Quo(&weights[i], total).Float64()
	}
	return law
}
