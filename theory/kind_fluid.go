package theory

import (
	"math"

	"github.com/ldverify/ldverify/theory/chain"
)

// Fluid is a chain in continuous time with the given Generator, which flows at Rates[j] in state j.
const Fluid Kind = "fluid"

func init() {
	builtIn(Record{
		Kind:    Fluid,
		Meaning: "a continuous-time Markov fluid",
		Timing:  Continuous,
		Members: []Member{
			matrixMember(Field{Name: "generator"}, PerTimeUnit,
				func(p *Process) *[][]float64 { return &p.Generator }),
			listMember(Field{Name: "rates"}, AmountUnit, func(p *Process) *[]float64 { return &p.Rates }),
		},

		Example:    &Process{Kind: Fluid, Generator: [][]float64{{-1, 1}, {3, -3}}, Rates: []float64{0, 4}},
		Check:      checkFluid,
		States:     statePerRate,
		Mean:       func(p *Process) float64 { return weightedMean(chain.Stationary(p.Generator), p.Rates) },
		Support:    spanOfAmounts,
		Amounts:    ratesAsAmounts,
		Definition: func(p *Process) Definition { return ByChain{Moves: p.Generator, Rates: p.Rates} },
	})
}

func checkFluid(p *Process, path string) error {
	name := within(path, "generator")
	return validateChain(path, "generator", p.Generator, p.Rates, func(i int) error {
		return validateGeneratorRow(indexed(name, i), p.Generator[i], i)
	})
}

func validateOffDiagonal(path string, row []float64, i int) error {
	for j, x := range row {
		if j != i && x < 0 {
			return invalidf("%s is %g, and a rate off the diagonal must be at least 0", indexed(path, j), x)
		}
	}
	return nil
}

func validateGeneratorRow(path string, row []float64, i int) error {
	if err := validateOffDiagonal(path, row, i); err != nil {
		return err
	}
	out := offDiagonalSum(row, i)
	if math.IsInf(out, 0) || math.Abs(out+row[i]) > sumTolerance*out {
		return invalidf("%s sums to %.12g, not to 0", path, out+row[i])
	}
	return nil
}
