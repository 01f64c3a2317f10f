package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr/tex"
)

// This file finds the tables of a LaTeX draft, and the labels that belong to each.

const (
	tableEnvironment = `tabular[*xy]?|longtable|array`
	floatEnvironment = `(?:sub|wrap|sideways)?(?:table|figure)\*?|minipage|center`
	maxNesting       = 20
)

var (
	texComment = regexp.MustCompile(`(?m)((?:^|[^\\])(?:\\\\)*)%.*$`)
	texTable   = regexp.MustCompile(`\\begin\{(` + tableEnvironment + `)\}`)
	texMark    = regexp.MustCompile(`\\(begin|end)\{(` + tableEnvironment + `|` + floatEnvironment + `)\}|` +
		`\\(label)\{([^}]*)\}|\\(subfloat|subcaptionbox|subtable)\b`)
)

// float is an open environment: a table, or a box whose labels name the tables in it. The whole text is one too.
type float struct {
	name string
	// table is nil unless the environment is one. Its arguments begin at the offset start.
	table *block
	start int
	// end is the offset at which the arguments of a macro such as \subfloat end, or 0.
	end    int
	blocks []*block
	labels []placedLabel
}

// placedLabel is a label that follows so many tables of its float.
type placedLabel struct {
	name  string
	after int
}

// texScan reads a draft from start to end.
type texScan struct {
	*draft
	text string
	open []*float
}

// addTeX adds the tables of a text that has no comments.
func (d *draft) addTeX(text string) {
	s := texScan{draft: d, text: text, open: []*float{{}}}
	line, done := 1, 0
	for _, match := range texMark.FindAllStringSubmatchIndex(text, -1) {
		line += strings.Count(text[done:match[0]], "\n")
		done = match[0]
		for s.top().end > 0 && s.top().end <= done {
			s.close(done)
		}
		parts := texMark.FindStringSubmatch(text[match[0]:match[1]])
		verb, environment, label, macro := parts[1]+parts[3], parts[2], parts[4], parts[5]
		switch {
		case environment == "center" && s.top().name != "center" && (verb == "end" || len(s.open) > 1):
			// It holds a caption with its tables only where no float does.
		case macro != "":
			s.open = append(s.open, &float{name: macro, end: endOfArguments(text, match[1])})
		case verb == "label":
			s.top().labels = append(s.top().labels, placedLabel{label, len(s.top().blocks)})
		case verb == "begin":
			s.begin(environment, line, match[1])
		case len(s.open) > 1:
			s.close(done)
		}
		if len(s.open) > maxNesting+1 {
			d.err = fmt.Errorf("%d: tables and floats are nested past the limit of %d", line, maxNesting)
			return
		}
	}
	for len(s.open) > 1 {
		s.close(len(text))
	}
	s.addLabels(s.top())
}

func (s *texScan) top() *float { return s.open[len(s.open)-1] }

func (s *texScan) begin(environment string, line, start int) {
	f := &float{name: environment, start: start}
	if texTable.MatchString(`\begin{` + environment + `}`) {
		f.table = &block{line: line}
	}
	s.open = append(s.open, f)
}

// close ends the innermost environment at an offset, and hands its tables to the one around it.
func (s *texScan) close(end int) {
	f := s.top()
	s.open = s.open[:len(s.open)-1]
	outer := s.top()
	if f.table != nil {
		whole := s.text[f.start:end]
		body := texBody(f.name, whole)
		if outer.table != nil && !strings.Contains(body, "&") {
			return // it is the text of a cell
		}
		line := f.table.line + strings.Count(whole[:len(whole)-len(body)], "\n")
		f.table.rows, f.table.err = texRows(body, line)
		s.blocks = append(s.blocks, f.table)
		f.blocks = append(f.blocks, f.table)
	}
	if f.blocks == nil && len(s.open) > 1 {
		for _, label := range f.labels {
			outer.labels = append(outer.labels, placedLabel{label.name, len(outer.blocks)})
		}
	}
	s.addLabels(f)
	isOwnFloat := len(s.open) == 1 && f.table == nil && f.name != "minipage" && f.name != "center"
	if !isOwnFloat {
		outer.blocks = append(outer.blocks, f.blocks...)
	}
}

// addLabels gives each label of a float the tables on both sides of it, as far as the next label.
// Outside any float, it gets only the nearest.
func (s *texScan) addLabels(f *float) {
	cuts := []int{0}
	for _, label := range f.labels {
		cuts = append(cuts, label.after)
	}
	cuts = slices.Compact(append(cuts, len(f.blocks)))
	isRunningText := f.name == ""
	for _, label := range f.labels {
		k, _ := slices.BinarySearch(cuts, label.after)
		from, to := cuts[max(k-1, 0)], cuts[min(k+1, len(cuts)-1)]
		if from == to {
			continue
		}
		isBetween := from < label.after && label.after < to
		own := draftLabel{name: label.name, blocks: f.blocks[from:to]}
		own.isUnclear = isBetween && (isRunningText || len(f.labels) > 1)
		if isRunningText {
			own.blocks = f.blocks[max(from, label.after-1):min(to, label.after+1)]
			own.hasNeighbours = len(own.blocks) < to-from
		}
		s.labels = append(s.labels, own)
	}
}

// endOfArguments returns the offset after the options and arguments that begin at an offset.
func endOfArguments(text string, start int) int {
	rest := text[start:]
	for {
		rest = strings.TrimLeft(tex.SkipOptions(rest), " \t\n")
		if !strings.HasPrefix(rest, "{") {
			return len(text) - len(rest)
		}
		_, rest = tex.Argument(rest)
	}
}
