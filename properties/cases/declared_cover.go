package cases

import (
	"context"
	"math"

	"github.com/ldverify/ldverify/theory"
)

// gridPerDrawn is how many points of a grid are tried for each case that a run draws at random.
const gridPerDrawn = 5

// axis is a declared parameter with few values.
type axis struct {
	name   string
	values []float64
}

// coverDeclared tries every value of the declared parameters that have few, since a fault at a single one would
// escape random cases. If their combinations are few too, it tries each of those.
func (c *coverer) coverDeclared(ctx context.Context) {
	var axes []axis
	points := 1.0
	for _, p := range c.Domain.Declared {
		values := p.fewValues(c.drawn)
		if values != nil {
			axes = append(axes, axis{p.Name, values})
			points *= float64(len(values))
		}
	}
	if len(axes) > 0 && points <= float64(gridPerDrawn*c.drawn) {
		c.coverGrid(ctx, axes, map[string]float64{})
		return
	}
	for _, a := range axes {
		c.coverGrid(ctx, []axis{a}, map[string]float64{})
	}
}

// fewValues lists the values of a number that is whole or in a set, or returns nil if there are more than most.
func (p Param) fewValues(most int) []float64 {
	l := p.numbers
	switch {
	case p.typ != realType || !l.isDiscrete():
		return nil
	case l.values != nil:
		return l.values
	case !(l.high-l.low < float64(most)) || math.Abs(l.low) > 1e15:
		return nil
	}
	var values []float64
	for x := l.low; x <= l.high; x++ {
		values = append(values, x)
	}
	return values
}

// coverGrid adds a case for each combination of the axes' values beside the fixed ones, where the conditions allow one.
func (c *coverer) coverGrid(ctx context.Context, axes []axis, fixed map[string]float64) {
	if len(axes) > 0 {
		for _, x := range axes[0].values {
			fixed[axes[0].name] = x
			c.coverGrid(ctx, axes[1:], fixed)
		}
		return
	}
	const attempts = 10
	c.searches++
	source := c.ordinarySource(c.Where, c.searches)
	for attempt := 0; attempt < attempts && ctx.Err() == nil; attempt++ {
		source.beginSearch(attempt)
		params := c.Domain.Propose(source)
		for name, x := range fixed {
			params[name] = theory.NumberValue(x)
		}
		c.Where.derive(params)
		if c.Domain.Valid(params) && c.Where.Admits(params) {
			c.Cases = append(c.Cases, Case{Params: params, Regime: Ordinary})
			return
		}
	}
}
