package theory

import "math"

// Compound yields in each slot the sum of a Poisson count, of mean Rate, of draws from Jump.
const Compound Kind = "compound"

func init() {
	builtIn(Record{
		Kind:    Compound,
		Meaning: "a Poisson count of i.i.d. amounts",
		Timing:  IID,
		Members: []Member{
			numberMember(Field{Name: "rate", Range: NonNegative}, PerTimeUnit,
				func(p *Process) *float64 { return &p.Rate }),
			processMember(Field{Name: "size"}, AmountUnit, func(p *Process) **Process { return &p.Jump }),
		},

		Example:    &Process{Kind: Compound, Rate: 2, Jump: &Process{Kind: Exponential, Mean: 0.5}},
		Check:      checkSize,
		States:     oneState,
		Mean:       func(p *Process) float64 { return p.Rate * p.Jump.MeanRate() },
		Support:    func(p *Process) (low, high float64) { return countedSupport(p.Rate, p.Jump) },
		Amounts:    poissonAmounts,
		Definition: func(p *Process) Definition { return poissonCount(p.Rate, p.Jump) },
	})
}

// checkSize tests the law of one jump or job.
func checkSize(p *Process, path string) error {
	if !p.Jump.IsIID() {
		return invalidf("%s.size must be a number or an i.i.d. process", path)
	}
	return nil
}

// countedSupport is that of jumps which come at some mean rate, and whose count has no bound.
// It has no end on a side that a jump can reach.
func countedSupport(rate float64, jump *Process) (low, high float64) {
	if rate == 0 {
		return 0, 0
	}
	jumpLow, jumpHigh := jump.Support()
	if jumpLow < 0 {
		low = math.Inf(-1)
	}
	if jumpHigh > 0 {
		high = math.Inf(1)
	}
	return low, high
}
