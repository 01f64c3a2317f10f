package transient

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/kit/metzler"
	"github.com/ldverify/ldverify/theory"
)

// Lattice returns P(Q(t) >= level) for some on-off sources with a base of 0, from the forward
// equation over (sources on, buffer), extrapolated from the time steps step, step/2 and step/4.
// The total capacity must be a whole number of peaks, t of steps, and both buffers of peak·step.
func Lattice(m theory.Transient, counts []int, t, step float64) float64 {
	// The level's own cell counts in full, since the path with no jump can end exactly there. That is an error of first order.
	return (onLattice(m, counts, t, step) - 6*onLattice(m, counts, t, step/2) + 8*onLattice(m, counts, t, step/4)) / 3
}

// onLattice alternates jumps and flow, with half a step of jumps first. A buffer of
// twelve times the level is as good as a higher one.
func onLattice(m theory.Transient, counts []int, t, step float64) float64 {
	n := counts[0] + counts[1]
	units := func(perSource float64) int { return int(math.Round(perSource * float64(n) / (m.Rates[1] * step))) }
	level, served := units(m.Level), units(m.Capacity*step)
	top := 12 * max(level, units(m.Initial))
	generator := make([][]float64, n+1)
	for on := range generator {
		generator[on] = make([]float64, n+1)
		up, down := float64(n-on)*m.Generator[0][1], float64(on)*m.Generator[1][0]
		generator[on][min(on+1, n)], generator[on][max(on-1, 0)] = up, down
		generator[on][on] = -up - down
	}
	jumps := mat.NewDense(n+1, n+1, nil)
	for from, row := range metzler.Transitions(generator, step) {
		jumps.SetCol(from, row)
	}
	law, flowed := mat.NewDense(n+1, top+1, nil), mat.NewDense(n+1, top+1, nil)
	law.SetCol(units(m.Initial), metzler.Transitions(generator, step/2)[counts[1]])
	for range int(math.Round(t / step)) {
		flowed.Zero()
		for on := range n + 1 {
			to := flowed.RawRowView(on)
			for q, chance := range law.RawRowView(on) {
				to[min(max(q+on-served, 0), top)] += chance
			}
		}
		law.Mul(jumps, flowed)
	}
	total := 0.0
	for on := range n + 1 {
		total += floats.Sum(law.RawRowView(on)[level:])
	}
	return total
}
