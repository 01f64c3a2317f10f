package render

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/ldverify/ldverify/properties/report"
)

// painter colours verdicts if it is true.
type painter bool

// The ANSI codes of the colours.
const ansiGreen, ansiBoldRed, ansiYellow = "32", "1;31", "33"

// paint pads a verdict to a width, and colours it.
func (colour painter) paint(v report.Verdict, width int) string {
	text := fmt.Sprintf("%-*s", width, v)
	if !colour {
		return text
	}
	code := ansiGreen
	switch {
	case v.Fails():
		code = ansiBoldRed
	case v == report.Erratum, v == report.Skipped:
		code = ansiYellow
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}

// Text writes a line for each result, the details of each discrepancy, and a
// summary. If verbose, every result that was not skipped gets its details.
func Text(w io.Writer, r *report.Report, colour, verbose bool) error {
	var b strings.Builder
	p := painter(colour)
	width := 0
	for _, result := range r.Results {
		width = max(width, utf8.RuneCountInString(report.OneLine(result.ID)))
	}
	for _, result := range r.Results {
		verdict := p.paint(result.Verdict, len(report.Inaccurate))
		fmt.Fprintf(&b, "%s  %-*s  %s\n", verdict, width, report.OneLine(result.ID), result.Headline())
	}
	for _, result := range r.Results {
		if !verbose {
			result.Steps = nil
		}
		if showsDetails(r, result, verbose) {
			b.WriteString(p.details(result))
		}
	}
	fmt.Fprintf(&b, "\n%s (seed %d, %.2f s)\n", counts(r, p), r.Seed, r.Timing.Seconds)
	for _, remark := range r.Remarks() {
		fmt.Fprintln(&b, remark)
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// isNotable reports whether a result is a discrepancy, or differs from the baseline.
func isNotable(result report.Result) bool {
	return result.Verdict.Fails() || result.Verdict == report.Erratum || result.Standing() != report.Unchanged
}

// showsDetails reports whether a result gets more than its line. Only verify has too many for all to.
func showsDetails(r *report.Report, result report.Result, verbose bool) bool {
	switch {
	case isNotable(result):
		return true
	case result.Verdict == report.Skipped && result.Rows == nil:
		return false
	}
	return verbose || r.IsOfUser() || r.Command == "reproduce"
}

func counts(r *report.Report, p painter) string {
	var counts []string
	for _, v := range r.Given() {
		counts = append(counts, fmt.Sprintf("%d %s", r.Summary[v], p.paint(v, 0)))
	}
	return cmp.Or(strings.Join(counts, ", "), "no results")
}

func (colour painter) details(r report.Result) string {
	return fmt.Sprintf("\n%s: %s\n%s", report.OneLine(r.ID), colour.paint(r.Verdict, 0), r.FieldLines())
}
