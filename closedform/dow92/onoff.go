// Package dow92 holds what one paper says: G. de Veciana, C. Olivier and
// J. Walrand, "Large deviations for birth death Markov fluids", UCB/ERL M92/88, 1992.
//
// The paper's N-1 is sources, its M+c is rate, and its superscript 0, for the true
// rates, is dropped. A citation that says "derived" marks a result that follows
// from the paper but is not printed in it. The package is not a stable interface.
package dow92

import "github.com/ldverify/ldverify/closedform/expr"

type formulas = []*expr.Formula

// The domains of the on-off formulas.
const (
	OnOffDomain  = "sources > 0 and lambda > 0 and mu > 0 and base >= 0 and peak > base"
	OnOffQueue   = OnOffDomain + " and sources*(lambda*peak + mu*base)/(lambda + mu) < capacity < sources*peak"
	OnOffRate    = OnOffDomain + " and sources*base < rate < sources*peak"
	appendixCase = "base == 0 and " + OnOffQueue
)

// Shorthands of section 4.1.
var (
	swing = &expr.Formula{Name: "a", Cite: "DOW92, section 4.1", Text: "sources*(peak - base)"}
	floor = &expr.Formula{Name: "beta", Cite: "DOW92, section 4.1", Text: "sources*base"}
	mean  = &expr.Formula{Name: "gamma", Cite: "DOW92, section 4.1", Text: "a*lambda/(lambda + mu) + beta", Uses: formulas{swing, floor}}
)

// The twisted rates of Proposition 4, which prints each in the other's place.
var (
	TwistedLambda = &expr.Formula{
		Name: "l", Cite: "DOW92, Proposition 4, corrected", Domain: OnOffRate, Uses: formulas{swing, floor},
		Text: "sqrt(lambda*mu*(rate - beta)/(a - rate + beta))",
	}
	TwistedMu = &expr.Formula{
		Name: "m", Cite: "DOW92, Proposition 4, corrected", Domain: OnOffRate, Uses: formulas{swing, floor},
		Text: "sqrt(lambda*mu*(a - rate + beta)/(rate - beta))",
	}
)

// Eq28 is the least entropy at which the sources send at a given mean rate.
var Eq28 = &expr.Formula{
	Name: "H", Cite: "DOW92, (28)", Domain: OnOffRate, Uses: formulas{TwistedLambda, TwistedMu},
	Text: "sources*(l/(l + m)*(mu - m) + m/(l + m)*(lambda - l))",
}

// OnOffEntropy is (28) as a square, which also holds at the ends of the support.
var OnOffEntropy = &expr.Formula{
	Name: "H", Cite: "DOW92, derived from (28)", Domain: OnOffDomain, Uses: formulas{swing, floor},
	Text: "if(rate < beta or rate > a + beta, inf, " +
		"sources*(sqrt(mu*(rate - beta)) - sqrt(lambda*(a + beta - rate)))^2/a)",
}

// The overflow exponent, in the paper's form, in Weiss's, and in that of Anick, Mitra and Sondhi.
var (
	Eq29 = &expr.Formula{
		Name: "E", Cite: "DOW92, Proposition 5, (29)", Domain: OnOffQueue, Uses: formulas{swing, floor},
		Text: "sources*((lambda + mu)*(capacity - beta) - lambda*a)/((capacity - beta)*(a + beta - capacity))",
	}
	Eq30 = &expr.Formula{
		Name: "E", Cite: "DOW92, (30)", Domain: "base == 0 and peak == 1/sources and " + OnOffQueue,
		Text: "sources*(mu/(1 - capacity) - lambda/capacity)",
	}
	Eq31 = &expr.Formula{
		Name: "E", Cite: "DOW92, (31)", Domain: OnOffQueue, Uses: formulas{mean},
		Text: "sources*(lambda + mu)*(capacity - gamma)/((capacity - sources*base)*(sources*peak - capacity))",
	}
)

// OnOffExponent is (29) with the guards that the paper leaves to the reader.
var OnOffExponent = &expr.Formula{
	Name: "exponent", Cite: "DOW92, (29) with its guards", Domain: OnOffDomain, Uses: formulas{mean, Eq29},
	Text: "if(capacity <= gamma, unstable, if(capacity >= sources*peak, inf, E))",
}

// The effective bandwidth a(δ), which is (29) solved for the capacity, and the
// same root in a form that does not cancel for a small or negative δ.
var (
	BandwidthRoot = &expr.Formula{
		Name: "bandwidth", Cite: "DOW92, derived from (29) and (40)", Domain: OnOffDomain + " and delta != 0",
		Text: "g = delta*(peak - base); sources*(base + (g - lambda - mu + sqrt((g + lambda - mu)^2 + 4*lambda*mu))/(2*delta))",
	}
	OnOffBandwidth = &expr.Formula{
		Name: "bandwidth", Cite: "DOW92, derived from (29) and (40)", Domain: OnOffDomain,
		Text: "g = delta*(peak - base); b = lambda + mu - g; r = sqrt((g + lambda - mu)^2 + 4*lambda*mu); " +
			"if(b > 0, sources*(base + 2*lambda*(peak - base)/(b + r)), sources*(base + (r - b)/(2*delta)))",
	}
)

// The appendix, where base is 0: the mean rate M + c on the way to overflow, and
// the exponent in the line after it.
var (
	activity = &expr.Formula{Name: "rho", Cite: "DOW92, appendix", Text: "lambda/mu"}

	Eq49 = &expr.Formula{
		Name: "rate", Cite: "DOW92, (49)", Domain: appendixCase, Uses: formulas{swing, activity},
		Text: "a/(1 + rho*(a - capacity)^2/capacity^2)",
	}
	AfterEq49 = &expr.Formula{
		Name: "E", Cite: "DOW92, after (49), corrected", Domain: appendixCase, Uses: formulas{swing, activity},
		Text: "d = a - capacity; sources/(d - rho*d^2/capacity)*mu*(1 - rho*d/capacity)^2",
	}
	PrintedAfterEq49 = &expr.Formula{
		Name: "E", Cite: "DOW92, after (49), as printed", Domain: appendixCase, Uses: formulas{swing, activity},
		Text: "d = a - capacity; sources/(d - rho*d^2/capacity)*mu*(1 - sqrt(rho)*d/capacity)^2",
	}
)
