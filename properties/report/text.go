package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// painter colours verdicts if it is true.
type painter bool

func (colour painter) paint(v Verdict, width int) string {
	text := fmt.Sprintf("%-*s", width, v)
	if !colour {
		return text
	}
	code := "32"
	if v.Fails() {
		code = "1;31"
	} else if v == Erratum || v == Skipped {
		code = "33"
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}

// WriteText writes a line for each result, the details of each discrepancy, and a
// summary. If verbose, every result that was not skipped gets its details.
func (r *Report) WriteText(w io.Writer, colour, verbose bool) error {
	var b strings.Builder
	p, width := painter(colour), 0
	for _, result := range r.Results {
		width = max(width, utf8.RuneCountInString(OneLine(result.ID)))
	}
	for _, result := range r.Results {
		fmt.Fprintf(&b, "%s  %-*s  %s\n", p.paint(result.Verdict, 10), width, OneLine(result.ID), result.Headline())
	}
	for _, result := range r.Results {
		if r.showsDetails(result, verbose) {
			b.WriteString(p.details(result))
		}
	}
	fmt.Fprintf(&b, "\n%s (seed %d, %.2f s)\n", r.counts(p), r.Seed, r.Timing.Seconds)
	for _, remark := range r.Remarks() {
		fmt.Fprintln(&b, remark)
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func (r *Report) showsDetails(result Result, verbose bool) bool {
	switch {
	case result.Verdict.Fails(), result.Verdict == Erratum, result.Standing() != Unchanged:
		return true
	case result.Verdict == Skipped && result.Rows == nil:
		return false
	}
	return verbose || r.Command == "check" || r.Command == "reproduce"
}

func (r *Report) counts(p painter) string {
	var counts []string
	for _, v := range r.Given() {
		counts = append(counts, fmt.Sprintf("%d %s", r.Summary[v], p.paint(v, 0)))
	}
	return cmp.Or(strings.Join(counts, ", "), "no results")
}

// Details returns the text of one result, with its counterexample.
func (r Result) Details() string { return painter(false).details(r) }

func (colour painter) details(r Result) string {
	text := fmt.Sprintf("\n%s: %s\n", OneLine(r.ID), colour.paint(r.Verdict, 0))
	for _, f := range r.Fields() {
		text += fmt.Sprintf("  %-11s%s\n", f.Label, strings.ReplaceAll(f.Text, "\n", "\n"+strings.Repeat(" ", 13)))
	}
	return text
}
