package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Printable escapes whatever in a user's text could act on a terminal.
func Printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r == '\n' || unicode.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return b.String()
}

// page gathers a text report.
type page struct {
	strings.Builder
	colour bool
}

func (p *page) paint(v Verdict, width int) string {
	text := fmt.Sprintf("%-*s", width, v)
	if !p.colour {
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

// field writes a labelled line, if there is anything to say.
func (p *page) field(label, text string) {
	if text != "" {
		fmt.Fprintf(p, "  %-11s%s\n", label, strings.ReplaceAll(Printable(text), "\n", "\n"+strings.Repeat(" ", 13)))
	}
}

// WriteText writes a line for each result, the details of each discrepancy, and a
// summary. If verbose, every result that was not skipped gets its details.
func (r *Report) WriteText(w io.Writer, colour, verbose bool) error {
	p, width := &page{colour: colour}, 0
	for _, result := range r.Results {
		width = max(width, len(result.ID))
	}
	for _, result := range r.Results {
		fmt.Fprintf(p, "%s  %-*s  %s\n", p.paint(result.Verdict, 10), width, Printable(result.ID), headline(result))
	}
	for _, result := range r.Results {
		if result.Verdict.Fails() || result.Verdict == Erratum || (verbose || r.Command == "check" || r.Command == "reproduce") && (result.Verdict != Skipped || result.Rows != nil) {
			p.details(result)
		}
	}
	var counts []string
	for _, v := range verdicts {
		if n := r.Summary[v]; n > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", n, p.paint(v, 0)))
		}
	}
	fmt.Fprintf(p, "\n%s (seed %d, %.2f s)\n", strings.Join(counts, ", "), r.Seed, r.Timing.Seconds)
	_, err := io.WriteString(w, p.String())
	return err
}

func headline(r Result) string {
	if r.Verdict == Skipped {
		return cmp.Or(strings.Join(r.Notes, "; "), "not offered")
	}
	text := fmt.Sprintf("%4d cases, worst error %-7s  %s", r.Cases, r.MaxError.short(), r.Evidence)
	if r.Failures > 0 {
		text += fmt.Sprintf(", %d failed", r.Failures)
	}
	if r.Verdict == Proved && len(r.Sampled) > 0 {
		text += "; only sampled: " + Printable(strings.Join(r.Sampled, ", "))
	}
	if r.Declined > 0 {
		text += fmt.Sprintf(", %d declined", r.Declined)
	}
	return text
}

func (n Number) short() string {
	if math.IsInf(float64(n), 0) {
		return "inf"
	}
	return strconv.FormatFloat(float64(n), 'g', 2, 64)
}

// Details returns the text of one result, with its counterexample.
func (r Result) Details() string {
	var p page
	p.details(r)
	return p.String()
}

func (p *page) details(r Result) {
	fmt.Fprintf(p, "\n%s: %s\n", Printable(r.ID), p.paint(r.Verdict, 0))
	p.field("claim", r.Statement)
	p.field("source", r.Citation)
	if c := r.Counterexample; c != nil {
		var input []string
		for _, name := range slices.Sorted(maps.Keys(c.Params)) {
			input = append(input, name+"="+c.Params[name].String())
		}
		p.field("input", strings.Join(input, " "))
		p.field("got", c.Got.String())
		p.field("want", c.Want.String())
		p.field("message", c.Message)
	}
	p.field("suggestion", r.Suggestion)
	for _, note := range r.Notes {
		p.field("note", note)
	}
	p.rows(r)
	if r.Verdict != Erratum {
		p.statistics(r)
	}
	p.field("replay", r.Replay)
}

func (p *page) statistics(r Result) {
	for _, regime := range r.Regimes {
		p.field(regime.Name, fmt.Sprintf("%d of %d cases failed; worst error %s", regime.Failures, regime.Cases, regime.MaxError.short()))
	}
	p.field("errors", joinCounts(r.Decades, ", "))
	p.field("branches", joinCounts(r.Branches, "\n"))
	p.field("hard cases", joinCounts(slices.DeleteFunc([]Count{
		{"went to the referee", r.Refereed}, {"were past the witness's cap", r.Capped}, {"passed by their conditioning", r.Conditioned},
	}, func(c Count) bool { return c.Cases == 0 }), ", "))
}

func joinCounts(counts []Count, separator string) string {
	parts := make([]string, len(counts))
	for i, c := range counts {
		parts[i] = fmt.Sprintf("%s: %d", c.Name, c.Cases)
	}
	return strings.Join(parts, separator)
}

// rows lists all of a paper's printed values, or those of a user's table that did not simply pass.
func (p *page) rows(r Result) {
	const mostShown = 25
	if r.File == "" {
		for _, row := range r.Rows {
			p.field(string(row.Verdict), fmt.Sprintf("%s: %s %.6g, computed %.6g", row.Column, cmp.Or(row.Note, "printed"), row.Got.Value, row.Want.Value))
		}
		return
	}
	for _, failing := range []bool{true, false} {
		rows := slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return row.Verdict.Fails() != failing || !failing && row.Note == "" })
		for _, row := range rows[:min(len(rows), mostShown)] {
			p.field(string(row.Verdict), strings.TrimSuffix(fmt.Sprintf("%s:%d: got %v, want %v; %s", r.File, row.Line, row.Got, row.Want, row.Note), "; "))
		}
		if len(rows) > mostShown {
			p.field("", fmt.Sprintf("and %d more rows, which --format json lists", len(rows)-mostShown))
		}
	}
}
