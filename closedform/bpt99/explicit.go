package bpt99

import "github.com/ldverify/ldverify/closedform/expr"

type formulas = []*expr.Formula

// The explicit roots of (56) for Gaussian input and service, with means m1, m2 and
// mB, and variances s1, s2 and sB. They are derived from the paper, not printed in it.
const (
	gaussianCite = "BPT99, derived from (56)"
	// GaussianDomain is where the total load is below 1.
	GaussianDomain = "s1 > 0 and s2 > 0 and sB > 0 and 0 < phi1 < 1 and mB > m1 + m2"
)

// The minimiser of (56) without its limits is v = (g - h·θ)/D.
var (
	curvature = &expr.Formula{Name: "D", Cite: gaussianCite, Text: "s2 + (1 - phi1)^2*sB"}
	slack     = &expr.Formula{Name: "g", Cite: gaussianCite, Text: "(1 - phi1)*mB - m2"}
	coupling  = &expr.Formula{Name: "h", Cite: gaussianCite, Text: "phi1*(1 - phi1)*sB"}
)

// The root in each mode, and the choice among them.
var (
	GaussianPooled = &expr.Formula{
		Name: "pooled", Cite: gaussianCite, Domain: GaussianDomain,
		Text: "2*(mB - m1 - m2)/(s1 + s2 + sB)",
	}
	GaussianOwn = &expr.Formula{
		Name: "own", Cite: gaussianCite, Domain: GaussianDomain,
		Text: "2*(phi1*mB - m1)/(s1 + phi1^2*sB)",
	}
	GaussianCritical = &expr.Formula{
		Name: "critical", Cite: gaussianCite, Domain: GaussianDomain, Uses: formulas{curvature, slack, coupling},
		Text: "a = s1 + phi1^2*sB - h^2/D; b = m1 - phi1*mB + g*h/D; (sqrt(b^2 + a*g^2/D) - b)/a",
	}
	Gaussian = &expr.Formula{
		Name: "exponent", Cite: gaussianCite, Domain: GaussianDomain,
		Uses: formulas{curvature, slack, coupling, GaussianPooled, GaussianOwn, GaussianCritical},
		Text: "if(g >= (h + D)*pooled, pooled, if(g <= h*own, own, critical))",
	}
)

// The priority exponents for Poisson input at rates l1 and l2, and Poisson service at rate m.
var (
	PoissonHigh = &expr.Formula{
		Name: "exponent", Cite: "BPT99, derived from (57)", Domain: "l1 > 0 and m > l1",
		Text: "log(m/l1)",
	}
	PoissonLow = &expr.Formula{
		Name: "exponent", Cite: "BPT99, derived from (58)", Domain: "l1 > 0 and l2 > 0 and m > l1 + l2",
		Text: "if(m*l2 <= (l1 + l2)^2, log(m/(l1 + l2)), log1p((sqrt(m) - sqrt(l2))^2/l1))",
	}
)
