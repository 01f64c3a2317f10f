package check

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/theory"
)

// This file chooses the cases on which a statement most often fails, and which random draws miss.

const (
	// mostOnGrid is how many combinations of plain numbers are tried.
	mostOnGrid = 150
	// mostLiterals is how many of a statement's own numbers are tried as values.
	mostLiterals = 12
	// startingCases is how many drawn cases are moved to the chosen numbers.
	startingCases = 4
)

var (
	// plainNumbers are tried in combination, the plainest first.
	plainNumbers = []float64{0, 1, 0.5, 2, -1, -0.5, -2, 3, 0.1, 10, -10}
	// farNumbers are tried one name at a time, with either sign. Where float64 decides, the last three are not.
	farNumbers = []float64{100, 1e-3, 1e3, 1e-6, 1e6, 1e-20, 1e20, 1e300}
)

// chooser gathers cases, each once.
type chooser struct {
	*decider
	ctx     context.Context
	sampler *cases.Sampler
	starts  []cases.Case
	chosen  []cases.Case
	seen    map[string]bool
}

// aim returns the prover's witness, the plain and the far numbers, the ends of the ranges, and the cases that
// a search finds where the sides tie or cross, or where one may be undefined.
func (d *decider) aim(ctx context.Context, sampler *cases.Sampler) claim.Aim {
	if len(d.Fields) == 0 || len(sampler.Regimes) == 0 {
		return claim.Aim{}
	}
	c := &chooser{decider: d, ctx: ctx, sampler: sampler, seen: map[string]bool{}}
	for index := range startingCases {
		start, found := sampler.Draw(ctx, index*len(sampler.Regimes))
		if found {
			c.starts = append(c.starts, start)
		}
	}
	if len(c.starts) == 0 || d.cost > 0 {
		return claim.Aim{}
	}
	c.addWitness()
	c.addGrid()
	c.addLadders()

	var aim claim.Aim
	if !d.isSlow { // the search takes thousands of values
		aim = d.aimAt(d.goal, Settings{Options: claim.Options{Regimes: cases.AllRegimes()}})(ctx, sampler)
	}
	for _, found := range aim.Cases {
		c.add(found)
	}
	aim.Cases = c.chosen
	return aim
}

// add keeps a case whatever regimes were asked for, since a statement speaks of its whole domain.
func (c *chooser) add(input cases.Case) {
	key := input.Params.String()
	if c.seen[key] {
		return
	}
	c.seen[key] = true
	input.Named = true
	input.Regime = cases.Ordinary
	if c.isFarOut(input.Params) {
		input.Regime = cases.Extreme
	}
	c.chosen = append(c.chosen, input)
}

// addMoved moves a case to as many of the numbers as the conditions allow. One move may open the way for another.
func (c *chooser) addMoved(start cases.Case, numbers []cases.Number) {
	for range 2 {
		for _, n := range numbers {
			start, _ = c.sampler.Moved(start, n.Path, n.Value)
		}
	}
	c.add(start)
}

func (c *chooser) addWitness() {
	witness := c.proof().Witness
	if witness == nil {
		return
	}
	// The witness is set whole, since the conditions may bar every way to it by single moves.
	params := c.starts[0].Params.Clone()
	for name, x := range witness {
		f, isParameter := c.Field(name)
		if isParameter && !isCompound(f) {
			params[name] = theory.NumberValue(x)
		}
	}
	if c.Valid(params) && c.Where.Admits(params) {
		c.add(cases.Case{Params: params})
	}
}

// scalars lists the parameters that are one number.
func (c *chooser) scalars() []string {
	var names []string
	for _, f := range c.Fields {
		if !isCompound(f) {
			names = append(names, f.Name)
		}
	}
	return names
}

// allowedFor returns those of the values that a name can take in some starting case.
func (c *chooser) allowedFor(name string, values []float64) []float64 {
	var allowed []float64
	for _, x := range values {
		canMove := func(start cases.Case) bool {
			_, moved := c.sampler.Moved(start, name, x)
			return moved
		}
		if !slices.Contains(allowed, x) && slices.ContainsFunc(c.starts, canMove) {
			allowed = append(allowed, x)
		}
	}
	return allowed
}

// literals lists the numbers that some expressions name, with both signs.
func literals(expressions ...*expr.Expr) []float64 {
	var values []float64
	for _, e := range expressions {
		for _, number := range e.Numbers() {
			x, _ := number.Float64()
			if x != 0 && !math.IsInf(x, 0) && !slices.Contains(values, x) && len(values) < 2*mostLiterals {
				values = append(values, x, -x)
			}
		}
	}
	return values
}

// addGrid combines the plain numbers and the ends of the ranges: all of them, or a fixed sample.
func (c *chooser) addGrid() {
	names := c.scalars()
	axes := make([][]float64, len(names))
	size := 1
	for i, name := range names {
		axes[i] = c.allowedFor(name, slices.Concat(plainNumbers, literals(c.given...)))
		size = min(size*max(len(axes[i]), 1), mostOnGrid+1)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for k := range min(size, mostOnGrid) {
		var point []cases.Number
		rest := k
		for i, axis := range axes {
			if len(axis) == 0 {
				continue
			}
			place := rest % len(axis)
			rest /= len(axis)
			switch {
			case size <= mostOnGrid:
			case k < len(axis):
				place = k // the diagonal, where names tie
			default:
				place = random.IntN(len(axis))
			}
			point = append(point, cases.Number{Path: names[i], Value: axis[place]})
		}
		c.addMoved(c.starts[k%len(c.starts)], point)
	}
}

// addLadders moves one name at a time: far out, close to 0, and to the statement's own numbers.
func (c *chooser) addLadders() {
	far := farNumbers
	if c.isSlow {
		far = far[:len(far)-3]
	}
	values := literals(c.goal)
	for _, x := range far {
		values = append(values, x, -x)
	}
	for _, name := range c.scalars() {
		for k, x := range c.allowedFor(name, values) {
			c.addMoved(c.starts[k%len(c.starts)], []cases.Number{{Path: name, Value: x}})
		}
	}
}
