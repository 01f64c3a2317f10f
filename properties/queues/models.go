package queues

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
)

// The models here are small, and their rates within a factor of 20 or so, since a witness writes every state out.
// Amounts and flows are multiples of a power of 2, so that a drift of 0 is exactly that.

// drawer draws a process.
type drawer func(*cases.Source) *theory.Process

func pace(s *cases.Source) float64 { return s.Scale(0.2, 4) }

func halves(s *cases.Source, low, high int) float64 { return float64(s.Int(low, high)) / 2 }

func list(n int, entry func() float64) []float64 {
	entries := make([]float64, n)
	for i := range entries {
		entries[i] = entry()
	}
	return entries
}

// shares draws n probabilities, in sixteenths.
func shares(s *cases.Source, n int) []float64 {
	const parts = 16
	probs := list(n, func() float64 { return 1.0 / parts })
	for left := parts - n; left > 0; {
		taken := s.Int(1, left)
		probs[s.Int(0, n-1)] += float64(taken) / parts
		left -= taken
	}
	return probs
}

func transitions(s *cases.Source, n int) (rows [][]float64) {
	for range n {
		rows = append(rows, shares(s, n))
	}
	return rows
}

// generator draws the rates of a chain that can go round a cycle, and so need not be reversible.
// Each state also has a rate of exit, which its diagonal entry makes up for.
func generator(s *cases.Source, exits []float64) (rows [][]float64) {
	n := len(exits)
	for i, exit := range exits {
		row := make([]float64, n)
		for j := range row {
			if j != i && (j == (i+1)%n || s.Chance(0.5)) {
				row[j] = float64(s.Int(1, 8)) / 4
			}
		}
		row[i] = -exit - floats.Sum(row)
		rows = append(rows, row)
	}
	return rows
}

// levels draws n amounts, of which the first is 0 or small and the last is large.
func levels(s *cases.Source, n int) []float64 {
	amounts := list(n, func() float64 { return float64(s.Int(0, 4)) })
	amounts[0], amounts[n-1] = float64(s.Int(0, 3)/3), float64(s.Int(3, 6))
	return amounts
}

// combined draws one process, two copies of it, or its sum with another.
func combined(s *cases.Source, first, second drawer) *theory.Process {
	p := first(s)
	switch s.Int(0, 4) {
	case 0:
		p.Copies = 2
	case 1:
		return &theory.Process{Kind: theory.Sum, Of: []*theory.Process{p, second(s)}}
	}
	return p
}

func onOff(s *cases.Source) *theory.Process {
	return &theory.Process{Kind: theory.OnOff, Lambda: pace(s), Mu: pace(s), Peak: halves(s, 2, 8), Base: halves(s, 0, 1)}
}

func fluid(s *cases.Source) *theory.Process {
	n := s.Int(2, 3)
	switch s.Int(0, 2) {
	case 0:
		return &theory.Process{Kind: theory.Fluid, Generator: generator(s, make([]float64, n)), Rates: levels(s, n)}
	case 1:
		step := func() float64 { return pace(s) }
		births, deaths := list(n-1, step), list(n-1, step)
		return &theory.Process{Kind: theory.BirthDeath, Births: births, Deaths: deaths, Rates: levels(s, n)}
	}
	return onOff(s)
}

// finite draws i.i.d. amounts from a short list.
func finite(s *cases.Source) *theory.Process {
	if s.Chance(0.4) {
		return &theory.Process{Kind: theory.Bernoulli, P: shares(s, 2)[0], Size: float64(s.Int(2, 5))}
	}
	n := s.Int(2, 4)
	return &theory.Process{Kind: theory.Discrete, Values: levels(s, n), Probs: shares(s, n)}
}

func poisson(s *cases.Source) *theory.Process {
	return &theory.Process{Kind: theory.Poisson, Rate: s.Scale(0.3, 3)}
}

func markov(s *cases.Source) *theory.Process {
	n := s.Int(2, 3)
	return &theory.Process{Kind: theory.Markov, Transitions: transitions(s, n), Rates: levels(s, n)}
}

func modulated(s *cases.Source, first, second drawer) *theory.Process {
	of := []*theory.Process{first(s), second(s)}
	return &theory.Process{Kind: theory.Modulated, Transitions: transitions(s, len(of)), Of: of}
}

// onLattice draws slotted amounts that are whole.
func onLattice(s *cases.Source) *theory.Process {
	if s.Chance(0.4) {
		return modulated(s, finite, cases.Choose[drawer](s, finite, poisson))
	}
	return cases.Choose[drawer](s, finite, poisson, markov)(s)
}

func exponential(s *cases.Source) *theory.Process {
	return &theory.Process{Kind: theory.Exponential, Mean: s.Scale(0.5, 2)}
}

// phased draws i.i.d. amounts of phase type.
func phased(s *cases.Source) *theory.Process {
	switch s.Int(0, 2) {
	case 0:
		return exponential(s)
	case 1:
		return &theory.Process{Kind: theory.Gamma, Shape: float64(s.Int(2, 4)), Scale: s.Scale(0.5, 2)}
	}
	exits := list(s.Int(2, 3), func() float64 { return halves(s, 1, 6) })
	return &theory.Process{Kind: theory.PhaseType, Start: shares(s, len(exits)), Subgenerator: generator(s, exits)}
}

// jobs draws a stream of jobs whose sizes and gaps are of phase type.
func jobs(s *cases.Source) *theory.Process {
	p := &theory.Process{Kind: cases.Choose(s, theory.Compound, theory.MMPP, theory.MAP, theory.Renewal), Jump: phased(s)}
	switch p.Kind {
	case theory.Compound:
		p.Rate = pace(s)
	case theory.MMPP:
		p.Generator, p.Rates = generator(s, make([]float64, 2)), levels(s, 2)
	case theory.MAP:
		p.D1 = [][]float64{{halves(s, 0, 2), halves(s, 0, 2)}, {halves(s, 1, 4), halves(s, 0, 6)}}
		p.D0 = generator(s, []float64{floats.Sum(p.D1[0]), floats.Sum(p.D1[1])})
	default:
		p.Gap = phased(s)
	}
	return p
}

// latticeJobs draws a Poisson stream of jobs whose sizes are on a lattice.
func latticeJobs(s *cases.Source) *theory.Process {
	if s.Chance(0.3) {
		return poisson(s)
	}
	size := cases.Choose(s, theory.ConstantRate(halves(s, 1, 6)), finite(s))
	return &theory.Process{Kind: theory.Compound, Rate: pace(s), Jump: size}
}

func brownian(s *cases.Source) *theory.Process {
	return &theory.Process{Kind: theory.Gaussian, Mean: pace(s), Variance: pace(s)}
}

func autoregressive(s *cases.Source) *theory.Process {
	return &theory.Process{Kind: theory.AR1, Mean: pace(s), Variance: pace(s), Phi: float64(s.Int(-3, 3)) / 4}
}

// anyAmounts draws slotted amounts, of the kinds that have no exact tail too.
func anyAmounts(s *cases.Source) *theory.Process {
	return cases.Choose[drawer](s, phased, brownian, autoregressive, onLattice)(s)
}

// server draws a service whose mean is about a capacity.
type server func(s *cases.Source, capacity float64) *theory.Process

// above returns the least multiple of a step that is at least x.
func above(x, step float64) float64 { return step * math.Ceil(x/step) }

func steady(_ *cases.Source, capacity float64) *theory.Process {
	return theory.ConstantRate(above(capacity, 1.0/16))
}

// tight keeps a load near 1 as it is.
func tight(_ *cases.Source, capacity float64) *theory.Process {
	return theory.ConstantRate(above(capacity, 1.0/4096))
}

func steadyOnLattice(s *cases.Source, capacity float64) *theory.Process {
	return theory.ConstantRate(above(capacity, cases.Choose(s, 0.5, 1)))
}

func fluidServer(s *cases.Source, capacity float64) *theory.Process {
	p := &theory.Process{Kind: theory.OnOff, Lambda: pace(s), Mu: pace(s), Peak: 1, Base: halves(s, 0, 1)}
	scale := above(capacity/p.MeanRate(), 1.0/16)
	p.Peak, p.Base = scale, scale*p.Base
	return p
}

// randomServer draws i.i.d. whole amounts.
func randomServer(s *cases.Source, capacity float64) *theory.Process {
	if s.Chance(0.25) {
		return poissonServer(s, capacity)
	}
	p, low := float64(s.Int(4, 7))/8, math.Floor(capacity*halves(s, 0, 1))
	high := low + math.Ceil((capacity-low)/p)
	return &theory.Process{Kind: theory.Discrete, Values: []float64{low, high}, Probs: []float64{1 - p, p}}
}

func poissonServer(_ *cases.Source, capacity float64) *theory.Process {
	return &theory.Process{Kind: theory.Poisson, Rate: above(capacity, 1.0/16)}
}

func markovServer(s *cases.Source, capacity float64) *theory.Process {
	p := &theory.Process{Kind: theory.Markov, Transitions: transitions(s, 2), Rates: []float64{0, 1}}
	low := math.Floor(capacity / 2)
	p.Rates = []float64{low, low + math.Ceil((capacity-low)/p.MeanRate())}
	return p
}
