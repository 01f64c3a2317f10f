package subject

import (
	"fmt"
	"slices"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/closedform/expr/tex"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/properties/report"
)

// translator turns a subject's LaTeX into plain text. It keeps the readings, and the first error.
type translator struct {
	known    func(name string) bool
	readings []report.Reading
	err      error
}

func (t *translator) translate(setting, text string, kind tex.Kind) string {
	if t.err != nil || !tex.Is(text) {
		return text
	}
	plain, err := tex.Translate(text, kind, t.known)
	if err != nil && (setting == "where" || setting == "let") {
		err = fmt.Errorf("%.200s: %w", text, err) // there may be several
	}
	t.err = check.InSetting(setting, err)
	t.readings = append(t.readings, report.Reading{Setting: setting, LaTeX: text, Plain: plain})
	return plain
}

func (t *translator) translateEach(setting string, texts []string, kind tex.Kind) []string {
	var plain []string
	for _, text := range texts {
		plain = append(plain, t.translate(setting, text, kind))
	}
	return plain
}

// translateLets returns the lets in plain text, and makes their symbols known.
func (t *translator) translateLets(texts []string) []string {
	isParameter := t.known
	plain := t.translateEach("let", texts, tex.Definition)
	lets, _ := expr.NewLets(plain) // whoever applies them reports the error
	t.known = func(name string) bool { return isParameter(name) || lets.Defines(name) }
	return plain
}

// ParseFormulas reads formulas that belong to no subject, and says how each text in LaTeX was read.
func ParseFormulas(texts, lets []string, isParameter func(name string) bool) ([]*expr.Expr, []report.Reading, error) {
	t := translator{known: isParameter}
	lets = t.translateLets(lets)
	texts = t.translateEach("formula", texts, tex.Formula)
	if t.err != nil {
		return nil, nil, t.err
	}
	symbols, err := expr.NewLets(lets)
	if err != nil {
		return nil, t.readings, check.InSetting("let", err)
	}
	formulas := make([]*expr.Expr, len(texts))
	for i, text := range texts {
		formulas[i], err = symbols.Parse(text)
		if err != nil {
			return nil, t.readings, check.InSetting("formula", err)
		}
	}
	return formulas, t.readings, nil
}

// withoutLaTeX returns the subject with its LaTeX translated, and how each text was read.
// The formula parser reads LaTeX too, but it does not know the names of the parameters.
func (s Subject) withoutLaTeX() (Subject, []report.Reading, error) {
	t := translator{known: s.parameters()}
	s.Let = t.translateLets(s.Let)
	s.Formula = t.translate("formula", s.Formula, tex.Formula)
	s.Statement = t.translate("statement", s.Statement, tex.Statement)
	s.Reference = t.translate("reference", s.Reference, tex.Formula)
	s.Value = t.translate("value", s.Value, tex.Formula)
	s.Where = t.translateEach("where", s.Where, tex.Setting)
	return s, t.readings, t.err
}

// withoutLaTeX returns the definition with its LaTeX translated.
func (d Definition) withoutLaTeX() (Definition, error) {
	plain, _, err := Subject{Params: d.Params, Let: d.Let, Where: d.Where, Reference: d.Formula}.withoutLaTeX()
	d.Let = plain.Let
	d.Where = plain.Where
	d.Formula = plain.Reference
	return d, err
}

// parameters returns a test for the names that the subject's formulas can have.
func (s Subject) parameters() func(name string) bool {
	var names []string
	for _, declaration := range s.Params {
		param, _ := cases.ParseParam(declaration) // whoever declares it reports the error
		names = append(names, param.Name)
	}
	var quantities []*catalog.Quantity
	if s.Statement == "" && len(s.Quantities) > 0 {
		quantities, _ = s.Catalog.Match(s.Quantities) // Prepare reports the error
	}
	// A statement's names need no declaration, so its plain conditions tell them.
	for _, condition := range s.Where {
		comparison := check.AsComparison(condition)
		if s.Statement != "" && comparison != nil && !tex.Is(condition) {
			names = append(names, expr.Compile(comparison).Variables...)
		}
	}
	return func(name string) bool {
		return slices.Contains(names, name) || slices.ContainsFunc(quantities, func(q *catalog.Quantity) bool {
			return q.Knows(name) || slices.Contains(q.Names(), name)
		})
	}
}
