package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Standing is how a result compares with a baseline.
type Standing string

// The standings.
const (
	Regressed Standing = "regressed"
	Improved  Standing = "improved"
	// KnownFailure fails, and no more than it did.
	KnownFailure Standing = "known"
	Unchanged    Standing = "unchanged"
)

// Comparison is a result's standing, with what changed.
type Comparison struct {
	Standing Standing `json:"standing"`
	Changes  []string `json:"changes,omitempty"`
	// Case is one that regressed.
	Case *Counterexample `json:"case,omitempty"`
}

// Gate sums up a comparison with a baseline, which then alone decides whether the run fails.
type Gate struct {
	Summary map[Standing]int `json:"summary"`
	Notes   []string         `json:"notes,omitempty"`
}

func (s Standing) words() string {
	if s == KnownFailure {
		return "known failure"
	}
	return string(s)
}

// Standing is Unchanged for a result that was compared with no baseline.
func (r Result) Standing() Standing {
	if r.Baseline == nil {
		return Unchanged
	}
	return r.Baseline.Standing
}

// Fails reports whether the run fails.
func (r *Report) Fails() bool { return r.Incomplete || slices.ContainsFunc(r.Results, r.FailsOn) }

// FailsOn reports whether a result fails the run. Under --strict an erratum does, unless a baseline knows it.
func (r *Report) FailsOn(result Result) bool {
	if result.Baseline != nil {
		return result.Baseline.Standing == Regressed
	}
	return r.IsFailure(result.Verdict)
}

// IsFailure reports whether a verdict would fail the run, were there no baseline.
func (r *Report) IsFailure(v Verdict) bool {
	return v.Fails() || v == Erratum && r.Flags["strict"] == "true"
}

// CheckedNothing reports whether every result of a whole run was skipped, with no row or figure to show.
func (r *Report) CheckedNothing() bool {
	hasContent := func(result Result) bool {
		return result.Verdict != Skipped || result.Rows != nil || result.Figure != nil
	}
	return r.Shard == nil && !slices.ContainsFunc(r.Results, hasContent)
}

// Remarks says what a reader must know of the run as a whole, a line each.
func (r *Report) Remarks() (remarks []string) {
	if r.Incomplete {
		remarks = append(remarks, "incomplete: the run was interrupted, and what it had not begun is missing")
	}
	if r.Shard != nil {
		remarks = append(remarks, fmt.Sprintf("shard %d of %d: merge the JSON reports of all for the verdicts on the whole",
			r.Shard.Index, r.Shard.Count))
	}
	unasked := r.unasked().String()
	if unasked != "" && r.Command == "check" && !r.Fails() {
		remarks = append(remarks, "not tried: "+unasked+"; ask for them with --kinds all")
	}
	if r.Baseline == nil {
		return remarks
	}
	var counts []string
	for _, standing := range []Standing{Regressed, Improved, KnownFailure, Unchanged} {
		n := r.Baseline.Summary[standing]
		if n > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", n, standing.words()))
		}
	}
	remarks = append(remarks, "against the baseline: "+cmp.Or(strings.Join(counts, ", "), "nothing to compare"))
	for _, note := range r.Baseline.Notes {
		remarks = append(remarks, OneLine(note))
	}
	return remarks
}

// IsOfUser reports whether the run is of a user's subjects or statements, and not of the papers.
func (r *Report) IsOfUser() bool { return r.Command == "check" || r.Command == "prove" }

// Section is the results of one paper, or all those of a user's subjects.
type Section struct {
	Name    string
	Results []Result
	Summary map[Verdict]int
}

// Sections groups the results, in their order.
func (r *Report) Sections() (sections []Section) {
	for _, result := range r.Results {
		name, _, _ := strings.Cut(result.ID, "/")
		name = OneLine(name)
		if r.IsOfUser() {
			name = r.Command
		}
		i := slices.IndexFunc(sections, func(s Section) bool { return s.Name == name })
		if i < 0 {
			i = len(sections)
			sections = append(sections, Section{Name: name, Summary: map[Verdict]int{}})
		}
		sections[i].Results = append(sections[i].Results, result)
		sections[i].Summary[result.Verdict]++
	}
	return sections
}

// Given lists the verdicts that some result has, in order.
func (r *Report) Given() []Verdict {
	return slices.DeleteFunc(slices.Clone(Verdicts), func(v Verdict) bool { return r.Summary[v] == 0 })
}

// Outcome says in a word how the run ended.
func (r *Report) Outcome() string {
	switch {
	case r.Incomplete:
		return "incomplete"
	case r.Fails():
		return "failed"
	case r.CheckedNothing():
		return "nothing was checked"
	}
	return "passed"
}
