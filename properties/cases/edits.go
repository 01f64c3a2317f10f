package cases

import (
	"math"
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// edits lists the ways to simplify a case: first its structure, then its numbers.
func (d *Domain) edits(params theory.Params) []edit {
	edits := []edit{func(ps theory.Params) { // for claims whose chains must stay alike
		for _, v := range ps {
			if v.Process != nil {
				dropState(v.Process, len(v.Process.Rates)-1)
			}
		}
	}}
	for _, f := range d.Fields {
		if p := params.Process(f.Name); p != nil {
			for _, change := range structuralEdits(p) {
				edits = append(edits, func(ps theory.Params) { change(ps.Process(f.Name)) })
			}
		}
	}
	params.Rewrite(d.Fields, func(path string, f theory.Field, x float64) float64 {
		for _, simpler := range simplerNumbers(x, f) {
			edits = append(edits, func(ps theory.Params) { d.setNumber(ps, path, simpler) })
		}
		return x
	})
	return edits
}

func structuralEdits(p *theory.Process) (edits []func(*theory.Process)) {
	if p.Kind != theory.Constant {
		edits = append(edits, func(p *theory.Process) { *p = *theory.ConstantRate(p.MeanRate()) })
	}
	for _, copies := range smallerCounts(float64(p.Count())) {
		edits = append(edits, func(p *theory.Process) { p.Copies = int(copies) })
	}
	for i, part := range p.Of {
		edits = append(edits, func(p *theory.Process) { *p = *p.Of[i] }, func(p *theory.Process) { p.Of = slices.Delete(p.Of, i, i+1) })
		for _, change := range structuralEdits(part) {
			edits = append(edits, func(p *theory.Process) { change(p.Of[i]) })
		}
	}
	if p.Jump != nil {
		for _, change := range structuralEdits(p.Jump) {
			edits = append(edits, func(p *theory.Process) { change(p.Jump) })
		}
	}
	for i := len(p.Rates) + len(p.Values) - 1; i >= 0; i-- {
		edits = append(edits, func(p *theory.Process) { dropState(p, i) })
	}
	return edits
}

// dropState removes a state or a value. What led to it leads to the next one.
func dropState(p *theory.Process, k int) {
	n := len(p.Rates) + len(p.Values)
	if n <= 2 || k < 0 {
		return
	}
	without := func(list []float64, i int) []float64 { return slices.Delete(list, i, i+1) }
	switch p.Kind {
	case theory.Discrete:
		p.Values, p.Probs = without(p.Values, k), without(p.Probs, k)
		complete(p.Probs, -1)
		return
	case theory.BirthDeath:
		p.Births, p.Deaths = without(p.Births, min(k, n-2)), without(p.Deaths, min(k, n-2))
	default:
		for _, m := range []*[][]float64{&p.Transitions, &p.Generator} {
			for i, row := range *m {
				row[(k+1)%n] = Round(row[(k+1)%n]+row[k], 14)
				(*m)[i] = without(row, k)
			}
			if *m != nil {
				*m = slices.Delete(*m, k, k+1)
			}
		}
	}
	p.Rates = without(p.Rates, k)
}

func smallerCounts(n float64) []float64 {
	counts := []float64{1, 2, math.Ceil(n / 10), math.Ceil(n / 2), math.Ceil(n * 0.8), n - 1}
	return slices.Compact(slices.DeleteFunc(counts, func(count float64) bool { return count >= n || count < 1 }))
}

func simplerNumbers(x float64, f theory.Field) []float64 {
	if f.Range == theory.Count {
		return smallerCounts(x)
	}
	first := Round(x, 1)
	numbers := []float64{0, 1, 2, 4, 3, 0.5, -1, 10, 0.1, Round(x*1e3, 1), Round(x/1e3, 1), Round(x*10, 1), Round(x/10, 1),
		first, Round(first*0.8, 1), Round(first*1.25, 1), Round(x, 2), Round(x, 3), Round(x, 4), Round(x, 6), Round(x, 9), Round(x, 12)}
	var simpler []float64
	for _, number := range numbers {
		if length(number) < length(x) && f.Range.Contains(number) && number*x >= 0 && !slices.Contains(simpler, number) {
			simpler = append(simpler, number)
		}
	}
	return simpler
}

// setNumber changes one number, and keeps the probabilities beside it adding up to 1.
func (d *Domain) setNumber(params theory.Params, target string, value float64) {
	params.Rewrite(d.Fields, func(path string, _ theory.Field, x float64) float64 {
		if path == target {
			return value
		}
		return x
	})
	var mend func(p *theory.Process, _ float64)
	mend = func(p *theory.Process, _ float64) {
		for _, shares := range append([][]float64{p.Probs}, p.Transitions...) {
			complete(shares, slices.Index(shares, value))
		}
		if p.Jump != nil {
			p.Jump.Leaves(mend)
		}
	}
	for _, v := range params {
		if v.Process != nil {
			v.Process.Leaves(mend)
		}
	}
}
