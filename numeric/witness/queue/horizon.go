package queue

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/theory"
)

// Horizon gives log E[exp(θ·A(0, t])] of a stationary process, to an absolute error of about 1e-14 for each unit of
// time. In slots, t must be whole.
type Horizon func(theta, t float64) (float64, error)

// AmountCGF returns log E[exp(θ·X)] of one draw X of an i.i.d. process.
type AmountCGF func(*theory.Process) func(theta float64) (float64, error)

// HorizonOf reads the horizon of a process from its definition, given that of a single amount.
func HorizonOf(p *theory.Process, amount AmountCGF) (Horizon, error) {
	one, err := horizonOfOne(p, amount)
	if err != nil {
		return nil, err
	}
	return func(theta, t float64) (float64, error) {
		cgf, err := one(theta, t)
		return float64(p.Count()) * cgf, err
	}, nil
}

// horizonOfOne reads one copy of a process.
func horizonOfOne(p *theory.Process, amount AmountCGF) (Horizon, error) {
	if p.Kind.Timing() == theory.IID {
		one := p.Clone()
		one.Copies = 1
		return overIndependentSlots(amount(one)), nil
	}
	switch d := p.Definition().(type) {
	case theory.ByParts:
		return overParts(d, amount)
	case theory.ByCovariance:
		return overCovariances(d), nil
	case theory.BySteps:
		return overEndlessChain(d), nil
	case theory.ByModulation:
		return overPaths(d, amount), nil
	case theory.ByChain:
		if !p.Kind.IsFluid() {
			return overPaths(asModulation(d), amount), nil
		}
	case theory.ByNormalPaths:
		return func(theta, t float64) (float64, error) { return normalCGF(d.Drift*t, d.Covariance(t, t), theta), nil }, nil
	case theory.ByPeriod:
		return overPhase(d.Period, amount(d.Size)), nil
	}
	s, err := streamOfOne(p)
	if err != nil {
		return nil, err
	}
	return s.horizon(amount), nil
}

func overParts(d theory.ByParts, amount AmountCGF) (Horizon, error) {
	var parts []Horizon
	for _, part := range d.Of {
		horizon, err := HorizonOf(part, amount)
		if err != nil {
			return nil, err
		}
		parts = append(parts, horizon)
	}
	return func(theta, t float64) (total float64, _ error) {
		for _, part := range parts {
			cgf, err := part(theta, t)
			if err != nil {
				return 0, err
			}
			total += cgf
		}
		return total, nil
	}, nil
}

func overIndependentSlots(cgf func(theta float64) (float64, error)) Horizon {
	return func(theta, t float64) (float64, error) {
		slot, err := cgf(theta)
		return t * slot, err
	}
}

// normalCGF returns log E[exp(θ·X)] for a normal X.
func normalCGF(mean, variance, theta float64) float64 { return theta*mean + theta*theta*variance/2 }

// overCovariances adds up the covariances of all pairs of slots, of which 2·(t - lag) are a lag apart.
func overCovariances(d theory.ByCovariance) Horizon {
	return func(theta, t float64) (float64, error) {
		variance := t * d.At(0)
		for lag := 1; lag < int(t); lag++ {
			variance += 2 * (t - float64(lag)) * d.At(lag)
		}
		return normalCGF(t*d.Mean, variance, theta), nil
	}
}

func asModulation(d theory.ByChain) theory.ByModulation {
	modulation := theory.ByModulation{Moves: d.Moves}
	for _, rate := range d.Rates {
		modulation.Of = append(modulation.Of, theory.ConstantRate(rate))
	}
	return modulation
}

// overPaths adds up the paths of a slotted chain, one slot at a time.
func overPaths(d theory.ByModulation, amount AmountCGF) Horizon {
	shares := stationaryOf(d.Moves)
	return func(theta, t float64) (float64, error) {
		logWeights := make([]float64, len(d.Of))
		for state, yield := range d.Of {
			var err error
			logWeights[state], err = amount(yield)(theta)
			if err != nil {
				return 0, err
			}
		}
		heaviest := slices.Max(logWeights)
		if math.IsInf(heaviest, 1) {
			return heaviest, nil
		}
		// ahead[state] is the mean weight of the slots to come, divided by exp(logScale).
		ahead, next := slices.Repeat([]float64{1}, len(shares)), make([]float64, len(shares))
		logScale := 0.0
		for range int(t) {
			for state, row := range d.Moves {
				next[state] = math.Exp(logWeights[state]-heaviest) * floats.Dot(row, ahead)
			}
			top := slices.Max(next)
			floats.ScaleTo(ahead, 1/top, next)
			logScale += heaviest + math.Log(top)
		}
		return logScale + math.Log(floats.Dot(shares, ahead)), nil
	}
}

// overPhase integrates over the time to the first job of a periodic stream. The number of jobs by time t changes
// once as that time runs over a period, so the midpoint rule on the two pieces is exact.
func overPhase(period float64, size func(theta float64) (float64, error)) Horizon {
	return func(theta, t float64) (float64, error) {
		job, err := size(theta)
		if err != nil || math.IsInf(job, 1) {
			return job, err
		}
		piece := func(from, to float64) float64 {
			jobs := 0.0
			for (from+to)/2+jobs*period <= t {
				jobs++
			}
			return math.Log((to-from)/period) + jobs*job
		}
		change := math.Mod(t, period)
		return floats.LogSumExp([]float64{piece(0, change), piece(change, period)}), nil
	}
}
