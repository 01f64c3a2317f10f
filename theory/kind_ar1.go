package theory

import "math"

// AR1 yields a normal amount of the given Mean and Variance in each slot, with the correlation Phi^k at lag k.
const AR1 Kind = "ar1"

func init() {
	builtIn(Record{
		Kind:    AR1,
		Meaning: "normal amounts each slot, with correlation phi^k at lag k",
		Timing:  Slotted,
		Members: []Member{
			numberMember(Field{Name: "mean"}, AmountUnit, func(p *Process) *float64 { return &p.Mean }),
			numberMember(Field{Name: "variance", Range: NonNegative}, SquaredAmountUnit,
				func(p *Process) *float64 { return &p.Variance }),
			numberMember(Field{Name: "phi"}, NoUnit, func(p *Process) *float64 { return &p.Phi }),
		},

		Example: &Process{Kind: AR1, Mean: 2, Variance: 3, Phi: 0.5},
		Check:   checkAR1,
		States:  oneState,
		Mean:    func(p *Process) float64 { return p.Mean },
		Support: gaussianSupport,
		Amounts: gaussianAmounts,
		Definition: func(p *Process) Definition {
			return ByCovariance{Mean: p.Mean, At: func(lag int) float64 { return p.Variance * math.Pow(p.Phi, float64(lag)) }}
		},
	})
}

func checkAR1(p *Process, path string) error {
	if math.Abs(p.Phi) >= 1 {
		return invalidf("%s.phi is %g, and must lie strictly between -1 and 1", path, p.Phi)
	}
	return nil
}
