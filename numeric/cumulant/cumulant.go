// Package cumulant computes limiting log-moment generating functions in float64,
// with the transforms and roots that follow from them. Each result carries its
// noise, and is doubtful where only exact arithmetic can decide: at the edge of a
// support, at load 1, or at an extreme scale. It is not a stable interface.
package cumulant

import (
	"math"
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

const eps = rounded.Eps

// law is the cgf of one copy of one process that is not a sum.
type law interface {
	// at returns Λ(θ) and Λ'(θ). A value of +Inf has no noise if θ is surely
	// outside the domain, and infinite noise if it overflowed or is at the edge.
	at(theta float64) solve.Point
}

type term struct {
	law
	copies, sign float64
}

// CGF is the function Λ of a process. It holds workspaces and warm starts, so it
// is not safe for concurrent use.
type CGF struct {
	terms   []term
	extreme bool
	// Mean is Λ'(0), and Low and High bound the support.
	Mean, Low, High float64
	// MeanSize and EdgeSize are the sizes of the terms that were added to give them.
	MeanSize, EdgeSize float64
	// Theta is the order of the θ at which Λ stops being nearly linear.
	Theta float64
}

// Of returns the cgf of a valid process. Copies cost nothing.
func Of(p *theory.Process) *CGF {
	c := &CGF{Theta: math.Inf(1)}
	c.Low, c.High = p.Support()
	p.Leaves(func(leaf *theory.Process, copies float64) {
		single := *leaf
		single.Copies = 1
		mean := single.MeanRate()
		l, theta := lawOf(leaf, mean)
		c.terms = append(c.terms, term{l, copies, 1})
		c.extreme = c.extreme || hasExtremes(leaf, copies)
		c.Mean += copies * mean
		c.Theta = min(c.Theta, theta)
		meanSize := math.Abs(mean)
		if amounts := leaf.Amounts(); amounts != nil {
			low, high := slices.Min(amounts), slices.Max(amounts)
			c.EdgeSize += copies * max(-low, high)
			meanSize = max(meanSize, -low)
		} else if sum, ok := l.(compound); ok {
			meanSize, c.extreme = sum.rate*sum.jump.MeanSize, c.extreme || sum.jump.extreme
		}
		c.MeanSize += copies * meanSize
	})
	return c
}

// Net returns the cgf of arrivals minus service.
func Net(arrivals, service *theory.Process) *CGF {
	c, out := Of(arrivals), Of(service)
	for _, t := range out.terms {
		c.terms = append(c.terms, term{t.law, t.copies, -1})
	}
	c.extreme = c.extreme || out.extreme
	c.Mean, c.Low, c.High = c.Mean-out.Mean, c.Low-out.High, c.High-out.Low
	c.MeanSize, c.EdgeSize, c.Theta = c.MeanSize+out.MeanSize, c.EdgeSize+out.EdgeSize, min(c.Theta, out.Theta)
	return c
}

// At returns Λ(θ) with its slope and noise.
func (c *CGF) At(theta float64) solve.Point { return c.sum(theta, false) }

// besideZero is At for a search of Λ's root. The first term has few digits while the sum is far from 0.
func (c *CGF) besideZero(theta float64) solve.Point { return c.sum(theta, true) }

func (c *CGF) sum(theta float64, roughly bool) solve.Point {
	if theta == 0 {
		return solve.Point{Slope: c.Mean}
	}
	total := solve.Point{Noise: 0x1p-1060} // what underflow may hide
	for i, t := range slices.Backward(c.terms) {
		var p solve.Point
		if chain, ok := t.law.(iterated); ok && roughly && i == 0 {
			p = chain.beside(-total.Value/t.copies, t.sign*theta)
		} else {
			p = t.at(t.sign * theta)
		}
		if math.IsInf(p.Value, 1) {
			return p
		}
		total.Value += t.copies * p.Value
		total.Slope += t.copies * t.sign * p.Slope
		total.Noise += t.copies * p.Noise
	}
	if !rounded.Finite(total.Value) {
		return beyondFloat
	}
	return total
}

// Value returns Λ(θ).
func (c *CGF) Value(theta float64) rounded.Value {
	p := c.At(theta)
	return c.vouch(rounded.Value{X: p.Value, Noise: p.Noise}, theta)
}

// Bandwidth returns Λ(θ)/θ, which is the mean at θ = 0.
func (c *CGF) Bandwidth(theta float64) rounded.Value {
	if theta == 0 {
		return c.vouch(rounded.Value{X: c.Mean, Noise: 16 * eps * c.MeanSize}, c.Mean)
	}
	p := c.At(theta)
	return c.vouch(rounded.Value{X: p.Value / theta, Noise: p.Noise / math.Abs(theta)}, theta)
}

// IsExtreme reports whether the process has numbers so large or small that float64 vouches for nothing.
func (c *CGF) IsExtreme() bool { return c.extreme }
