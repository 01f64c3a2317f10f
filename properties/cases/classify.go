package cases

import (
	"context"
	"math"
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// Classify gives any valid case the regime that it has as a typed case. It differs from RegimeOf in that
// a degenerate parameter, such as θ = 0 or an empty buffer, puts a case on the boundary whatever its answer.
func (d *Domain) Classify(ctx context.Context, params theory.Params) Case {
	return d.caseWithGrade(params, d.gradeSteadily(ctx, params))
}

func (d *Domain) caseWithGrade(params theory.Params, g grade) Case {
	c := Case{Params: params, Regime: Extreme, AtEnd: g != unusable && g != faint && d.isAtEnd(params)}
	load, isQueue := d.Load(params)
	switch {
	case c.AtEnd, g == atBoundary, g == ungraded && isQueue && load >= 1:
		c.Regime = Boundary
	case (g == mild || g == ungraded) && d.isTypical(params) && d.mayChoose(params):
		c.Regime = Ordinary
	}
	return c
}

// isAtEnd reports whether a case has a degenerate parameter, and is not extreme as well.
// Where nothing grades the cases, all that no textbook would print is taken to be degenerate.
func (d *Domain) isAtEnd(params theory.Params) bool {
	if len(d.endsIn(params)) == 0 {
		return d.Answer.Float == nil && !d.isTypical(params)
	}
	load, isQueue := d.Load(params)
	isExtreme := isQueue && load > 0 && load < 1 && !d.isOrdinaryLoad(steady(load))
	params.Clone().Rewrite(d.Fields, func(_ string, _ theory.Field, x float64) float64 {
		const least, most = 1e-5, 1e6
		isExtreme = isExtreme || x != 0 && !within(math.Abs(x), least, most)
		return x
	})
	return !isExtreme || d.Answer.Float == nil
}

// endsIn names the degenerate values of a case, which no ordinary case that is drawn at random has.
func (d *Domain) endsIn(params theory.Params) (ends []string) {
	for _, f := range d.Fields {
		v := params[f.Name]
		if v.Process == nil {
			mayBeNegative := d.Draw == nil || d.Signed && f.Name == d.Dependent
			if !d.IsDeclared() && isDegenerate(f, v, f.Shape == theory.SharesShape, mayBeNegative) {
				ends = append(ends, f.Name)
			}
			continue
		}
		isLeftOut := f.Optional && v.Process.Kind == theory.Constant && v.Process.Rate == 0
		if !isLeftOut {
			ends = append(ends, endsInProcess(f.Name, v.Process)...)
		}
	}
	return ends
}

func endsInProcess(name string, p *theory.Process) (ends []string) {
	if listsStates(p.Kind) && listedStates(p) == 1 || breaksReleasedOrder(p) {
		ends = append(ends, name)
	}
	for _, m := range p.Kind.Members() {
		v := m.Get(p)
		// An Erlang law surely starts in its first phase, and is as ordinary as any.
		holdsProbabilities := m.Unit == theory.ProbabilityUnit && p.Kind != theory.PhaseType
		if isDegenerate(m.Field, v, holdsProbabilities, m.Unit != theory.AmountUnit) {
			ends = append(ends, name+"."+m.Name)
		}
		for _, inner := range innerProcesses(v) {
			isSilentState := p.Kind == theory.Modulated && inner.Kind == theory.Constant && inner.Rate == 0
			if !isSilentState {
				ends = append(ends, endsInProcess(name+"."+m.Name, inner)...)
			}
		}
	}
	return ends
}

// isDegenerate reports whether a field is 0 where that is not its default, is certain, or is negative.
// A 0 in a list or a matrix is ordinary, as a silent state or a missing transition is, except in a list of shares.
func isDegenerate(f theory.Field, v theory.Value, holdsProbabilities, mayBeNegative bool) bool {
	isEnd := func(x float64) bool {
		return x < 0 && !mayBeNegative || x == 1 && (holdsProbabilities || f.Range == theory.Probability)
	}
	if v.Shape == theory.NumberShape {
		return isEnd(v.Number) || v.Number == 0 && !(f.Optional && f.Default == 0)
	}
	if holdsProbabilities && slices.Contains(v.List, 0) {
		return true
	}
	return slices.ContainsFunc(rowsOf(v), func(row []float64) bool { return slices.ContainsFunc(row, isEnd) })
}

func (d *Domain) isTypical(params theory.Params) bool { return d.Typical == nil || d.Typical(params) }

func (d *Domain) mayChoose(params theory.Params) bool {
	return d.MayChoose == nil || d.MayChoose(params)
}

// steady drops the last bits of a computed number. Typed cases often land right on a limit, or
// halfway between two roundings, and there those bits would make one CPU choose other cases than the next.
func steady(x float64) float64 { return Round(x, 9) }
