// Package claim holds the one runner. It draws a claim's cases, judges each, shrinks a failure and gives a
// verdict. A paper's theorem, a user's program and a Go test differ only in the Claim that they hand it.
// The rules by which one case is judged stand above the type judge. It is not a stable interface.
package claim

import (
	"slices"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// Claim is a statement that can be tested: on every case of a domain, a subject compares in a given way with a
// reference. The subject and the reference must share no reasoning, or their agreement shows nothing.
//
// ID, Domain, Subject and Reference are needed. The zero value of every other field is a sensible default.
type Claim struct {
	// ID names the claim in reports and baselines. With the seed, it decides which cases are drawn.
	ID string
	// Statement says in words what is claimed, and Citation where.
	Statement, Citation string
	// Remark says what a reader of the paper should know about a statement that is right. It may be empty.
	Remark string
	// Solved says which model the truth of a case belongs to. It may be nil.
	Solved func(theory.Params) string
	// Notes are shown with the result.
	Notes []string
	// Domain holds the cases that the statement is about. Where, if it is not nil, narrows it.
	Domain *cases.Domain
	Where  *cases.Where

	Subject   Subject
	Reference Reference
	Comparison

	// Pinned holds, as JSON, the cases that run first under any seed, count or regime.
	Pinned []string
	// Cost is set where a case is slow to judge: the number of cases that are drawn is divided by it.
	Cost int
	// Branches is the expression whose branches the report counts. If it is nil, the domain's modes are counted.
	Branches *expr.Expr
	// Goals holds what the cases should try. The result names those that none did.
	Goals []Goal

	// Proof returns the steps that prove the statement. The cases run as well.
	Proof func() []Step
	// Unproved says why a user's formula has no Proof. It may be empty.
	Unproved string
	// Erratum is set where the paper prints something else than the Subject, which is then the correction.
	Erratum *Erratum
}

// The usual values of a claim's Cost.
const (
	// Slow is for cases that take tens of milliseconds.
	Slow = 25
	// VerySlow is for cases that take up to a second.
	VerySlow = 60
)

// Erratum keeps a misprinted statement executable. Every run shows it failing on the case on record.
type Erratum struct {
	Printed route.Route
	// On Case, as JSON, the printed form gives Value, which is wrong.
	Case  string
	Value float64
	// Note says what is wrong, and whether a slip of the scan could explain it.
	Note string
	// Slip says what kind of error it is, and which other erratum it repeats.
	report.Slip
	// Harmless says that the paper's conclusions stand in spite of it. Effect says why, or what falls.
	Harmless bool
	Effect   string
	// OnlyPinned says why no drawn case can show the printed form failing. It is empty if some can.
	OnlyPinned string
}

// Expected returns the verdict that a run must reach, unless the claim or the program is at fault.
func (c *Claim) Expected() report.Verdict {
	switch {
	case c.Erratum != nil:
		return report.Erratum
	case c.Proof != nil:
		return report.Proved
	}
	return report.Holds
}

// Formulas lists every formula on which the claim depends.
func (c *Claim) Formulas() []*expr.Formula {
	formulas := slices.Concat(c.Subject.Formulas, c.Reference.Witness.Formulas)
	if c.Erratum != nil {
		formulas = append(formulas, c.Erratum.Printed.Formulas...)
	}
	return expr.Closure(formulas...)
}

// isSlow reports whether a case takes so long that the runner should ask for few.
func (c *Claim) isSlow() bool { return c.Cost > 0 }

// affordable returns how many of this claim's cases take the time of so many usual ones.
func (c *Claim) affordable(count int) int { return count / max(c.Cost, 1) }
