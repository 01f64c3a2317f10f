package catalog

import (
	"context"
	"reflect"
	"runtime"
	"strings"

	"github.com/ldverify/ldverify/closedform"
	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/theory"
)

// typed is a function of a stable package, with the means to call it on a case.
type typed struct {
	// name reads like "numeric.CGF".
	name string
	// origin is that of the method whose value it must give.
	origin Origin
	call   func(context.Context, theory.Params) (float64, error)
}

// argument reads one argument of a typed function from a case.
type argument[T any] func(theory.Params) T

func processArg(name string) argument[*theory.Process] {
	return func(params theory.Params) *theory.Process { return params.Process(name) }
}

func numberArg(name string) argument[float64] {
	return func(params theory.Params) float64 { return params.Number(name) }
}

func sourcesArg(params theory.Params) int { return int(params.Number("n")) }

func serverArg(params theory.Params) theory.SharedServer {
	return theory.SharedServer{
		Arrivals1: params.Process("arrivals1"),
		Arrivals2: params.Process("arrivals2"),
		Service:   params.Process("service"),
		Phi1:      params.Number("phi1"),
	}
}

func queueArg(params theory.Params) theory.FCFSQueue {
	return theory.FCFSQueue{
		Arrivals: params.Process("arrivals"),
		Cross:    params.Process("cross"),
		Service:  params.Process("service"),
	}
}

func observedArg(params theory.Params) theory.ObservedQueue {
	return theory.ObservedQueue(FitOf(params))
}

func bracketedValue(ctx context.Context, params theory.Params) (float64, error) {
	rate, err := numeric.NetworkRate(ctx, outputOf(params), params.Number("z"))
	return rate.Value, err
}

func nameOf(function any) string {
	return strings.TrimPrefix(runtime.FuncForPC(reflect.ValueOf(function).Pointer()).Name(), "github.com/ldverify/ldverify/")
}

func of1[A any](origin Origin, f func(context.Context, A) (float64, error), a argument[A]) typed {
	return typed{nameOf(f), origin, func(ctx context.Context, params theory.Params) (float64, error) {
		return f(ctx, a(params))
	}}
}

func of2[A, B any](origin Origin, f func(context.Context, A, B) (float64, error), a argument[A], b argument[B]) typed {
	return typed{nameOf(f), origin, func(ctx context.Context, params theory.Params) (float64, error) {
		return f(ctx, a(params), b(params))
	}}
}

func of3[A, B, C any](
	origin Origin,
	f func(context.Context, A, B, C) (float64, error),
	a argument[A], b argument[B], c argument[C],
) typed {
	return typed{nameOf(f), origin, func(ctx context.Context, params theory.Params) (float64, error) {
		return f(ctx, a(params), b(params), c(params))
	}}
}

func simulatedValue(ctx context.Context, params theory.Params) (float64, error) {
	simulated, err := numeric.TransientProbability(ctx, transientQueueOf(params), params.Number("t"), sourcesArg(params))
	return simulated.Value, err
}

// typedFunctions lists the functions of each quantity. The first gives what eval does by default.
func typedFunctions() map[string][]typed {
	process, arrivals, service := processArg("process"), processArg("arrivals"), processArg("service")
	first, second := processArg("arrivals1"), processArg("arrivals2")
	capacity, rate, delta := numberArg("capacity"), numberArg("rate"), numberArg("delta")
	z, t, buffer := numberArg("z"), numberArg("t"), numberArg("buffer")
	return map[string][]typed{
		"process.cgf":          {of2(Numeric, numeric.CGF, process, numberArg("theta"))},
		"process.rate":         {of2(Numeric, numeric.Rate, process, numberArg("x"))},
		"process.bandwidth":    {of2(Numeric, numeric.Bandwidth, process, numberArg("theta"))},
		"process.bandwidth_at": {of3(Numeric, numeric.BandwidthAt, process, numberArg("theta"), t)},
		"queue.exponent":       {of2(Numeric, numeric.Exponent, arrivals, service)},
		"queue.tail":           {of3(Numeric, numeric.Tail, arrivals, service, buffer)},

		"queue.tail_above":   {of3(Numeric, numeric.TailAbove, arrivals, service, buffer)},
		"queue.mean":         {of2(Numeric, numeric.MeanQueue, arrivals, service)},
		"queue.quantile":     {of3(Numeric, numeric.Quantile, arrivals, service, numberArg("epsilon"))},
		"queue.loss":         {of3(Numeric, numeric.Loss, arrivals, service, buffer)},
		"delay.exponent":     {of2(Numeric, numeric.DelayExponent, arrivals, service)},
		"delay.tail":         {of3(Numeric, numeric.DelayTail, arrivals, service, numberArg("d"))},
		"multiplex.decay":    {of3(Numeric, numeric.MultiplexDecay, processArg("source"), capacity, numberArg("b"))},
		"workload.tail":      {of3(Numeric, numeric.WorkloadTail, arrivals, service, buffer)},
		"workload.mean":      {of2(Numeric, numeric.MeanWorkload, arrivals, service)},
		"workload.prefactor": {of2(Numeric, numeric.WorkloadPrefactor, arrivals, service)},

		"onoff.exponent":       {of2(Closed, closedform.OnOffExponent, onOffSourcesOf, capacity)},
		"onoff.entropy":        {of2(Closed, closedform.OnOffEntropy, onOffSourcesOf, rate)},
		"onoff.twisted_lambda": {of2(Closed, closedform.OnOffTwistedLambda, onOffSourcesOf, rate)},
		"onoff.twisted_mu":     {of2(Closed, closedform.OnOffTwistedMu, onOffSourcesOf, rate)},
		"onoff.bandwidth":      {of2(Closed, closedform.OnOffBandwidth, onOffSourcesOf, delta)},
		"mminf.exponent":       {of2(Closed, closedform.MMInfExponent, callsOf, capacity)},
		"mminf.entropy":        {of2(Closed, closedform.MMInfEntropy, callsOf, rate)},
		"mminf.twisted_lambda": {of2(Closed, closedform.MMInfTwistedLambda, callsOf, rate)},
		"mminf.twisted_mu":     {of2(Closed, closedform.MMInfTwistedMu, callsOf, rate)},
		"mminf.bandwidth":      {of2(Closed, closedform.MMInfBandwidth, callsOf, delta)},

		"gps.exponent": {
			of1(Closed, closedform.GPSExponent, serverArg),
			of1(Numeric, numeric.GPSExponent, serverArg),
		},
		"priority.high_exponent": {
			of2(Closed, closedform.HighPriorityExponent, first, service),
			of2(Numeric, numeric.HighPriorityExponent, first, service),
		},
		"priority.low_exponent": {
			of3(Closed, closedform.LowPriorityExponent, first, second, service),
			of3(Numeric, numeric.LowPriorityExponent, first, second, service),
		},

		"departure.rate": {
			of2(Closed, closedform.DepartureRate, queueArg, z),
			of2(Numeric, numeric.DepartureRate, queueArg, z),
		},
		"departure.one_phase_rate": {
			of2(Closed, closedform.OnePhaseDepartureRate, queueArg, z),
			of2(Numeric, numeric.OnePhaseDepartureRate, queueArg, z),
		},
		"departure.stationary_rate": {
			of3(Closed, closedform.StationaryDepartureRate, arrivals, service, z),
			of3(Numeric, numeric.StationaryDepartureRate, arrivals, service, z),
		},
		"departure.gps_rate": {
			of2(Closed, closedform.GPSDepartureRate, LinkOf, z),
			of2(Numeric, numeric.GPSDepartureRate, LinkOf, z),
		},
		"network.rate": {{nameOf(numeric.NetworkRate), Numeric, bracketedValue}},

		"transient.decay":    {of2(Numeric, numeric.TransientDecay, transientQueueOf, t)},
		"transient.decay_by": {of2(Numeric, numeric.TransientDecayBy, transientQueueOf, t)},
		"transient.direct_decay": {
			of2(Closed, closedform.TransientDirectDecay, transientQueueOf, t),
			of2(Numeric, numeric.TransientDirectDecay, transientQueueOf, t),
		},
		"transient.overflow_time":    {of1(Numeric, closedform.TransientOverflowTime, transientQueueOf)},
		"transient.bifurcation_time": {of1(Numeric, closedform.TransientBifurcationTime, transientQueueOf)},
		"transient.bahadur_rao":      {of3(Numeric, closedform.TransientBahadurRao, transientQueueOf, t, sourcesArg)},
		"transient.probability":      {{nameOf(numeric.TransientProbability), Numeric, simulatedValue}},

		"estimate.exponent":        {of3(Numeric, numeric.EstimateExponent, observedArg, buffer, numberArg("k"))},
		"estimate.p1":              {of2(Numeric, closedform.EstimateP1, observedArg, buffer)},
		"estimate.p2":              {of2(Numeric, closedform.EstimateP2, observedArg, buffer)},
		"estimate.p4":              {of3(Numeric, closedform.EstimateP4, observedArg, buffer, numberArg("m"))},
		"estimate.confidence_rate": {of3(Numeric, numeric.EstimateConfidenceRate, observedArg, buffer, numberArg("epsilon"))},
	}
}
