// Package law holds the mathematics of each kind of process, one kind to a file:
// its cgf in float64 and in balls, its chain, its lattice law and its sampler.
// The solvers ask a law what it can do, and so know no kind by name.
// It is not a stable interface.
package law

import (
	"math/big"
	"math/rand/v2"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

// Law is one copy of one valid process that is not a sum. It is a view of the
// process, and costs nothing to make.
//
// Every law has a cgf in float64. It may also be Enclosable, a Sampler, a Modulated
// or a Truncatable chain, or lie on a lattice as a Finite law or a PoissonSum.
// A solver that needs one of these, and does not find it, returns ErrUnsupported.
type Law interface {
	// Cumulant prepares the cgf, given the mean. It is not called for an amount that is certain.
	Cumulant(mean float64) Cumulant
	// Pole returns the positive θ from which on the cgf is infinite, or +Inf.
	Pole() float64
}

// Cumulant is the cgf of one law in float64, with its scales.
type Cumulant struct {
	Curve
	// Theta is the order of the θ at which Λ stops being nearly linear. For a cgf
	// with a pole, it is half the pole. Generated cases depend on its bits.
	Theta float64
	// MeanSize is the size of the terms of the mean, if they can cancel and are not among the Amounts.
	MeanSize float64
	// EdgeSize is the size of the finite ends of the support, if they are rounded and are not among the Amounts.
	EdgeSize float64
	// Extreme says that float64 vouches for nothing, for a reason that the law's own numbers do not show.
	Extreme bool
}

// Curve evaluates a cgf. It may hold workspaces, so it is not safe for concurrent use.
type Curve interface {
	// At returns Λ(θ) and Λ'(θ), with the rounding noise of Λ(θ). A value of +Inf has no noise if
	// θ is surely outside the domain, and infinite noise if it overflowed or is at the edge.
	At(theta float64) solve.Point
}

// Side picks an end of a support.
type Side int

// The two ends.
const (
	Bottom Side = -1
	Top    Side = 1
)

// Enclosable is a law that has certified digits. Each ball contains the true value.
type Enclosable interface {
	// EncloseCGF encloses Λ(θ), for a narrow θ other than 0. It is not called for an amount that is certain.
	EncloseCGF(p ball.Prec, theta ball.Ball) ball.Ball
	// EncloseMean encloses the long-run mean.
	EncloseMean(p ball.Prec) ball.Ball
	// Edge returns an end of the support exactly, or nil if there is none.
	Edge(side Side) *big.Rat
	// EdgeCost encloses the rate function at an end that exists: the rate at which the
	// chance of staying there decays. It is not called for an amount that is certain.
	EdgeCost(p ball.Prec, side Side) ball.Ball
}

// Limited is an Enclosable law whose work grows fast with its number of states.
type Limited interface {
	// MostStates returns the size of the largest process that is enclosed.
	MostStates() int
}

// Modulated is a law that is a finite Markov chain, with a fixed amount in each state.
type Modulated interface {
	// Chain writes the chain out, in memory of its own.
	Chain() Chain
}

// Chain is a stationary chain that yields the process's Amounts, one in each state.
type Chain struct {
	// Moves holds transition probabilities for a slotted kind, and otherwise rates with a diagonal of 0.
	Moves      [][]float64
	Stationary []float64
	// Reversible says that the chain is known to be its own reversal in time.
	Reversible bool
}

// Truncatable is a fluid with infinitely many states, of which only some matter.
type Truncatable interface {
	// Truncated returns one finite fluid for all the copies, whose rates count multiples of unit.
	// It leaves out the states that are negligible both as a rule and under the tilt θ.
	// It returns nil if that takes mostStates or more.
	Truncated(copies, theta float64, mostStates int) (counts *theory.Process, unit float64)
}

// Finite is an i.i.d. law with a finite list of amounts.
type Finite interface {
	// Masses returns the probability of each of the process's Amounts.
	Masses() []float64
}

// PoissonSum is an i.i.d. law that adds up a Poisson count of jumps.
type PoissonSum interface {
	// Jumps returns the mean count, and the law of one jump.
	Jumps() (rate float64, size *theory.Process)
}

// Brownian is an i.i.d. law whose amounts are the steps of a Brownian motion.
type Brownian interface {
	// Motion returns the mean and the variance of what comes in one unit of time.
	Motion() (drift, variance float64)
}

// Stream yields the amount of the next slot. A fluid yields what flows in one unit of time.
type Stream func() float64

// Sampler is a law that can be simulated.
type Sampler interface {
	// Streams returns independent stationary streams that add up to the given number of copies.
	Streams(copies float64, random *rand.Rand) ([]Stream, error)
}
