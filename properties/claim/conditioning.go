package claim

import (
	"math"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/theory"
)

// nudge is how far each input may be thought to have moved.
const nudge = 16 * rounded.Eps

// withinConditioning reports whether the subject's answer is one that the truth
// could take if each input moved by 16 eps. Nobody is blamed for such an answer.
func (j *judgement) withinConditioning() bool {
	if !Known(j.Got) {
		return false
	}
	var paths []string
	short := true
	j.Params.Clone().Rewrite(j.Domain.Fields, func(path string, f theory.Field, x float64) float64 {
		if short = short && cases.IsShort(x); f.Range != theory.Count && x != 0 {
			paths = append(paths, path)
		}
		return x
	})
	excess, change := j.excess(j.Got), 0.0
	for _, path := range paths {
		largest := 0.0
		for _, factor := range []float64{1 - nudge, 1 + nudge} {
			moved := j.truthWith(path, factor)
			if j.crossesTo(moved) {
				return true
			}
			if gap := math.Abs(moved.Value - j.Want.Value); moved.Word == "" && rounded.Finite(gap) {
				largest = max(largest, gap)
			}
		}
		if change += largest; excess <= change || j.ctx.Err() != nil {
			return true
		}
	}
	// Just inside stability, the exponent is anything within that change of 0. But where
	// load 1 is met without rounding, an answer of 0 or less shows a missing test.
	return j.Want.Word != "" && j.Got.Word == "" && change > 0 && math.Abs(j.Got.Value) <= change && (j.Got.Value > 0 || !short)
}

// crossesTo reports whether a nudge carries the truth over an edge, to the side that the subject took.
func (j *judgement) crossesTo(moved report.Answer) bool {
	switch {
	case !Known(moved) || moved.Word != j.Got.Word:
		return false
	case moved.Word != "", moved.Value == j.Got.Value:
		return true
	case math.IsInf(j.Want.Value, 1):
		// The truth leaves infinity either as a huge number or by a jump to its value at the edge.
		return j.Got.Value >= moved.Value*(1-1e-6)
	}
	return false
}

func (j *judgement) truthWith(target string, factor float64) report.Answer {
	params := j.Params.Clone()
	params.Rewrite(j.Domain.Fields, func(path string, _ theory.Field, x float64) float64 {
		if path == target {
			return x * factor
		}
		return x
	})
	switch {
	case !j.Domain.Valid(params):
		return AnswerOf(0, theory.ErrInvalid)
	case j.Refereed:
		return AnswerOf(j.Reference.Exact(j.ctx, params))
	}
	value, err := j.Reference.Float(j.ctx, params)
	return AnswerOf(value.X, err)
}
