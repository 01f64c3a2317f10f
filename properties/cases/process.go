package cases

import (
	"cmp"
	"math"
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// Process draws a process-valued parameter of one of the kinds, or as --where says.
func (s *Source) Process(name string, kinds ...theory.Kind) *theory.Process {
	if fixed := s.where.process(name); fixed != nil {
		return fixed.Clone()
	}
	if !s.Narrows(name) {
		kinds = s.widened(kinds)
	}
	kinds, single := s.where.kindsFor(name, kinds)
	kind, copied := kinds[s.choices.Intn(len(kinds))], s.choices.Intn(6) == 0
	if s.isTyped() {
		kind, copied = s.turns.kind(s, name, kinds), s.Chance(0.5)
	}
	p := s.OfKind(kind)
	if copied && !single && p.Kind != theory.Constant {
		p.Copies = int(s.Count())
	}
	if s.where.isFirm() {
		return s.conform(name, p)
	}
	s.where.steerProcess(s, name, p)
	return p
}

func (s *Source) weights(n int) []float64 {
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = s.Scale(1/min(s.spread*s.spread, 1e9)*2, 1)
	}
	return weights
}

// graph draws weights on an irreducible graph: a cycle through every state, and
// other edges. Outside the ordinary regime it can lack loops, and so be periodic.
func (s *Source) graph(n int) [][]float64 {
	density, loops := Choose(s, 1.0, 1, 0.5), 1.0
	if s.Regime != Ordinary && s.Chance(0.4) {
		density, loops = Choose(s, 0, 0.3, 1), Choose(s, 0, 0.5)
	}
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = s.weights(n)
		for j := range n {
			if j != (i+1)%n && (j == i && !s.Chance(loops) || j != i && !s.Chance(density)) {
				rows[i][j] = 0
			}
		}
	}
	return rows
}

// Shares draws n probabilities that add up to 1.
func (s *Source) Shares(n int) []float64 { return s.shares(s.weights(n)) }

// shares turns weights into short probabilities that add up to 1.
func (s *Source) shares(weights []float64) []float64 {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	for i, w := range weights {
		weights[i] = Round(w/total, min(cmp.Or(s.digits, 4), 4))
		if s.Regime == Boundary && w > 0 && len(weights) < 6 {
			weights[i] = max(1, math.Floor(16*w/total)) / 16
		}
	}
	complete(weights, -1)
	return weights
}

// complete sets the largest share, other than the kept one, so that all add up to 1.
func complete(shares []float64, kept int) {
	largest, rest := -1, 1.0
	for i, share := range shares {
		rest -= share
		if i != kept && (largest < 0 || share > shares[largest]) {
			largest = i
		}
	}
	if largest >= 0 {
		shares[largest] = Round(shares[largest]+rest, 14)
	}
}

// Queue draws the named inputs, and a service process for them, which is constant half the time.
func (s *Source) Queue(inputs []string, inputKinds, serviceKinds []theory.Kind) theory.Params {
	params, total := theory.Params{}, &theory.Process{Kind: theory.Sum}
	for _, name := range inputs {
		params[name] = theory.ProcessValue(s.Process(name, inputKinds...))
		total.Of = append(total.Of, params.Process(name))
	}
	params["service"] = theory.ProcessValue(s.serving(total, serviceKinds, !slices.ContainsFunc(inputs, s.where.setsAmounts)))
	return params
}

// Serving draws a service for an input that stays as it is.
func (s *Source) Serving(input *theory.Process, kinds []theory.Kind) *theory.Process {
	return s.serving(input, kinds, false)
}

func (s *Source) serving(total *theory.Process, kinds []theory.Kind, mayStretch bool) *theory.Process {
	if s.choices.Intn(2) == 0 {
		kinds = []theory.Kind{theory.Constant}
	}
	service := s.Process("service", kinds...)
	if total.Validate() != nil || service.Validate() != nil {
		return service // --where has made it invalid, and it will be rejected
	}
	switch capacity := s.Capacity(total); {
	case !s.Free("service"):
		if mayStretch {
			s.stretch(total, service.MeanRate()/capacity)
		}
	case service.Kind == theory.Constant:
		service.Rate = capacity / float64(service.Count())
	default:
		s.stretch(service, capacity/service.MeanRate())
	}
	return service
}

// stretch multiplies a process's mean by a factor, and tidies its numbers. It leaves
// probabilities alone, which must still add up to 1.
func (s *Source) stretch(p *theory.Process, factor float64) {
	ScaleVolume(p, factor)
	var probabilities []theory.Field
	eachMember(p, func(m theory.Member, _ theory.Value) {
		if m.Unit == theory.ProbabilityUnit {
			probabilities = append(probabilities, m.Field)
		}
	})
	tidy := func(_ string, f theory.Field, x float64) float64 {
		if slices.Contains(probabilities, f) {
			return x
		}
		return s.Tidy(x)
	}
	theory.Params{"": theory.ProcessValue(p)}.Rewrite([]theory.Field{{Shape: theory.ProcessShape}}, tidy)
}
