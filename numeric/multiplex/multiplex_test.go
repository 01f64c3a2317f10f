package multiplex

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/theory"
)

func sum(parts ...*theory.Process) *theory.Process {
	return &theory.Process{Kind: theory.Sum, Of: parts}
}

func onOff(lambda, mu, peak float64) *theory.Process {
	return &theory.Process{Kind: theory.OnOff, Lambda: lambda, Mu: mu, Peak: peak}
}

func periodic(size *theory.Process, period float64) *theory.Process {
	return &theory.Process{Kind: theory.Periodic, Jump: size, Period: period}
}

// explicit is log E[exp(θ·A(0, t])] from the textbook, for a sum of periodic and on-off sources.
func explicit(source *theory.Process, theta, t float64) float64 {
	total := 0.0
	for _, p := range source.Of {
		if p.Kind == theory.OnOff {
			g, both := theta*p.Peak, p.Lambda+p.Mu
			split := math.Sqrt((g-both)*(g-both) + 4*p.Lambda*g)
			fast := (g - both + split) / 2
			weight := (g*p.Lambda/both - fast + split) / split
			total += fast*t + math.Log(weight+(1-weight)*math.Exp(-split*t))
			continue
		}
		x := theta * p.Jump.Rate
		if p.Jump.Kind == theory.Exponential {
			x = -math.Log(max(1-theta*p.Jump.Mean, 0))
		}
		jobs, rest := math.Modf(t / p.Period)
		total += (jobs+1)*x + math.Log(rest+(1-rest)*math.Exp(-x))
	}
	return total
}

// golden returns the least value that a golden section meets.
func golden(f func(float64) float64, low, high float64, steps int) float64 {
	const ratio = 0.6180339887498949
	x, y := high-ratio*(high-low), low+ratio*(high-low)
	fx, fy := f(x), f(y)
	for range steps {
		if fx <= fy {
			high, y, fy = y, x, fx
			x = high - ratio*(high-low)
			fx = f(x)
		} else {
			low, x, fx = x, y, fy
			y = low + ratio*(high-low)
			fy = f(y)
		}
	}
	return min(fx, fy)
}

// denseScan tries 600 times up to end, and polishes each dip that is near the lowest.
func denseScan(l Link, end float64) float64 {
	f := func(t float64, steps int) float64 {
		return -golden(func(logTheta float64) float64 {
			theta := math.Exp(logTheta)
			return explicit(l.Source, theta, t) - theta*(l.B+l.Capacity*t)
		}, -6, 12, steps)
	}
	values := make([]float64, 600)
	step := end / float64(len(values))
	rough := math.Inf(1)
	values[0] = rough
	for i := 1; i < len(values); i++ {
		values[i] = f(float64(i)*step, 16)
		rough = min(rough, values[i])
	}
	least := math.Inf(1)
	for i := 1; i+1 < len(values); i++ {
		if values[i] <= min(values[i-1], values[i+1], 1.2*rough) {
			fine := func(t float64) float64 { return f(t, 42) }
			least = min(least, golden(fine, float64(i-1)*step, float64(i+1)*step, 45))
		}
	}
	return least
}

func TestPeriodicAgreesWithDenseScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	inLaterPeriods := 0
	for i := range 320 {
		period := between(0.7, 1.5)
		fixed := periodic(theory.ConstantRate(between(1, 2)), period)
		varying := periodic(&theory.Process{Kind: theory.Exponential, Mean: between(0.5, 1)}, period*between(0.6, 1))
		fluid := onOff(between(0.5, 1), between(2, 3), between(3, 4))
		// The first 200 are one periodic source, and the others sums.
		l := Link{Source: sum(fixed), B: between(0.02, 0.9)}
		switch {
		case i >= 200 && i%2 == 0:
			l = Link{Source: sum(fixed, fluid), B: between(0.5, 4)}
		case i >= 200:
			l = Link{Source: sum(fixed, varying), B: between(0.5, 4)}
		case i%2 == 0:
			l = Link{Source: sum(varying), B: between(0.1, 4)}
		}
		l.Capacity = l.Source.MeanRate() * between(1.3, 1.7)
		found, err := l.Solve(t.Context())
		want := denseScan(l, 16*period)
		if err != nil || !(math.Abs(found.Decay.X-want) <= 1e-8*want) {
			t.Errorf("case %d: got %v at t = %v, %v; the scan has %v", i, found.Decay.X, found.Time, err, want)
		}
		if found.Time > 2*period {
			inLaterPeriods++
		}
	}
	if inLaterPeriods < 40 {
		t.Errorf("only %d cases have their best time after two periods", inLaterPeriods)
	}
}

func TestKnownValues(t *testing.T) {
	coin := &theory.Process{Kind: theory.Bernoulli, P: 0.25, Size: 1}
	normal := &theory.Process{Kind: theory.Gaussian, Mean: 1, Variance: 2}
	sticky := &theory.Process{Kind: theory.Markov, Transitions: [][]float64{{0.75, 0.25}, {0.5, 0.5}}, Rates: []float64{0, 1}}
	fractional := &theory.Process{Kind: theory.FBM, Mean: 1, Variance: 2, Hurst: 0.75}
	clock := periodic(theory.ConstantRate(1), 1)
	tests := []struct {
		name        string
		link        Link
		want        float64
		isCertified bool
	}{
		{"bufferless", Link{onOff(1, 3, 1), 0.5, 0}, math.Log(4.0/3) / 2, true},
		{"bufferless at the peak", Link{onOff(1, 3, 1), 1, 0}, math.Log(4), true},
		{"no overflow", Link{onOff(1, 3, 1), 1, 0.1}, math.Inf(1), true},
		{"jobs without a buffer", Link{clock, 2, 0}, 0, true},
		{"a job that just fits", Link{clock, 2, 1}, math.Inf(1), false},
		{"a job that nearly fits", Link{clock, 2, 1 - 0x1p-10}, 11 * math.Ln2, false},
		{"at the top of a slot", Link{coin, 0.875, 0.125}, math.Log(4), true},
		{"a chain at the top of a slot", Link{sticky, 0.875, 0.125}, math.Log(3), false},
		{"a chain without a buffer", Link{sticky, 0.5, 0}, math.Log(9.0/8) / 2, true},
		{"a billion slots", Link{normal, 2, 1e9}, 1e9, true},
		{"Norros", Link{fractional, 2, 3}, 144.0 / (4 * 27), true},
	}
	for _, test := range tests {
		isNear := func(x float64) bool { return x == test.want || math.Abs(x/test.want-1) < 1e-11 }
		found, err := test.link.Solve(t.Context())
		if err != nil || !isNear(found.Decay.X) {
			t.Errorf("%s: got %v, %v; want %v", test.name, found, err, test.want)
		}
		enclosure, err := ball.Func(test.link.Enclose).Refine(t.Context(), ball.FloatBits)
		if test.isCertified && (err != nil || !isNear(enclosure.Float64())) || !test.isCertified && !errors.Is(err, errNotConvex) {
			t.Errorf("%s: enclosed %v, %v; want %v", test.name, enclosure.Float64(), err, test.want)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	mixed := sum(onOff(1, 3, 1), periodic(theory.ConstantRate(0.1), 1))
	for name, l := range map[string]Link{"onoff": {onOff(1, 3, 1), 0.5, 1}, "mixed": {mixed, 0.5, 1}, "far": {mixed, 0.5, 1e8}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := l.Solve(context.Background()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
