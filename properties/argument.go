package properties

import (
	"maps"
	"slices"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/claim"
)

// argument builds the steps of a proof. Each method returns a longer copy.
type argument struct {
	edition expr.Edition
	domain  string
	values  map[string]*expr.Expr
	// unsaid holds the definitions that no step has shown yet.
	unsaid []string
	steps  []claim.Step
}

func (a argument) on(domain string) argument {
	a.domain = domain
	return a
}

func (a argument) define(name, meaning string, value *expr.Expr) argument {
	values := map[string]*expr.Expr{}
	maps.Copy(values, a.values)
	values[name] = value
	a.values, a.unsaid = values, append(slices.Clip(a.unsaid), name+" = "+meaning)
	return a
}

// cite names a paper's formula, with the names defined so far standing for its parameters.
func (a argument) cite(name string, f *expr.Formula) argument {
	return a.define(name, "["+f.Cite+"]", a.edition.Expand(f).Substitute(a.values))
}

func (a argument) let(name, text string) argument {
	return a.define(name, text, expr.MustParse(text).Substitute(a.values))
}

func (a argument) slope(name, of, by string) argument {
	return a.define(name, "the derivative of "+of+" by "+by, a.values[of].Derivative(by))
}

// at redefines a name by putting expressions in place of some of its parameters.
func (a argument) at(name string, texts map[string]string) argument {
	values, meaning := parsed(texts), "that, at"
	for _, parameter := range slices.Sorted(maps.Keys(texts)) {
		values[parameter], meaning = values[parameter].Substitute(a.values), meaning+" "+parameter+" = "+texts[parameter]+";"
	}
	return a.define(name, meaning[:len(meaning)-1], a.values[name].Substitute(values))
}

// limit redefines a name as its limit, or as undefined where it has none.
func (a argument) limit(name, growing string) argument {
	value := a.values[name].Limit(growing)
	if value == nil {
		value = expr.MustParse("0/0")
	}
	return a.define(name, "the limit of that as "+growing+" grows", value)
}

func (a argument) show(says, goal string) argument {
	step := claim.Step{Says: says, Text: goal, Definitions: a.unsaid, Goal: expr.MustParse(goal).Substitute(a.values), Domain: a.domain}
	a.steps, a.unsaid = append(slices.Clip(a.steps), step), nil
	return a
}
