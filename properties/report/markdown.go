package report

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

var (
	// markdownSigns could be taken for markup, a link or a mention. An underscore inside a word is not.
	markdownSigns = regexp.MustCompile("[][<>&\\\\`*~|#$@!\n]|\\b_+|_+\\b|://|\\bwww\\.")
	// A mention is found after rendering, so it must be broken.
	markdownEscapes = map[string]string{"<": "&lt;", ">": "&gt;", "&": "&amp;", "|": "&#124;", "`": "&#96;", "\n": "<br>", "@": "@&#8203;", "://": "&#58;//", "www.": "www&#46;"}
	// fenceable text can stand in a code block even for a renderer that lets HTML through there.
	fenceable = regexp.MustCompile("^[^<`\n]*$")
)

func markdownText(text string) string {
	return markdownSigns.ReplaceAllStringFunc(text, func(sign string) string {
		return cmp.Or(markdownEscapes[sign], strings.Repeat(`\`+sign[:1], len(sign)))
	})
}

// WriteMarkdown writes a job summary or a comment on a pull request. What fails the run comes first, and what passed is only counted, unless verbose.
func (r *Report) WriteMarkdown(w io.Writer, verbose bool) error {
	var b strings.Builder
	fmt.Fprintf(&b, "## ldverify %s: %s\n\n%s. Seed %d, version %s.\n", markdownText(OneLine(r.Command)), r.Outcome(), r.counts(false), r.Seed, markdownText(OneLine(r.Version)))
	for _, remark := range r.Remarks() {
		fmt.Fprintf(&b, "\n> %s\n", markdownText(remark))
	}
	if sections := r.Sections(); len(sections) > 1 {
		r.writeMarkdownSummary(&b, sections)
	}
	results := slices.Concat(
		slices.DeleteFunc(slices.Clone(r.Results), func(result Result) bool { return !r.FailsOn(result) }),
		slices.DeleteFunc(slices.Clone(r.Results), func(result Result) bool {
			return r.FailsOn(result) || !r.showsDetails(result, verbose) && len(r.Results) > mostListed
		}))
	if len(results) > 0 {
		b.WriteString("\n| verdict | id | result |\n|---|---|---|\n")
	}
	for _, result := range results {
		fmt.Fprintf(&b, "| %s | %s | %s |\n", map[bool]string{true: "**" + string(result.Verdict) + "**", false: string(result.Verdict)}[r.FailsOn(result)],
			markdownText(OneLine(result.ID)), markdownText(result.Gist()))
	}
	for _, result := range results {
		if result.Verdict.Fails() || result.Verdict == Erratum || result.Standing() != Unchanged || result.Tightness != nil || verbose {
			writeMarkdownDetails(&b, result)
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// mostListed is the number of results up to which those that passed are listed too.
const mostListed = 50

func (r *Report) writeMarkdownSummary(w io.Writer, sections []Section) {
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

func writeMarkdownDetails(w io.Writer, r Result) {
	fmt.Fprintf(w, "\n### %s: %s\n\n", markdownText(OneLine(r.ID)), r.Verdict)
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
