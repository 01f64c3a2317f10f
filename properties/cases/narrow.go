package cases

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ldverify/ldverify/theory"
)

// This file records in a Where what a condition says about a path.

// Mention narrows the cases to those in which a name is a number: a process to the kinds that have the named field.
func (w *Where) Mention(name string) error {
	if !w.domain.Knows(name) {
		return w.domain.unknown(name)
	}
	if err := w.reach(name, numberShapes...); err != nil {
		return err
	}
	// A process that stands for a number is constant.
	// Where the field may also be a plain number, as "size" may, there need be no process.
	_, mayBePlain := w.domain.fieldAt(name, theory.NumberShape)
	if w.domain.NamesProcess(name) && !mayBePlain {
		return w.require(name, name, []theory.Kind{theory.Constant})
	}
	return nil
}

// mentionAll narrows nothing if a name is unknown.
func (w *Where) mentionAll(names []string) error {
	for _, name := range names {
		if !w.domain.Knows(name) {
			return w.domain.unknown(name)
		}
	}
	for _, name := range names {
		if err := w.Mention(name); err != nil {
			return err
		}
	}
	return nil
}

// reach narrows the processes and lengthens the lists along a path, so that it leads to one of the shapes.
func (w *Where) reach(path string, shapes ...theory.Shape) error {
	if !isShallow(path) {
		w.firm = true
	}
	steps := splitPath(path)
	list := ""
	for i := 1; i < len(steps); i++ {
		owner := strings.Join(steps[:i], "")
		field, isField := strings.CutPrefix(steps[i], ".")
		var err error
		switch {
		case !isField:
			// Both indices of a matrix count for its side, since it is square.
			if steps[i-1][0] != '[' {
				list = owner
			}
			index, _ := strconv.Atoi(strings.Trim(field, "[]")) // an overflow gives the greatest int
			err = w.narrowLength(list, extent{least: min(index, mostSteeredStates) + 1})
		case !isSummary(field) && steps[i] != lengthField:
			err = w.require(path, owner, kindsWith(steps[i:], shapes))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// require narrows a process to the kinds that a path needs.
func (w *Where) require(path, process string, kinds []theory.Kind) error {
	if !w.narrowKinds(process, kinds) {
		kinds, _ = w.withhold("", kinds)
		return fmt.Errorf("%s is only there for the kinds %v, which %s cannot be here", path, kinds, process)
	}
	return nil
}

// narrowKinds reports false if no kind would be left.
func (w *Where) narrowKinds(process string, kinds []theory.Kind) bool {
	allowed := w.kinds[process]
	if allowed.kinds != nil {
		possible := slices.Concat(allowed.kinds, w.withheld[process])
		isExcluded := func(kind theory.Kind) bool { return !slices.Contains(possible, kind) }
		kinds = slices.DeleteFunc(slices.Clone(kinds), isExcluded)
	}
	if len(kinds) == 0 {
		return false
	}
	kinds, w.withheld[process] = w.withhold(process, kinds)
	w.kinds[process] = seenKinds{kinds, allowed.copies}
	return true
}

func (w *Where) narrowLength(list string, e extent) error {
	declared, _ := w.domain.declaration(list)
	if declared.hasSize() && declared.Name == list && float64(e.least) > declared.sizes.high {
		return fmt.Errorf("%s would need %d entries, but is declared as %.200q; indices count from 0",
			list, e.least, declared.Text)
	}
	old := w.lengths[list]
	if old.exact && e.least > old.least || e.exact && old.least > e.least {
		return fmt.Errorf("%s has the length %d, but another condition needs %d",
			list, min(old.least, e.least), max(old.least, e.least))
	}
	w.lengths[list] = extent{least: max(old.least, e.least), exact: old.exact || e.exact}
	return nil
}

// narrowNumber limits a name under both ways of steering.
func (w *Where) narrowNumber(name string, l limit) error {
	if err := w.addLimit(w.limits, name, l); err != nil {
		return err
	}
	return w.addLimit(w.lightLimits, name, l)
}

const (
	// meanSlack is the slack of a load or a mean, which are met through rounded parameters.
	meanSlack = 1e-6
	// entrySlack is that of a given entry, which may be worked out anew from the rest of its row.
	entrySlack = 1e-12
)

func (w *Where) addLimit(limits map[string]limit, name string, l limit) error {
	old, isLimited := limits[name]
	if isLimited {
		var hasSome bool
		l, hasSome = l.intersect(old)
		if !hasSome {
			return fmt.Errorf("no value of %s meets all the conditions", name)
		}
	}
	f, _ := w.domain.fieldAt(name, theory.NumberShape)
	l.whole = l.whole || f.Range == theory.Count
	switch {
	case isMean(name):
		l.slack = meanSlack
	case strings.HasSuffix(name, "]") && l.values != nil:
		l.slack = entrySlack
	}
	limits[name] = l
	return nil
}

// isMean reports whether a name is the load or the mean of a process, which follow from other numbers.
func isMean(name string) bool { return name == loadName || strings.HasSuffix(name, ".mean") }

// narrowTo fixes the value at a path. A list of numbers or of processes is fixed entry by entry, so that
// it combines with what other conditions say about those.
func (w *Where) narrowTo(path string, v theory.Value) error {
	var entries []theory.Value
	for _, x := range v.List {
		entries = append(entries, theory.NumberValue(x))
	}
	for _, row := range v.Matrix {
		entries = append(entries, theory.Value{Shape: theory.ListShape, List: row})
	}
	for _, part := range v.Parts {
		entries = append(entries, theory.ProcessValue(part))
	}
	for i, entry := range entries {
		if err := w.narrowTo(entryPath(path, i), entry); err != nil {
			return err
		}
	}

	switch v.Shape {
	case theory.NumberShape:
		return w.narrowNumber(path, oneOf(v.Number))
	case theory.ListShape, theory.MatrixShape, theory.PartsShape:
		// The length of a row is the side of its matrix.
		list := path
		if strings.HasSuffix(path, "]") {
			list = path[:strings.LastIndexByte(path, '[')]
		}
		return w.narrowLength(list, extent{least: len(entries), exact: true})
	case theory.ProcessShape:
		w.kinds[path] = seenKinds{[]theory.Kind{v.Process.Kind}, true}
		delete(w.withheld, path)
		w.named = append(w.named, path)
	}
	w.fixed[path] = v
	return nil
}

func entryPath(list string, i int) string { return list + "[" + strconv.Itoa(i) + "]" }
