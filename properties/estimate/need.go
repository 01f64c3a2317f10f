package estimate

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/theory"
)

// Need is what the trace itself takes to meet a target, when it is fed through the queue from empty.
// Service and Buffer are set where those of the Target are, and are "inf" where nothing will do.
type Need struct {
	Service *report.Number `json:"service,omitempty"`
	Buffer  *report.Number `json:"buffer,omitempty"`
	// Resolved is false if one overflowing slot already misses the target, because the trace is so short.
	Resolved bool `json:"resolved"`
}

// trial is a queue that is tried on the trace. Its service is the search's own, times scale.
type trial struct {
	scale, buffer, queue float64
	overflows            int
}

// measureNeed fills in Target.Observed.
func (t *Trace) measureNeed(ctx context.Context, q Question, r *Report) error {
	need := &r.Target.Observed
	need.Resolved = q.Target*float64(t.length) >= 1
	if !need.Resolved {
		note := fmt.Sprintf("the trace's %d slots are too few to resolve a chance of %g: what the trace needs "+
			"is what lets none of them overflow, and a longer trace may need more", t.length, q.Target)
		r.Notes = append(r.Notes, note)
	}
	if r.Target.Service != nil {
		shape := scaled(q.Service, 1)
		withService := func(mean float64) trial { return trial{scale: mean, buffer: r.bufferAt(mean)} }
		// A finite trace can get by on less than its mean, but no lasting traffic can.
		least, err := t.leastMeeting(ctx, q, shape, r.Mean, farthest*t.peak, withService)
		if err != nil {
			return err
		}
		need.Service = &least
	}
	if r.Target.Buffer != nil {
		withBuffer := func(buffer float64) trial { return trial{scale: 1, buffer: buffer} }
		total := r.Mean * float64(t.length)
		least, err := t.leastMeeting(ctx, q, q.Service, nearest*r.Mean, farthest*total, withBuffer)
		if err != nil {
			return err
		}
		need.Buffer = &least
	}
	return nil
}

// leastMeeting finds the least x from low to high whose queue meets the target, rounded up to six digits.
// Each pass over the trace tries several values side by side, against the same draws of the service.
func (t *Trace) leastMeeting(
	ctx context.Context, q Question, service *theory.Process, low, high float64, at func(x float64) trial,
) (report.Number, error) {
	const sideBySide, precision = 7, 1e-6
	low = max(low, 1e-300)
	high = max(high, 2*low)
	for found := false; high > low*(1+precision); found = true {
		// The ends are tried in the first pass only.
		xs := floats.LogSpan(make([]float64, sideBySide+2), low, high)
		if found {
			xs = xs[1 : len(xs)-1]
		}
		trials := make([]trial, len(xs))
		for i, x := range xs {
			trials[i] = at(x)
		}
		if err := t.run(ctx, service, q.Seed, trials); err != nil {
			return 0, err
		}
		first := slices.IndexFunc(trials, func(tried trial) bool {
			return float64(tried.overflows)/float64(t.length) <= q.Target
		})
		switch {
		case first < 0 && !found:
			return report.Number(math.Inf(1)), nil
		case first < 0:
			low = xs[len(xs)-1]
		case first == 0:
			high = xs[0]
		default:
			low, high = xs[first-1], xs[first]
		}
	}
	return report.Number(roundUp(high)), nil
}

// run feeds the trace through each trial's queue by Lindley's recursion, and counts the slots that overflow.
func (t *Trace) run(ctx context.Context, service *theory.Process, seed uint64, trials []trial) error {
	serve, _ := draws(service, seed)
	return t.each(ctx, func(x float64) {
		served := serve()
		for i := range trials {
			tried := &trials[i]
			tried.queue = max(tried.queue+x-tried.scale*served, 0)
			if tried.queue >= tried.buffer {
				tried.overflows++
			}
		}
	})
}

// advise warns of each estimator that asks for less than the trace needs, and sums up for a planner.
func (r *Report) advise(q Question) {
	target := r.Target
	var refittedService, refittedBuffer report.Number
	for _, other := range r.Refits {
		refittedService = largestFinite(refittedService, other.Service)
		refittedBuffer = largestFinite(refittedBuffer, other.Buffer)
	}
	var options []string
	if target.Service != nil {
		r.warnOfShortfall("service", target.Service, *target.Observed.Service)
		at := fmt.Sprintf("at a buffer of %g", q.Buffer)
		if q.Delay > 0 {
			at = fmt.Sprintf("at a delay of %.6g slots", q.Delay)
		}
		options = append(options, option("service", at, target.Service, *target.Observed.Service, refittedService))
	}
	if target.Buffer != nil {
		r.warnOfShortfall("buffer", target.Buffer, *target.Observed.Buffer)
		at := fmt.Sprintf("at a service of %.6g", q.Service.MeanRate())
		need := *target.Observed.Buffer
		if r.Load >= 1 {
			need = report.Number(math.Inf(1))
		}
		options = append(options, option("buffer", at, target.Buffer, need, refittedBuffer))
	}
	target.Advice = fmt.Sprintf("for a chance of %g, %s", target.Probability, strings.Join(options, "; "))
	if r.hopeful {
		target.Advice += "; the fit is too hopeful, so add a margin"
	}
}

func (r *Report) warnOfShortfall(what string, least *Trio, need report.Number) {
	const rounding = 2e-5 // both sides are rounded up to six digits
	var short []string
	for k, x := range least.List() {
		if x*(1+rounding) < need {
			short = append(short, fmt.Sprintf("%s (%.6g)", estimatorNames[k], x))
		}
	}
	switch {
	case short == nil:
	case math.IsInf(float64(need), 1):
		r.warn("there is a least %s by %s, but on the trace itself none meets the target", what, strings.Join(short, ", "))
	default:
		r.warn("the least %s by %s is below the %.6g that the trace itself needs to meet the target",
			what, strings.Join(short, ", "), need)
	}
}

// option names the largest finite answer among the trace's own and the estimators'.
// It adds the largest answer at the other numbers of states, if that is much more.
func option(what, at string, least *Trio, need, refitted report.Number) string {
	const muchMore = 1.25
	if math.IsInf(float64(need), 1) {
		return fmt.Sprintf("no %s will do %s", what, at)
	}
	safest, reason := need, "what the trace itself needs"
	for k, x := range least.List() {
		if math.IsInf(float64(x), 1) {
			reason += fmt.Sprintf(", though by %s none is enough", estimatorNames[k])
			break
		}
		if x > safest {
			safest, reason = x, "what "+estimatorNames[k]+" asks for"
		}
	}
	if refitted > muchMore*safest {
		reason += fmt.Sprintf("; other numbers of bins ask for up to %.6g", refitted)
	}
	return fmt.Sprintf("take a %s of at least %.6g %s (%s)", what, safest, at, reason)
}

// largestFinite returns the largest of x and the finite numbers of a trio, which may be nil.
func largestFinite(x report.Number, t *Trio) report.Number {
	if t == nil {
		return x
	}
	for _, y := range t.List() {
		if !math.IsInf(float64(y), 1) {
			x = max(x, y)
		}
	}
	return x
}
