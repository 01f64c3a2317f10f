package baseline

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/properties/report"
)

// Compare sets the standing of each result of a run, and of the run as a whole. The results must have their parts.
func (b *Baseline) Compare(r *report.Report) {
	gate := &report.Gate{Summary: map[report.Standing]int{}}
	note := func(format string, args ...any) { gate.Notes = append(gate.Notes, fmt.Sprintf(format, args...)) }
	unseen := maps.Clone(b.Claims)
	var redrawn, unknown, blind int
	for i, result := range r.Results {
		delete(unseen, result.ID)
		if result.Part.Unfinished {
			continue
		}
		c := comparison{
			old:     b.Claims[result.ID],
			now:     record(result),
			judged:  slices.Concat(result.Part.Tally.Judged, result.Part.Tally.Suspects),
			isBound: result.Part.Bound,
			fails:   r.IsFailure,
			partial: r.Shard != nil,
			// Both sides of a built-in claim are ours, so an upgrade moves its errors within the tolerance.
			noisy: result.Part.Statistical || r.Command == "verify",
		}
		r.Results[i].Baseline = c.conclude()
		c.show(&r.Results[i])
		redrawn += count(c.redrawn && !c.isTable())
		if c.old != nil && c.old.Verdict.Fails() && !c.redrawn && r.Results[i].Standing() != report.Regressed {
			unknown += c.unknownFailures()
		}
		blind += count(c.isBound && c.old != nil && c.old.Answers == nil && c.now.Answers != nil)
	}

	samePatterns := slices.Equal(r.Settings[report.Patterns], b.Settings[report.Patterns])
	switch {
	case len(unseen) > 0 && !samePatterns:
		note("%d of the baseline's claims were not asked for, and are left out", len(unseen))
	case !r.Incomplete:
		addDropped(r, unseen)
	}
	for _, result := range r.Results {
		if result.Baseline != nil {
			gate.Summary[result.Standing()]++
		}
	}

	gate.Notes = append(gate.Notes, b.changedSettings(r.Settings, samePatterns)...)
	if redrawn > 0 {
		note("the cases of %d results are not the baseline's, as under another seed or after an upgrade, "+
			"so the two runs were compared as samples", redrawn)
	}
	if unknown > 0 {
		note("%d chosen cases fail that the baseline does not know; they are taken for its known failures", unknown)
	}
	if blind > 0 {
		note("the baseline does not say how tight %d of the bounds were", blind)
	}
	if redrawn+unknown+blind > 0 || gate.Summary[report.Improved] > 0 {
		note("to refresh the baseline, run this again with --save-baseline FILE as well")
	}
	r.Baseline = gate
}

// changedSettings words each difference from the baseline's flags and definitions.
func (b *Baseline) changedSettings(settings report.Settings, samePatterns bool) (notes []string) {
	names := report.Settings{}
	maps.Copy(names, settings)
	for name := range b.Settings {
		if samePatterns && strings.HasPrefix(name, report.Definition) {
			names[name] = nil
		}
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		now, old := settings[name], b.Settings[name]
		if name == report.Patterns || slices.Equal(now, old) {
			continue
		}
		label := "--" + name
		if strings.HasPrefix(name, report.Definition) {
			label = "the " + name
		}
		const message = "%s is %q here, and %q in the baseline"
		notes = append(notes, fmt.Sprintf(message, label, strings.Join(now, "; "), strings.Join(old, "; ")))
	}
	return notes
}

// addDropped lists, as regressions, the claims that the same patterns no longer reach.
func addDropped(r *report.Report, dropped map[string]*Claim) {
	for _, id := range slices.Sorted(maps.Keys(dropped)) {
		was := dropped[id].Verdict
		if was == report.Skipped {
			continue
		}
		change := fmt.Sprintf("it is no longer checked; its verdict was %s", was)
		r.Summary[report.Skipped]++
		r.Results = append(r.Results, report.Result{
			ID:       id,
			Verdict:  report.Skipped,
			Evidence: report.Numerical,
			Notes:    []string{"not checked"},
			Part:     report.Join(&report.Part{ID: id}),
			Baseline: &report.Comparison{Standing: report.Regressed, Changes: []string{change}},
		})
	}
}
