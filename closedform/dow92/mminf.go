package dow92

import "github.com/ldverify/ldverify/closedform/expr"

// The domains of the M/M/∞ formulas.
const (
	MMInfDomain = "lambda > 0 and mu > 0 and alpha > 0"
	MMInfQueue  = MMInfDomain + " and alpha*lambda/mu < capacity"
	MMInfRate   = MMInfDomain + " and rate > 0"
)

// The twisted rates at which calls arrive and end.
var (
	MMInfTwistedLambda = &expr.Formula{
		Name: "l", Cite: "DOW92, Proposition 6", Domain: MMInfRate,
		Text: "sqrt(lambda*mu*rate/alpha)",
	}
	MMInfTwistedMu = &expr.Formula{
		Name: "m", Cite: "DOW92, Proposition 6", Domain: MMInfRate,
		Text: "sqrt(lambda*mu*alpha/rate)",
	}
)

// Eq32 is the least entropy at which the calls send at a given mean rate.
var Eq32 = &expr.Formula{
	Name: "H", Cite: "DOW92, (32)", Domain: MMInfRate, Uses: formulas{MMInfTwistedLambda, MMInfTwistedMu},
	Text: "lambda - l + l/m*(mu - m)",
}

// MMInfEntropy is (32) as a square, which also holds at rate 0.
var MMInfEntropy = &expr.Formula{
	Name: "H", Cite: "DOW92, derived from (32)", Domain: MMInfDomain,
	Text: "if(rate < 0, inf, (sqrt(mu*rate/alpha) - sqrt(lambda))^2)",
}

// Eq33 is the overflow exponent of a buffer fed by M/M/∞ calls.
var Eq33 = &expr.Formula{
	Name: "E", Cite: "DOW92, Proposition 7, (33)", Domain: MMInfQueue,
	Text: "mu/alpha - lambda/capacity",
}

// MMInfExponent is (33) with the test of stability.
var MMInfExponent = &expr.Formula{
	Name: "exponent", Cite: "DOW92, (33) with its guard", Domain: MMInfDomain, Uses: formulas{Eq33},
	Text: "if(mu*capacity <= alpha*lambda, unstable, E)",
}

// MMInfBandwidth is a(δ): (33) solved for the capacity.
var MMInfBandwidth = &expr.Formula{
	Name: "bandwidth", Cite: "DOW92, derived from (33) and (40)", Domain: MMInfDomain,
	Text: "if(alpha*delta >= mu, inf, alpha*lambda/(mu - alpha*delta))",
}
