// Package numeric holds the generic solvers. They know processes and queues, and
// no paper's formula.
//
// Each works in float64, and repeats the work in ball arithmetic by itself when
// float64 would lose digits, so a result has about 12 right digits or more. +Inf
// is a value; it also stands for a finite one beyond the range of float64. Errors
// wrap theory.ErrInvalid, theory.ErrUnstable or theory.ErrUnsupported, or come
// from the context. The functions are safe for concurrent use.
package numeric

import (
	"context"
	"errors"

	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/internal/tail"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

// CGF returns the limiting log-moment generating function Λ(θ).
func CGF(ctx context.Context, process *theory.Process, theta float64) (float64, error) {
	if err := validateAt(process, "theta", theta); err != nil {
		return 0, err
	}
	return settle(ctx, cumulant.Of(process).Value(theta), certified.CGF(process, theta))
}

// Bandwidth returns the effective bandwidth Λ(θ)/θ, which is the mean at θ = 0.
func Bandwidth(ctx context.Context, process *theory.Process, theta float64) (float64, error) {
	if err := validateAt(process, "theta", theta); err != nil {
		return 0, err
	}
	return settle(ctx, cumulant.Of(process).Bandwidth(theta), certified.Bandwidth(process, theta))
}

// Rate returns the rate function Λ*(x) = sup θx - Λ(θ).
func Rate(ctx context.Context, process *theory.Process, x float64) (float64, error) {
	if err := validateAt(process, "x", x); err != nil {
		return 0, err
	}
	return settle(ctx, cumulant.Of(process).Rate(x), certified.Rate(process, x))
}

// Exponent returns θ*, the largest root of Λ_A(θ) + Λ_B(-θ): the rate at which the
// chance of overflow falls with the buffer. It is +Inf if that chance reaches 0.
func Exponent(ctx context.Context, arrivals, service *theory.Process) (float64, error) {
	queue := theory.Params{"arrivals": theory.ProcessValue(arrivals), "service": theory.ProcessValue(service)}
	if err := queue.Validate([]theory.Field{{Name: "arrivals", Shape: theory.ProcessShape}, {Name: "service", Shape: theory.ProcessShape}}); err != nil {
		return 0, err
	}
	estimate, err := cumulant.Exponent(arrivals, service)
	if err != nil {
		return 0, err
	}
	return settle(ctx, estimate, certified.Exponent(arrivals, service))
}

// Tail returns the exact stationary P(Q > buffer) of a fluid queue, or
// P(Q >= buffer) of a slotted queue whose amounts lie on a lattice. It works in
// float64 alone: the error is about that of moving each input by a few ulps.
// A chain or a lattice too large to solve in seconds is ErrUnsupported.
func Tail(ctx context.Context, arrivals, service *theory.Process, buffer float64) (float64, error) {
	if err := (theory.Params{"buffer": theory.NumberValue(buffer)}).Validate([]theory.Field{{Name: "buffer", Range: theory.NonNegative}}); err != nil {
		return 0, err
	}
	theta, err := Exponent(ctx, arrivals, service)
	if err != nil {
		return 0, err
	}
	return tail.Probability(ctx, arrivals, service, buffer, theta)
}

func validateAt(process *theory.Process, name string, x float64) error {
	params := theory.Params{"process": theory.ProcessValue(process), name: theory.NumberValue(x)}
	return params.Validate([]theory.Field{{Name: "process", Shape: theory.ProcessShape}, {Name: name}})
}

func settle(ctx context.Context, estimate rounded.Value, enclose ball.Func) (float64, error) {
	if estimate.Trusted() {
		return estimate.X, nil
	}
	b, err := enclose.Refine(ctx, ball.FloatBits)
	if errors.Is(err, theory.ErrUnsupported) && estimate.Usable() {
		return estimate.X, nil
	}
	return b.Float64(), err
}
