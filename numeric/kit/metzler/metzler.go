// Package metzler takes the exponential of a tilted generator, or the power of a tilted
// transition matrix, with its derivatives in the tilt. It is not a stable interface.
package metzler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const taylorTerms = 14

// Jet is a matrix function of θ and its first two derivatives, each by rows and times exp(LogScale).
// The derivatives are those of exp(-θ·Shift) times the function, which keeps them from cancelling.
type Jet struct {
	Value, First, Second []float64
	LogScale, Shift      float64
}

func newJet(size int) Jet {
	return jetIn(make([]float64, 3*size))
}

func jetIn(memory []float64) Jet {
	size := len(memory) / 3
	return Jet{Value: memory[:size], First: memory[size : 2*size], Second: memory[2*size:]}
}

// mul sets the jet to factor·a·b by Leibniz's rule, which is the product of block-triangular matrices.
func (j *Jet) mul(factor float64, a, b *Jet, n int) {
	if n == 2 {
		j.mulPairs(factor, a, b)
		return
	}
	av, af, as := a.Value, a.First[:len(a.Value)], a.Second[:len(a.Value)]
	bv, bf, bs := b.Value, b.First[:len(b.Value)], b.Second[:len(b.Value)]
	for row := 0; row < n*n; row += n {
		for column := range n {
			var value, first, second float64
			for x, y := row, column; x < row+n; x, y = x+1, y+n {
				value += av[x] * bv[y]
				first += af[x]*bv[y] + av[x]*bf[y]
				second += as[x]*bv[y] + 2*af[x]*bf[y] + av[x]*bs[y]
			}
			j.Value[row+column], j.First[row+column], j.Second[row+column] = factor*value, factor*first, factor*second
		}
	}
}

// mulPairs is mul for two states, the usual case, with the inner loop written out.
func (j *Jet) mulPairs(factor float64, a, b *Jet) {
	av, af, as := (*[4]float64)(a.Value), (*[4]float64)(a.First), (*[4]float64)(a.Second)
	bv, bf, bs := (*[4]float64)(b.Value), (*[4]float64)(b.First), (*[4]float64)(b.Second)
	value, first, second := (*[4]float64)(j.Value), (*[4]float64)(j.First), (*[4]float64)(j.Second)
	for k := range 4 {
		x, y := k&2, k&1
		value[k] = factor * (av[x]*bv[y] + av[x+1]*bv[y+2])
		first[k] = factor * (af[x]*bv[y] + av[x]*bf[y] + af[x+1]*bv[y+2] + av[x+1]*bf[y+2])
		second[k] = factor * (as[x]*bv[y] + 2*af[x]*bf[y] + av[x]*bs[y] + as[x+1]*bv[y+2] + 2*af[x+1]*bf[y+2] + av[x+1]*bs[y+2])
	}
}

// Exp returns exp((G + θ·diag(rates))·t) for t >= 0. After a shift no term is negative,
// and each squaring is rescaled, so nothing overflows and small entries keep their digits.
// The relative error is about eps times the matrix's norm. LogScale is NaN for input that is not finite.
func Exp(generator [][]float64, rates []float64, theta, t float64) Jet {
	n, least := len(rates), slices.Min(rates)
	lowest, norm := math.Inf(1), 0.0
	for i, row := range generator {
		lowest = min(lowest, row[i]+theta*rates[i])
	}
	for _, rate := range rates {
		norm = max(norm, theta*rate-lowest)
	}
	memory := make([]float64, 9*n*n)
	jets := [3]Jet{jetIn(memory[:3*n*n]), jetIn(memory[3*n*n : 6*n*n]), jetIn(memory[6*n*n:])}
	step, result, spare := &jets[0], &jets[1], &jets[2]
	if !(norm*t <= math.MaxFloat64) {
		return Jet{Value: result.Value, First: result.First, Second: result.Second, LogScale: math.NaN()}
	}
	_, exponent := math.Frexp(norm * t)
	squarings := max(0, exponent+1)
	h := math.Ldexp(t, -squarings)
	for i, row := range generator {
		floats.ScaleTo(step.Value[i*n:(i+1)*n], h, row)
		step.Value[i*n+i], step.First[i*n+i] = h*(row[i]+theta*rates[i]-lowest), h*(rates[i]-least)
	}
	for k := taylorTerms + 1.0; k > 0; k-- {
		spare.mul(1/k, step, result, n)
		for i := range n {
			spare.Value[i*n+i]++
		}
		result, spare = spare, result
	}
	logScale := lowest * h
	for range squarings {
		spare.mul(1, result, result, n)
		_, power := math.Frexp(slices.Max(spare.Value))
		for factor, i := math.Ldexp(1, -power), 0; i < n*n; i++ {
			spare.Value[i], spare.First[i], spare.Second[i] = factor*spare.Value[i], factor*spare.First[i], factor*spare.Second[i]
		}
		result, spare, logScale = spare, result, 2*logScale+float64(power)*math.Ln2
	}
	result.LogScale, result.Shift = logScale, least*t
	return *result
}

// RowSums returns the jet's product with a column of ones.
func (j Jet) RowSums() Jet {
	n := int(math.Sqrt(float64(len(j.Value))))
	sums := newJet(n)
	for i := range n {
		sums.Value[i], sums.First[i], sums.Second[i] = floats.Sum(j.Value[i*n:(i+1)*n]), floats.Sum(j.First[i*n:(i+1)*n]), floats.Sum(j.Second[i*n:(i+1)*n])
	}
	sums.LogScale, sums.Shift = j.LogScale, j.Shift
	return sums
}

// Transitions returns exp(G·t) by rows, each summing to 1.
func Transitions(generator [][]float64, t float64) [][]float64 {
	all := Exp(generator, make([]float64, len(generator)), 0, t).Value
	rows := slices.Collect(slices.Chunk(all, len(generator)))
	for _, row := range rows {
		floats.Scale(1/floats.Sum(row), row)
	}
	return rows
}

// After returns the jet of column vectors that p times it gives.
func (j Jet) After(p [][]float64) Jet {
	mixed := newJet(len(p))
	for i, row := range p {
		mixed.Value[i], mixed.First[i], mixed.Second[i] = floats.Dot(row, j.Value), floats.Dot(row, j.First), floats.Dot(row, j.Second)
	}
	mixed.LogScale, mixed.Shift = j.LogScale, j.Shift
	return mixed
}

// Cumulants returns the weighted sum of the logs of a column's entries, and its two derivatives.
func (j Jet) Cumulants(weights []float64) (value, mean, variance float64) {
	value, mean = j.LogScale, j.Shift
	for i, w := range weights {
		if w > 0 {
			slope := j.First[i] / j.Value[i]
			value, mean, variance = value+w*math.Log(j.Value[i]), mean+w*slope, variance+w*(j.Second[i]/j.Value[i]-slope*slope)
		}
	}
	return value, mean, variance
}

// Staying returns, for each state, the chance that the chain spends the whole of a time t in the states with the
// greatest rate. That is the limit of exp(-θ·t·that rate) times the row sums of Exp, as θ grows.
func Staying(generator [][]float64, rates []float64, t float64) Jet {
	n, peak := len(rates), slices.Max(rates)
	var top []int
	for i, rate := range rates {
		if rate == peak {
			top = append(top, i)
		}
	}
	within := make([][]float64, len(top))
	for k, i := range top {
		for _, j := range top {
			within[k] = append(within[k], generator[i][j])
		}
	}
	sums := Exp(within, make([]float64, len(top)), 0, t).RowSums()
	staying := newJet(n)
	staying.LogScale = sums.LogScale
	for k, i := range top {
		staying.Value[i] = sums.Value[k]
	}
	return staying
}
