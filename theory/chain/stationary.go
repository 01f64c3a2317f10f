// Package chain knows the structure of finite Markov chains: their stationary
// laws, their classes and their cycles. It is not a stable interface.
package chain

import (
	"math"
	"slices"
)

// Rescaled returns a copy of p whose rows each sum to 1.
func Rescaled(p [][]float64) [][]float64 {
	rows := cloned(p)
	for _, row := range rows {
		normalised(row)
	}
	return rows
}

// cloned copies a square matrix into one block.
func cloned(p [][]float64) [][]float64 {
	n := len(p)
	rows, entries := make([][]float64, n), make([]float64, n*n)
	for i, row := range p {
		rows[i] = entries[i*n : (i+1)*n : (i+1)*n]
		copy(rows[i], row)
	}
	return rows
}

func normalised(weights []float64) []float64 {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	for i := range weights {
		weights[i] /= total
	}
	return weights
}

// Stationary returns the stationary law of an irreducible chain, from the
// entries off the diagonal of its generator or transition matrix.
//
// It is the elimination of Grassmann, Taksar and Heyman, which never subtracts,
// so each share has a small relative error. Products are rounded before they are
// added, which gives the same bits on every CPU.
func Stationary(q [][]float64) []float64 {
	law, slowest, fastest := eliminate(q), 1.0, 1.0
	for i, row := range q {
		for j, rate := range row {
			if i != j && rate > 0 {
				slowest, fastest = min(slowest, rate), max(fastest, rate)
			}
		}
	}
	// If every flow is far above underflow, then nothing that underflowed mattered.
	if slices.Min(law)*slowest/fastest > 1e-280 || math.IsInf(fastest, 1) {
		return law
	}
	return eliminateWide(q)
}

func eliminate(q [][]float64) []float64 {
	n, a := len(q), cloned(q)
	for k := n - 1; k > 0; k-- {
		out := 0.0
		for _, x := range a[k][:k] {
			out += x
		}
		for _, row := range a[:k] {
			if row[k] == 0 {
				continue
			}
			row[k] /= out
			addScaled(row[:k], row[k], a[k][:k])
		}
	}
	law := make([]float64, n)
	law[0] = 1
	for k := 1; k < n; k++ {
		for i := range k {
			law[k] += float64(law[i] * a[i][k])
		}
		if law[k] > 1e100 {
			normalised(law[:k+1])
		}
	}
	return normalised(law)
}

// addScaled rounds each product, which gonum's does not on a CPU that can fuse.
func addScaled(sum []float64, factor float64, xs []float64) {
	for len(sum) >= 4 && len(xs) >= 4 {
		sum[0] += float64(factor * xs[0])
		sum[1] += float64(factor * xs[1])
		sum[2] += float64(factor * xs[2])
		sum[3] += float64(factor * xs[3])
		sum, xs = sum[4:], xs[4:]
	}
	for j, x := range xs {
		sum[j] += float64(factor * x)
	}
}

// BirthDeathStationary returns the stationary law of a birth-death chain in
// O(N). Exponents are carried apart, since the shares can span any range.
func BirthDeathStationary(births, deaths []float64) []float64 {
	law, exponents := make([]float64, len(births)+1), make([]int, len(births)+1)
	law[0] = 1
	for i := range births {
		up, upExponent := math.Frexp(births[i])
		down, downExponent := math.Frexp(deaths[i])
		share, exponent := math.Frexp(law[i] * up / down)
		law[i+1], exponents[i+1] = share, exponents[i]+exponent+upExponent-downExponent
	}
	top := slices.Max(exponents)
	for i := range law {
		law[i] = math.Ldexp(law[i], exponents[i]-top)
	}
	return normalised(law)
}
