package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/render"
	"github.com/ldverify/ldverify/properties"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/spelling"
)

var topics = []string{"claims", "quantities", "processes"}

// entry is one line of a list.
type entry struct {
	ID         string   `json:"id"`
	Parameters []string `json:"parameters,omitempty"`
	Meaning    string   `json:"meaning"`
	// Aliases lists what other fields call it.
	Aliases []string `json:"aliases,omitempty"`
	// Later says that the first release lacked it, so that check and vectors take it only on request.
	Later bool `json:"later,omitempty"`
}

func fieldNames(fields []theory.Field) (names []string) {
	for _, f := range fields {
		names = append(names, f.String())
	}
	return names
}

func entriesOf(known catalog.Catalog, topic string) (entries []entry) {
	switch topic {
	case "claims":
		for _, c := range properties.Claims(expr.Edition{}) {
			entries = append(entries, entry{ID: c.ID, Meaning: c.Statement})
		}
		for _, e := range textbook() {
			entries = append(entries, entry{ID: e.ID, Meaning: e.Citation})
		}
		for _, e := range properties.Exhibits() {
			entries = append(entries, entry{ID: e.ID, Meaning: "(reproduce) " + e.Statement})
		}
	case "quantities":
		later := known.Unasked(nil)
		for _, q := range known.All() {
			isLater := slices.Contains(later, q.Name)
			entries = append(entries, entry{q.Name, fieldNames(q.Fields), q.Meaning, q.AlsoCalled(), isLater})
		}
	case "processes":
		for _, kind := range theory.Kinds() {
			isLater := slices.Contains(cases.LaterKinds(), kind)
			entries = append(entries, entry{string(kind), fieldNames(kind.Fields()), kind.Meaning(), nil, isLater})
		}
	}
	return entries
}

func newList() *cobra.Command {
	var format string
	var known catalog.Catalog
	cmd := &cobra.Command{
		Use:       "list [claims|quantities|processes]",
		Short:     "List the claims, the quantities or the process kinds",
		Example:   "  ldverify list quantities",
		ValidArgs: topics,
		RunE: func(_ *cobra.Command, chosen []string) error {
			if len(chosen) == 0 {
				chosen = topics
			}
			lists := map[string][]entry{}
			for _, topic := range chosen {
				lists[topic] = entriesOf(known, topic)
				if lists[topic] == nil {
					return fmt.Errorf("%s", spelling.Unknown("list", topic, topics))
				}
			}
			if format == "json" {
				return render.JSON(os.Stdout, &lists)
			}
			return writeLists(os.Stdout, chosen, lists)
		},
	}
	choice(cmd, &format, "format", "text", "the form of the list", "text", "json")
	definedCatalog(cmd, &known)
	return cmd
}

func writeLists(w io.Writer, chosen []string, lists map[string][]entry) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, topic := range chosen {
		if len(chosen) > 1 {
			fmt.Fprintf(table, "\n%s\n", strings.ToUpper(topic))
		}
		for _, e := range lists[topic] {
			fmt.Fprint(table, e.ID, "\t")
			if e.Parameters != nil {
				fmt.Fprint(table, strings.Join(e.Parameters, " "), "\t")
			}
			fmt.Fprint(table, report.Printable(strings.Join(strings.Fields(e.Meaning), " ")))
			if e.Aliases != nil {
				fmt.Fprint(table, "; also called ", strings.Join(e.Aliases, ", "))
			}
			if e.Later {
				fmt.Fprint(table, " [checked by name, or under --kinds all]")
			}
			fmt.Fprintln(table)
		}
	}
	return table.Flush()
}
