package quantity

import (
	"strings"

	"github.com/ldverify/ldverify/closedform/bpt99"
	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
)

// special says which onoff.* or mminf.* quantity a generic one becomes for an
// input of that kind, and what it then calls that quantity's last parameter.
var special = map[string]struct{ suffix, input, last string }{
	"process.cgf":       {"bandwidth", "process", "theta"},
	"process.bandwidth": {"bandwidth", "process", "theta"},
	"process.rate":      {"entropy", "process", "x"},
	"queue.exponent":    {"exponent", "arrivals", "service"},
}

// explicitRoot is a formula for a server whose processes are all of one kind.
type explicitRoot struct {
	kind    theory.Kind
	formula *expr.Formula
	names   map[string]string
}

var (
	poissonNames  = map[string]string{"l1": "arrivals1.rate", "l2": "arrivals2.rate", "m": "service.rate"}
	explicitRoots = map[string]explicitRoot{
		"priority.high_exponent": {theory.Poisson, bpt99.PoissonHigh, poissonNames},
		"priority.low_exponent":  {theory.Poisson, bpt99.PoissonLow, poissonNames},
		"gps.exponent": {theory.Gaussian, bpt99.Gaussian, map[string]string{
			"m1": "arrivals1.mean", "s1": "arrivals1.variance", "m2": "arrivals2.mean", "s2": "arrivals2.variance", "mB": "service.mean", "sB": "service.variance",
		}},
	}
)

func (r explicitRoot) where(q *Quantity, where *cases.Where, withBoundary bool) (formula *expr.Expr, domain string) {
	for _, f := range q.Fields {
		if kinds, _ := where.Kinds(f.Name); withBoundary || f.Shape == theory.ProcessShape && (len(kinds) != 1 || kinds[0] != r.kind || where.HasCopies(f.Name)) {
			return nil, ""
		}
	}
	names := map[string]*expr.Expr{}
	for short, field := range r.names {
		names[short] = expr.Variable(field)
	}
	return expr.Edition{}.Expand(r.formula).Substitute(names), expr.MustParse(r.formula.Domain).Substitute(names).String()
}

// ClosedForm returns a verified formula for the quantity where the conditions hold,
// or nil, with the domain on which a subject must equal it to be called proved.
func (q *Quantity) ClosedForm(where *cases.Where, withBoundary bool) (formula *expr.Expr, domain string) {
	if q.Closed != nil {
		if domain = q.FiniteWhen; withBoundary {
			domain = q.Closed.Domain
		}
		return expr.Edition{}.Expand(q.Closed), domain
	}
	if explicit, known := explicitRoots[q.Name]; known {
		return explicit.where(q, where, withBoundary)
	}
	form, known := special[q.Name]
	kinds, _ := where.Kinds(form.input)
	if service, _ := where.Kinds("service"); !known || len(kinds) != 1 || form.last == "service" && (len(service) != 1 || service[0] != theory.Constant) {
		return nil, ""
	}
	twin, err := Find(string(kinds[0]) + "." + form.suffix)
	if err != nil || where.HasCopies(form.input) {
		return nil, ""
	}
	names := map[string]*expr.Expr{"sources": expr.MustParse("1"), twin.Follower: expr.Variable(form.last)}
	for _, f := range kinds[0].Fields() {
		names[f.Name] = expr.Variable(form.input + "." + f.Name)
	}
	formula, domain = twin.ClosedForm(nil, withBoundary)
	if formula = formula.Substitute(names); q.Name == "process.cgf" {
		formula = expr.Let("a", formula, expr.MustParse("theta*a"))
	}
	// θ has either sign here, where δ is positive.
	domain = strings.NewReplacer("delta > 0", "delta != 0", "0 < delta <", "delta != 0 and delta <").Replace(domain)
	return formula, expr.MustParse(domain).Substitute(names).String()
}
