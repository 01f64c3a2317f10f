package conformance

import (
	"context"
	"math"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// This file works out the kinds that are defined by their paths, and so have a cgf over a finite time.

// overTime is one copy of such a kind.
type overTime interface {
	// cgfOver returns log E[exp(θ·A(0, t])].
	cgfOver(theta, t float64) (float64, error)
}

var horizonProperty = property{
	"horizon", "cgf over a finite time", []theory.Field{thetaField, timeField},
	horizonInFloat, horizonInBalls, horizonAsDefined,
}

func hasHorizon(record theory.Record) bool {
	_, has := oneCopyOf(record.Example).(overTime)
	return has
}

func horizonInFloat(_ context.Context, process *theory.Process, params theory.Params) (float64, error) {
	horizon, err := law.HorizonOf(process, params.Number(timeField.Name))
	if err != nil {
		return 0, err
	}
	theta := params.Number(thetaField.Name)
	if theta == 0 {
		return 0, nil
	}
	return horizon.At(theta).Value, nil
}

func horizonInBalls(_ context.Context, process *theory.Process, params theory.Params) (float64, error) {
	// One precision, since none can pin down a value of 0.
	theta, t := ball.Float(params.Number(thetaField.Name)), ball.Float(params.Number(timeField.Name))
	value, err := law.EncloseOver(128, process, theta, t)
	if err != nil {
		return 0, err
	}
	return value.Float64(), nil
}

func horizonAsDefined(_ context.Context, process *theory.Process, params theory.Params) (float64, error) {
	one, has := oneCopyOf(process).(overTime)
	if !has {
		return math.NaN(), nil
	}
	value, err := one.cgfOver(params.Number(thetaField.Name), params.Number(timeField.Name))
	return float64(process.Count()) * value, err
}

// normalPaths integrates the normal density of the work. Its long run is that of one unit of time,
// which holds where the increments are independent. A case of the long run has no others.
type normalPaths struct {
	defined
	paths theory.ByNormalPaths
}

func normalPathsOf(d theory.ByNormalPaths) normalPaths { return normalPaths{normalWork(d, 1), d} }

// normalWork is the law of the work in a time t.
func normalWork(d theory.ByNormalPaths, t float64) defined {
	return oneCopyOf(&theory.Process{Kind: theory.Gaussian, Mean: d.Drift * t, Variance: d.Covariance(t, t)})
}

func (n normalPaths) cgfOver(theta, t float64) (float64, error) {
	return normalWork(n.paths, t).cgf(theta)
}

// evenGaps counts the jobs that follow each phase. Its long run is that of gaps that are all the same.
type evenGaps struct {
	gaps
	period float64
}

// mostCountedJobs bounds the jobs that are counted one by one.
const mostCountedJobs = 1 << 16

func evenGapsOf(d theory.ByPeriod) evenGaps {
	return evenGaps{gapsOf(theory.ByGaps{Gap: theory.ConstantRate(d.Period), Size: d.Size}), d.Period}
}

func (evenGaps) method() string { return "a count of the jobs, on the definition of a size" }

// cgfOver sums over the number N of jobs. Job k comes at phase + (k - 1)·period, with a phase that is
// uniform over one period, and N is at least k if that is by the time t.
func (e evenGaps) cgfOver(theta, t float64) (float64, error) {
	each, err := e.size.cgf(theta)
	if err != nil || math.IsInf(each, 1) {
		return each, err
	}
	if t > mostCountedJobs*e.period {
		return 0, errNotSettled
	}
	atLeast := func(k float64) float64 { return min(max(math.FMA(1-k, e.period, t)/e.period, 0), 1) }
	var counts theory.ByMasses
	for k := 0.0; atLeast(k) > 0; k++ {
		counts.Values = append(counts.Values, k)
		counts.Probs = append(counts.Probs, atLeast(k)-atLeast(k+1))
	}
	return masses(counts).cgf(each)
}
