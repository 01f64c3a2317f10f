package expr

import (
	"slices"
	"strconv"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr/internal/algebra"
)

// indexPrefix starts the name of a variable that stands for any one index of a sum. No formula can spell it.
const indexPrefix = "index "

// namedSum is a sum or a product that has no closed form, and so is an atom of the algebra. Its ends are whole.
type namedSum struct {
	source *Expr
	atom   algebra.Form
}

// termsFrom writes out count terms of a sum or a product, from the index first on.
func (e *Expr) termsFrom(first *Expr, count int) *Expr {
	total, join := integer(0), plus
	if e.op == opProd {
		total = integer(1)
		join = func(a, b *Expr) *Expr { return apply(opMul, a, b) }
	}
	for i := range count {
		total = join(total, e.bodyAt(shifted(first, i)))
	}
	return total
}

// withBody returns a binder like e over another body.
func (e *Expr) withBody(body *Expr) *Expr { return e.withArgs([]*Expr{e.args[0], e.args[1], body}) }

func mentionsIndex(e *Expr) (found bool) {
	e.eachNode(func(node *Expr) { found = found || node.op == opVariable && strings.HasPrefix(node.name, indexPrefix) })
	return found
}

// sum translates a sum or a product, which runs over the whole numbers between its ends.
func (t *translator) sum(e *Expr) algebra.Form {
	low, high := t.rounded(opCeil, e.args[0]), e.args[1]
	if high.infinite() > 0 {
		return t.form(t.infiniteSum(e, low))
	}
	high = t.rounded(opFloor, high)
	e = e.withArgs([]*Expr{low, high, e.args[2]})
	count := shifted(minus(high, low), 1)
	if n, known := t.smallWhole(t.form(count), maxWrittenTerms); known {
		t.Spend(max(n, 0) * 20 * e.args[2].writtenSize(maxProofSteps))
		return t.form(e.termsFrom(low, n))
	}
	if !t.decide(apply(opAtLeast, count, nought)) {
		return t.form(e.termsFrom(low, 0))
	}
	if closed := t.closedForm(e); closed != nil {
		return t.form(closed)
	}
	if body := e.args[2]; e.op == opSum && (body.op == opAdd || body.op == opSub) {
		return t.form(apply(body.op, e.withBody(body.args[0]), e.withBody(body.args[1])))
	}
	return t.named(e)
}

// named writes e in terms of an earlier sum that differs by a factor, a change of index and some end terms.
// If there is none, e becomes an atom.
func (t *translator) named(e *Expr) algebra.Form {
	if mentionsIndex(e) {
		t.GiveUp("an inner sum has no closed form")
	}
	t.transcendental = true
	low, high := e.args[0], e.args[1]
	signs := algebra.AnySign
	t.forEveryIndex(low, high, func(k *Expr, _ algebra.Form) { signs = t.Signs(t.form(e.bodyAt(k))) })
	switch {
	case e.op == opProd && signs&algebra.Negative != 0:
		signs |= algebra.Positive | algebra.Negative
	case e.op == opProd:
		signs |= algebra.Positive
	case t.Signs(t.form(minus(high, low)))&algebra.Negative != 0:
		signs = signs.Plus(signs) | algebra.Zero
	default:
		signs = signs.Plus(signs)
	}
	for _, earlier := range t.sums {
		if earlier.source.op != e.op {
			continue
		}
		for _, moved := range reindexings(e, earlier.source) {
			if f, found := t.inTermsOf(moved, earlier); found {
				t.Assume(f, signs)
				return f
			}
		}
	}
	atom := t.Opaque("sum "+strconv.Itoa(len(t.sums)), algebra.Integer(0), signs)
	t.sums = append(t.sums, namedSum{e, atom})
	return atom
}

// reindexings lists ways to write e that may line its terms up with those of another sum: shifted, or backwards.
func reindexings(e, other *Expr) []*Expr {
	low, high, k := e.args[0], e.args[1], e.ownVariable()
	ways := []*Expr{e}
	for _, shift := range []*Expr{minus(low, other.args[0]), integer(1), integer(-1)} {
		ways = append(ways, e.withArgs([]*Expr{minus(low, shift), minus(high, shift), e.bodyAt(plus(k, shift))}))
	}
	for _, mirror := range []*Expr{plus(low, other.args[1]), plus(high, other.args[0])} {
		ways = append(ways, e.withArgs([]*Expr{minus(mirror, high), minus(mirror, low), e.bodyAt(minus(mirror, k))}))
	}
	return ways
}

// inTermsOf expresses e by an earlier sum, if their terms are proportional where their ranges meet.
func (t *translator) inTermsOf(e *Expr, earlier namedSum) (f algebra.Form, found bool) {
	const maxEndTerms = 8
	old := earlier.source
	below, nearBelow := t.smallWhole(t.form(minus(old.args[0], e.args[0])), maxEndTerms)
	above, nearAbove := t.smallWhole(t.form(minus(e.args[1], old.args[1])), maxEndTerms)
	low, high := shifted(e.args[0], max(below, 0)), shifted(e.args[1], -max(above, 0))
	if !nearBelow || !nearAbove || t.Signs(t.form(shifted(minus(high, low), 1)))&algebra.Negative != 0 {
		return f, false
	}
	var ratio algebra.Form
	t.forEveryIndex(low, high, func(k *Expr, index algebra.Form) {
		if divisor := t.form(old.bodyAt(k)); !divisor.IsZero() {
			ratio = t.Mul(t.form(e.bodyAt(k)), t.Pow(divisor, -1))
			found = !t.Depends(ratio, index) && t.IsDefined(ratio)
		}
	})
	if !found || e.op == opProd && !t.Add(ratio, algebra.Integer(-1)).IsZero() {
		return f, false
	}
	join, next := t.Add, shifted(high, 1)
	if e.op == opProd {
		join = t.Mul
	}
	extra := join(t.form(e.termsFrom(e.args[0], below)), t.form(e.termsFrom(next, above)))
	missing := join(t.form(old.termsFrom(old.args[0], -below)), t.form(old.termsFrom(next, -above)))
	if e.op == opSum {
		return t.Add(t.Mul(ratio, t.Add(earlier.atom, missing.Neg())), extra), true
	}
	if t.Signs(missing)&algebra.Zero != 0 {
		return f, false
	}
	return t.Mul(t.Mul(earlier.atom, t.Pow(missing, -1)), extra), true
}

// forEveryIndex runs work on a new variable k of which only low <= k <= high is known, and that it is whole.
// index is the atom that k varies with. If the algebra is stuck on something about k, work is abandoned.
func (t *translator) forEveryIndex(low, high *Expr, work func(k *Expr, index algebra.Form)) {
	t.indices++
	offset := Variable(indexPrefix + strconv.Itoa(t.indices))
	index := t.Variable(offset.name, algebra.Zero|algebra.Positive)
	k := plus(low, offset)
	t.Assume(t.form(minus(high, k)), algebra.Zero|algebra.Positive)
	for margin := 1; margin <= 3; margin++ {
		t.Assume(t.form(shifted(minus(high, k), margin)), algebra.Positive)
	}
	stuck := attempt(func() { work(k, index) })
	switch {
	case stuck == nil || t.open == nil:
	case mentionsIndex(t.open):
		t.open = nil // each term would need cases of its own
	default:
		panic(*stuck)
	}
}

// isWhole reports whether the domain and the form of e make it a whole number.
func (t *translator) isWhole(e *Expr) bool {
	t.Spend(2)
	switch e.op {
	case opNumber:
		return e.value.IsInt()
	case opVariable:
		return strings.HasPrefix(e.name, indexPrefix) || slices.Contains(t.chart.prover.whole, e.name)
	case opFloor, opCeil:
		return true
	case opAdd, opSub, opMul, opNeg, opMin, opMax, opAbs:
		return t.isWhole(e.args[0]) && (len(e.args) == 1 || t.isWhole(e.args[1]))
	case opPow:
		return e.args[1].op == opNumber && t.isWhole(e.args[1]) && t.isWhole(e.args[0])
	}
	return false
}

// rounded returns the floor or the ceiling of e, which is e itself if that is whole.
func (t *translator) rounded(op operator, e *Expr) *Expr {
	if t.isWhole(e) {
		return e
	}
	return apply(op, e)
}

// smallWhole returns the value of f, if that is a whole number of at most the given size.
func (t *translator) smallWhole(f algebra.Form, size int64) (n int, ok bool) {
	x := f.Rational()
	if x == nil || !x.IsInt() || !x.Num().IsInt64() || x.Num().Int64() > size || x.Num().Int64() < -size {
		return 0, false
	}
	return int(x.Num().Int64()), true
}
