package check

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/ldverify/ldverify/fixtures/textfile"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/quantity"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// leastDigits is the number of significant digits below which agreement is no evidence.
const leastDigits = 2

// Table checks each number of a CSV, TSV or vectors file, by the digits that it shows.
func Table(ctx context.Context, targets []Target, file string, s Settings) ([]report.Result, error) {
	text, err := textfile.Read(file)
	if err != nil {
		return nil, err
	}
	read := readGrid
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		read = readVectors
	}
	whole, err := read(text, targets)
	if err != nil {
		return nil, fmt.Errorf("%s:%w", file, err)
	}
	for _, e := range whole.entries {
		if _, err := quantity.Find(e.quantity); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", file, e.line, err)
		}
	}
	var results []report.Result
	for _, target := range targets {
		c := column{Target: target, settings: s, file: file, notices: slices.Clone(whole.notices)}
		if err := c.take(whole.entries); err != nil {
			return nil, fmt.Errorf("%s:%w", file, err)
		}
		if len(c.cells) > 0 {
			results = append(results, c.check(ctx))
		}
	}
	if len(results) == 0 {
		return nil, fmt.Errorf("%s: nothing was checked: no row has a value of the quantity and meets the conditions", file)
	}
	return results, ctx.Err()
}

// column is the numbers that a table gives for one quantity.
type column struct {
	Target
	settings Settings
	file     string
	notices  []string
	cells    []cell
}

// cell is an entry with its case. params is nil where the entry rightly calls the case invalid.
type cell struct {
	entry
	params  theory.Params
	row     report.Row
	outcome claim.Outcome
}

func (c *column) take(entries []entry) error {
	filtered, digits := 0, 0
	for _, e := range entries {
		if e.quantity != c.Name {
			continue
		}
		for _, setting := range c.Where.Settings {
			head, _, _ := strings.Cut(setting.Path, ".")
			if _, isParameter := c.Field(head); isParameter && e.params.Find(setting.Path) == nil {
				_ = e.params.Insert(setting.Path, setting.Value) // where the row has a number instead, Admits decides
			}
		}
		params, err := c.Decode(&e.params)
		switch {
		case errors.Is(err, theory.ErrInvalid) && e.word == theory.ErrInvalid.Error():
			params = nil
		case err != nil && (strings.HasSuffix(err.Error(), "is missing") || strings.Contains(err.Error(), "needs a kind")):
			return fmt.Errorf("%d: %w; give it a column, or fix it with --where%s", e.line, err, strings.Join(append([]string{""}, c.notices...), "; "))
		case err != nil:
			return fmt.Errorf("%d: %w", e.line, err)
		case !c.Where.AdmitsRow(params), c.settings.Options.Replay != "" && !c.isReplayed(params):
			filtered++
			continue
		}
		if rounded.Finite(e.number.Value) {
			digits = max(digits, e.number.Digits-e.number.Padding)
		}
		c.cells = append(c.cells, cell{entry: e, params: params})
	}
	// The zeros of 12000 are padding only as far as no other row shows that many digits.
	for i := range c.cells {
		n := &c.cells[i].number
		if padding := min(n.Padding, n.Digits-max(digits, leastDigits)); padding > 0 && c.settings.Options.Replay == "" {
			n.Unit, n.Digits = n.Unit*math.Pow10(padding), n.Digits-padding
		}
	}
	if filtered > 0 {
		c.notices = append(c.notices, fmt.Sprintf("%d rows do not meet the conditions, and are left out", filtered))
	}
	return nil
}

func (c *column) isReplayed(params theory.Params) bool {
	replayed, err := c.Parse(c.settings.Options.Replay)
	return err == nil && replayed.String() == params.String()
}

func (c *column) check(ctx context.Context) report.Result {
	var group errgroup.Group
	group.SetLimit(max(c.settings.Jobs, 1))
	for i := range c.cells {
		group.Go(func() error {
			c.judge(ctx, &c.cells[i])
			return nil
		})
	}
	_ = group.Wait() // no task has an error
	return c.conclude(ctx)
}

// judge compares first within the tolerance, and then within the digits shown.
func (c *column) judge(ctx context.Context, x *cell) {
	printed := report.Answer{Value: x.number.Value, Word: x.word}
	x.row = report.Row{Line: x.line, Column: valueColumn, Verdict: report.Holds, Got: printed, Want: printed}
	if x.params == nil || ctx.Err() != nil {
		return
	}
	s := c.settings
	s.Tolerance = claim.Tolerance{RTol: max(s.Tolerance.RTol, x.rtol), ATol: max(s.Tolerance.ATol, x.atol)}
	subject := route.Route{Float: func(context.Context, theory.Params) (rounded.Value, error) {
		return rounded.Doubtful(printed.Value), map[string]error{"unstable": theory.ErrUnstable, "invalid": theory.ErrInvalid}[x.word]
	}}
	statement, input := c.claim(subject, s), cases.Case{Params: x.params}
	x.outcome = statement.Judge(ctx, subject, input, claim.OnDoubt)
	rounds, truncates := x.shows(x.outcome.Want)
	if x.outcome.Status.Fails() && !rounds && !truncates {
		x.outcome = statement.Judge(ctx, subject, input, claim.Always)
	}
	switch x.row.Want = x.outcome.Want; {
	case x.outcome.Status == claim.Passed:
	case x.outcome.Status != claim.Wrong:
		x.row.Verdict, x.row.Note = report.Undecided, x.outcome.Want.Message
	case !rounds && !truncates && x.outcome.Error < claim.GrossError:
		x.row.Verdict = report.Inaccurate
	case !rounds && !truncates:
		x.row.Verdict = report.Wrong
	case x.number.Digits < leastDigits:
		x.row.Verdict, x.row.Note = report.Coarse, "too few digits to be evidence"
	case !rounds:
		x.row.Note = "right only if truncated, not rounded"
	}
}

// shows reports whether the printed number is the truth rounded, or cut short, to its digits.
func (x *cell) shows(truth report.Answer) (rounds, truncates bool) {
	if x.word != "" || truth.Word != "" {
		return false, false
	}
	slack := 1e-12 * math.Abs(truth.Value) // the truth's own error, which matters at a tie
	gap := truth.Value - x.number.Value
	outward := gap * math.Copysign(1, truth.Value)
	return rounded.Finite(gap) && math.Abs(gap) <= x.number.Unit/2+slack, outward >= 0 && outward < x.number.Unit-slack && truth.Value*x.number.Value >= 0
}

func (c *column) conclude(ctx context.Context) report.Result {
	r := report.Result{
		ID: c.Name, Statement: "the table holds " + c.Meaning, Verdict: report.Holds, Evidence: report.Numerical,
		Cases: len(c.cells), File: c.file, Notes: c.notices,
	}
	var worst *cell
	var failures []claim.Outcome
	gravity := func(x *cell) int {
		return slices.Index([]report.Verdict{report.Undecided, report.Inaccurate, report.Wrong}, x.row.Verdict)
	}
	for i := range c.cells {
		x := &c.cells[i]
		if r.Rows = append(r.Rows, x.row); x.row.Verdict != report.Coarse && !x.outcome.Conditioned {
			r.MaxError = max(r.MaxError, report.Number(x.outcome.Error))
		}
		if x.row.Verdict.Fails() {
			if failures = append(failures, x.outcome); worst == nil || gravity(x) > gravity(worst) {
				worst = x
			}
		}
	}
	if r.Failures = len(failures); worst != nil {
		o := worst.outcome
		r.Verdict, r.Suggestion, r.Replay = worst.row.Verdict, c.suggest(ctx, failures), c.settings.Replay(c.Name, o.Params.String())
		r.Counterexample = &report.Counterexample{Params: o.Params, Got: o.Got, Want: o.Want, Error: report.Number(o.Error)}
		if o.Refereed {
			r.Evidence = report.Certified
		}
	}
	if !slices.ContainsFunc(c.cells, func(x cell) bool {
		return x.word != "" || x.number.Digits >= leastDigits || x.outcome.Status == claim.Passed
	}) {
		r.Verdict, r.Notes = report.Undecided, append(r.Notes, "every number has fewer than two significant digits, which is too coarse to be evidence")
	}
	return r
}

// suggest finds a confusion that gives every row, since a table cannot be asked anew.
func (c *column) suggest(ctx context.Context, failures []claim.Outcome) string {
	const leastRows = 3
	if !slices.ContainsFunc(failures, func(o claim.Outcome) bool { return o.Want.Word == "" }) {
		return "there seems to be no stability test: where the load is 1 or more, the answer is the error unstable"
	}
	for _, candidate := range confusions(c.Domain, failures) {
		explained := 0
		if !slices.ContainsFunc(c.cells, func(x cell) bool {
			believed := candidate.edited(x.params, -1)
			if x.params == nil || !c.Valid(believed) {
				return false
			}
			truth, err := c.Truth.Best(ctx, believed)
			if err != nil || math.IsInf(truth.X, 0) {
				return false // a formula gives anything there
			}
			predicted := truth.X * candidate.ratio(x.params)
			if x.row.Verdict.Fails() {
				explained++
			}
			return x.word != "" || !(math.Abs(predicted-x.number.Value) <= x.number.Unit+c.settings.Tolerance.RTol*math.Abs(predicted))
		}) && explained >= leastRows {
			return candidate.says
		}
	}
	return ""
}
