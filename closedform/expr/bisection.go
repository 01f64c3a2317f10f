package expr

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/ball"
)

const (
	cellPrec = ball.Prec(64)
	// maxBallEffort bounds the bisections of one proof. An operation costs 1, and a function functionCost.
	maxBallEffort, functionCost = 200_000, 25
	// maxHalvings bounds how often one cell is halved. A tie would take any number.
	maxHalvings = 80
)

// cell is a box: the two ends of each variable.
type cell map[string][2]float64

func (c cell) balls() samplePoint {
	at := samplePoint{}
	for name, ends := range c {
		at[name] = ball.Hull(ball.Float(ends[0]), ball.Float(ends[1]))
	}
	return at
}

// boxAround returns a box that holds the domain, in those variables that are seen to be bounded.
func (p *prover) boxAround(names []string, given []*Expr) cell {
	box := cell{}
	var bounds []*Expr
	for _, name := range names {
		box[name] = [2]float64{math.Inf(-1), math.Inf(1)}
		for _, condition := range given {
			if condition.mentions(name) {
				bounds = append(bounds, p.solvedFor(name, condition, nil))
			}
		}
	}
	// One variable's bound may hold another, whose own comes later.
	for range names {
		for _, bound := range bounds {
			if bound != nil {
				p.narrow(box, bound)
			}
		}
	}
	maps.DeleteFunc(box, func(_ string, ends [2]float64) bool { return math.IsInf(ends[1]-ends[0], 0) })
	return box
}

// narrow applies a comparison that has a variable alone on its left.
func (p *prover) narrow(box cell, bound *Expr) {
	name, limit := bound.args[0].name, p.enclose(Compile(bound.args[1]), box.balls())
	if limit.Undefined() {
		return
	}
	low, _ := limit.Low().Float64()
	high, _ := limit.High().Float64()
	if !ball.Float(low).AtMost(limit) {
		low = math.Nextafter(low, math.Inf(-1))
	}
	if !limit.AtMost(ball.Float(high)) {
		high = math.Nextafter(high, math.Inf(1))
	}
	ends := box[name]
	if !bound.op.holds(-1) && low <= ends[1] {
		ends[0] = max(ends[0], low)
	}
	if !bound.op.holds(1) && high >= ends[0] {
		ends[1] = min(ends[1], high)
	}
	box[name] = ends
}

// enclose evaluates in balls, and counts the work. What it cannot evaluate is ball.Whole.
func (p *prover) enclose(program *Program, at samplePoint) ball.Ball {
	for _, s := range program.steps {
		p.ballEffort--
		if s.op.isFunction() || s.op == opPow && !s.source.args[1].is(2) {
			p.ballEffort -= functionCost
		}
	}
	inputs := make([]ball.Ball, len(program.Variables))
	for i, name := range program.Variables {
		if inputs[i] = at[name]; inputs[i].Undefined() {
			return ball.Whole
		}
	}
	if !program.isCheapInBalls() {
		return ball.Whole
	}
	b, err := program.Ball(cellPrec, inputs)
	if err != nil {
		return ball.Whole
	}
	return b
}

// isCheapInBalls reports whether balls take the program in a time that its length bounds.
func (p *Program) isCheapInBalls() bool {
	return !slices.ContainsFunc(p.steps, func(s step) bool {
		return s.op.binds() || s.op == opCall || s.op == opIndex || s.op == opBound
	})
}

// certainly reports whether every number in b compares with 0 as op says.
func certainly(b ball.Ball, op operator) bool {
	if b.Undefined() {
		return false
	}
	low, high := b.Low().Sign(), b.High().Sign()
	return op.holds(low) && op.holds(high) && (low == high || op.holds(0) && op != opEqual)
}

// bisection is the state of an attempt to show a sign cell by cell.
type bisection struct {
	*prover
	op         operator
	f          *Program
	conditions []*Program
	// slopes has the partial derivatives, if f is smooth, and needs has the conditions for them to exist.
	slopes []*Program
	needs  []*Expr
	box    cell
	cells  int
}

// byBisection halves a bounded domain until ball arithmetic shows the sign on each cell.
// The function must be known to be defined on the domain.
func (p *prover) byBisection(c signClaim) argument {
	b := &bisection{prover: p, op: c.op, f: Compile(c.f)}
	b.box = p.boxAround(variablesOf(c.f, c.given), c.given)
	for _, name := range b.f.Variables {
		if _, bounded := b.box[name]; !bounded {
			p.ballReason = "bisection needs bounds on " + name
			return nil
		}
	}
	for _, condition := range c.given {
		b.conditions = append(b.conditions, Compile(condition))
	}
	if !slices.ContainsFunc(b.f.Variables, func(name string) bool { return roughPart(c.f, name) != nil }) {
		b.needs = p.needsOf(c.f)
		for _, name := range b.f.Variables {
			b.slopes = append(b.slopes, Compile(c.f.Derivative(name)))
		}
	}
	switch {
	case !b.covers(b.box, 0):
		return nil
	case b.cells == 1:
		return because(c.String() + ", by ball arithmetic")
	}
	return because(fmt.Sprintf("%v, by ball arithmetic on %d boxes that cover the domain", c, b.cells))
}

func (b *bisection) covers(part cell, halvings int) bool {
	at := part.balls()
	outside := func(condition *Program) bool { return b.enclose(condition, at).IsZero() }
	if slices.ContainsFunc(b.conditions, outside) {
		return true
	}
	centre := map[string]float64{}
	for name, ends := range part {
		centre[name] = ends[0]/2 + ends[1]/2
	}
	if certainly(b.enclose(b.f, at), b.op) || certainly(b.meanValue(at, centre), b.op) {
		b.cells++
		return true
	}
	halves := b.halves(part)
	if halves == nil || halvings == maxHalvings || b.ballEffort < 0 {
		b.hardest = centre
		b.ballReason = "bisection cannot tell the two sides apart near " + pointText(centre)
		if b.ballEffort < 0 {
			b.ballReason = "bisection reaches its limit of effort near " + pointText(centre)
		}
		return false
	}
	return b.covers(halves[0], halvings+1) && b.covers(halves[1], halvings+1)
}

// meanValue encloses f on a cell as f(centre) + Σ f_i(cell)·(x_i − centre_i), whose excess is of second order.
func (b *bisection) meanValue(at samplePoint, centre map[string]float64) ball.Ball {
	// The cell may reach outside the domain, where f is not known to be defined.
	unmet := func(need *Expr) bool {
		return !need.op.isComparison() || !certainly(b.enclose(Compile(need.args[0]), at), need.op)
	}
	if b.slopes == nil || slices.ContainsFunc(b.needs, unmet) {
		return ball.Whole
	}
	middle := exactPoint(centre)
	sum := b.enclose(b.f, middle)
	for i, name := range b.f.Variables {
		slope := b.enclose(b.slopes[i], at)
		if slope.Undefined() || !slope.Bounded() {
			return ball.Whole
		}
		sum = cellPrec.Add(sum, cellPrec.Mul(slope, cellPrec.Sub(at[name], middle[name])))
	}
	return sum
}

// halves cuts a cell across the variable of f that has been cut least, or returns nil if none can be cut.
func (b *bisection) halves(part cell) []cell {
	widest, share := "", 0.0
	for _, name := range b.f.Variables {
		ends, all := part[name], b.box[name]
		middle, width := ends[0]/2+ends[1]/2, (ends[1]-ends[0])/(all[1]-all[0])
		if width > share && ends[0] < middle && middle < ends[1] {
			widest, share = name, width
		}
	}
	if widest == "" {
		return nil
	}
	low, high := part[widest][0], part[widest][1]
	below, above := low/2+high/2, low/2+high/2
	if slices.Contains(b.whole, widest) && high-low >= 1 && math.Abs(below) < 1<<50 {
		below, above = math.Floor(below), math.Floor(below)+1
	}
	first, second := maps.Clone(part), maps.Clone(part)
	first[widest], second[widest] = [2]float64{low, below}, [2]float64{above, high}
	return []cell{first, second}
}
