package sample

import "github.com/ldverify/ldverify/theory"

// LongChain counts how many of many sources are on, as a birth-death, fluid or
// slotted chain. Its Perron vectors span many orders of magnitude.
func (s Source) LongChain(scale float64) *theory.Process {
	kind := []theory.Kind{theory.BirthDeath, theory.Fluid, theory.Markov}[s.IntN(3)]
	n, on, off := 10+s.IntN(30), s.Decades(-2, 0), s.Decades(-2, 0)
	if kind == theory.BirthDeath {
		n *= 5
	}
	p := &theory.Process{Kind: kind, Rates: []float64{0}}
	births, deaths, moves := make([]float64, n), make([]float64, n), make([][]float64, n+1)
	for i := range n {
		births[i], deaths[i] = on*float64(n-i)/float64(n+1), off*float64(i+1)/float64(n+1)
		p.Rates = append(p.Rates, scale*float64(i+1))
	}
	for i := range moves {
		moves[i] = make([]float64, n+1)
		if i > 0 {
			moves[i][i-1], moves[i-1][i] = deaths[i-1], births[i-1]
		}
	}
	for i, row := range moves {
		if row[i] = -sum(row); kind == theory.Markov {
			row[i]++
		}
	}
	switch kind {
	case theory.BirthDeath:
		p.Births, p.Deaths = births, deaths
	case theory.Fluid:
		p.Generator = moves
	default:
		p.Transitions = moves
	}
	return p
}
