package theory

// Periodic brings one job of the law Jump in each Period, at a phase that is uniformly random.
const Periodic Kind = "periodic"

func init() {
	builtIn(Record{
		Kind:    Periodic,
		Meaning: "one job each period, at a uniformly random phase",
		Timing:  Jobs,
		Members: []Member{
			jobSize(),
			numberMember(Field{Name: "period", Range: Positive}, TimeUnit,
				func(p *Process) *float64 { return &p.Period }),
		},

		Example:    &Process{Kind: Periodic, Jump: ConstantRate(2), Period: 0.5},
		Check:      checkSize,
		States:     oneState,
		Mean:       func(p *Process) float64 { return p.Jump.MeanRate() / p.Period },
		Support:    periodicSupport,
		Amounts:    noFiniteList,
		Definition: func(p *Process) Definition { return ByPeriod{Period: p.Period, Size: p.Jump} },
	})
}

func periodicSupport(p *Process) (low, high float64) {
	least, greatest := p.Jump.Support()
	return least / p.Period, greatest / p.Period
}
