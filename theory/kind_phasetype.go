package theory

import (
	"slices"

	"github.com/ldverify/ldverify/theory/chain"
)

// PhaseType yields in each slot the time until a chain is absorbed, which starts by Start and moves by Subgenerator.
const PhaseType Kind = "phasetype"

func init() {
	builtIn(Record{
		Kind:    PhaseType,
		Meaning: "i.i.d. amounts: the time until a chain is absorbed",
		Timing:  IID,
		Members: []Member{
			listMember(Field{Name: "start", Range: NonNegative}, ProbabilityUnit,
				func(p *Process) *[]float64 { return &p.Start }),
			matrixMember(Field{Name: "subgenerator"}, PerAmountUnit,
				func(p *Process) *[][]float64 { return &p.Subgenerator }),
		},

		Example: &Process{Kind: PhaseType, Start: []float64{0.75, 0.25}, Subgenerator: [][]float64{{-3, 1}, {0, -0.5}}},
		Check:   checkPhaseType,
		States:  func(p *Process) float64 { return float64(len(p.Start)) },
		Mean:    func(p *Process) float64 { return chain.MeanAbsorption(p.Start, p.Subgenerator) },
		Support: positiveHalfLine,
		Amounts: noFiniteList,
		Definition: func(p *Process) Definition {
			return ByPhases{Start: p.Start, Moves: p.Subgenerator, Exits: chain.Exits(p.Subgenerator)}
		},
	})
}

func checkPhaseType(p *Process, path string) error {
	name := within(path, "subgenerator")
	if len(p.Start) != len(p.Subgenerator) {
		return invalidf("%s.start has length %d, but the subgenerator has %d phases",
			path, len(p.Start), len(p.Subgenerator))
	}
	if err := validateShares(within(path, "start"), p.Start); err != nil {
		return err
	}
	exits := chain.Exits(p.Subgenerator)
	for i, row := range p.Subgenerator {
		if err := validateOffDiagonal(indexed(name, i), row, i); err != nil {
			return err
		}
		if exits[i] < 0 {
			return invalidf("%s sums to %.12g, and must sum to 0 or less", indexed(name, i), -exits[i])
		}
	}
	absorbed := chain.Reached(exits, func(i, j int) bool { return p.Subgenerator[j][i] > 0 })
	for i := range exits {
		if !slices.Contains(absorbed, i) {
			return invalidf("%s never absorbs from phase %d: no row that it leads to sums to less than 0", name, i)
		}
	}
	return nil
}

// rewriteSubgenerator edits each entry, but sets the diagonal of a row that has no exit from the rest of it.
// A row whose exit would be lost keeps the one that it had.
func rewriteSubgenerator(rows [][]float64, path string, edit func(path string, x float64) float64) {
	for i, row := range rows {
		exit, before := chain.ExitRate(row, i), slices.Clone(row)
		for j, x := range row {
			if j != i || exit != 0 {
				row[j] = edit(indexed(indexed(path, i), j), x)
			}
		}
		isSpoilt := exit == 0 || exit > 0 && chain.ExitRate(row, i) <= 0
		if isSpoilt && !slices.Equal(row, before) {
			row[i] = -(offDiagonalSum(row, i) + exit)
		}
	}
}
