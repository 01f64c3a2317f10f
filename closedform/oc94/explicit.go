package oc94

import "github.com/ldverify/ldverify/closedform/expr"

type formulas = []*expr.Formula

// Section 5.1: a constant flow of rate 1/d meets Poisson cross traffic of rate lambda, at a service of 1.
const (
	FlowDomain    = "d > 1 and 0 < z < 1/d"
	CrossedDomain = FlowDomain + " and 0 < lambda < 1 - 1/d"
	renewalDomain = "d > 1 and 0 < z < 1"
)

// (48) with the Poisson rate function, and what the paper makes of it.
var (
	Eq48 = &expr.Formula{
		Name: "rate", Cite: "OC94, (48), corrected", Domain: CrossedDomain,
		Text: "y = (1 - z)/(z*d); z*d*(y*log(y/lambda) - y + lambda)",
	}
	PrintedEq48 = &expr.Formula{
		Name: "rate", Cite: "OC94, (48), as printed", Domain: CrossedDomain,
		Text: "y = (1 - z)/z*d; z*d*(y*log(y/lambda) - y + lambda)",
	}
	Eq49 = &expr.Formula{
		Name: "rate", Cite: "OC94, (49)", Domain: CrossedDomain,
		Text: "z*d*lambda - (1 - z) + (1 - z)*log((1 - z)/(z*d*lambda))",
	}
	Eq50 = &expr.Formula{
		Name: "rate", Cite: "OC94, (50)", Domain: FlowDomain,
		Text: "z*(d - 1) - (1 - z) + (1 - z)*log((1 - z)/(z*(d - 1)))",
	}
	Eq51 = &expr.Formula{
		Name: "rate", Cite: "OC94, (51), corrected", Domain: renewalDomain,
		Text: "gap = d - 1; z*gap - (1 - z) + (1 - z)*log((1 - z)/(z*gap))",
	}
	PrintedEq51 = &expr.Formula{
		Name: "rate", Cite: "OC94, (51), as printed", Domain: renewalDomain,
		Text: "gap = 1 - 1/d; z*gap - (1 - z) + (1 - z)*log((1 - z)/(z*gap))",
	}
)

// GaussianDomain is that of section 5.2: means m1 and m2, variances s1 and s2, and a service of 1.
const GaussianDomain = "m1 > 0 and m2 > 0 and s1 > 0 and s2 > 0 and 0 < z < 1"

// (53) and (55), in their parts. The first branch of (53) is left out, since it fails below the mean.
var (
	Eq56 = &expr.Formula{
		Name: "best", Cite: "OC94, (56)", Domain: GaussianDomain,
		Text: "sqrt((m1^2*s2 + m2^2*s1)/(s2 + (1 - z)^2*s1/z^2))",
	}
	GaussianEmpty = &expr.Formula{
		Name: "empty", Cite: "OC94, (54) and (55)", Domain: GaussianDomain,
		Text: "(z - m1)^2/(2*s1) + (min(1 - z, m2) - m2)^2/(2*s2)",
	}
	gaussianBacklogged = &expr.Formula{
		Name: "backlogged", Cite: "OC94, (55), corrected", Domain: GaussianDomain, Uses: formulas{Eq56},
		Text: "x = max(best, z); z/x*((x - m1)^2/(2*s1) + ((1 - z)*x/z - m2)^2/(2*s2))",
	}
	PrintedGaussianBacklogged = &expr.Formula{
		Name: "backlogged", Cite: "OC94, (55), as printed", Domain: GaussianDomain, Uses: formulas{Eq56},
		Text: "z/best*((best - m1)^2/(2*s1) + (1 - z - m2)^2/(2*s2))",
	}
	Eq55 = &expr.Formula{
		Name: "rate", Cite: "OC94, (53) and (55), corrected", Domain: GaussianDomain, Uses: formulas{GaussianEmpty, gaussianBacklogged},
		Text: "min(empty, backlogged)",
	}
)

// PrintedEq55 returns (55) as printed. Where x_z is below z, the second term is at x = z, and never the lesser.
func PrintedEq55(edition expr.Edition) *expr.Expr {
	return expr.MustParse("if(best > z, min(empty, backlogged), empty)").Substitute(map[string]*expr.Expr{
		"best": edition.Expand(Eq56).Inline(), "empty": edition.Expand(GaussianEmpty).Inline(), "backlogged": edition.Expand(PrintedGaussianBacklogged).Inline(),
	})
}
