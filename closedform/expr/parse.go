package expr

import (
	"fmt"
	"slices"
)

// This file has the ways into the parser, and its steps over tokens. The grammar is in
// parse_operators.go, parse_calls.go and parse_definitions.go, and other languages' in parse_dialects.go.

const (
	maxTokens          = 20000
	maxNesting         = 200
	maxBinders         = 16
	maxLiteralLength   = 1200
	maxLiteralExponent = 1000
)

// Parse reads a formula: definitions such as "c = capacity;", then a result.
// An error names the column at fault. A name such as e stays a name until Resolve.
func Parse(text string) (*Expr, error) { return Lets{}.Parse(text) }

// ParseCondition reads a formula whose result is true or false.
func ParseCondition(text string) (*Expr, error) { return Lets{}.ParseCondition(text) }

// ParseStatement reads definitions, if any, and then one of = == < <= > >= between two formulas.
// The result is a comparison, and each of its sides carries the definitions.
func ParseStatement(text string) (*Expr, error) { return Lets{}.ParseStatement(text) }

// MustParse reads text that is part of the program, as a number or as a condition.
func MustParse(text string) *Expr {
	e, err := Parse(text)
	if err != nil {
		e, _ = ParseCondition(text)
	}
	if e == nil {
		panic(fmt.Sprintf("expr: %s: %v", text, err))
	}
	return e
}

// parser reads by recursive descent. It keeps the first error, and from then on sees only the end of the text.
type parser struct {
	source
	next int // the index of the next token
	err  error

	// scope says what the names mean here.
	scope *meaning
	// defined lists the definitions so far.
	defined []definition
	// nesting counts the levels around the next token, and binders the sums and searches among them.
	nesting, binders int

	// taken holds each name in the text and in the lets, so that a new one differs from them.
	taken map[string]bool
	// inUse holds the names that functions' bodies and arguments refer to, which nothing may hide.
	inUse map[string]bool
	// expanded counts the tokens of the functions' bodies that were read for their calls.
	expanded int
	// sizes holds what writtenSize has counted.
	sizes map[*Expr]int
}

// source is a scanned text, with the languages whose own spellings occur in it.
type source struct {
	tokens                  []token
	isMATLAB, isMathematica bool
}

func newSource(text string) (source, error) {
	tokens, err := scan(text)
	if err != nil {
		return source{}, err
	}
	return source{tokens: tokens, isMATLAB: looksLikeMATLAB(tokens), isMathematica: looksLikeMathematica(tokens)}, nil
}

// peek returns the token that is so many after the next, or the end.
func (p *parser) peek(ahead int) token {
	last := len(p.tokens) - 1
	if p.err != nil {
		return p.tokens[last]
	}
	return p.tokens[min(p.next+ahead, last)]
}

func (p *parser) take() token {
	t := p.peek(0)
	p.next++
	return t
}

// fail records an error, and returns a placeholder for what could not be read.
func (p *parser) fail(at token, format string, args ...any) *Expr {
	if p.err == nil {
		p.err = fmt.Errorf("column %d: %s", at.column, fmt.Sprintf(format, args...))
	}
	return integer(0)
}

func (p *parser) accept(symbol string) bool {
	found := p.peek(0).is(symbol)
	if found {
		p.next++
	}
	return found
}

// acceptWord is accept for a word such as "else", which elsewhere is a name like any other.
func (p *parser) acceptWord(word string) bool {
	found := p.peek(0).kind == nameToken && p.peek(0).text == word
	if found {
		p.next++
	}
	return found
}

func (p *parser) acceptOne(ops ...operator) (operator, bool) {
	i := slices.IndexFunc(ops, func(op operator) bool { return p.accept(symbols[op]) })
	return ops[max(i, 0)], i >= 0
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.fail(p.peek(0), "expected %q, but found %v", symbol, p.peek(0))
	}
}

// expectEnd allows a last semicolon.
func (p *parser) expectEnd() {
	p.accept(";")
	t := p.peek(0)
	switch {
	case t.kind == nameToken || t.kind == numberToken || t.is("("):
		p.fail(t, "expected an operator before %v; a product needs *", t)
	case t.kind != endToken:
		p.fail(t, "unexpected %v", t)
	}
}

// typed checks that e, which began at start, is of the wanted type.
func (p *parser) typed(start token, e *Expr, isCondition bool) *Expr {
	switch {
	case e.op.isCondition() == isCondition:
		return e
	case isCondition:
		return p.fail(start, "expected a condition, such as a < b")
	}
	return p.fail(start, "expected a number, but this is a condition; use if(condition, x, y)")
}

func (p *parser) operand(read func() *Expr, isCondition bool) *Expr {
	start := p.peek(0)
	return p.typed(start, read(), isCondition)
}

// number reads a whole expression that must be a number, and condition one that must be true or false.
func (p *parser) number() *Expr    { return p.operand(p.expression, false) }
func (p *parser) condition() *Expr { return p.operand(p.expression, true) }

// nested reads one level down. Every recursion of the grammar goes through it.
func (p *parser) nested(read func() *Expr) *Expr {
	if p.nesting == maxNesting {
		return p.fail(p.peek(0), "the formula is nested past the limit of %d levels", maxNesting)
	}
	p.nesting++
	e := read()
	p.nesting--
	return e
}
