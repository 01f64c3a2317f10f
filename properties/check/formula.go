package check

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// Formula checks a typed formula.
func Formula(ctx context.Context, t Target, text string, s Settings) (report.Result, error) {
	e, err := expr.Parse(text)
	if err == nil {
		err = t.bind(expr.Compile(e).Variables)
	}
	if err != nil {
		return report.Result{}, fmt.Errorf("--formula: %w", err)
	}
	c := t.claim(t.formulaRoute(e), s)
	c.Branches = e
	if closed, domain := t.ClosedForm(t.Where, slices.Contains(s.Regimes, cases.Boundary)); closed != nil {
		c.Proof = func() []claim.Step {
			return []claim.Step{{Goal: expr.Equation(e, closed), Domain: strings.Join(append(t.Where.Conditions(), domain), " and ")}}
		}
	}
	return run(ctx, c, s, func(d *diagnosis) string { return t.repair(d, e) })
}

func (t Target) formulaRoute(e *expr.Expr) route.Route {
	program := expr.Compile(e)
	return route.FromProgram("the formula", func(params theory.Params) (*expr.Program, []float64) {
		if slices.Contains(program.Variables, "load") {
			params = t.WithLoad(params)
		}
		return program, route.Inputs(program, params)
	})
}

// bind narrows each process to the kind whose fields the formula uses.
func (t Target) bind(variables []string) error {
	for _, name := range variables {
		if err := t.Where.Mention(name); err != nil {
			return err
		}
	}
	for _, name := range variables {
		process, field, _ := strings.Cut(name, ".")
		kinds, named := t.Where.Kinds(process)
		if len(kinds) > 1 && !named {
			return fmt.Errorf("%s is a field of the kinds %v; say which with --where %s.kind=%s", name, kinds, process, kinds[1])
		}
		if field == "copies" {
			t.Where.AllowCopies(process)
		}
	}
	return nil
}

// The largest formulas, in nodes, for which every repair, or just every plain slip, is tried.
const maxRepairSize, maxSlipSize = 90, 400

// repair looks for one edit after which the formula passes.
func (t Target) repair(d *diagnosis, e *expr.Expr) string {
	if d.verdict == report.Inaccurate {
		if stable := e.Stabilised(); d.passes(t.formulaRoute(stable)) {
			return "the function is right, but float64 loses digits in it; this passes: " + stable.String()
		}
		return ""
	}
	var candidates []expr.Mutant
	if size := e.Size(); size <= maxRepairSize {
		candidates = e.Repairs(slices.DeleteFunc(t.Variables(), func(name string) bool {
			_, present := d.failures[0].Params.Lookup(name)
			return !present || strings.HasSuffix(name, ".states")
		}))
	} else if size <= maxSlipSize {
		candidates = e.Mutants(0)
	}
	for _, candidate := range candidates {
		if repaired := t.formulaRoute(candidate.Expr); d.fitsFailures(repaired) && d.passes(repaired) {
			return fmt.Sprintf("%s, and it passes: %v", candidate.Change, candidate.Expr)
		}
	}
	return ""
}
