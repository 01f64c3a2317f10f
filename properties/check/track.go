package check

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/report"
)

// track records for a baseline how each row fared: by its case and, as format 1 has it, by its place in the table.
func (t *tableRun) track(part *report.Part) {
	part.Bound = t.settings.Relation != claim.Equal
	part.Replay = t.settings.Replay(t.Name, report.AnyCase)
	fingerprint := fnv.New32a()
	for index, row := range t.judged {
		fmt.Fprint(fingerprint, row.Case)
		j := t.tracked(index, row)
		group := report.Group{Verdict: j.Verdict, Drawn: 1, Worst: j.Error}
		if j.Verdict.Fails() {
			group.Failed = []int{index}
		}
		part.Tally.AddGroup(j.Group, group)
		if row.Case != "" {
			part.Tally.Judged = append(part.Tally.Judged, j)
		}
	}
	numberRepeats(part.Tally.Judged)
	part.Draws = fmt.Sprintf("%08x", fingerprint.Sum32())
}

func (t *tableRun) tracked(index int, row judgedRow) report.Judged {
	got := row.shown.Got
	j := report.Judged{
		Key:     report.KeyOf(row.Case),
		Origin:  report.TableRow,
		Group:   claim.GroupOf(t.Domain, cases.Case{Params: t.paramsOf(row.Row), Regime: "table"}),
		Verdict: report.Holds,
		Got:     &got,
		Index:   index,
		Case:    row.Case,
		Want:    row.shown.Want,
	}
	if row.measuresError() {
		j.Error = report.Number(row.outcome.Error)
	}
	if row.shown.Verdict.Fails() {
		j.Verdict = row.shown.Verdict
	}
	return j
}

// numberRepeats tells apart the rows of one case. Those that fail come first, from the worst, and then the others
// from the best, so that adding a right one never makes another look worse.
func numberRepeats(rows []report.Judged) {
	order := func(j report.Judged) report.Number {
		if j.Verdict.Fails() {
			return -1 - j.Error
		}
		return j.Error
	}
	slices.SortStableFunc(rows, func(a, b report.Judged) int { return cmp.Compare(order(a), order(b)) })
	seen := map[string]int{}
	for i := range rows {
		key := rows[i].Key
		if seen[key] > 0 {
			rows[i].Key = fmt.Sprintf("%s.%d", key, seen[key])
		}
		seen[key]++
	}
}
