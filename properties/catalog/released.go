package catalog

import (
	"errors"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/spelling"
)

// releasedQuantities lists the 35 that the first release had, as cases.ReleasedKinds lists its kinds. A program
// may crash on any other, so it is asked about one only on request. A new quantity needs no line here.
var releasedQuantities = []string{
	"process.cgf", "process.rate", "process.bandwidth",
	"queue.exponent", "queue.tail",
	"onoff.exponent", "onoff.entropy", "onoff.twisted_lambda", "onoff.twisted_mu", "onoff.bandwidth",
	"mminf.exponent", "mminf.entropy", "mminf.twisted_lambda", "mminf.twisted_mu", "mminf.bandwidth",
	"gps.exponent", "priority.high_exponent", "priority.low_exponent",
	"departure.rate", "departure.one_phase_rate", "departure.stationary_rate", "departure.gps_rate",
	"network.rate",
	"transient.decay", "transient.decay_by", "transient.direct_decay", "transient.overflow_time",
	"transient.bifurcation_time", "transient.bahadur_rao", "transient.probability",
	"estimate.exponent", "estimate.p1", "estimate.p2", "estimate.p4", "estimate.confidence_rate",
}

// Later says what a run asks for, of all that the first release did not have. The zero Later asks for nothing.
type Later struct {
	// Kinds are mixed into every generator that can take them.
	Kinds []theory.Kind
	// Quantities lets a glob, and a run that names no quantity, take the later ones.
	Quantities bool
}

// ParseLater reads "all", or kinds with commas between them. The word "released" asks for nothing, as does no text.
func ParseLater(text string) (Later, error) {
	const all, released = "all", "released"
	known := []string{all, released}
	for _, kind := range theory.Kinds() {
		known = append(known, string(kind))
	}
	var named []string
	for _, word := range strings.Fields(strings.ToLower(strings.ReplaceAll(text, ",", " "))) {
		if !slices.Contains(known, word) {
			return Later{}, errors.New(spelling.Unknown("kind", word, known))
		}
		named = append(named, word)
	}
	isAll := slices.Contains(named, all)
	isLeftOut := func(kind theory.Kind) bool { return !isAll && !slices.Contains(named, string(kind)) }
	return Later{Kinds: slices.DeleteFunc(cases.LaterKinds(), isLeftOut), Quantities: isAll}, nil
}

// Asking returns the catalogue of a run that asks for some later kinds and quantities.
func (c Catalog) Asking(later Later) Catalog {
	c.later = later
	return c
}

// Asked returns what Asking was given.
func (c Catalog) Asked() Later { return c.later }

// withoutUnasked drops the later quantities from those that a pattern matches, unless they were asked for.
// A pattern that matches no other asks for them, as "queue.mean" and "workload.*" do.
func (c Catalog) withoutUnasked(matching []*Quantity) []*Quantity {
	isLater := func(q *Quantity) bool {
		return !slices.Contains(releasedQuantities, q.Name) && !slices.Contains(c.added, q)
	}
	others := slices.DeleteFunc(slices.Clone(matching), isLater)
	if c.later.Quantities || len(others) == 0 {
		return matching
	}
	return others
}

// Unasked names the later quantities that the patterns would match too, if they were asked for.
func (c Catalog) Unasked(patterns []string) (names []string) {
	chosen, _ := c.Match(patterns) // after an error nothing is chosen, and nothing would be
	every, _ := c.Asking(Later{Quantities: true}).Match(patterns)
	for _, q := range every {
		if !slices.Contains(chosen, q) {
			names = append(names, q.Name)
		}
	}
	return names
}
