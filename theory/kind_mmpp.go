package theory

import "github.com/ldverify/ldverify/theory/chain"

// MMPP brings jobs of the law Jump at rate Rates[j], while a chain with the given Generator is in state j.
const MMPP Kind = "mmpp"

func init() {
	builtIn(Record{
		Kind:    MMPP,
		Meaning: "jobs that come at rate rates[j] while a continuous-time chain is in state j",
		Timing:  Jobs,
		Members: []Member{
			matrixMember(Field{Name: "generator"}, PerTimeUnit, func(p *Process) *[][]float64 { return &p.Generator }),
			listMember(Field{Name: "rates", Range: NonNegative}, PerTimeUnit,
				func(p *Process) *[]float64 { return &p.Rates }),
			jobSize(),
		},

		Example: &Process{
			Kind:      MMPP,
			Generator: [][]float64{{-1, 1}, {3, -3}},
			Rates:     []float64{0.5, 4},
			Jump:      &Process{Kind: Exponential, Mean: 0.5},
		},
		Check:      checkMMPP,
		States:     statePerRate,
		Mean:       func(p *Process) float64 { return mmppJobRate(p) * p.Jump.MeanRate() },
		Support:    func(p *Process) (low, high float64) { return countedSupport(mmppJobRate(p), p.Jump) },
		Amounts:    noFiniteList,
		Definition: mmppMoves,
	})
}

// jobSize is the field that every stream of jobs has.
func jobSize() Member {
	size := Field{Name: "size", Optional: true, Default: 1}
	return processMember(size, AmountUnit, func(p *Process) **Process { return &p.Jump })
}

func checkMMPP(p *Process, path string) error {
	if err := checkFluid(p, path); err != nil {
		return err
	}
	return checkSize(p, path)
}

func mmppJobRate(p *Process) float64 { return weightedMean(chain.Stationary(p.Generator), p.Rates) }

func mmppMoves(p *Process) Definition {
	marked := make([][]float64, len(p.Rates))
	for i, rate := range p.Rates {
		marked[i] = make([]float64, len(p.Rates))
		marked[i][i] = rate
	}
	return ByMarkedMoves{Silent: p.Generator, Marked: marked, Size: p.Jump}
}
