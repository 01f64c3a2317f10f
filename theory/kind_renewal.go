package theory

import "math"

// Renewal brings jobs of the law Jump, with independent draws of Gap between them.
const Renewal Kind = "renewal"

func init() {
	builtIn(Record{
		Kind:    Renewal,
		Meaning: "jobs with i.i.d. gaps between them",
		Timing:  Jobs,
		Members: []Member{
			processMember(Field{Name: "gap"}, TimeUnit, func(p *Process) **Process { return &p.Gap }),
			jobSize(),
		},

		Example: &Process{
			Kind: Renewal,
			Gap:  &Process{Kind: Gamma, Shape: 2, Scale: 0.25},
			Jump: &Process{Kind: Exponential, Mean: 0.5},
		},
		Check:      checkRenewal,
		States:     oneState,
		Mean:       func(p *Process) float64 { return p.Jump.MeanRate() / p.Gap.MeanRate() },
		Support:    renewalSupport,
		Amounts:    noFiniteList,
		Definition: func(p *Process) Definition { return ByGaps{Gap: p.Gap, Size: p.Jump} },
	})
}

func checkRenewal(p *Process, path string) error {
	if !p.Gap.IsIID() {
		return invalidf("%s.gap must be a number or an i.i.d. process", path)
	}
	shortest, longest := p.Gap.Support()
	if shortest < 0 || longest == 0 {
		return invalidf("%s.gap must never be negative, and must not always be 0", path)
	}
	return checkSize(p, path)
}

// renewalSupport spans a size over a gap.
func renewalSupport(p *Process) (low, high float64) {
	shortest, longest := p.Gap.Support()
	least, greatest := p.Jump.Support()
	top := func(size float64) float64 {
		if size > 0 {
			return size / math.Abs(shortest)
		}
		return size/longest + 0
	}
	return 0 - top(-least), top(greatest)
}
