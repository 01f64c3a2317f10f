package check

import (
	"cmp"
	"fmt"
	"iter"

	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// Much code that fails a quantity is right for a neighbouring model: continuous time for slots, or > for >=.

// neighbours yields each neighbour of the quantity, with its truth under the same settings.
func (t Target) neighbours(s Settings) iter.Seq2[*catalog.Quantity, claim.Reference] {
	return func(yield func(*catalog.Quantity, claim.Reference) bool) {
		if s.Reference != nil {
			return // the user's own reference says which model is meant
		}
		for _, name := range t.Neighbours {
			other := t
			other.Quantity = catalog.Must(name)
			if !yield(other.Quantity, other.claim(route.Route{}, s).Reference) {
				return
			}
		}
	}
}

// neighbourAdvice says that the answers belong to a neighbour, and how the two models differ on a case.
func (t Target) neighbourAdvice(neighbour *catalog.Quantity, params theory.Params) string {
	describe := func(q *catalog.Quantity) string {
		return cmp.Or(q.ModelOf(params), q.Meaning)
	}
	return fmt.Sprintf("the answers are right for %s (%s), and not for %s (%s): check it as %[1]s",
		neighbour.Name, describe(neighbour), t.Name, describe(t.Quantity))
}

// neighbour returns the advice for the first neighbour that the subject passes, or "".
func (d *diagnosis) neighbour() string {
	for q, reference := range d.target.neighbours(d.settings) {
		c := *d.claim
		c.Reference = reference
		trial := *d
		trial.claim = &c
		shown, answered := trial.judgeOne(c.Subject.Route, d.failures[0].Case)
		fits := answered && !shown.Status.Fails() && trial.passes(c.Subject.Route)
		d.halted = trial.halted
		if fits {
			return d.target.neighbourAdvice(q, shown.Params)
		}
	}
	return ""
}
