package main

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"al.essio.dev/pkg/shellescape"
	"golang.org/x/sync/errgroup"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/claimsfile"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/protocol"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/subject"
	"github.com/ldverify/ldverify/fixtures"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/report"
)

// textbookName is the part before the slash in the id of a textbook result.
const textbookName = "textbook"

// textbookCost divides the random cases of a textbook result, since its typed and aimed ones come on top.
const textbookCost = 5

// textbook returns the entries of the embedded claims file. A textbook states its results for ordinary cases,
// so those are drawn under any --regime.
var textbook = sync.OnceValue(func() []claimsfile.Entry {
	defaults := subject.Subject{
		Regime:     string(cases.Ordinary),
		Tolerance:  claim.Tolerance{RTol: claim.DefaultRTol},
		Confidence: subject.DefaultConfidence,
		Timeout:    protocol.DefaultTimeout,
	}
	entries, err := claimsfile.Parse(textbookName, fixtures.Textbook, defaults)
	if err != nil {
		panic(err) // the file is part of the program, and a test reads it
	}
	return entries
})

// textbookStep judges some textbook results side by side, since most of the cases of each are chosen one by one.
func textbookStep(entries []claimsfile.Entry, isGated bool) step {
	return func(ctx context.Context, options claim.Options) ([]report.Result, error) {
		results := make([][]report.Result, len(entries))
		var group errgroup.Group
		group.SetLimit(max(options.Jobs, 1))
		for i, e := range entries {
			e.Gated = isGated
			group.Go(func() (err error) {
				results[i], err = judgeEntry(ctx, e, options)
				return err
			})
		}
		err := group.Wait()
		return slices.Concat(results...), err
	}
}

func judgeEntry(ctx context.Context, e claimsfile.Entry, options claim.Options) ([]report.Result, error) {
	e.Replay = func(_, params string) string {
		return shellescape.QuoteCommand([]string{"ldverify", "verify", e.ID, "--case", params})
	}
	if err := e.PinCases(); err != nil {
		return nil, err
	}
	job, err := e.Prepare()
	if err != nil {
		return nil, e.Locate(err)
	}
	options.Cases = max(options.Cases/textbookCost, min(options.Cases, 3))
	return job(ctx, options)
}

// textbookResults explains one textbook result, or lists them all. It reports whether the name is either.
func (e *explanation) textbookResults(name string) bool {
	if strings.EqualFold(name, textbookName) {
		fmt.Fprintln(e, textbookName)
		for _, entry := range textbook() {
			e.field("", entry.ID+": "+entry.Citation)
		}
		e.field("run", "ldverify verify "+textbookName)
		e.field("copy", "ldverify init "+textbookName)
		return true
	}
	for _, entry := range textbook() {
		if entry.ID == name {
			e.textbookEntry(entry)
			return true
		}
	}
	return false
}

func (e *explanation) textbookEntry(entry claimsfile.Entry) {
	fmt.Fprintln(e, entry.ID)
	e.field("statement", entry.Citation)
	e.field("quantity", entry.Quantities...)
	e.field("where", entry.Where...)
	e.field("with", entry.Let...)
	e.field("formula", strings.Join(strings.Fields(entry.Formula), " "))
	e.field("expect", entry.Expect)
	e.field("run", "ldverify verify "+entry.ID)
}
