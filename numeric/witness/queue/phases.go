package queue

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/theory"
)

// mostShape caps the phases of a gamma law.
const mostShape = 16

// phasesOf writes one copy of a process as the time until a chain is absorbed, if it is that.
func phasesOf(p *theory.Process) (law theory.ByPhases, isPhaseType bool) {
	switch {
	case p.Kind == theory.Exponential:
		return erlang(1, p.Mean), true
	case p.Kind == theory.Gamma && p.Shape == math.Trunc(p.Shape) && p.Shape <= mostShape:
		return erlang(int(p.Shape), p.Scale), true
	}
	law, isPhaseType = p.Definition().(theory.ByPhases)
	return law, isPhaseType
}

func erlang(shape int, scale float64) theory.ByPhases {
	law := theory.ByPhases{Start: make([]float64, shape), Exits: make([]float64, shape), Moves: square(shape)}
	law.Start[0], law.Exits[shape-1] = 1, 1/scale
	for phase := 1; phase < shape; phase++ {
		law.Moves[phase-1][phase] = 1 / scale
	}
	return law
}

// leaving returns the rate at which a chain leaves a state, from its row of rates.
func leaving(row []float64, state int) float64 {
	return floats.Sum(row[:state]) + floats.Sum(row[state+1:])
}

// fastestPhase returns the greatest rate of leaving any phase of a process's amounts, or 0 if they have none.
func fastestPhase(p *theory.Process) (rate float64) {
	walk(p, func(part *theory.Process) {
		law, _ := phasesOf(part)
		for phase, row := range law.Moves {
			rate = max(rate, law.Exits[phase]+leaving(row, phase))
		}
	})
	return rate
}

// stagesOf writes a phase-type amount as a random number of exponential stages of one rate, by uniformization.
// It stops once the chance of more stages is below least.
func stagesOf(law theory.ByPhases, rate, least float64) (masses, error) {
	stages := masses{0}
	alive, next := make([]float64, len(law.Start)), make([]float64, len(law.Start))
	floats.ScaleTo(alive, 1/floats.Sum(law.Start), law.Start)
	for floats.Sum(alive) > least {
		if len(stages) == mostUnits {
			return nil, errUnits
		}
		stages = append(stages, floats.Dot(alive, law.Exits)/rate)
		clear(next)
		for from, row := range law.Moves {
			for to, move := range row {
				if to == from {
					move = rate - (law.Exits[from] + leaving(row, from))
				}
				next[to] += alive[from] * move / rate
			}
		}
		alive, next = next, alive
	}
	return stages, nil
}
