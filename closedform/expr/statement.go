package expr

// ParseStatement reads definitions, if any, and then one of = == < <= > >= between two formulas.
// The result is a comparison, and each of its sides carries the definitions.
func ParseStatement(text string) (*Expr, error) {
	tokens, err := scan(text)
	if err != nil {
		return nil, err
	}
	for i, t := range tokens {
		if t.text == "=" {
			tokens[i].text = "=="
		}
	}
	p := &parser{tokens: tokens}
	e := p.operand(p.disjunction, true)
	if p.tokens[0].kind != endToken {
		p.fail(p.tokens[0], "unexpected %v", p.tokens[0])
	}
	if p.err != nil {
		return nil, p.err
	}
	return e, nil
}
