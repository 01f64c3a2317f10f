package theory

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"
)

// registered is a record, with what Kind.Fields returns.
type registered struct {
	Record
	fields []Field
}

// registry holds the records by kind. Every solver reads it, so a writer replaces
// the whole map, and a reader takes no lock.
var registry struct {
	writing sync.Mutex
	records atomic.Pointer[map[Kind]*registered]
}

// unknown stands for a kind without a record. No process of it is valid, and none has a mean.
var unknown = &registered{Record: Record{
	States:     oneState,
	Mean:       func(*Process) float64 { return math.NaN() },
	Support:    func(*Process) (low, high float64) { return math.NaN(), math.NaN() },
	Amounts:    noFiniteList,
	Definition: func(*Process) Definition { return nil },
}}

func allRecords() map[Kind]*registered {
	records := registry.records.Load()
	if records == nil {
		return nil
	}
	return *records
}

func (k Kind) record() *registered {
	entry := allRecords()[k]
	if entry == nil {
		return unknown
	}
	return entry
}

// firstKinds come first in Kinds, in this order, since programs may index that list.
var firstKinds = []Kind{
	Constant, Bernoulli, Poisson, Compound, Exponential, Gamma, Gaussian, Discrete,
	Markov, Fluid, BirthDeath, OnOff, MMInf, Sum,
}

// Kinds lists every process kind: those from Constant to Sum, and then the others by name.
func Kinds() []Kind {
	kinds := slices.Clone(firstKinds)
	for kind := range allRecords() {
		if !slices.Contains(firstKinds, kind) {
			kinds = append(kinds, kind)
		}
	}
	slices.Sort(kinds[len(firstKinds):])
	return kinds
}

// Register adds a kind for the life of the program. It returns an ErrInvalid if
// the name is taken, the record is incomplete, or its example is not valid.
//
// Processes of the kind can then be read, written and validated. The solvers
// answer ErrUnsupported until it also has a law in package numeric/law.
func Register(r Record) error {
	err := r.checkComplete()
	if err == nil {
		err = r.validate(r.Example, "example", 0)
	}
	if err == nil {
		err = publish(r)
	}
	if err != nil {
		return fmt.Errorf("kind %q: %w", r.Kind, err)
	}
	return nil
}

// builtIn registers a kind of this package. Its example may hold kinds whose files
// come later, so a test validates that.
func builtIn(r Record) {
	if err := errors.Join(r.checkComplete(), publish(r)); err != nil {
		panic(fmt.Sprintf("theory: kind %q: %v", r.Kind, err))
	}
}

func publish(r Record) error {
	registry.writing.Lock()
	defer registry.writing.Unlock()
	if r.Kind.record() != unknown {
		return invalidf("the name is taken")
	}
	entry := &registered{Record: r}
	entry.Members = slices.Clone(r.Members)
	entry.Example = r.Example.Clone()
	for _, m := range r.Members {
		entry.fields = append(entry.fields, m.Field)
	}
	records := map[Kind]*registered{r.Kind: entry}
	maps.Copy(records, allRecords())
	registry.records.Store(&records)
	return nil
}

// namePattern keeps a name usable in JSON, in a formula and in a claim's id.
var namePattern = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

func (r *Record) checkComplete() error {
	if !namePattern.MatchString(string(r.Kind)) {
		return invalidf("the name must be a lower-case word")
	}
	needs := []struct {
		name string
		met  bool
	}{
		{"a Meaning", r.Meaning != ""},
		{"a Timing", r.Timing >= Steady && r.Timing <= Motion || r.Timing == OfParts && r.Kind == Sum},
		{"Members", len(r.Members) > 0},
		{"an Example of its own kind", r.Example != nil && r.Example.Kind == r.Kind},
		{"States", r.States != nil},
		{"a Mean", r.Mean != nil},
		{"a Support", r.Support != nil},
		{"Amounts", r.Amounts != nil},
		{"a Definition", r.Definition != nil},
	}
	for _, need := range needs {
		if !need.met {
			return invalidf("the record needs %s", need.name)
		}
	}
	taken := []string{"kind", "copies", "states"}
	for _, m := range r.Members {
		fault := m.fault(taken)
		if fault != "" {
			return invalidf("the field %q %s", m.Name, fault)
		}
		taken = append(taken, m.Name)
	}
	return nil
}

// fault says what is wrong with a member, or returns "".
func (m *Member) fault(takenNames []string) string {
	switch {
	case !namePattern.MatchString(m.Name):
		return "must be named by a lower-case word"
	case slices.Contains(takenNames, m.Name):
		return "has a name that is taken"
	case m.Shape < NumberShape || m.Shape > PartsShape:
		return "must hold numbers or processes"
	case m.Range < Real || m.Range > Count:
		return "needs a Range"
	case m.Unit < AmountUnit || m.Unit > NoUnit:
		return "needs a Unit"
	case m.Optional && m.Shape != NumberShape && m.Shape != ProcessShape:
		return "can be optional only as a number or a process"
	case m.Optional && !m.Range.Contains(m.Default):
		return "has a default outside its range"
	}
	return ""
}
