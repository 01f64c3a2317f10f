package theory

import "slices"

// Process is a stationary stream of work, or of service. Its fields mirror its
// JSON form, and only those of its Kind are read. Defaults belong to JSON: in Go,
// a Bernoulli process needs its Size.
//
// Probabilities that sum to 1 within 1e-9 stand for their exact rescaling, and
// the diagonal of a Generator for minus the sum of the rest of its row. That of D0
// stands for minus the sum of the rest of its row and of the row of D1.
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

	// Jump is the law of one amount of a Compound process, or of one job: "size" in JSON.
	Jump *Process
	Of   []*Process

	Phi                  float64
	Start                []float64
	Subgenerator, D0, D1 [][]float64
	Gap                  *Process

	Hurst, Period float64

	// Extra holds, by name, the fields that have no place above: all those of a
	// kind that was registered from outside this package.
	Extra Params
}

// ConstantRate returns the process that yields rate in every slot or unit of time.
func ConstantRate(rate float64) *Process {
	return &Process{Kind: Constant, Rate: rate}
}

// Count returns the number of copies, which is at least 1.
func (p *Process) Count() int { return max(p.Copies, 1) }

// States returns the number of states or values of one copy: 1 for a kind that
// has no finite list of them, and the product over the parts of a sum.
func (p *Process) States() float64 { return p.Kind.record().States(p) }

// Clone returns a copy that shares no memory with p.
func (p *Process) Clone() *Process {
	if p == nil {
		return nil
	}
	c := *p
	for _, list := range []*[]float64{&c.Values, &c.Probs, &c.Rates, &c.Births, &c.Deaths, &c.Start} {
		*list = slices.Clone(*list)
	}
	for _, matrix := range []*[][]float64{&c.Transitions, &c.Generator, &c.Subgenerator, &c.D0, &c.D1} {
		*matrix = cloneMatrix(*matrix)
	}
	c.Jump, c.Gap, c.Of = p.Jump.Clone(), p.Gap.Clone(), cloneParts(p.Of)
	if p.Extra != nil {
		c.Extra = p.Extra.Clone()
	}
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
