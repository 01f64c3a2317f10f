package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/claimsfile"
	"github.com/ldverify/ldverify/properties"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/report"
)

func claimIDs() (ids []string) {
	for _, c := range properties.Claims(expr.Edition{}) {
		ids = append(ids, c.ID)
	}
	for _, entry := range textbook() {
		ids = append(ids, entry.ID)
	}
	return ids
}

func newVerify() *cobra.Command {
	var flags running
	cmd := &cobra.Command{
		Use:   "verify [PATTERN...]",
		Short: "Check the papers' claims against generic solvers",
		Long: `Check the papers' claims against generic solvers. A pattern is a paper, "textbook",
a claim's id, or a glob over ids. With none, every claim is checked.

A known erratum must fail as printed and pass once corrected. It fails the run
only under --strict.`,
		Example: `  ldverify verify
  ldverify verify dow92 --seed random --cases 2000
  ldverify verify 'dow92/eq3*' --format json --output report.json`,
		ValidArgsFunction: completeFrom(claimIDs),
		RunE: func(cmd *cobra.Command, patterns []string) error {
			return flags.execute(cmd, patterns, flags.planVerify)
		},
	}
	flags.register(cmd, "all")
	registerStrict(cmd)
	return cmd
}

// registerStrict needs no variable: a report reads it from its own flags.
func registerStrict(cmd *cobra.Command) {
	cmd.Flags().Bool("strict", false, "let an erratum fail the run too")
}

func (r *running) planVerify(patterns []string) (plan, error) {
	itself := func(id string) string { return id }
	ids, err := properties.Matching(claimIDs(), itself, patterns, "claim or paper")
	if err != nil {
		_, exhibitErr := properties.Matching(properties.Exhibits(), exhibitID, patterns, "")
		if exhibitErr == nil {
			err = fmt.Errorf("that is a printed number or a figure: run `ldverify reproduce %s`", strings.Join(patterns, " "))
		}
		return plan{}, err
	}
	if len(r.replay) > 0 && len(ids) > 1 {
		return plan{}, errors.New("--case needs the id of one claim")
	}
	p := plan{claims: len(ids)}
	claims := slices.DeleteFunc(properties.Claims(expr.Edition{}), func(c *claim.Claim) bool {
		return !slices.Contains(ids, c.ID)
	})
	p.steps = append(p.steps, func(ctx context.Context, options claim.Options) ([]report.Result, error) {
		return claim.Run(ctx, claims, options)
	})
	entries := slices.DeleteFunc(slices.Clone(textbook()), func(e claimsfile.Entry) bool { return !slices.Contains(ids, e.ID) })
	p.steps = append(p.steps, textbookStep(entries, r.gate.isOn()))
	return p, nil
}
