package check

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// Much code that fails a quantity is right for a neighbouring model: continuous time for slots, or > for >=.

// neighbourAdvice says that the answers belong to a neighbour, and how the two models differ on a case.
type neighbourAdvice func(theory.Params) string

// neighbours yields the advice for each neighbour and variant of the quantity, with its truth under the same settings.
func (t Target) neighbours(s Settings) iter.Seq2[neighbourAdvice, claim.Reference] {
	truthOf := func(q *catalog.Quantity) claim.Reference {
		other := t
		other.Quantity = q
		return other.claim(route.Route{}, s).Reference
	}
	return func(yield func(neighbourAdvice, claim.Reference) bool) {
		if s.Reference != nil {
			return // the user's own reference says which model is meant
		}
		for _, name := range t.Neighbours {
			q := catalog.Must(name)
			advice := func(params theory.Params) string {
				return t.rightFor(withModel(q, params), "check it as "+name, params)
			}
			if !yield(advice, truthOf(q)) {
				return
			}
		}
		for _, variant := range t.Variants {
			q := *t.Quantity
			q.Methods = []catalog.Method{variant.Method}
			advice := func(params theory.Params) string { return t.rightFor(variant.Model, variant.Remedy, params) }
			if !yield(advice, truthOf(&q)) {
				return
			}
		}
	}
}

func (t Target) rightFor(model, remedy string, params theory.Params) string {
	return fmt.Sprintf("the answers are right for %s, and not for %s: %s", model, withModel(t.Quantity, params), remedy)
}

// withModel names a quantity, and the model that it solves on a case.
func withModel(q *catalog.Quantity, params theory.Params) string {
	return fmt.Sprintf("%s (%s)", q.Name, cmp.Or(q.ModelOf(params), q.Meaning))
}

// neighbour returns the advice for the first neighbour that the subject passes, or "".
func (d *diagnosis) neighbour() string {
	// A case at a load of about 1 says little of the model: the textbook's M/M/1/K formula is 0/0 there.
	isCritical := func(c cases.Case) bool {
		load, _ := d.claim.Domain.Load(c.Params)
		return math.Abs(load-1) < 1e-6
	}
	fresh := slices.DeleteFunc(slices.Clone(d.fresh), isCritical)
	failures := slices.DeleteFunc(slices.Clone(d.failures), func(o claim.Outcome) bool { return isCritical(o.Case) })
	if len(failures) == 0 {
		failures, fresh = d.failures, d.fresh
	}
	for advice, reference := range d.target.neighbours(d.settings) {
		c := *d.claim
		c.Reference = reference
		trial := *d
		trial.claim = &c
		trial.failures, trial.fresh = failures, fresh
		shown, answered := trial.judgeOne(c.Subject.Route, failures[0].Case)
		fits := answered && !shown.Status.Fails() && trial.passes(c.Subject.Route)
		d.halted = trial.halted
		if fits {
			return advice(shown.Params)
		}
	}
	return ""
}
