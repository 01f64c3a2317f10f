package baseline

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/properties/report"
)

// Compare sets the standing of each result of a run, which must have their parts.
func (b *Baseline) Compare(r *report.Report) {
	r.Baseline = &report.Gate{Summary: map[report.Standing]int{}}
	unseen, redrawn := maps.Clone(b.Claims), 0
	for i, result := range r.Results {
		if delete(unseen, result.ID); result.Part.Unfinished {
			continue
		}
		c := comparison{old: b.Claims[result.ID], now: record(result), fails: r.IsFailure, partial: r.Shard != nil, noisy: result.Part.Statistical}
		if r.Results[i].Baseline = c.conclude(); c.redrawn {
			redrawn++
		}
	}
	if picked := !slices.Equal(r.Settings[report.Patterns], b.Settings[report.Patterns]); picked && len(unseen) > 0 {
		r.Baseline.Notes = append(r.Baseline.Notes, fmt.Sprintf("%d of the baseline's claims were not asked for, and are left out", len(unseen)))
	} else if !r.Incomplete {
		addDropped(r, unseen)
	}
	for _, result := range r.Results {
		if result.Baseline != nil {
			r.Baseline.Summary[result.Standing()]++
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.Settings)) {
		if name != report.Patterns && !slices.Equal(r.Settings[name], b.Settings[name]) {
			r.Baseline.Notes = append(r.Baseline.Notes, fmt.Sprintf("--%s is %q here, and %q in the baseline", name, strings.Join(r.Settings[name], "; "), strings.Join(b.Settings[name], "; ")))
		}
	}
	if redrawn > 0 {
		r.Baseline.Notes = append(r.Baseline.Notes, fmt.Sprintf("the cases of %d results are not the baseline's, as after an upgrade that changes the generators, "+
			"so only verdicts and worst errors were compared", redrawn))
	}
	if redrawn+r.Baseline.Summary[report.Improved] > 0 {
		r.Baseline.Notes = append(r.Baseline.Notes, "to refresh the baseline, run this again with --save-baseline FILE as well")
	}
}

// addDropped lists the claims that the same patterns no longer reach.
func addDropped(r *report.Report, dropped map[string]*Claim) {
	for _, id := range slices.Sorted(maps.Keys(dropped)) {
		if was := dropped[id].Verdict; was != report.Skipped {
			r.Summary[report.Skipped]++
			r.Results = append(r.Results, report.Result{
				ID: id, Verdict: report.Skipped, Evidence: report.Numerical, Notes: []string{"not checked"}, Part: report.Join(&report.Part{ID: id}),
				Baseline: &report.Comparison{Standing: report.Regressed, Changes: []string{fmt.Sprintf("it is no longer checked; its verdict was %s", was)}},
			})
		}
	}
}
