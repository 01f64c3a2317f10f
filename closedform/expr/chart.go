package expr

import (
	"slices"

	"github.com/ldverify/ldverify/closedform/expr/internal/algebra"
)

// chart covers a domain by variables of known sign. Under a < x < b, for one, x
// becomes a + (b - a)·x/(1 + x) with a new x > 0. A polynomial's sign can then
// often be read off its coefficients. A chart may cover more than the domain,
// never less, so what holds on it holds on the domain.
type chart struct {
	prover *prover
	given  []*Expr
	// values gives each old variable in terms of the new ones, which keep the old names.
	values map[string]*Expr
	signs  map[string]algebra.Signs
	// solved lists the equations that the chart meets by construction.
	solved []*Expr
	// pending lists the conditions that the chart does not meet by construction.
	pending []*Expr
}

func (c *chart) signsOf(name string) algebra.Signs {
	if signs, known := c.signs[name]; known {
		return signs
	}
	return algebra.AnySign
}

func (c *chart) translator() *translator {
	a := algebra.New(&c.prover.effort)
	raw := &translator{Algebra: a, chart: c, forms: map[*Expr]algebra.Form{}}
	return &translator{Algebra: a, chart: c, forms: map[*Expr]algebra.Form{}, raw: raw}
}

// chartOf absorbs what conditions it can. One may need a sign that a later one gives.
func (p *prover) chartOf(given []*Expr) *chart {
	c := &chart{prover: p, given: given, values: map[string]*Expr{}, signs: map[string]algebra.Signs{}}
	pending := slices.Clone(given)
	for count := len(pending) + 1; len(pending) < count; {
		count = len(pending)
		pending = slices.DeleteFunc(pending, func(condition *Expr) (absorbed bool) {
			attempt(func() { absorbed = condition.op.isComparison() && c.absorb(condition) })
			return absorbed
		})
	}
	c.pending = pending
	return c
}

func (c *chart) absorb(condition *Expr) bool {
	t := c.translator()
	difference := t.difference(condition)
	if t.Signs(difference).Within(condition.op.signs()) {
		return true
	}
	ways := t.Isolate(difference)
	// A variable of open sign is the best to give one.
	slices.SortStableFunc(ways, func(a, b algebra.Isolated) int { return int(c.signsOf(b.Variable)) - int(c.signsOf(a.Variable)) })
	for _, way := range ways {
		bound, err := Parse(t.Text(way.Bound))
		if err == nil && way.Variable != "pi" && c.replace(way.Variable, bound, t.Signs(way.Bound), condition.op.signs().Times(way.Direction)) {
			if condition.op == opEqual {
				c.solved = append(c.solved, condition)
			}
			return true
		}
	}
	return false
}

// replace changes the variable x so that x - bound has the given signs, if that keeps x's own sign.
func (c *chart) replace(name string, bound *Expr, boundSigns, signs algebra.Signs) bool {
	const notNegative = algebra.Zero | algebra.Positive
	x, now := Variable(name), c.signsOf(name)
	var value *Expr
	switch free := now == algebra.AnySign; {
	case signs == algebra.Zero && (free || boundSigns.Within(now)):
		value, now = bound, algebra.Positive
	case signs&algebra.Negative == 0 && signs != algebra.Zero && (free || boundSigns.Within(notNegative)):
		value, now = apply(opAdd, bound, x), signs
	case signs&algebra.Positive == 0 && signs != algebra.Zero && free:
		value, now = apply(opSub, bound, x), signs.Times(algebra.Negative)
	case signs == algebra.Negative && boundSigns == algebra.Positive:
		value = apply(opDiv, apply(opMul, bound, x), apply(opAdd, integer(1), x))
	default:
		return false
	}
	if c.values[name] == nil {
		c.values[name] = x
	}
	for old, e := range c.values {
		c.values[old] = e.Substitute(map[string]*Expr{name: value})
	}
	c.signs[name] = now
	return true
}
