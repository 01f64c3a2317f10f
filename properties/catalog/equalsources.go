package catalog

import (
	"context"

	"github.com/ldverify/ldverify/numeric/answer"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
)

// withClosedForm returns the methods of a measure of a queue whose solver hands many equal on-off sources to
// their closed form: that solver, and then the generic one alone, for --route numeric.
func withClosedForm(fastest Method) []Method {
	generic := fastest
	generic.Float = func(ctx context.Context, params theory.Params) (rounded.Value, error) {
		return fastest.Float(answer.ByGenericSolver(ctx), params)
	}
	fastest.IsMixed = true
	return []Method{fastest, generic}
}

func isTwoStateFluid(p *theory.Process) bool { return p.Kind.IsFluid() && p.States() == 2 }

// capCopies keeps the copies of the arrivals few, unless a condition asks for more and the closed form takes them.
func capCopies(s *cases.Source, arrivals *theory.Process) {
	if arrivals.Copies <= mostCopies {
		return
	}
	arrivals.Copies = mostCopies
	if isTwoStateFluid(arrivals) {
		arrivals.Copies = int(s.Named("arrivals.copies", mostCopies))
	}
}
