package answer

import (
	"context"

	"github.com/ldverify/ldverify/numeric/internal/tail"
	"github.com/ldverify/ldverify/theory"
)

// UnderflowError carries the logarithm of a mean or a prefactor that is too small for a float64.
type UnderflowError = tail.UnderflowError

// ByGenericSolver returns a context under which no measure of a queue takes the closed form for equal on-off sources.
func ByGenericSolver(ctx context.Context) context.Context { return tail.WithChoice(ctx, tail.Generic) }

// ByClosedForm returns a context under which the tails, the mean, the quantile and the prefactor of a fluid
// come from Anick, Mitra and Sondhi's closed form, however few the sources, and the loss from its modes.
// Other fluids are then unsupported.
func ByClosedForm(ctx context.Context) context.Context { return tail.WithChoice(ctx, tail.ClosedForm) }

// SourcesNoise returns the relative error that the closed form may add to a measure of a valid queue.
// It is 0 where that form is not taken unasked.
func SourcesNoise(arrivals, service *theory.Process) float64 {
	return tail.SourcesNoise(arrivals, service)
}

// LossNoise is SourcesNoise for the loss at a finite buffer.
func LossNoise(arrivals, service *theory.Process) float64 { return tail.LossNoise(arrivals, service) }
