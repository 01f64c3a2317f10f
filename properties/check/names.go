package check

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/theory"
)

// This file says what a name means that is no parameter: a field of the one process that has it, or a constant.

// resolve writes out the bare fields of processes, as "rate" for "process.rate", and reads e and its like.
func (t Target) resolve(e *expr.Expr) (*expr.Expr, error) {
	// A process that stands for a number is a constant, whose fields are not meant.
	numbers := expr.Compile(e).Variables
	var ambiguous error
	resolved := e.Resolve(func(name string) string {
		if t.hasName(name) {
			return name
		}
		paths := t.fieldsNamed(name, numbers)
		if len(paths) > 1 && ambiguous == nil {
			ambiguous = fmt.Errorf("%s may mean %s; write one of those", name, strings.Join(paths, " or "))
		}
		if len(paths) != 1 {
			return ""
		}
		return paths[0]
	})
	return resolved, ambiguous
}

// hasName reports whether a name, as it stands, is a parameter, a part of one, or the load.
func (t Target) hasName(name string) bool {
	_, isParameter := t.Field(firstStep(name))
	return isParameter || t.Knows(name)
}

// firstStep returns a path up to its first field or index.
func firstStep(path string) string {
	end := strings.IndexAny(path, ".[")
	if end < 0 {
		return path
	}
	return path[:end]
}

// fieldsNamed lists the paths that a bare field can mean, in all processes but the excluded ones.
// A later kind that was not asked for counts only if the name has no other meaning, and just one that way.
func (t Target) fieldsNamed(name string, excluded []string) []string {
	var paths, later []string
	field := firstStep(name)
	for _, f := range t.Fields {
		switch {
		case f.Shape != theory.ProcessShape || slices.Contains(excluded, f.Name):
		case t.mayHave(f.Name, field):
			paths = append(paths, f.Name+"."+name)
		case someKindHas(t.Where.PossibleKinds(f.Name), field):
			later = append(later, f.Name+"."+name)
		}
	}
	if len(paths) == 0 && len(later) == 1 {
		return later
	}
	return paths
}

// mayHave reports whether a process has a field, for any of the kinds that the conditions leave it.
func (t Target) mayHave(process, field string) bool {
	if slices.Contains([]string{"kind", "mean", "copies", "states"}, field) {
		return true
	}
	kinds, _ := t.Where.Kinds(process)
	if kinds == nil {
		kinds = t.Where.DrawableKinds()
	}
	return someKindHas(kinds, field)
}

func someKindHas(kinds []theory.Kind, field string) bool {
	return slices.ContainsFunc(kinds, func(kind theory.Kind) bool {
		return slices.ContainsFunc(kind.Fields(), func(f theory.Field) bool { return f.Name == field })
	})
}

// requireIndependent refuses a derivative or a limit that holds the load or a mean fixed, although that moves with
// its variable. These are numbers to a formula, so the derivative would silently lack their terms.
func (t Target) requireIndependent(held []expr.Held, params theory.Params) error {
	for _, h := range held {
		process, isMean := strings.CutSuffix(h.Fixed, ".mean")
		movesMean := isMean && (h.Varied == process || strings.HasPrefix(h.Varied, process+"."))
		if movesMean || h.Fixed == "load" && t.movesLoad(h.Varied, params) {
			return fmt.Errorf("%w: %s depends on %s, so inside a derivative or a limit write it out in the parameters",
				expr.ErrRefused, h.Fixed, h.Varied)
		}
	}
	return nil
}

// movesLoad reports whether the load of a case depends on a name.
func (t Target) movesLoad(name string, params theory.Params) bool {
	load, isQueue := t.Load(params)
	value, isParameter := params[firstStep(name)]
	if !isQueue || !isParameter {
		return false
	}
	if value.Shape != theory.NumberShape {
		return true
	}
	nudged := maps.Clone(params)
	nudged[name] = theory.NumberValue(value.Number * (1 - 1e-6))
	nudgedLoad, _ := t.Load(nudged)
	return nudgedLoad < load || nudgedLoad > load
}

// withResolvedValue returns the settings with the names in the expression of --value resolved.
func (t Target) withResolvedValue(s Settings) Settings {
	if s.Value != nil {
		s.Value, _ = t.resolve(s.Value) // BindValue has reported the error
	}
	return s
}

// withConstants reads e and its like in a condition.
func (t Target) withConstants(condition string) (string, error) {
	resolve := func(e *expr.Expr) (*expr.Expr, error) { return e.WithConstants(t.hasName), nil }
	return Restatement{Resolve: resolve}.Condition(condition)
}

// withFields also writes out the bare fields of processes.
func (t Target) withFields(condition string) (string, error) {
	return Restatement{Resolve: t.resolve}.Condition(condition)
}

// statedConstants reads e and its like in a statement and its conditions. Such a name stays a variable if it is
// declared, or if a condition is about it: one that begins with it, or has no other name.
func statedConstants(statement *expr.Expr, params, where []string) (*expr.Expr, []string, error) {
	var variables []string
	for _, text := range slices.Concat(params, where) {
		variables = append(variables, leadingName.FindString(strings.TrimSpace(text)))
		comparison := AsComparison(text)
		if comparison != nil && len(freeNames(comparison)) == 1 {
			variables = append(variables, freeNames(comparison)...)
		}
	}
	isVariable := func(name string) bool { return slices.Contains(variables, name) }
	resolve := func(e *expr.Expr) (*expr.Expr, error) { return e.WithConstants(isVariable), nil }
	where, err := Restatement{Resolve: resolve}.Conditions(where)
	return statement.WithConstants(isVariable), where, err
}

var leadingName = regexp.MustCompile(`^\w*`)
