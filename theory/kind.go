package theory

import "slices"

// Kind names a family of processes. Each has a Record, in a file of its own.
type Kind string

// Timing says how the amounts of a kind depend on time.
type Timing int

// The timings.
const (
	// Steady is not random, so it can be read in slots and in continuous time alike.
	Steady Timing = iota + 1
	// IID is one independent amount in each slot.
	IID
	// Slotted is one amount in each slot, which depends on those before it.
	Slotted
	// Continuous is a fluid: a random rate of flow in continuous time.
	Continuous
	// Jobs is a stream of jobs in continuous time, each of which brings its work at once.
	Jobs
	// Motion is normal work in continuous time, which has neither a rate of flow nor jobs.
	Motion
	// OfParts is the timing of Sum alone: each part has its own.
	OfParts
)

// Record is all that this package knows about one kind. Only Check may be left out.
//
// Its functions describe one copy, and so ignore Process.Copies. Check gets a process
// whose fields are each in range, and the others a valid one. They must be safe for
// concurrent use, and must not modify the process.
type Record struct {
	Kind Kind
	// Meaning describes the kind in one line.
	Meaning string
	Timing  Timing
	// Members lists the fields, in the order in which JSON writes them.
	Members []Member
	// Example is a valid process of the kind, with numbers near 1.
	Example *Process

	// Check tests what ties the fields together. Its error names the field at
	// fault, after the path of the process, as in "arrivals.peak".
	Check func(p *Process, path string) error
	// States returns the number of states or values, or 1 if there is no finite list of them.
	States func(p *Process) float64
	// Mean returns the long-run mean. Generated cases depend on its bits, so it rounds
	// each product before adding it, as in float64(a*b) + c, and calls no Exp, Log or Pow.
	Mean func(p *Process) float64
	// Support returns the least and the greatest rate that can be sustained.
	Support func(p *Process) (low, high float64)
	// Amounts lists what can be yielded, or returns nil if the list is not finite.
	Amounts func(p *Process) []float64
	// Definition says what the process is. It shares no code with Mean and Support.
	Definition func(p *Process) Definition
}

// Record returns a copy of the kind's record, and false for an unknown kind.
func (k Kind) Record() (Record, bool) {
	entry := k.record()
	r := entry.Record
	r.Members = slices.Clone(r.Members)
	r.Example = r.Example.Clone()
	return r, entry != unknown
}

// Fields lists the kind's own fields, or nil for an unknown kind. Do not modify the list.
func (k Kind) Fields() []Field { return k.record().fields }

// Members is Fields, with the unit and the storage of each. Do not modify the list.
func (k Kind) Members() []Member { return k.record().Members }

// Meaning describes the kind in one line.
func (k Kind) Meaning() string { return k.record().Meaning }

// Timing says how the kind's amounts depend on time. It is 0 for an unknown kind.
func (k Kind) Timing() Timing { return k.record().Timing }

// IsFluid reports whether the kind is a random rate of flow in continuous time.
func (k Kind) IsFluid() bool { return k.Timing() == Continuous }
