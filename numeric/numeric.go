// Package numeric holds the generic solvers. They know processes and queues, and
// no paper's formula. Package closedform has the formulas, under the same names
// where both compute a quantity.
//
// Each function names its quantity, and returns what "ldverify eval --route numeric"
// prints for it. Its comment says which of these accuracies it has:
//
//   - Guarded: it works in float64, and repeats the work in ball arithmetic by itself
//     when float64 would lose digits, so a result has about 12 right digits or more.
//     A chain too large for balls is answered only if about 6 digits are left.
//   - Float64 alone: there is no such second pass.
//   - Search: it minimises something that is not convex, so the result is an upper bound.
//   - Simulation: the result comes with a confidence interval.
//
// +Inf is a value; it also stands for a finite one beyond the range of float64. No
// result is NaN. Errors wrap theory.ErrInvalid, theory.ErrUnstable or
// theory.ErrUnsupported, or come from the context, and the value beside one is 0.
// The functions do not change their arguments, give the same result on every call,
// and are safe for concurrent use.
package numeric

import (
	"context"
	"fmt"
	"math"

	"github.com/ldverify/ldverify/numeric/answer"
	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/theory"
)

// CGF returns the limiting log-moment generating function Λ(θ): the quantity
// process.cgf. It is guarded, and +Inf where the moments diverge.
func CGF(ctx context.Context, process *theory.Process, theta float64) (float64, error) {
	if err := validateLimitAt(process, "theta", theta); err != nil {
		return 0, err
	}
	return answer.Settle(ctx, cumulant.Of(process).Value(theta), certified.CGF(process, theta))
}

// Bandwidth returns the effective bandwidth Λ(θ)/θ, which is the mean at θ = 0: the
// quantity process.bandwidth. It is guarded.
func Bandwidth(ctx context.Context, process *theory.Process, theta float64) (float64, error) {
	if err := validateLimitAt(process, "theta", theta); err != nil {
		return 0, err
	}
	return answer.Settle(ctx, cumulant.Of(process).Bandwidth(theta), certified.Bandwidth(process, theta))
}

// Rate returns the rate function Λ*(x) = sup θx - Λ(θ): the quantity process.rate.
// It is guarded, and +Inf at a rate that the process cannot sustain.
func Rate(ctx context.Context, process *theory.Process, x float64) (float64, error) {
	if err := validateLimitAt(process, "x", x); err != nil {
		return 0, err
	}
	return answer.Settle(ctx, cumulant.Of(process).Rate(x), certified.Rate(process, x))
}

// Exponent returns θ*, the largest root of Λ_A(θ) + Λ_B(-θ): the quantity queue.exponent.
// It is the rate at which the chance of overflow falls with the buffer, and is guarded.
//
// Special cases:
//   - It is +Inf if that chance reaches 0.
//   - A mean input that is not below the mean service is ErrUnstable.
func Exponent(ctx context.Context, arrivals, service *theory.Process) (float64, error) {
	return answer.Exponent(ctx, arrivals, service)
}

// Tail returns the exact stationary P(Q > buffer) of a fluid queue, or P(Q >= buffer)
// of a slotted queue whose amounts lie on a lattice: the quantity queue.tail. It works
// in float64 alone: the error is about that of moving each input by a few ulps.
// A chain or a lattice too large to solve in seconds is ErrUnsupported.
// Up to 100,000 equal on-off sources are taken, by their closed form.
// A tail below the range of float64 is 0: see LogTail.
func Tail(ctx context.Context, arrivals, service *theory.Process, buffer float64) (float64, error) {
	chance, err := answer.Tail(ctx, arrivals, service, buffer)
	return chance.Value, err
}

// LogTail returns the natural logarithm of Tail, even where that is far below the range of float64.
//
// Special cases:
//   - It is -Inf only if the queue cannot reach the buffer.
//   - It is ErrUnsupported if the tail underflows, and so does the chance of a single state or jump on the way to it.
func LogTail(ctx context.Context, arrivals, service *theory.Process, buffer float64) (float64, error) {
	chance, err := answer.Tail(ctx, arrivals, service, buffer)
	if math.IsNaN(chance.Log) {
		return 0, fmt.Errorf("%w: the tail is below 2.2e-308, and so is a step on the way to it", theory.ErrUnsupported)
	}
	return chance.Log, err
}

func validateAt(process *theory.Process, name string, x float64) error {
	if err := process.Validate(); err != nil {
		return err
	}
	return answer.CheckNumber(name, x, theory.Real)
}

// validateLimitAt is validateAt for a question about the limiting cgf.
func validateLimitAt(process *theory.Process, name string, x float64) error {
	if err := validateAt(process, name, x); err != nil {
		return err
	}
	return process.CheckLimit("process")
}
