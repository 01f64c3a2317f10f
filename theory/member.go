package theory

// Unit says what the numbers of a field measure. It lets a generator draw, scale
// and simplify a process of a kind that it has never heard of.
type Unit int

// The units. For a field that holds processes, it is the unit of what they yield.
const (
	// AmountUnit is work, or a rate of flow. The mean is in proportion to these fields.
	AmountUnit Unit = iota + 1
	// SquaredAmountUnit is the unit of a variance.
	SquaredAmountUnit
	// PerTimeUnit is a rate of events, such as the switches of a chain.
	PerTimeUnit
	// ProbabilityUnit is a probability. A list of them adds up to 1, as does each row of a matrix.
	ProbabilityUnit
	// PerAmountUnit is a rate for each unit of work, such as that at which a phase of a job ends.
	PerAmountUnit
	// TimeUnit is a duration, such as the gap between two jobs.
	TimeUnit
	// NoUnit is any other number, such as a shape.
	NoUnit
)

// Member is one field of a process kind. One that is written outside this package
// is stored in Process.Extra, under its name.
type Member struct {
	Field
	Unit Unit

	// At most one of these is set. It points to the field of Process that holds the value.
	number  func(*Process) *float64
	list    func(*Process) *[]float64
	matrix  func(*Process) *[][]float64
	process func(*Process) **Process
	parts   func(*Process) *[]*Process
}

// copiesField is the field that every kind has.
var copiesField = Field{Name: "copies", Range: Count, Optional: true, Default: 1}

func numberMember(f Field, unit Unit, place func(*Process) *float64) Member {
	return Member{Field: f, Unit: unit, number: place}
}

func listMember(f Field, unit Unit, place func(*Process) *[]float64) Member {
	f.Shape = ListShape
	return Member{Field: f, Unit: unit, list: place}
}

func matrixMember(f Field, unit Unit, place func(*Process) *[][]float64) Member {
	f.Shape = MatrixShape
	return Member{Field: f, Unit: unit, matrix: place}
}

func processMember(f Field, unit Unit, place func(*Process) **Process) Member {
	f.Shape = ProcessShape
	return Member{Field: f, Unit: unit, process: place}
}

func partsMember(f Field, unit Unit, place func(*Process) *[]*Process) Member {
	f.Shape = PartsShape
	return Member{Field: f, Unit: unit, parts: place}
}

// Get returns the member's value in p, with which it shares memory.
func (m *Member) Get(p *Process) Value {
	switch {
	case m.number != nil:
		return Value{Number: *m.number(p)}
	case m.list != nil:
		return Value{Shape: ListShape, List: *m.list(p)}
	case m.matrix != nil:
		return Value{Shape: MatrixShape, Matrix: *m.matrix(p)}
	case m.process != nil:
		return Value{Shape: ProcessShape, Process: *m.process(p)}
	case m.parts != nil:
		return Value{Shape: PartsShape, Parts: *m.parts(p)}
	}
	return p.Extra[m.Name]
}

// Set stores a value of the member's shape in p.
func (m *Member) Set(p *Process, v Value) {
	switch {
	case m.number != nil:
		*m.number(p) = v.Number
	case m.list != nil:
		*m.list(p) = v.List
	case m.matrix != nil:
		*m.matrix(p) = v.Matrix
	case m.process != nil:
		*m.process(p) = v.Process
	case m.parts != nil:
		*m.parts(p) = v.Parts
	case p.Extra == nil:
		p.Extra = Params{m.Name: v}
	default:
		p.Extra[m.Name] = v
	}
}

// isIn reports whether p has a value for the member.
func (m *Member) isIn(p *Process) bool {
	if m.number != nil || m.list != nil || m.matrix != nil || m.process != nil || m.parts != nil {
		return true
	}
	_, found := p.Extra[m.Name]
	return found
}
