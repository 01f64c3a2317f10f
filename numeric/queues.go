package numeric

import (
	"context"

	"github.com/ldverify/ldverify/numeric/answer"
	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/theory"
)

// TailAbove returns P(Q > buffer) for the queue of Tail, in slots too: the quantity queue.tail_above.
// It works in float64 alone.
func TailAbove(ctx context.Context, arrivals, service *theory.Process, buffer float64) (float64, error) {
	chance, err := answer.TailAbove(ctx, arrivals, service, buffer)
	return chance.Value, err
}

// MeanQueue returns E[Q] for the queue of Tail: the quantity queue.mean. It works in float64 alone.
func MeanQueue(ctx context.Context, arrivals, service *theory.Process) (float64, error) {
	return answer.Mean(ctx, arrivals, service)
}

// Quantile returns the least b with P(Q > b) <= epsilon for the queue of Tail: the quantity queue.quantile.
// It works in float64 alone, and is +Inf at an epsilon of 0 unless the queue is bounded.
func Quantile(ctx context.Context, arrivals, service *theory.Process, epsilon float64) (float64, error) {
	return answer.Quantile(ctx, arrivals, service, epsilon)
}

// Loss returns the long-run share of the input that is lost when the queue of Tail is held at or below
// buffer: the quantity queue.loss. Any load is allowed. It works in float64 alone.
func Loss(ctx context.Context, arrivals, service *theory.Process, buffer float64) (float64, error) {
	chance, err := answer.Loss(ctx, arrivals, service, buffer)
	return chance.Value, err
}

// DelayExponent returns -Λ_B(-θ*), the rate at which the chance of a long FCFS delay falls with that delay:
// the quantity delay.exponent. It is guarded.
func DelayExponent(ctx context.Context, arrivals, service *theory.Process) (float64, error) {
	_, fault := answer.Exponent(ctx, arrivals, service)
	return answer.Of(ctx, fault, func() (float64, error) {
		estimate, err := cumulant.DelayExponent(arrivals, service)
		if err != nil {
			return 0, err
		}
		return answer.Settle(ctx, estimate, certified.DelayExponent(arrivals, service))
	})
}

// DelayTail returns the chance that the backlog of the queue of Tail is not cleared within a time d: the
// quantity delay.tail. In slots, d is whole and the service i.i.d.; a fluid's service is constant.
// It works in float64 alone.
func DelayTail(ctx context.Context, arrivals, service *theory.Process, d float64) (float64, error) {
	chance, err := answer.DelayTail(ctx, arrivals, service, d)
	return chance.Value, err
}

// WorkloadTail returns P(V > buffer) for the work V in a queue in continuous time: the quantity workload.tail.
// Here a Poisson or Compound process is a stream of jobs, and a Gaussian one is Brownian motion. For Compound
// arrivals and a constant service it is the classical ruin probability. It works in float64 alone.
func WorkloadTail(ctx context.Context, arrivals, service *theory.Process, buffer float64) (float64, error) {
	chance, err := answer.WorkloadTail(ctx, arrivals, service, buffer)
	return chance.Value, err
}

// MeanWorkload returns E[V] for the queue of WorkloadTail: the quantity workload.mean. It works in float64 alone.
func MeanWorkload(ctx context.Context, arrivals, service *theory.Process) (float64, error) {
	return answer.WorkloadMean(ctx, arrivals, service)
}

// WorkloadPrefactor returns the limit of exp(θ*·b)·P(V > b) for the queue of WorkloadTail, the Cramér-Lundberg
// constant: the quantity workload.prefactor. It works in float64 alone, and is ErrUnsupported where there is no limit.
func WorkloadPrefactor(ctx context.Context, arrivals, service *theory.Process) (float64, error) {
	return answer.WorkloadPrefactor(ctx, arrivals, service)
}
