package main

import (
	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/route"
)

// relationWords stands between the two sides of a claim.
var relationWords = [...]string{claim.Equal: "equals", claim.AtLeast: "is at least", claim.AtMost: "is at most"}

// addSides gives each result of verify the formulas of its claim. A stored report does not keep them,
// so they are found by the claim's id.
func addSides(whole *report.Report) {
	if whole.Command != "verify" {
		return
	}
	claims := map[string]*claim.Claim{}
	for _, c := range properties.Claims(expr.Edition{}) {
		claims[c.ID] = c
	}
	for i, result := range whole.Results {
		c, known := claims[result.ID]
		if known {
			whole.Results[i].Sides = sidesOf(c)
		}
	}
}

func sidesOf(c *claim.Claim) []report.Side {
	side := func(title string, r route.Route) report.Side {
		return report.Side{Title: title, Name: r.Name, Formulas: expr.Closure(r.Formulas...)}
	}
	if c.Erratum != nil {
		return []report.Side{side("As printed", c.Erratum.Printed), side("Corrected", c.Subject.Route)}
	}
	return []report.Side{side("This", c.Subject.Route), side(relationWords[c.Relation], c.Reference.Witness)}
}

// addOutlines gives a report on the papers their statements, with the verdicts of this run.
func addOutlines(whole *report.Report) {
	if whole.IsOfUser() {
		return
	}
	verdicts := map[string]report.Verdict{}
	for _, result := range whole.Results {
		verdicts[result.ID] = result.Verdict
	}
	whole.Outlines = map[string]report.Outline{}
	for _, paper := range properties.Papers() {
		whole.Outlines[paper.Name] = paper.Outline(verdicts)
	}
}
