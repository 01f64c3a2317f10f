package theory

import "slices"

// Kind names a family of processes.
type Kind string

// The process kinds. Each comment lists the fields of Process that the kind reads.
const (
	Constant    Kind = "constant"    // Rate
	Bernoulli   Kind = "bernoulli"   // P, Size
	Poisson     Kind = "poisson"     // Rate
	Compound    Kind = "compound"    // Rate, Jump
	Exponential Kind = "exponential" // Mean
	Gamma       Kind = "gamma"       // Shape, Scale
	Gaussian    Kind = "gaussian"    // Mean, Variance
	Discrete    Kind = "discrete"    // Values, Probs
	Markov      Kind = "markov"      // Transitions, Rates
	Fluid       Kind = "fluid"       // Generator, Rates
	BirthDeath  Kind = "birthdeath"  // Births, Deaths, Rates
	OnOff       Kind = "onoff"       // Lambda, Mu, Peak, Base
	MMInf       Kind = "mminf"       // Lambda, Mu, Alpha
	Sum         Kind = "sum"         // Of
)

// Process is a stationary stream of work, or of service. Its fields mirror its
// JSON form, and only those of its Kind are read. Defaults belong to JSON: in Go,
// a Bernoulli process needs its Size.
//
// Probabilities that sum to 1 within 1e-9 stand for their exact rescaling, and
// the diagonal of a Generator for minus the sum of the rest of its row.
type Process struct {
	Kind Kind
	// Copies is the number of independent copies that are added. Zero means one.
	Copies int

	Rate, P, Size                 float64
	Mean, Variance, Shape, Scale  float64
	Lambda, Mu, Peak, Base, Alpha float64

	Values, Probs          []float64
	Rates, Births, Deaths  []float64
	Transitions, Generator [][]float64

	// Jump is the law of one amount of a Compound process: "size" in JSON.
	Jump *Process
	Of   []*Process
}

// ConstantRate returns the process that yields rate in every slot or unit of time.
func ConstantRate(rate float64) *Process {
	return &Process{Kind: Constant, Rate: rate}
}

// Count returns the number of copies, which is at least 1.
func (p *Process) Count() int { return max(p.Copies, 1) }

// States returns the number of states or values of one copy: 1 for a kind that
// has no finite list of them, and the product over the parts of a sum.
func (p *Process) States() float64 {
	switch p.Kind {
	case Discrete:
		return float64(len(p.Values))
	case Markov, Fluid, BirthDeath:
		return float64(len(p.Rates))
	case OnOff:
		return 2
	case Sum:
		states := 1.0
		for _, part := range p.Of {
			states *= part.States()
		}
		return states
	default:
		return 1
	}
}

// Clone returns a copy that shares no memory with p.
func (p *Process) Clone() *Process {
	if p == nil {
		return nil
	}
	c := *p
	for _, list := range []*[]float64{&c.Values, &c.Probs, &c.Rates, &c.Births, &c.Deaths} {
		*list = slices.Clone(*list)
	}
	c.Transitions, c.Generator = cloneMatrix(p.Transitions), cloneMatrix(p.Generator)
	c.Jump, c.Of = p.Jump.Clone(), cloneParts(p.Of)
	return &c
}

func cloneParts(parts []*Process) []*Process {
	clones := slices.Clone(parts)
	for i, part := range clones {
		clones[i] = part.Clone()
	}
	return clones
}

func cloneMatrix(m [][]float64) [][]float64 {
	rows := slices.Clone(m)
	for i, row := range rows {
		rows[i] = slices.Clone(row)
	}
	return rows
}

// Leaves calls visit on each part of p that is not a sum, with the number of
// copies of it that p holds in all.
func (p *Process) Leaves(visit func(leaf *Process, copies float64)) {
	p.leaves(1, visit)
}

func (p *Process) leaves(copies float64, visit func(*Process, float64)) {
	copies *= float64(p.Count())
	if p.Kind != Sum {
		visit(p, copies)
		return
	}
	for _, part := range p.Of {
		part.leaves(copies, visit)
	}
}

// IsFluid reports whether the kind is a random process in continuous time.
func (k Kind) IsFluid() bool {
	return k == Fluid || k == BirthDeath || k == OnOff || k == MMInf
}
