// Package properties lists the built-in papers and their claims.
// Its subpackages draw, judge and report. It is not a stable interface: to check
// a Go function, use ldtest.
package properties

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/conformance"
	"github.com/ldverify/ldverify/properties/papers"
	"github.com/ldverify/ldverify/properties/papers/bpt99"
	"github.com/ldverify/ldverify/properties/papers/dow92"
	"github.com/ldverify/ldverify/properties/papers/mr02"
	"github.com/ldverify/ldverify/properties/papers/oc94"
	"github.com/ldverify/ldverify/properties/papers/pv01"
	"github.com/ldverify/ldverify/properties/queues"
	"github.com/ldverify/ldverify/properties/reproduce"
	"github.com/ldverify/ldverify/theory/spelling"
)

// Papers lists the built-in papers, in the order of a report.
func Papers() []papers.Paper {
	return []papers.Paper{dow92.Paper, bpt99.Paper, oc94.Paper, mr02.Paper, pv01.Paper}
}

// Claims returns every claim: the papers', over the formulas of an edition, then those of the exact measures of a
// queue, and those of the process kinds.
func Claims(edition expr.Edition) []*claim.Claim {
	var claims []*claim.Claim
	for _, paper := range Papers() {
		claims = append(claims, paper.Claims(edition)...)
	}
	return slices.Concat(claims, queues.Claims(), conformance.Claims())
}

// Exhibits returns every paper's printed numbers, tables and figures.
func Exhibits() []reproduce.Exhibit {
	var exhibits []reproduce.Exhibit
	for _, paper := range Papers() {
		if paper.Exhibits != nil {
			exhibits = append(exhibits, paper.Exhibits()...)
		}
	}
	return exhibits
}

// Select returns the claims that match any pattern, as Matching does.
func Select(claims []*claim.Claim, patterns []string) ([]*claim.Claim, error) {
	return Matching(claims, func(c *claim.Claim) string { return c.ID }, patterns, "claim or paper")
}

// Matching returns the items that match any pattern, or all of them for none. A
// pattern is a paper, an id, or a glob over ids. One that matches nothing is an error.
func Matching[T any](items []T, idOf func(T) string, patterns []string, noun string) ([]T, error) {
	if len(patterns) == 0 {
		return slices.Clone(items), nil
	}
	// idsOf gives the ids that a paper's name, or an id, stands for.
	idsOf := map[string][]string{}
	for _, item := range items {
		id := idOf(item)
		paper, _, _ := strings.Cut(id, "/")
		idsOf[paper] = append(idsOf[paper], id)
		idsOf[id] = append(idsOf[id], id)
	}
	names := slices.Sorted(maps.Keys(idsOf))

	chosen := map[string]bool{}
	for _, pattern := range patterns {
		glob := strings.ToLower(strings.TrimSuffix(pattern, "/"))
		found := false
		for _, name := range names {
			matches, err := path.Match(glob, strings.ToLower(name))
			if err != nil {
				return nil, fmt.Errorf("the pattern %q is malformed", pattern)
			}
			if !matches {
				continue
			}
			found = true
			for _, id := range idsOf[name] {
				chosen[id] = true
			}
		}
		if !found {
			return nil, errors.New(spelling.Unknown(noun, pattern, names))
		}
	}
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !chosen[idOf(item)] }), nil
}
