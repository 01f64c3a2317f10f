package queue

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/theory"
)

// leastDrift is the least mean drift, beside the mean of its size, that rounding leaves ten digits of.
const leastDrift = 1e-5

var errModes = declined("cannot tell the queue's modes apart")

// mode is the real part of vector·exp(root·x), a solution of Kolmogorov's equations.
type mode struct {
	root   complex128
	vector []complex128
}

// at returns one entry of the mode, times exp(lift).
func (m mode) at(unknown int, x, lift float64) float64 {
	return real(m.vector[unknown] * cmplx.Exp(m.root*complex(x, 0)+complex(lift, 0)))
}

// modes returns every solution but the constant one, from the one that falls fastest to the one that grows fastest.
func (e equations) modes() ([]mode, error) {
	n := len(e.drifts)
	shares := stationaryOf(e.moves)
	gross := 0.0
	for i, drift := range e.drifts {
		gross += shares[i] * math.Abs(drift)
	}
	if !(math.Abs(floats.Dot(shares, e.drifts)) > leastDrift*gross) {
		return nil, declined("needs a load that is not within about %g of 1", leastDrift)
	}
	transposed := mat.NewDense(n, n, nil)
	for from, row := range e.moves {
		for to, rate := range row {
			transposed.Set(to, from, rate/e.drifts[to])
		}
		transposed.Set(from, from, -leaving(row, from)/e.drifts[from])
	}
	// Near load 1 the slowest root is all but double with the constant mode's 0. Every other mode is orthogonal to
	// the drifts, so a shift along them moves that 0 past all the roots, and changes nothing else.
	drifts := mat.NewVecDense(n, e.drifts)
	transposed.RankOne(transposed, 2*mat.Norm(transposed, 1)/mat.Dot(drifts, drifts), drifts, drifts)
	var eigen mat.Eigen
	// Factorize never returns for a matrix that holds NaN.
	if math.IsNaN(0*mat.Sum(transposed)) || !eigen.Factorize(transposed, mat.EigenRight) {
		return nil, errModes
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	modes := make([]mode, n)
	for k, root := range eigen.Values(nil) {
		turn := complex(1, 0)
		if imag(root) < 0 {
			turn = 1i // of two conjugate modes, this takes the imaginary part
		}
		modes[k].root = root
		for i := range n {
			modes[k].vector = append(modes[k].vector, turn*vectors.At(i, k))
		}
	}
	slices.SortFunc(modes, func(a, b mode) int { return cmp.Compare(real(a.root), real(b.root)) })
	return modes[:n-1], nil
}

// rising lists the unknowns whose drift is positive.
func (e equations) rising() (unknowns []int) {
	for i, drift := range e.drifts {
		if drift > 0 {
			unknowns = append(unknowns, i)
		}
	}
	return unknowns
}

// solved returns the solution of a linear system. Its condition is not judged here, but by solving twice.
func solved(system *mat.Dense, values []float64) []float64 {
	solution := mat.NewVecDense(len(values), slices.Repeat([]float64{math.NaN()}, len(values)))
	_ = solution.SolveVec(system, mat.NewVecDense(len(values), values))
	return solution.RawVector().Data
}

// term is the real part of weight·exp(root·x).
type term struct{ weight, root complex128 }

// expansion is a tail as a sum of terms, of which the last falls slowest.
type expansion []term

func (terms expansion) above(level float64) (chance float64) {
	for _, t := range terms {
		chance += real(t.weight * cmplx.Exp(t.root*complex(level, 0)))
	}
	return chance
}

// tail writes F(∞) - F(x) as a sum of the modes that fall. Where the drift is positive, F(0) is 0.
func (e equations) tail() (expansion, error) {
	rising := e.rising()
	if len(rising) == 0 {
		return nil, nil
	}
	modes, err := e.modes()
	if err != nil {
		return nil, err
	}
	if len(modes) < len(rising) || real(modes[len(rising)-1].root) >= 0 {
		return nil, errModes
	}
	modes = modes[:len(rising)]
	shares := stationaryOf(e.moves)
	system, values := mat.NewDense(len(rising), len(rising), nil), make([]float64, len(rising))
	for row, unknown := range rising {
		values[row] = shares[unknown] / floats.Dot(shares, e.weights)
		for k, m := range modes {
			system.Set(row, k, m.at(unknown, 0, 0))
		}
	}
	terms := make(expansion, len(modes))
	for k, coefficient := range solved(system, values) {
		terms[k].root = modes[k].root
		for unknown, weight := range e.weights {
			terms[k].weight += complex(coefficient*weight, 0) * modes[k].vector[unknown]
		}
	}
	return terms, nil
}

// crossings is the law of a queue in continuous time. Eigenvectors can lose any number of digits,
// so its tail is found twice, with different rounding, and each measure is taken from both.
type crossings struct {
	tail, second expansion
	service      *theory.Process
}

func equationsOf(arrivals, service *theory.Process) (equations, error) {
	net, err := netStream(arrivals, service)
	if err != nil {
		return equations{}, err
	}
	return net.equations()
}

func crossingsOf(arrivals, service *theory.Process) (*crossings, error) {
	e, err := equationsOf(arrivals, service)
	if err != nil {
		return nil, err
	}
	c := &crossings{service: service}
	if c.tail, err = e.tail(); err != nil {
		return nil, err
	}
	c.second, err = e.mirrored().tail()
	return c, err
}

// diffusionOf solves variance/2·F″ = drift·F′ with F(0) = 0, the equation of Brownian input, which has one mode.
func diffusionOf(arrivals, service *theory.Process) *crossings {
	variance := 0.0
	for _, p := range []*theory.Process{arrivals, service} {
		p.Leaves(func(leaf *theory.Process, copies float64) { variance += copies * leaf.Variance })
	}
	var tail expansion
	if variance > 0 {
		tail = expansion{{1, complex(2*(arrivals.MeanRate()-service.MeanRate())/variance, 0)}}
	}
	return &crossings{tail, tail, service}
}

func (c *crossings) measure(of func(expansion) float64) (float64, error) {
	return vouched(of(c.tail), of(c.second))
}

func (c *crossings) Above(level float64) (float64, error) {
	if len(c.tail) > 0 && c.tail.above(level) < leastChance {
		return 0, errTooRare
	}
	return c.measure(func(tail expansion) float64 { return tail.above(level) })
}

func (c *crossings) Tail(level float64) (float64, error) { return c.Above(level) }

func (c *crossings) Delay(d float64) (float64, error) {
	if !every(isConstant, c.service) {
		return 0, declined("needs a constant service")
	}
	return c.Above(d * c.service.MeanRate())
}

func (c *crossings) Mean() (float64, error) {
	return c.measure(func(tail expansion) (mean float64) {
		for _, t := range tail {
			mean -= real(t.weight / t.root)
		}
		return mean
	})
}

func (c *crossings) Quantile(epsilon float64) (float64, error) {
	if epsilon < leastChance {
		return 0, errTooRare
	}
	return c.measure(func(tail expansion) float64 { return inverse(tail.above, epsilon) })
}

func (c *crossings) Prefactor() (float64, error) {
	if len(c.tail) == 0 {
		return 0, declined("finds no prefactor in a queue that is always empty")
	}
	return c.measure(func(tail expansion) float64 { return real(tail[len(tail)-1].weight) })
}

func fluidLoss(arrivals, service *theory.Process, buffer float64) (float64, error) {
	e, err := equationsOf(arrivals, service)
	if err != nil || len(e.rising()) == 0 {
		return 0, err
	}
	first, err := e.spill(buffer)
	if err != nil {
		return 0, err
	}
	second, err := e.mirrored().spill(buffer)
	if err != nil {
		return 0, err
	}
	if first < leastChance {
		return 0, errTooRare
	}
	return vouched(first/arrivals.MeanRate(), second/mirrorUnit/arrivals.MeanRate())
}

// spill returns the rate at which a fluid is lost at a finite buffer.
//
// It writes H(x), the chance of a state and more than x of work, as a sum of all the modes. Where the drift is
// positive H(0) is the state's share, and where it is negative H is 0 just below the buffer. A mode that grows
// is measured from the buffer. At a load below 1, all that happens there is in units of the slowest fall across it.
func (e equations) spill(buffer float64) (float64, error) {
	modes, err := e.modes()
	if err != nil {
		return 0, err
	}
	shares := stationaryOf(e.moves)
	constant := mode{}
	for _, share := range shares {
		constant.vector = append(constant.vector, complex(share, 0))
	}
	modes = append(modes, constant)
	logUnit := 0.0
	if floats.Dot(shares, e.drifts) < 0 {
		logUnit = real(modes[len(e.rising())-1].root) * buffer
	}
	ends := func(m mode, unknown int) (bottom, top float64) {
		if real(m.root) < 0 {
			return m.at(unknown, 0, 0), m.at(unknown, buffer, -logUnit)
		}
		return m.at(unknown, -buffer, logUnit), m.at(unknown, 0, 0)
	}

	n := len(shares)
	system, values, spills := mat.NewDense(n, n, nil), make([]float64, n), make([]float64, n)
	for unknown, drift := range e.drifts {
		for k, m := range modes {
			bottom, top := ends(m, unknown)
			if drift < 0 {
				system.Set(unknown, k, top)
				continue
			}
			system.Set(unknown, k, bottom)
			values[unknown] = shares[unknown] / floats.Dot(shares, e.weights)
			spills[k] += drift * top
		}
	}
	return floats.Dot(solved(system, values), spills) * math.Exp(logUnit), nil
}
