package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"
)

// Part is what one shard has learnt about one claim. A run without shards has the only part.
type Part struct {
	ID        string   `json:"id"`
	Statement string   `json:"statement,omitempty"`
	Citation  string   `json:"citation,omitempty"`
	Formula   string   `json:"formula,omitempty"`
	Notes     []string `json:"notes,omitempty"`
	Branches  []string `json:"branches,omitempty"`
	// ReadAs is that of the result.
	ReadAs []Reading `json:"read_as,omitempty"`
	// Goals names what the run was asked to try. Those that no case met were not reached.
	Goals []string `json:"goals,omitempty"`
	// Unasked is that of the result.
	Unasked Unasked `json:"unasked,omitzero"`
	// Needed is the number of answers below which there is no verdict.
	Needed      int  `json:"needed,omitempty"`
	Statistical bool `json:"statistical,omitempty"`
	// Adjustable says that a user chose the tolerance.
	Adjustable bool `json:"adjustable,omitempty"`
	// IsStatement says that the claim is a user's statement, of which neither side is the truth.
	IsStatement bool `json:"is_statement,omitempty"`
	// Unfinished says that the run was interrupted.
	Unfinished bool `json:"unfinished,omitempty"`

	Tally *Tally `json:"tally"`
	// Failure is the part's worst. Only one part has a Proof, an Erratum, a Whole or the Past.
	Failure *Finding `json:"failure,omitempty"`
	Proof   *Finding `json:"proof,omitempty"`
	Erratum *Finding `json:"erratum,omitempty"`
	// Others holds a failure for each way of failing.
	Others []*Finding `json:"others,omitempty"`
	// Whole is a result that is not made of drawn cases, as a table's is.
	Whole *Result `json:"whole,omitempty"`

	// Draws is a fingerprint of the cases, and Count the least index of one that stands in for a declined case.
	Draws string `json:"draws,omitempty"`
	Count int    `json:"count,omitempty"`
	Past  []Past `json:"past,omitempty"`
	// Pins holds the user's own cases, as JSON.
	Pins []string `json:"pins,omitempty"`
	// Bound says that the subject is one. Replay is the command that repeats a case, with AnyCase in its place.
	Bound  bool   `json:"bound,omitempty"`
	Replay string `json:"replay,omitempty"`
}

// AnyCase stands for the case in a part's Replay.
const AnyCase = "CASE-AS-JSON"

// ReplayOf returns the command that repeats a case, which is given as JSON.
func (p *Part) ReplayOf(params string) string {
	return strings.Replace(p.Replay, AnyCase, shellescape.Quote(params), 1)
}

// Past is an earlier counterexample, as JSON, and whether it still fails or is declined.
type Past struct {
	Case  string `json:"case"`
	Fails bool   `json:"fails"`
}

// Finding is a verdict with its grounds.
type Finding struct {
	// Rank orders the parts' failures. The least is shown.
	Rank []int `json:"rank,omitempty"`
	// Way tells the ways of failing apart. One failure is shown for each.
	Way            string          `json:"way,omitempty"`
	Verdict        Verdict         `json:"verdict"`
	Evidence       Evidence        `json:"evidence"`
	Counterexample *Counterexample `json:"counterexample,omitempty"`
	Suggestion     string          `json:"suggestion,omitempty"`
	Replay         string          `json:"replay,omitempty"`
	Notes          []string        `json:"notes,omitempty"`
	Sampled        []string        `json:"sampled,omitempty"`
	Unproved       string          `json:"unproved,omitempty"`
	Steps          []string        `json:"steps,omitempty"`
	// Slip is set where the verdict is Erratum.
	Slip *Slip `json:"slip,omitempty"`
	// Further counts the cases that were asked only to reach this verdict.
	Further *Tally `json:"further,omitempty"`
}

// Join makes one part of a claim's parts.
func Join(parts ...*Part) *Part {
	joined := *parts[0]
	joined.Tally = NewTally()
	joined.Notes = nil
	joined.Goals = nil
	joined.Past = nil
	joined.Others = nil
	for _, p := range parts {
		if p.Tally != nil {
			joined.Tally.Add(p.Tally)
		}
		if p.Failure != nil && (joined.Failure == nil || slices.Compare(p.Failure.Rank, joined.Failure.Rank) < 0) {
			joined.Failure = p.Failure
		}
		joined.Others = leastOfEachWay(append(joined.Others, p.Others...))
		joined.Proof = cmp.Or(joined.Proof, p.Proof)
		joined.Erratum = cmp.Or(joined.Erratum, p.Erratum)
		joined.Whole = cmp.Or(joined.Whole, p.Whole)
		joined.Draws = cmp.Or(joined.Draws, p.Draws)
		joined.Replay = cmp.Or(joined.Replay, p.Replay)
		joined.Bound = joined.Bound || p.Bound
		joined.Count = max(joined.Count, p.Count)
		joined.Past = append(joined.Past, p.Past...)
		joined.Unfinished = joined.Unfinished || p.Unfinished
		joined.Notes = appendNew(joined.Notes, p.Notes)
		joined.Goals = appendNew(joined.Goals, p.Goals)
	}
	joined.Tally.sort()
	return &joined
}

// appendNew appends those of more that the list lacks.
func appendNew(list, more []string) []string {
	for _, text := range more {
		if !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}

// Result gives the verdict. That of one shard alone does not mind how few its cases are.
func (p *Part) Result(isShard bool) Result {
	if p.Whole != nil {
		r := *p.Whole
		r.ID = p.ID
		r.Citation = cmp.Or(p.Citation, r.Citation)
		r.ReadAs = p.ReadAs
		r.Unasked = p.Unasked
		r.Part = p
		r.listCounterexamples(p)
		return r
	}
	tally := p.Tally
	if p.Failure != nil && p.Failure.Further != nil {
		tally = NewTally()
		tally.Add(p.Tally)
		tally.Add(p.Failure.Further)
	}
	r := tally.result(p.Branches)
	r.ID = p.ID
	r.Statement = p.Statement
	r.Citation = p.Citation
	r.ReadAs = p.ReadAs
	r.Unasked = p.Unasked
	r.Verdict = Holds
	r.Evidence = Numerical
	r.Notes = slices.Clone(p.Notes)
	r.Part = p
	if !isShard && !p.Unfinished && r.Cases > 0 {
		r.NotReached = p.notReached()
	}
	r.adopt(cmp.Or(p.Failure, p.Proof))
	r.Notes = append(r.Notes, p.Tally.vacuousNotes()...)
	switch {
	case r.Verdict.Fails():
	case p.Unfinished:
		r.Verdict = Undecided
		r.Evidence = Numerical
		r.Notes = append(r.Notes, "the run was interrupted; no case had failed by then")
	case r.Cases+r.Declined == 0 && isShard:
		r.Verdict = Skipped
		r.Notes = []string{"no case fell to this shard"}
	case r.Cases == 0:
		// The notes are shown as the reason, and a tolerance is none.
		r.Verdict = Skipped
		r.Notes = slices.DeleteFunc(r.Notes, func(note string) bool { return strings.HasPrefix(note, "tolerance: ") })
	case r.Cases < p.Needed && !isShard:
		r.Verdict, r.Evidence = Undecided, Numerical
		r.Notes = append(r.Notes, fmt.Sprintf("only %d cases were answered, and a verdict needs %d", r.Cases, p.Needed))
	case p.Needed > 0 && !isShard && p.Tally.saysNothing():
		r.Verdict, r.Evidence = Undecided, Numerical
		r.Notes = append(r.Notes, "the subject says nothing: all, or nearly all, of its answers would pass whatever the truth")
	case p.Erratum != nil:
		r.adopt(p.Erratum)
		if r.Verdict == Erratum {
			r.Notes = append(r.Notes, fmt.Sprintf("the corrected form passes all %d cases", r.Cases))
		}
	}
	r.listCounterexamples(p)
	if p.Failure != nil && p.Adjustable && !p.IsStatement {
		r.Notes = append(r.Notes, tally.remedies(r.Counterexamples)...)
	}
	if r.Verdict != Holds {
		r.Unproved = ""
	}
	if p.Statistical {
		r.Evidence = Statistical
	}
	return r
}

// adopt takes over a finding's verdict and grounds. It does nothing for nil.
func (r *Result) adopt(f *Finding) {
	if f != nil {
		r.Verdict = f.Verdict
		r.Evidence = f.Evidence
		r.Counterexample = f.Counterexample
		r.Suggestion = f.Suggestion
		r.Replay = f.Replay
		r.Erratum = f.Slip
		r.Notes = append(r.Notes, f.Notes...)
		r.Sampled = append(r.Sampled, f.Sampled...)
		r.Unproved = f.Unproved
		r.Steps = f.Steps
	}
}

// RoundUp keeps two digits, and never gives less than x.
func RoundUp(x float64) float64 {
	if x == 0 || math.IsInf(x, 1) {
		return x
	}
	unit := math.Pow(10, math.Floor(math.Log10(x))-1)
	return (math.Floor(x/unit) + 1) * unit
}
