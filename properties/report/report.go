// Package report holds the results of a run as plain data, and renders them.
// The JSON form is stable; the Go package is not a stable interface.
package report

import (
	"encoding/json"
	"io"
	"slices"

	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
)

// Schema is the version of the JSON form.
const Schema = 1

// Verdict is the outcome of one claim.
type Verdict string

// The verdicts, from the best.
const (
	Proved     Verdict = "proved"
	Holds      Verdict = "holds"
	Erratum    Verdict = "erratum"
	Skipped    Verdict = "skipped"
	Inaccurate Verdict = "inaccurate"
	Wrong      Verdict = "wrong"
	Undecided  Verdict = "undecided"
)

var verdicts = []Verdict{Proved, Holds, Erratum, Skipped, Inaccurate, Wrong, Undecided}

// Fails reports whether the verdict fails a run.
func (v Verdict) Fails() bool { return v == Inaccurate || v == Wrong || v == Undecided }

// Evidence says what a verdict rests on.
type Evidence string

// The kinds of evidence, from the strongest.
const (
	Exact       Evidence = "exact"
	Certified   Evidence = "certified"
	Numerical   Evidence = "numerical"
	Statistical Evidence = "statistical"
)

// Number is a float64 whose JSON form can also be "inf", "-inf" or "nan".
type Number float64

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) { return jsontree.AppendNumber(nil, float64(n)), nil }

// Answer is a number, or one of the protocol's error words with its message.
type Answer struct {
	Value         float64
	Word, Message string
}

func (a Answer) String() string {
	if a.Word != "" {
		return a.Word
	}
	return jsontree.FormatNumber(a.Value)
}

// MarshalJSON writes the number or the word.
func (a Answer) MarshalJSON() ([]byte, error) {
	if a.Word != "" {
		return jsontree.AppendString(nil, a.Word), nil
	}
	return jsontree.AppendNumber(nil, a.Value), nil
}

// Counterexample is a case on which the two sides differ.
type Counterexample struct {
	Params  theory.Params `json:"params"`
	Got     Answer        `json:"got"`
	Want    Answer        `json:"want"`
	Error   Number        `json:"error"`
	Regime  string        `json:"regime,omitempty"`
	Message string        `json:"message,omitempty"`
}

// Regime sums up the cases of one regime.
type Regime struct {
	Name     string `json:"name"`
	Cases    int    `json:"cases"`
	Failures int    `json:"failures"`
	MaxError Number `json:"max_error"`
}

// Count is a number of cases under a label.
type Count struct {
	Name  string `json:"name"`
	Cases int    `json:"cases"`
}

// Coarse is the verdict on a table's number that shows too few digits to be evidence.
const Coarse Verdict = "coarse"

// Row is the verdict on one number of a table.
type Row struct {
	Line    int     `json:"line"`
	Column  string  `json:"column"`
	Verdict Verdict `json:"verdict"`
	Got     Answer  `json:"got"`
	Want    Answer  `json:"want"`
	Note    string  `json:"note,omitempty"`
}

// Result is the verdict on one claim, with its grounds.
type Result struct {
	ID        string   `json:"id"`
	Verdict   Verdict  `json:"verdict"`
	Evidence  Evidence `json:"evidence"`
	Statement string   `json:"statement,omitempty"`
	Citation  string   `json:"citation,omitempty"`

	// Cases counts those answered. Refereed of them went to ball arithmetic, Capped
	// were past the witness's size, and Conditioned passed only by their conditioning.
	Cases       int `json:"cases"`
	Failures    int `json:"failures"`
	Declined    int `json:"declined,omitempty"`
	Refereed    int `json:"refereed,omitempty"`
	Capped      int `json:"capped,omitempty"`
	Conditioned int `json:"conditioned,omitempty"`

	MaxError Number   `json:"max_error"`
	Regimes  []Regime `json:"regimes,omitempty"`
	Decades  []Count  `json:"decades,omitempty"`
	Branches []Count  `json:"branches,omitempty"`

	// Sampled names the side conditions of a proof that were only sampled.
	Sampled []string `json:"sampled,omitempty"`

	Counterexample *Counterexample `json:"counterexample,omitempty"`
	Suggestion     string          `json:"suggestion,omitempty"`
	Replay         string          `json:"replay,omitempty"`
	Notes          []string        `json:"notes,omitempty"`

	// Rows is set for a table or a figure, and File for a user's table.
	File string `json:"file,omitempty"`
	Rows []Row  `json:"rows,omitempty"`
}

// Timing is the only part of a report that differs between equal runs.
type Timing struct {
	Seconds float64 `json:"seconds"`
	Jobs    int     `json:"jobs"`
}

// Report is one run.
type Report struct {
	Schema  int    `json:"schema"`
	Version string `json:"version"`
	Command string `json:"command"`
	Seed    uint64 `json:"seed"`
	// Flags holds the settings that affect results.
	Flags   map[string]string `json:"flags"`
	Summary map[Verdict]int   `json:"summary"`
	Timing  Timing            `json:"timing"`
	Results []Result          `json:"results"`
}

// New sums up results.
func New(results []Result) *Report {
	r := &Report{Schema: Schema, Summary: map[Verdict]int{}, Results: results}
	for _, result := range results {
		r.Summary[result.Verdict]++
	}
	return r
}

// Fails reports whether the run fails. If strict, an erratum fails it too.
func (r *Report) Fails(strict bool) bool {
	return slices.ContainsFunc(r.Results, func(result Result) bool {
		return result.Verdict.Fails() || strict && result.Verdict == Erratum
	})
}

// WriteJSON writes any report as indented JSON.
func WriteJSON[T any](w io.Writer, report *T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}
