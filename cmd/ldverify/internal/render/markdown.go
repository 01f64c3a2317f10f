package render

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/properties/report"
)

var (
	// markdownSigns could be taken for markup, a link or a mention. An underscore inside a word is not.
	markdownSigns = regexp.MustCompile("[][<>&\\\\`*~|#$@!\n]|\\b_+|_+\\b|://|\\bwww\\.")
	// A mention is found after rendering, so it must be broken.
	markdownEscapes = map[string]string{
		"<": "&lt;", ">": "&gt;", "&": "&amp;", "|": "&#124;", "`": "&#96;", "\n": "<br>",
		"@": "@&#8203;", "://": "&#58;//", "www.": "www&#46;",
	}
	// fenceable text can stand in a code block even for a renderer that lets HTML through there.
	fenceable = regexp.MustCompile("^[^<`\n]*$")
)

// markdownText escapes a text, so that it renders as it is written.
func markdownText(text string) string {
	return markdownSigns.ReplaceAllStringFunc(text, func(sign string) string {
		return cmp.Or(markdownEscapes[sign], strings.Repeat(`\`+sign[:1], len(sign)))
	})
}

// Markdown writes a job summary, or a comment on a pull request. What fails the run comes first.
// In a long report, what passed is only counted, unless verbose.
func Markdown(w io.Writer, r *report.Report, verbose bool) error {
	var b strings.Builder
	fmt.Fprintf(&b, "## ldverify %s: %s\n\n", markdownLine(r.Command), r.Outcome())
	fmt.Fprintf(&b, "%s. Seed %d, version %s.\n", counts(r, false), r.Seed, markdownLine(r.Version))
	for _, remark := range r.Remarks() {
		fmt.Fprintf(&b, "\n> %s\n", markdownText(remark))
	}
	sections := r.Sections()
	if len(sections) > 1 {
		writeMarkdownSummary(&b, r, sections)
	}
	results := listedResults(r, verbose)
	if len(results) > 0 {
		b.WriteString("\n| verdict | id | result |\n|---|---|---|\n")
	}
	for _, result := range results {
		verdict := string(result.Verdict)
		if r.FailsOn(result) {
			verdict = "**" + verdict + "**"
		}
		fmt.Fprintf(&b, "| %s | %s | %s |\n", verdict, markdownLine(result.ID), markdownText(result.Gist()))
	}
	for _, result := range results {
		if !verbose {
			result.Steps = nil
		}
		if isNotable(result) || result.Tightness != nil || result.Unproved != "" || result.ReadAs != nil || verbose {
			writeMarkdownDetails(&b, result)
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func markdownLine(text string) string { return markdownText(report.OneLine(text)) }

func listedResults(r *report.Report, verbose bool) []report.Result {
	var failing, others []report.Result
	for _, result := range r.Results {
		switch {
		case r.FailsOn(result):
			failing = append(failing, result)
		case showsDetails(r, result, verbose), len(r.Results) <= mostListed:
			others = append(others, result)
		}
	}
	return slices.Concat(failing, others)
}

// mostListed is the number of results up to which those that passed are listed too.
const mostListed = 50

func writeMarkdownSummary(w io.Writer, r *report.Report, sections []report.Section) {
	fmt.Fprint(w, "\n| paper |")
	for _, v := range r.Given() {
		fmt.Fprintf(w, " %s |", v)
	}
	fmt.Fprintf(w, "\n|---|%s\n", strings.Repeat("--:|", len(r.Given())))
	for _, section := range sections {
		fmt.Fprintf(w, "| %s |", markdownText(section.Name))
		for _, v := range r.Given() {
			fmt.Fprintf(w, " %d |", section.Summary[v])
		}
		fmt.Fprintln(w)
	}
}

func writeMarkdownDetails(w io.Writer, r report.Result) {
	fmt.Fprintf(w, "\n### %s: %s\n\n", markdownLine(r.ID), r.Verdict)
	for _, f := range r.Fields() {
		label := "- **" + markdownText(cmp.Or(f.Label, "more")) + "**:"
		switch {
		case f.IsCode && f.Label != "message" && fenceable.MatchString(f.Text):
			fmt.Fprintf(w, "%s\n  ```\n  %s\n  ```\n", label, f.Text)
		case f.IsCode:
			fmt.Fprintf(w, "%s <code>%s</code>\n", label, markdownText(f.Text))
		default:
			fmt.Fprintf(w, "%s %s\n", label, markdownText(f.Text))
		}
	}
}
