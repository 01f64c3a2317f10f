package transient

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/metzler"
	"github.com/ldverify/ldverify/theory"
)

// Twist gives, at each time, a positive weight for each state. A source then moves from i
// to j faster by weight[j]/weight[i]. A nil Twist leaves the rates as they are.
type Twist func(s float64) []float64

// Toward returns the twist that makes a way to overflow typical.
func Toward(m theory.Transient, way Way, t float64) Twist {
	return func(s float64) []float64 {
		weights := metzler.Exp(m.Generator, m.Rates, way.Theta, t-max(s, way.Start)).RowSums()
		return weights.After(metzler.Transitions(m.Generator, max(way.Start-s, 0))).Value
	}
}

// Sampler draws runs from a mixture of twists, and weighs each by its likelihood ratio.
type Sampler struct {
	model      theory.Transient
	counts     []int
	t          float64
	slices     int
	components []component
}

// component holds, for each slice of time, the twisted rates and what they do to the log-likelihood.
type component struct {
	weight float64
	// rates and logGain are by slice, from and to. exit and extraExit are by slice and state.
	rates, logGain, exit, extraExit []float64
}

// NewSampler mixes the twists with the given weights. Each is held constant on slices
// of time, at the mean of its rates at their two ends.
func NewSampler(m theory.Transient, counts []int, t float64, twists []Twist, weights []float64) *Sampler {
	s := &Sampler{model: m, counts: counts, t: t, slices: int(min(max(50, 8*t*m.Pace()), 1000))}
	for c, twist := range twists {
		if twist == nil {
			twist = func(float64) []float64 { return slices.Repeat([]float64{1}, len(m.Rates)) }
		}
		part, after := component{weight: weights[c] / floats.Sum(weights)}, twist(0)
		for k := range s.slices {
			before := after
			after = twist(t * float64(k+1) / float64(s.slices))
			for i, row := range m.Generator {
				exit := 0.0
				for j, rate := range row {
					gain := (before[j]/before[i] + after[j]/after[i]) / 2
					if i == j {
						rate = 0
					}
					part.rates, part.logGain, exit = append(part.rates, rate*gain), append(part.logGain, math.Log(gain)), exit+rate*gain
				}
				part.exit, part.extraExit = append(part.exit, exit), append(part.extraExit, exit+row[i])
			}
		}
		s.components = append(s.components, part)
	}
	return s
}

// Mixture returns a sampler over the direct way, several starts of the last busy period and,
// a little, no twist at all. Near the bifurcation two ways matter, and a sampler that is
// twisted for one misses the other with a small estimated error.
func Mixture(m theory.Transient, counts []int, t float64) *Sampler {
	const starts, floor = 10, 0.02
	best := Emptying(m, t)
	ways := []Way{Direct(m, t), best}
	for k := range starts {
		ways = append(ways, From(m, max(0, t-(t-best.Start)*math.Pow(1.45, float64(k)-3.5)), t))
	}
	ways = slices.Compact(slices.DeleteFunc(ways, func(w Way) bool { return math.IsInf(w.Decay, 1) }))
	twists, weights, n := []Twist{nil}, []float64{2 * floor}, 0.0
	for _, count := range counts {
		n += float64(count)
	}
	for i, way := range ways {
		weight := math.Exp(-n * (way.Decay - min(ways[0].Decay, best.Decay)))
		if i > 1 {
			weight /= 3 // these stand close together
		}
		if weight > 1e-4 {
			twists, weights = append(twists, Toward(m, way, t)), append(weights, max(weight, floor))
		}
	}
	return NewSampler(m, counts, t, twists, weights)
}

// run is the workspace of one goroutine.
type run struct {
	*Sampler
	random          *rand.Rand
	counts, sojourn []float64
	jumps           []int
	logRatios       []float64
	events          int
}

// pick draws an index below n with chance in proportion to weight, whose sum is total.
func (r *run) pick(n int, total float64, weight func(i int) float64) (chosen int) {
	left := total * r.random.Float64()
	for i := 0; i < n && left >= 0; i++ {
		if w := weight(i); w > 0 {
			chosen, left = i, left-w
		}
	}
	return chosen
}

// once returns one run's likelihood ratio if it overflows, and otherwise 0.
func (r *run) once() float64 {
	m, d := r.model, len(r.model.Rates)
	c := &r.components[r.pick(len(r.components), 1, func(i int) float64 { return r.components[i].weight })]
	for i, count := range r.Sampler.counts {
		r.counts[i] = float64(count)
	}
	n := floats.Sum(r.counts)
	queue, drift, clock := n*m.Initial, floats.Dot(r.counts, m.Rates)-n*m.Capacity, r.random.ExpFloat64()
	clear(r.sojourn)
	r.jumps = r.jumps[:0]
	for k := range r.slices {
		exit, sojourn := c.exit[k*d:(k+1)*d], r.sojourn[k*d:(k+1)*d]
		for left := r.t / float64(r.slices); ; {
			total := floats.Dot(r.counts, exit)
			wait := min(left, clock/total)
			floats.AddScaled(sojourn, wait, r.counts)
			if queue = max(0, queue+drift*wait); wait == left {
				clock -= total * wait
				break
			}
			from := r.pick(d, total, func(i int) float64 { return r.counts[i] * exit[i] })
			to := r.pick(d, exit[from], func(j int) float64 { return c.rates[(k*d+from)*d+j] })
			r.counts[from]--
			r.counts[to]++
			r.jumps, drift, left, clock = append(r.jumps, (k*d+from)*d+to), drift+m.Rates[to]-m.Rates[from], left-wait, r.random.ExpFloat64()
		}
	}
	// The path with no jump can end exactly at the level, and rounding must not decide it.
	if r.events += len(r.jumps) + r.slices; queue < n*m.Level*(1-1e-11) {
		return 0
	}
	for i, other := range r.components {
		r.logRatios[i] = math.Log(other.weight) - floats.Dot(r.sojourn, other.extraExit)
		for _, jump := range r.jumps {
			r.logRatios[i] += other.logGain[jump]
		}
	}
	return math.Exp(-floats.LogSumExp(r.logRatios))
}
