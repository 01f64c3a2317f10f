package theory

// Definition says what one copy of a process is, in the terms that a textbook
// would use to introduce it, and with nothing derived. The conformance claims
// work out a kind's cgf, mean, support and more from it, and hold the solvers to them.
//
// It is one of the types below, whose names begin with By.
type Definition interface{ isDefinition() }

// ByMasses defines i.i.d. amounts: Values[i] with probability Probs[i].
type ByMasses struct{ Values, Probs []float64 }

// ByDensity defines i.i.d. amounts by a density that is smooth and positive
// between Low and High, either of which may be infinite.
type ByDensity struct {
	// Log returns the log of the density.
	Log       func(x float64) float64
	Low, High float64
	// Width is the order of the distance over which the density changes.
	Width float64
}

// ByCount defines i.i.d. amounts, each of which adds up n independent draws from
// Size. Every count n = 0, 1, 2, … has the positive probability exp(LogMass(n)).
type ByCount struct {
	LogMass func(n int) float64
	Size    *Process
}

// ByChain defines a finite, irreducible chain that yields Rates[j] in state j.
// Moves holds transition probabilities for a Slotted kind. For a Continuous one
// it holds rates, and its diagonal is ignored.
type ByChain struct {
	Moves [][]float64
	Rates []float64
}

// BySteps defines a birth-death fluid on the states 0, 1, 2, … without end.
type BySteps struct {
	// At returns the rates of a step up and a step down from a state, and the rate
	// of flow in it, which rises without bound.
	At func(state int) (up, down, rate float64)
}

// ByParts defines the sum of independent processes.
type ByParts struct{ Of []*Process }

// ByPhases defines i.i.d. amounts, each the time until a chain is absorbed. The chain starts in phase i with
// probability Start[i], moves at the rates Moves, whose diagonal is ignored, and is absorbed at the rates Exits.
type ByPhases struct {
	Start, Exits []float64
	Moves        [][]float64
}

// ByModulation defines a slotted, irreducible chain that yields an independent draw of Of[j] in state j.
type ByModulation struct {
	Moves [][]float64
	Of    []*Process
}

// ByCovariance defines jointly normal amounts in slots, with a Mean and a covariance at each lag.
type ByCovariance struct {
	Mean float64
	At   func(lag int) float64
}

// ByMarkedMoves defines jobs that come with the moves of a chain in continuous time. It moves without a job at the
// rates Silent, whose diagonal is ignored, and with one at the rates Marked. Each job is an independent draw of Size.
type ByMarkedMoves struct {
	Silent, Marked [][]float64
	Size           *Process
}

// ByGaps defines jobs with independent draws of Gap between them, each an independent draw of Size.
type ByGaps struct{ Gap, Size *Process }

// ByPeriod defines jobs that come Period apart, at a phase that is uniformly random, each an independent draw of Size.
type ByPeriod struct {
	Period float64
	Size   *Process
}

// ByNormalPaths defines work A(0, t] that is jointly normal at all times, with the mean Drift·t.
type ByNormalPaths struct {
	Drift float64
	// Covariance returns that of A(0, s] and A(0, t].
	Covariance func(s, t float64) float64
}

func (ByPeriod) isDefinition()      {}
func (ByNormalPaths) isDefinition() {}
func (ByPhases) isDefinition()      {}
func (ByModulation) isDefinition()  {}
func (ByCovariance) isDefinition()  {}
func (ByMarkedMoves) isDefinition() {}
func (ByGaps) isDefinition()        {}
func (ByMasses) isDefinition()      {}
func (ByDensity) isDefinition()     {}
func (ByCount) isDefinition()       {}
func (ByChain) isDefinition()       {}
func (BySteps) isDefinition()       {}
func (ByParts) isDefinition()       {}

// Definition returns the definition of one copy of a valid process. It shares memory with p.
func (p *Process) Definition() Definition { return p.Kind.record().Definition(p) }

// certainly defines an amount that is the same in every slot.
func certainly(amount float64) Definition {
	return ByMasses{Values: []float64{amount}, Probs: []float64{1}}
}
