package check

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/cgf"
	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/theory"
)

// This file turns "the formula gives the quantity" into goals for the prover. As with the papers'
// formulas, the goals cover the cases in which the processes are random and the value is finite.

// prover gathers the goals for one formula.
type prover struct {
	Target
	settings Settings
	formula  *expr.Expr
	// meanings gives the names that follow from others, such as load, in the fields of the processes.
	meanings map[string]*expr.Expr
	// domain holds the conditions that every goal may assume.
	domain []string
}

// proofOf returns the steps that prove a formula, or an error that says why there are none.
func (t Target) proofOf(formula *expr.Expr, s Settings) ([]claim.Step, error) {
	p := &prover{Target: t, settings: s, formula: formula, meanings: map[string]*expr.Expr{}}
	p.domain = t.Where.Conditions()
	withBoundary := slices.Contains(s.Regimes, cases.Boundary)
	closed, domain := t.ClosedForm(t.Where, withBoundary)
	switch {
	case closed != nil:
		p.explainNames()
		p.assume(domain)
		name := "the verified formula"
		if t.IsDeclared() {
			name = "the reference"
		}
		return []claim.Step{p.gives(name, closed)}, nil
	case t.Definition == "":
		return nil, fmt.Errorf("%s has no explicit formula to compare it with", t.Name)
	case withBoundary:
		return nil, errors.New("a proof from the definition does not cover the boundary regime")
	case t.Definition == catalog.PositiveRoot:
		return p.exponent()
	}
	process, err := p.explicit("process")
	if err != nil {
		return nil, err
	}
	if t.Definition == catalog.LegendreTransform {
		return p.rate(process)
	}
	value, finite := process.At("theta")
	p.assume(finite...)
	if t.Definition == catalog.CGFOverTheta {
		p.assume("theta != 0")
		return []claim.Step{p.gives("Λ(θ)/θ", expr.MustParse("("+value+")/theta"))}, nil
	}
	return []claim.Step{p.gives("Λ(θ)", expr.MustParse(value))}, nil
}

func (p *prover) assume(conditions ...string) {
	for _, condition := range conditions {
		if condition != "" {
			p.domain = append(p.domain, condition)
		}
	}
}

// explicit writes out the process at a path, and assumes that it is valid and random.
func (p *prover) explicit(path string) (cgf.Explicit, error) {
	process, err := cgf.Of(path, p.outline)
	if err != nil {
		return process, err
	}
	p.assume(process.Domain...)
	p.explainProcess(path)
	return process, nil
}

func (p *prover) outline(path string) (kind theory.Kind, hasCopies bool) {
	kinds, _ := p.Where.Kinds(path)
	if len(kinds) != 1 {
		return "", false
	}
	return kinds[0], p.Where.HasCopies(path)
}

// explainProcess notes what P.mean, P.copies and a bare P stand for, if P is explicit.
func (p *prover) explainProcess(path string) {
	process, err := cgf.Of(path, p.outline)
	if err != nil {
		return
	}
	kind, hasCopies := p.outline(path)
	hasOwnMean := slices.ContainsFunc(kind.Fields(), func(f theory.Field) bool { return f.Name == "mean" })
	if !hasOwnMean {
		p.meanings[path+".mean"] = expr.MustParse(process.Mean)
	}
	if kind == theory.Constant {
		p.meanings[path] = expr.MustParse(process.Mean)
	}
	if !hasCopies {
		p.meanings[path+".copies"] = expr.MustParse("1")
	}
	for _, f := range kind.Fields() {
		if f.Shape == theory.ProcessShape {
			p.explainProcess(path + "." + f.Name)
		}
	}
}

// explainNames notes what the load and the summaries of processes stand for.
func (p *prover) explainNames() {
	if p.LoadFormula != "" {
		p.meanings["load"] = expr.MustParse(p.LoadFormula)
	}
	for _, f := range p.Fields {
		if f.Shape == theory.ProcessShape {
			p.explainProcess(f.Name)
		}
	}
	arrivals, arrivalsErr := cgf.Of("arrivals", p.outline)
	service, serviceErr := cgf.Of("service", p.outline)
	if p.Definition == catalog.PositiveRoot && arrivalsErr == nil && serviceErr == nil {
		p.meanings["load"] = expr.MustParse(fmt.Sprintf("(%s)/(%s)", arrivals.Mean, service.Mean))
	}
}

// step states a goal on the domain, with every name in the processes' own fields.
func (p *prover) step(says string, goal *expr.Expr) claim.Step {
	var conditions []string
	for _, condition := range p.domain {
		conditions = append(conditions, "("+expr.MustParse(condition).Substitute(p.meanings).String()+")")
	}
	domain := cmp.Or(strings.Join(conditions, " and "), "0 == 0")
	return claim.Step{Says: says, Goal: goal.Substitute(p.meanings), Domain: domain}
}

// gives is the step that the formula stands to the truth as the user says: equal, or a bound.
func (p *prover) gives(name string, truth *expr.Expr) claim.Step {
	if p.settings.Value != nil {
		truth = p.settings.Value.Substitute(map[string]*expr.Expr{valueName: truth.Inline()})
	}
	relations := [...]struct{ symbol, words string }{
		claim.Equal: {"==", "equals"}, claim.AtLeast: {">=", "is at least"}, claim.AtMost: {"<=", "is at most"},
	}
	relation := relations[p.settings.Relation]
	sides := map[string]*expr.Expr{"left": p.formula.Inline(), "right": truth.Inline()}
	goal := expr.MustParse("left " + relation.symbol + " right").Substitute(sides)
	return p.step("the formula "+relation.words+" "+name, goal)
}

// rate proves a rate function along its slopes. Λ is convex, so the supremum of θx − Λ(θ) is reached
// where x = Λ'(θ), and as θ runs over the range where Λ is finite, that x runs over the inside of the support.
func (p *prover) rate(process cgf.Explicit) ([]claim.Step, error) {
	if process.Low != "" && process.Low == process.High {
		return nil, errors.New("a constant has no rate function with a slope")
	}
	value, finite := process.At("theta")
	atTheta := expr.MustParse(value)
	p.meanings["x"] = atTheta.Derivative("theta")
	p.assume(finite...)
	transform := expr.Let("a", atTheta, expr.MustParse("theta*x - a"))
	return []claim.Step{p.gives("θx − Λ(θ) where x = Λ'(θ)", transform)}, nil
}

// exponent proves that the formula is θ*. Λ_A(θ) + Λ_B(−θ) is convex, is 0 at 0, and falls there
// in a stable queue, so it has no other positive root.
func (p *prover) exponent() ([]claim.Step, error) {
	if p.settings.Value != nil {
		return nil, errors.New("the exponent is defined as a root, which --value hides")
	}
	arrivals, err := p.explicit("arrivals")
	if err != nil {
		return nil, err
	}
	service, err := p.explicit("service")
	if err != nil {
		return nil, err
	}
	p.explainNames()
	p.assume(arrivals.Mean + " < " + service.Mean)
	if arrivals.High != "" && service.Low != "" {
		p.assume(arrivals.High + " > " + service.Low) // or else no queue builds up
	}
	input, inputFinite := arrivals.At("theta")
	output, outputFinite := service.At("-theta")
	atFormula := func(condition string) *expr.Expr {
		return expr.MustParse(condition).Substitute(map[string]*expr.Expr{"theta": p.formula.Inline()})
	}
	// The second form settles a θ that is the log of a ratio.
	positive := []string{"(theta > 0 or exp(theta) > 1)"}
	inRange := strings.Join(slices.Concat(positive, inputFinite, outputFinite), " and ")
	// The sign of a convex function says on which side of its root a point lies.
	roots := [...]struct{ symbol, words string }{
		claim.Equal: {"==", "is 0"}, claim.AtLeast: {">=", "is at least 0"}, claim.AtMost: {"<=", "is at most 0"},
	}
	root := roots[p.settings.Relation]
	return []claim.Step{
		p.step("the formula is a positive θ at which both cgfs are finite", atFormula(inRange)),
		p.step("Λ_A(θ) + Λ_B(−θ) "+root.words+" there", atFormula(input+" + "+output+" "+root.symbol+" 0")),
	}, nil
}
