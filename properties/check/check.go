// Package check tests a user's formula, program, function or table against the
// catalogue, and says what is wrong with it. It is not a stable interface.
package check

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/quantity"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/route"
)

// Target is a quantity, on the part of its domain that a subject covers.
type Target struct {
	*quantity.Quantity
	Where *cases.Where
}

// Settings are what every kind of subject is checked under.
type Settings struct {
	claim.Options
	Tolerance claim.Tolerance
	// Replay says how to repeat one case of a quantity.
	Replay func(quantity, params string) string
}

// Targets finds the quantities that the patterns name, or all for none. A
// condition applies to each of them that has its names, and some must.
func Targets(patterns, conditions []string) ([]Target, error) {
	quantities, err := matching(patterns)
	if err != nil {
		return nil, err
	}
	targets := make([]Target, len(quantities))
	for i, q := range quantities {
		targets[i] = Target{q, cases.NewWhere(q.Domain)}
	}
	for _, condition := range conditions {
		var unknown []error
		for _, target := range targets {
			if err := target.Where.Add(condition); errors.Is(err, cases.ErrUnknownName) {
				unknown = append(unknown, err)
			} else if err != nil {
				return nil, fmt.Errorf("--where %q: %w", condition, err)
			}
		}
		if len(unknown) == len(targets) {
			return nil, fmt.Errorf("--where %q: %w", condition, unknown[0])
		}
	}
	return targets, nil
}

func matching(patterns []string) (chosen []*quantity.Quantity, err error) {
	if len(patterns) == 0 {
		return quantity.All(), nil
	}
	for _, pattern := range patterns {
		found := false
		for _, q := range quantity.All() {
			if matches, _ := path.Match(pattern, q.Name); matches { // a malformed pattern matches nothing
				if found = true; !slices.Contains(chosen, q) {
					chosen = append(chosen, q)
				}
			}
		}
		if !found {
			_, err := quantity.Find(pattern)
			return nil, err
		}
	}
	return chosen, nil
}

// claim says that a subject equals the quantity's best route, which the papers' claims verify.
func (t Target) claim(subject route.Route, s Settings) *claim.Claim {
	if s.Tolerance.RTol < t.LeastRTol {
		s.Tolerance.RTol, s.Tolerance.Reason = t.LeastRTol, fmt.Sprintf("the reference is a search that is good to a relative %g", t.LeastRTol)
	}
	return &claim.Claim{
		Rarity: t.Rarity, Doubt: t.Searched, Statistical: t.Simulate != nil,
		ID: t.Name, Statement: "the subject computes " + t.Meaning, Domain: t.Domain, Where: t.Where, Subject: subject,
		Reference: route.Route{Name: t.Truth.Name, Float: t.Truth.Best, Enclose: t.Truth.Enclose},
		Tolerance: &s.Tolerance, Replay: func(params string) string { return s.Replay(t.Name, params) },
	}
}

// run judges a claim, and looks for the cause of a failure. repair, if it is not
// nil, looks for one in the subject's own text.
func run(ctx context.Context, c *claim.Claim, s Settings, repair func(*diagnosis) string) (report.Result, error) {
	d := newDiagnosis(ctx, c, s.Options)
	c.Observe = d.observe
	results, err := claim.Run(ctx, []*claim.Claim{c}, s.Options)
	if err != nil {
		return report.Result{}, err
	}
	result := results[0]
	if result.Counterexample != nil && result.Verdict != report.Undecided && s.Options.Replay == "" && c.Rarity == 0 {
		result.Suggestion = d.suggest(result, repair)
	}
	return result, ctx.Err()
}

// Function checks a subject that can only be asked: a Go function, or a program's route.
func Function(ctx context.Context, t Target, subject route.Route, s Settings) (report.Result, error) {
	c := t.claim(subject, s)
	c.BlackBox = true
	return run(ctx, c, s, nil)
}
