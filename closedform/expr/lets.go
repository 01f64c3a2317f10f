package expr

import (
	"fmt"
	"maps"

	"github.com/ldverify/ldverify/closedform/expr/tex"
)

// Lets holds symbols that are defined outside a formula, as --let defines them. Its methods read a text
// as the functions of their names do, with each symbol written out. The zero Lets has none.
type Lets struct {
	scope        *meaning
	taken, inUse map[string]bool
}

// NewLets reads definitions, each NAME=EXPR or NAME(x)=EXPR. One may use those before it.
func NewLets(definitions []string) (Lets, error) {
	var lets Lets
	for _, text := range definitions {
		p, err := lets.newParser(text)
		if err == nil {
			err = p.let()
		}
		if err != nil {
			return Lets{}, fmt.Errorf("%.200q: %w", text, err)
		}
		lets = Lets{scope: p.scope, taken: p.taken, inUse: p.inUse}
	}
	return lets, nil
}

// let reads a whole text that is one definition.
func (p *parser) let() error {
	name, parameters, found := p.head()
	switch {
	case !found:
		p.fail(name, "expected NAME=EXPR, such as c=capacity")
	case p.scope.find(name.text, parameters != nil) != nil:
		p.fail(name, "%v is defined twice", name)
	}
	p.defineBody(name, parameters)
	p.expectEnd()
	return p.err
}

// Parse reads a formula.
func (l Lets) Parse(text string) (*Expr, error) {
	return l.readEither(text, tex.Formula, (*parser).formula)
}

// ParseCondition reads a condition.
func (l Lets) ParseCondition(text string) (*Expr, error) {
	return l.readEither(text, tex.Condition, (*parser).wholeCondition)
}

// ParseStatement reads a statement.
func (l Lets) ParseStatement(text string) (*Expr, error) {
	return l.readEither(text, tex.Statement, (*parser).statement)
}

func (l Lets) read(text string, whole func(*parser) *Expr) (*Expr, error) {
	p, err := l.newParser(text)
	if err != nil {
		return nil, err
	}
	e := whole(p)
	p.expectEnd()
	if p.err != nil {
		return nil, p.err
	}
	return e, nil
}

func (l Lets) newParser(text string) (*parser, error) {
	source, err := newSource(text)
	if err != nil {
		return nil, err
	}
	p := &parser{
		source: source,
		scope:  l.scope,
		taken:  map[string]bool{},
		inUse:  map[string]bool{},
		sizes:  map[*Expr]int{},
	}
	maps.Copy(p.taken, l.taken)
	maps.Copy(p.inUse, l.inUse)
	for _, t := range source.tokens {
		p.taken[t.text] = true
	}
	return p, nil
}
