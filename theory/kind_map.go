package theory

import (
	"math"

	"github.com/ldverify/ldverify/theory/chain"
)

// MAP is a Markovian arrival process: a chain that moves by D0 + D1, where a move under D1 brings a job of the law Jump.
const MAP Kind = "map"

func init() {
	builtIn(Record{
		Kind:    MAP,
		Meaning: "a Markovian arrival process: a move under d1 brings a job",
		Timing:  Jobs,
		Members: []Member{
			matrixMember(Field{Name: "d0"}, PerTimeUnit, func(p *Process) *[][]float64 { return &p.D0 }),
			matrixMember(Field{Name: "d1", Range: NonNegative}, PerTimeUnit,
				func(p *Process) *[][]float64 { return &p.D1 }),
			jobSize(),
		},

		Example: &Process{
			Kind: MAP,
			D0:   [][]float64{{-3, 1}, {0.5, -1}},
			D1:   [][]float64{{1.5, 0.5}, {0.25, 0.25}},
			Jump: &Process{Kind: Exponential, Mean: 0.5},
		},
		Check:      checkMAP,
		States:     func(p *Process) float64 { return float64(len(p.D0)) },
		Mean:       func(p *Process) float64 { return mapJobRate(p) * p.Jump.MeanRate() },
		Support:    func(p *Process) (low, high float64) { return countedSupport(mapJobRate(p), p.Jump) },
		Amounts:    noFiniteList,
		Definition: func(p *Process) Definition { return ByMarkedMoves{Silent: p.D0, Marked: p.D1, Size: p.Jump} },
	})
}

func checkMAP(p *Process, path string) error {
	if len(p.D1) != len(p.D0) {
		return invalidf("%s.d1 has %d states, but d0 has %d", path, len(p.D1), len(p.D0))
	}
	for i, row := range p.D0 {
		if err := validateOffDiagonal(indexed(within(path, "d0"), i), row, i); err != nil {
			return err
		}
		out := mapOutflow(p, i)
		if math.IsInf(out, 0) || math.Abs(out+row[i]) > sumTolerance*out {
			return invalidf("%[1]s.d0[%[2]d] + %[1]s.d1[%[2]d] sums to %.12[3]g, not to 0", path, i, out+row[i])
		}
	}
	from, to, found := chain.Unreachable(mapMoves(p))
	if found {
		return invalidf("%[1]s.d0 + %[1]s.d1 is reducible: state %d cannot be reached from state %d", path, to, from)
	}
	return checkSize(p, path)
}

// mapOutflow is the rate of all that can happen in a state, and so minus the diagonal of D0.
func mapOutflow(p *Process, i int) float64 {
	return offDiagonalSum(p.D0[i], i) + offDiagonalSum(p.D1[i], -1)
}

// balanceD0 sets the diagonal of D0 from the other rates.
func balanceD0(p *Process) {
	for i := range min(len(p.D0), len(p.D1)) {
		p.D0[i][i] = 0 - mapOutflow(p, i)
	}
}

// mapMoves returns the rates at which the state changes, with a job or without.
func mapMoves(p *Process) [][]float64 {
	moves := cloneMatrix(p.D0)
	for i, row := range moves {
		for j := range row {
			row[j] += p.D1[i][j]
		}
		row[i] = 0
	}
	return moves
}

func mapJobRate(p *Process) float64 {
	rates := make([]float64, len(p.D1))
	for i, row := range p.D1 {
		rates[i] = offDiagonalSum(row, -1)
	}
	return weightedMean(chain.Stationary(mapMoves(p)), rates)
}
