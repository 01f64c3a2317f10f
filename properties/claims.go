// Package properties lists what the papers claim, a file or a few for each paper.
// Its subpackages draw, judge and report. It is not a stable interface: to check
// a Go function, use ldtest.
package properties

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/theory/spelling"
)

// Claims returns every claim, over the formulas of an edition.
func Claims(edition expr.Edition) []*claim.Claim {
	claims := slices.Concat(dow92Chains(), dow92OnOff(edition), dow92Calls(edition), dow92Consequences(edition))
	proofs := dow92Proofs(edition)
	for _, c := range claims {
		c.Proof = proofs[c.ID]
	}
	return slices.Concat(claims, bpt99Theorems(), bpt99Explicit(edition), bpt99Consequences(), oc94Theorems(), oc94Explicit(edition), mr02Claims(edition), pv01Claims(edition))
}

// Select returns the claims that match any pattern, as Matching does.
func Select(claims []*claim.Claim, patterns []string) ([]*claim.Claim, error) {
	return Matching(claims, func(c *claim.Claim) string { return c.ID }, patterns, "claim or paper")
}

// Matching returns the items that match any pattern, or all of them for none. A
// pattern is a paper, an id, or a glob over ids. One that matches nothing is an error.
func Matching[T any](items []T, idOf func(T) string, patterns []string, noun string) ([]T, error) {
	chosen := map[string]bool{}
	for _, pattern := range patterns {
		var known []string
		found := false
		for _, item := range items {
			id := idOf(item)
			paper, _, _ := strings.Cut(id, "/")
			for _, name := range []string{paper, id} {
				matches, err := path.Match(strings.ToLower(strings.TrimSuffix(pattern, "/")), strings.ToLower(name))
				if err != nil {
					return nil, fmt.Errorf("the pattern %q is malformed", pattern)
				}
				chosen[id], found, known = chosen[id] || matches, found || matches, append(known, name)
			}
		}
		if !found {
			return nil, errors.New(spelling.Unknown(noun, pattern, slices.Compact(slices.Sorted(slices.Values(known)))))
		}
	}
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return len(patterns) > 0 && !chosen[idOf(item)] }), nil
}
