// Package page renders a report as one HTML file, which needs no network and runs no script.
// It is not a stable interface.
package page

import (
	"bytes"
	_ "embed"
	"html/template"
	"io"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/figure"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/route"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
)

// maxTypeset is the length of a user's formula past which it is left out.
const maxTypeset = 4000

type view struct {
	*report.Report
	Style  template.CSS
	Papers []paper
}

type paper struct {
	report.Section
	Entries []entry
}

type entry struct {
	report.Result
	Open         bool
	Sides        []side
	Plot, Figure template.HTML
	Against      string
}

// side is one form of a statement.
type side struct {
	Title, Name string
	Lines       []template.HTML
}

// Write renders a report.
func Write(w io.Writer, r *report.Report) error {
	page, err := template.New("page").Funcs(template.FuncMap{"text": report.OneLine}).Parse(layout)
	if err != nil {
		return err
	}
	claims := map[string]*claim.Claim{}
	if r.Command == "verify" {
		for _, c := range properties.Claims(expr.Edition{}) {
			claims[c.ID] = c
		}
	}
	v := view{Report: r, Style: template.CSS(style)}
	for _, section := range r.Sections() {
		p := paper{Section: section}
		for _, result := range section.Results {
			e := entry{Result: result, Sides: sidesOf(result, claims[result.ID])}
			e.Open = result.Verdict.Fails() || result.Verdict == report.Erratum || result.Standing() != report.Unchanged ||
				r.Command != "verify" && (result.Verdict != report.Skipped || result.Rows != nil)
			if err := e.draw(); err != nil {
				return err
			}
			p.Entries = append(p.Entries, e)
		}
		v.Papers = append(v.Papers, p)
	}
	return page.Execute(w, v)
}

func (e *entry) draw() (err error) {
	e.Figure = inline(e.SVG)
	if name, points := plotOf(e.Result); len(points) >= leastSamples {
		var svg []byte
		svg, err = figure.Errors(report.OneLine(name), points)
		e.Plot, e.Against = inline(svg), name
	}
	return err
}

// inline drops the XML declaration. gonum has escaped the text.
func inline(svg []byte) template.HTML {
	return template.HTML(svg[max(0, bytes.Index(svg, []byte("<svg"))):])
}

func sidesOf(r report.Result, c *claim.Claim) []side {
	switch {
	case c != nil && c.Erratum != nil:
		return []side{typeset("As printed", c.Erratum.Printed), typeset("Corrected", c.Subject)}
	case c != nil:
		return []side{typeset("This", c.Subject), typeset([...]string{claim.Equal: "equals", claim.AtLeast: "is at least", claim.AtMost: "is at most"}[c.Relation], c.Reference)}
	case r.Part != nil && len(r.Part.Formula) <= maxTypeset:
		if e, err := expr.Parse(r.Part.Formula); err == nil {
			return []side{{Title: "Your formula", Lines: trusted(e.MathML(""))}}
		}
	}
	return nil
}

func typeset(title string, r route.Route) side {
	s := side{Title: title, Name: r.Name}
	for _, f := range expr.Closure(r.Formulas...) {
		s.Lines = append(s.Lines, trusted(f.Own().MathML(f.Name))...)
	}
	return s
}

// trusted marks MathML, whose names are escaped already.
func trusted(lines []string) (marked []template.HTML) {
	for _, line := range lines {
		marked = append(marked, template.HTML(line))
	}
	return marked
}
