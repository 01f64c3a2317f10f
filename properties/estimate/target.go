package estimate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ldverify/ldverify/closedform/pv01"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/numeric/posterior"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/theory"
)

// A search for a least service or buffer reaches from nearest to farthest times its scale.
const farthest, nearest = 1e6, 1e-9

// Target is the planner's answer, by each estimator without the prefactor. It is "inf" where nothing will do.
type Target struct {
	Probability float64 `json:"probability"`
	// Service is the least mean service at the given buffer, and Buffer the least buffer at the given service.
	Service  *Trio `json:"service,omitempty"`
	Buffer   *Trio `json:"buffer,omitempty"`
	Observed Need  `json:"observed"`
	// Advice sums the answers up in one sentence.
	Advice string `json:"advice"`
}

// plan also fills in the service or the buffer that was left out, with the safest finite answer.
func (r *Report) plan(ctx context.Context, probability float64) (err error) {
	r.Target = &Target{Probability: probability}
	given, f := r.Service, r.fitted()
	if given != nil {
		r.Target.Buffer, err = r.leastBuffer(ctx, f)
		if err != nil {
			return err
		}
	}
	if math.IsNaN(r.Buffer) && r.Delay == 0 {
		finite := slices.DeleteFunc(r.Target.Buffer.List(), func(x report.Number) bool { return math.IsInf(float64(x), 1) })
		if len(finite) == 0 {
			return fmt.Errorf("the load is %.4g: at 1 or more the queue is unstable, and no buffer meets the target",
				f.Arrivals().MeanRate()/given.MeanRate())
		}
		r.Buffer = float64(slices.Max(finite))
		return nil
	}
	r.Target.Service, err = r.leastService(ctx)
	if err == nil && r.Service == nil {
		r.Service = theory.ConstantRate(min(float64(r.Target.Service.P4), slices.Max(r.Rates)))
		r.Buffer = r.bufferAt(r.Service.MeanRate())
	}
	return err
}

// scaled returns the service scaled to a mean. It is constant if there is no service to scale.
func scaled(service *theory.Process, mean float64) *theory.Process {
	if service == nil || service.MeanRate() <= 0 {
		return theory.ConstantRate(mean)
	}
	other := service.Clone()
	cases.ScaleVolume(other, mean/service.MeanRate())
	return other
}

// roundUp returns a number of six digits that is a little above x.
func roundUp(x float64) float64 { return cases.Round(x*(1+6e-6), 6) }

// leastService looks above the trace's mean, which on a short trace can be well above the chain's.
func (r *Report) leastService(ctx context.Context) (*Trio, error) {
	f := r.fitted()
	floor := max(f.Arrivals().MeanRate(), r.Mean)
	return r.least(ctx, floor, slices.Max(r.Rates), func(mean float64) (posterior.Fit, float64) {
		f.Service = scaled(r.Service, mean)
		return f, r.bufferAt(mean)
	})
}

func (r *Report) leastBuffer(ctx context.Context, f posterior.Fit) (*Trio, error) {
	theta, err := f.Theta(ctx)
	if err != nil {
		return nil, err
	}
	guess := min(-math.Log(r.Target.Probability)/theta, 1e6*r.Mean)
	return r.least(ctx, 0, max(guess, r.Mean), func(buffer float64) (posterior.Fit, float64) { return f, buffer })
}

// design gives the queue that goes with x, which is a mean service or a buffer.
type design func(x float64) (fit posterior.Fit, buffer float64)

// least finds, for each estimator, the least x above floor that meets the target, rounded up to six digits.
func (r *Report) least(ctx context.Context, floor, guess float64, at design) (*Trio, error) {
	var answers [3]report.Number
	for k := range answers {
		var err error
		margin := func(above float64) solve.Point {
			var chance float64
			if err == nil {
				chance, err = r.chance(ctx, k, at, floor+above)
			}
			return solve.Point{Value: math.Log(r.Target.Probability / max(chance, 1e-300)), Noise: 1e-7}
		}
		x := math.Inf(1)
		switch {
		case margin(nearest*(guess-floor)).Value >= 0:
			x = roundUp(floor + nearest*(guess-floor))
		case margin(guess-floor).Value >= 0 || margin(farthest*guess).Value >= 0:
			above, _ := solve.Crossing(margin, (guess-floor)/2) // the margin is never NaN, and changes sign
			x = roundUp(floor + above.X)
		}
		answers[k] = report.Number(x)
		if err != nil {
			return nil, err
		}
	}
	return &Trio{answers[0], answers[1], answers[2]}, nil
}

// chance computes one of the three estimators, and no more than it needs.
func (r *Report) chance(ctx context.Context, estimator int, at design, x float64) (float64, error) {
	f, buffer := at(x)
	switch estimator {
	case 0:
		theta, err := f.Theta(ctx)
		return pv01.First(theta, buffer), err
	case 1:
		least, err := f.Exponent(ctx, buffer)
		return pv01.Moment(least.Value), err
	}
	e, err := Of(ctx, f, buffer)
	return e.Fourth(r.M), err
}
