package check

import (
	"context"
	"fmt"
	"slices"

	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/report"
)

// judgeInto puts the table's result into the part. A table that agrees with the settings' Reference passes.
// If it does not, the quantity's own truth is the referee, and gives the verdict.
func (t Table) judgeInto(ctx context.Context, part *report.Part, s Settings) {
	if s.Reference == nil {
		newTableRun(t, s).fill(ctx, part)
		return
	}
	version := *s.Reference
	if version.Enclose == nil {
		version = BlackBoxReference(version)
	}
	s.Reference = nil
	replaced := *t.Quantity
	replaced.Methods = []catalog.Method{catalog.Solver(version)}
	byVersion := t
	byVersion.Quantity = &replaced
	newTableRun(byVersion, s).fill(ctx, part)
	differing := part.Whole.Rows
	if part.Whole.Failures == 0 {
		return
	}
	newTableRun(t, s).fill(ctx, part)
	var differs, isRight int
	for i, row := range differing {
		if !row.Verdict.Fails() {
			continue
		}
		differs++
		if !part.Whole.Rows[i].Verdict.Fails() {
			isRight++
		}
	}
	const note = "the table differs from the reference in %d of its numbers; by the built-in truth, it is right in %d of those"
	part.Whole.Notes = append(slices.Clip(part.Whole.Notes), fmt.Sprintf(note, differs, isRight))
}
