package expr

import (
	"slices"
	"sync"
)

// Formula is one formula of a paper, written once, beside its citation.
type Formula struct {
	// Name is the symbol by which other formulas use this one.
	Name string
	Cite string
	Text string
	// Domain is the condition under which the paper states it, or "" for everywhere.
	Domain string
	// Uses lists the formulas whose names stand in Text.
	Uses []*Formula

	once   sync.Once
	parsed *Expr
}

// Own returns Text parsed, with the names of other formulas left free.
func (f *Formula) Own() *Expr {
	f.once.Do(func() { f.parsed = MustParse(f.Text) })
	return f.parsed
}

// Closure lists the formulas and all that they use, each once, users first.
func Closure(formulas ...*Formula) []*Formula {
	var all []*Formula
	for pending := slices.Clone(formulas); len(pending) > 0; pending = pending[1:] {
		if f := pending[0]; !slices.Contains(all, f) {
			all, pending = append(all, f), append(pending, f.Uses...)
		}
	}
	return all
}

// Edition is a printing of the formulas. The zero Edition is the true one; another
// has one formula replaced by a mutant.
type Edition struct {
	Formula *Formula
	Mutant  *Expr
}

// Expand returns a formula over the parameters alone.
func (e Edition) Expand(f *Formula) *Expr {
	result := f.Own()
	if f == e.Formula {
		result = e.Mutant
	}
	for _, used := range f.Uses {
		result = Let(used.Name, e.Expand(used).Inline(), result)
	}
	return result
}
