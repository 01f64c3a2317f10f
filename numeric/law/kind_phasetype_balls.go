package law

import (
	"math/big"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/theory/chain"
)

// This file holds the elimination of kind_phasetype.go in balls.

// mostExactPhases bounds the phases for which fractions decide whether θ is the pole itself.
const mostExactPhases = 30

// enclosedPhase is one row of the elimination. Its move to itself starts as the diagonal entry of T.
type enclosedPhase struct {
	moves          []ball.Ball
	exit, duration ball.Ball
}

// absorb adds the row of phase k, which is being removed, with a weight.
func (e *enclosedPhase) absorb(p ball.Prec, weight ball.Ball, gone enclosedPhase, k int) {
	for j := k + 1; j < len(e.moves); j++ {
		if !gone.moves[j].IsZero() {
			e.moves[j] = p.Add(e.moves[j], p.Mul(weight, gone.moves[j]))
		}
	}
	e.exit = p.Add(e.exit, p.Mul(weight, gone.exit))
	e.duration = p.Add(e.duration, p.Mul(weight, gone.duration))
}

// enclosed returns the phases that can be reached, and after them the start, as a phase that takes no time.
func (t phaseType) enclosed(p ball.Prec) []enclosedPhase {
	kept := enteredPhases(t.Start, t.Subgenerator)
	among := func(row []float64) (entries []float64) {
		for _, j := range kept {
			entries = append(entries, row[j])
		}
		return entries
	}
	var rows []enclosedPhase
	for k, i := range kept {
		moves, exit := ball.Floats(among(t.Subgenerator[i])), p.Rat(chain.Exit(t.Subgenerator, i))
		moves[k] = exit
		moves[k] = p.Sum(moves).Neg()
		rows = append(rows, enclosedPhase{moves, exit, ball.One})
	}
	return append(rows, enclosedPhase{rescaled(p, among(t.Start)), ball.Zero, ball.Zero})
}

// eliminate removes every phase, which leaves the start with M as its exit and (M - 1)/θ as its duration.
// It stops at a pivot that is not surely positive, and returns the last pivot.
func (t phaseType) eliminate(p ball.Prec, theta ball.Ball) (start enclosedPhase, pivot ball.Ball) {
	rows := t.enclosed(p)
	n := len(rows) - 1
	for k, gone := range rows[:n] {
		pivot = p.Sub(p.Add(p.Sum(gone.moves[k+1:]), gone.exit), p.Mul(theta, gone.duration))
		byDiagonal := p.Add(gone.moves[k], theta).Neg()
		if byDiagonal.Width().Below(pivot.Width()) {
			pivot = byDiagonal
		}
		if !pivot.Positive() {
			break
		}
		for i := k + 1; i <= n; i++ {
			if !rows[i].moves[k].IsZero() {
				rows[i].absorb(p, p.Div(rows[i].moves[k], pivot), gone, k)
			}
		}
	}
	return rows[n], pivot
}

func (t phaseType) EncloseCGF(p ball.Prec, theta ball.Ball) ball.Ball {
	start, pivot := t.eliminate(p, theta)
	if !pivot.Positive() {
		if pivot.AtMost(ball.Zero) || t.reachesPole(theta) {
			return ball.Inf
		}
		return ball.Whole
	}
	excess := p.Mul(theta, start.duration)
	if excess.Float64() < -0.5 {
		return p.Log(start.exit)
	}
	return p.Log1p(excess)
}

func (t phaseType) EncloseMean(p ball.Prec) ball.Ball {
	start, _ := t.eliminate(p, ball.Zero)
	return start.duration
}

// reachesPole reports whether fractions show that θ is at the pole or past it. No precision can show the first.
// It tries only a θ that is a float64, since only a typed one falls on the pole.
func (t phaseType) reachesPole(theta ball.Ball) bool {
	kept := enteredPhases(t.Start, t.Subgenerator)
	if len(kept) > mostExactPhases || !theta.Bounded() || !ball.Float(theta.Float64()).Contains(theta) {
		return false
	}
	rows := make([][]*big.Rat, len(kept)) // of T + θI
	for k, i := range kept {
		diagonal := new(big.Rat).SetFloat64(theta.Float64())
		diagonal.Sub(diagonal, chain.Exit(t.Subgenerator, i))
		for _, j := range kept {
			entry := diagonal
			if j != i {
				entry = new(big.Rat).SetFloat64(t.Subgenerator[i][j])
				diagonal.Sub(diagonal, entry)
			}
			rows[k] = append(rows[k], entry)
		}
	}
	for k, gone := range rows {
		if gone[k].Sign() >= 0 {
			return true
		}
		for _, row := range rows[k+1:] {
			weight := new(big.Rat).Quo(row[k], gone[k])
			for j := k + 1; j < len(row); j++ {
				row[j].Sub(row[j], new(big.Rat).Mul(weight, gone[j]))
			}
		}
	}
	return false
}
