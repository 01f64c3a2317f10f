package queue

import (
	"math"

	"github.com/ldverify/ldverify/theory"
)

const (
	// seriesTerms is the length of a cell's Taylor series, and mostFall the factor by which the tail may fall
	// across a cell. Under it the series has converged, and its terms cancel by less than four digits.
	seriesTerms = 40
	mostFall    = 100
	mostCells   = 1 << 14
)

// series is the Taylor series of a function over one step of a lattice.
type series [seriesTerms]float64

func (s *series) at(x float64) (value float64) {
	for n := seriesTerms - 1; n >= 0; n-- {
		value = value*x + s[n]
	}
	return value
}

// volterra solves the level-crossing equation of Poisson jobs S on a lattice, at a constant service c:
//
//	c·ψ(u) = λ·∫ ψ(u - y)·P(S > y) dy over y > 0, where ψ(u) = P(V > u) is 1 below 0.
//
// That gives ψ at the start of each cell of the lattice as a sum of positive terms. Its derivative,
// c·ψ'(u) = λ·(ψ(u) - E[ψ(u - S)]), gives the Taylor series inside the cell.
type volterra struct {
	grid lattice
	// jobs[k] is the mean number of jobs of k steps that come while one step is served, and longer[k] that of more.
	jobs, longer masses
	cells        []series
	areas        []float64
}

func volterraOf(arrivals *theory.Process, capacity float64) (*volterra, error) {
	grid := latticeOf(amountsOf(arrivals))
	rates, err := jumpRates(arrivals, grid)
	if err != nil {
		return nil, err
	}
	jobs := masses{}.mixed(grid.width()/capacity, rates)
	return &volterra{grid: grid, jobs: jobs, longer: jobs.tails()}, nil
}

// grow adds a cell.
func (v *volterra) grow() error {
	var cell, earlier series
	for k := 1; k < len(v.jobs); k++ {
		before, area := &series{1}, 1.0
		if index := len(v.cells) - k; index >= 0 {
			before, area = &v.cells[index], v.areas[index]
		}
		cell[0] += v.longer[k-1] * area
		for n, term := range before {
			earlier[n] += v.jobs[k] * term
		}
	}
	area := cell[0]
	for n := 1; n < seriesTerms; n++ {
		cell[n] = (v.longer[0]*cell[n-1] - earlier[n-1]) / float64(n)
		area += cell[n] / float64(n+1)
	}
	if len(v.cells) == mostCells || cell[0] < leastChance || cell[0] > mostFall*cell.at(1) {
		return declined("is capped at %d steps, a fall by %d in each, and a chance of %g", mostCells, mostFall, leastChance)
	}
	v.cells, v.areas = append(v.cells, cell), append(v.areas, area)
	return nil
}

// growUntil adds cells until the last begins below a chance.
func (v *volterra) growUntil(chance float64) error {
	for len(v.cells) == 0 || v.cells[len(v.cells)-1][0] > chance {
		if err := v.grow(); err != nil {
			return err
		}
	}
	return nil
}

func (v *volterra) Above(level float64) (float64, error) {
	whole, part := math.Modf(v.grid.steps(level))
	for float64(len(v.cells)) <= whole {
		if err := v.grow(); err != nil {
			return 0, err
		}
	}
	return v.cells[int(whole)].at(part), nil
}

func (v *volterra) Mean() (float64, error) {
	if err := v.growUntil(1e-20); err != nil {
		return 0, err
	}
	mean := 0.0
	for _, area := range v.areas {
		mean += area * v.grid.width()
	}
	return mean, nil
}

// Prefactor extends the log of the far tail back to 0, as a straight line.
func (v *volterra) Prefactor() (float64, error) {
	if err := v.growUntil(1e-120); err != nil {
		return 0, err
	}
	last := len(v.cells) - 1
	intercept := func(cell int) float64 { return v.cells[cell][0] / v.cells[2*cell][0] * v.cells[cell][0] }
	return vouched(intercept(last/2), intercept(last/3))
}
