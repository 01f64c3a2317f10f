package properties

import (
	"github.com/ldverify/ldverify/closedform/dow92"
	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/properties/claim"
)

// onOffCGF shows that cgf is Λ(theta) for the sources: each one's share of it is
// the larger eigenvalue of Q + θ·diag(base, peak).
func (a argument) onOffCGF() argument {
	return a.let("off", "cgf/sources + lambda - theta*base").let("on", "cgf/sources + mu - theta*peak").
		show("cgf/sources solves the characteristic equation of the two-state chain at theta", "off*on == lambda*mu").
		show("it is the larger root", "off > 0")
}

// callsCGF shows that cgf is Λ(theta) for the calls: z^k is a positive eigenvector for it.
func (a argument) callsCGF() argument {
	return a.let("z", "1 + cgf/lambda").
		show("z^k is an eigenvector of the tilted M/M/∞ generator, in every state k", "lambda*(z - 1) + k*mu*(1/z - 1) + k*theta*alpha == cgf").
		show("it is positive", "z > 0")
}

// legendre shows that H is the transform of the cgf: a strictly convex H whose
// tangents have intercepts -Λ(H') is Λ*.
func (a argument) legendre(isCGF func(argument) argument) argument {
	return isCGF(a.slope("theta", "H", "rate").let("cgf", "theta*rate - H")).
		slope("curvature", "theta", "rate").show("H is strictly convex, so it is the Legendre transform of that cgf", "curvature > 0")
}

// exponent shows that E is the positive root of Λ(θ) = cθ, which by convexity is the largest.
func (a argument) exponent(isCGF func(argument) argument) argument {
	return isCGF(a.let("theta", "E").let("cgf", "capacity*theta")).show("the root is positive", "E > 0")
}

func (a argument) bandwidth(isCGF func(argument) argument) argument {
	return isCGF(a.let("theta", "delta").let("cgf", "delta*bandwidth"))
}

// optimal shows (19)-(22), given the twisted and true rates of leaving state k, and its output.
func (a argument) optimal(mean, cost string) argument {
	return a.slope("theta", "H", "rate").
		show("the rates satisfy (19)", "l*m == lambda*mu").
		show("they satisfy (20) in every state k, with K = -theta", "twisted == -H - theta*(output - rate) + true").
		show("they satisfy (21)", mean+" == rate").
		show("they satisfy (22)", cost+" == H")
}

func dow92Proofs(edition expr.Edition) map[string]func() []claim.Step {
	begin := argument{edition: edition}
	onOff, calls := argument.onOffCGF, argument.callsCGF
	equals29 := func(f *expr.Formula) func() []claim.Step {
		return func() []claim.Step {
			return begin.on(f.Domain).cite("E", f).cite("eq29", dow92.Eq29).show("it is (29)", "E == eq29").exponent(onOff).steps
		}
	}
	return map[string]func() []claim.Step{
		"dow92/prop4": func() []claim.Step {
			return begin.on(dow92.OnOffRate).cite("l", dow92.TwistedLambda).cite("m", dow92.TwistedMu).cite("H", dow92.OnOffEntropy).
				let("twisted", "(sources - k)*l + k*m").let("true", "(sources - k)*lambda + k*mu").let("output", "(sources - k)*base + k*peak").
				optimal("sources*(m*base + l*peak)/(l + m)", "sources*(m*(lambda - l) + l*(mu - m))/(l + m)").steps
		},
		"dow92/prop6": func() []claim.Step {
			return begin.on(dow92.MMInfRate).cite("l", dow92.MMInfTwistedLambda).cite("m", dow92.MMInfTwistedMu).cite("H", dow92.MMInfEntropy).
				let("twisted", "l + k*m").let("true", "lambda + k*mu").let("output", "k*alpha").
				optimal("alpha*l/m", "lambda - l + (mu - m)*l/m").steps
		},
		"dow92/eq28": func() []claim.Step { return begin.on(dow92.OnOffRate).cite("H", dow92.Eq28).legendre(onOff).steps },
		"dow92/eq32": func() []claim.Step { return begin.on(dow92.MMInfRate).cite("H", dow92.Eq32).legendre(calls).steps },
		"dow92/eq28-stable": func() []claim.Step {
			return begin.on(dow92.OnOffRate).cite("H", dow92.OnOffEntropy).cite("eq28", dow92.Eq28).show("inside the support it is (28)", "H == eq28").
				on(dow92.OnOffDomain+" and rate == sources*peak").show("at the top it is the rate of leaving that state", "H == sources*mu").
				on(dow92.OnOffDomain+" and rate == sources*base").show("likewise at the bottom", "H == sources*lambda").
				on(dow92.OnOffDomain+" and rate > sources*peak").show("above the top it is infinite", "H == inf").
				on(dow92.OnOffDomain+" and rate < sources*base").show("likewise below the bottom", "H == inf").steps
		},
		"dow92/eq32-stable": func() []claim.Step {
			return begin.on(dow92.MMInfRate).cite("H", dow92.MMInfEntropy).cite("eq32", dow92.Eq32).show("above 0 it is (32)", "H == eq32").
				on(dow92.MMInfDomain+" and rate == 0").show("at 0 it is the rate of leaving that state", "H == lambda").
				on(dow92.MMInfDomain+" and rate < 0").show("below 0 it is infinite", "H == inf").steps
		},
		"dow92/eq29": func() []claim.Step {
			return begin.on(dow92.OnOffQueue).cite("E", dow92.OnOffExponent).exponent(onOff).
				on(dow92.OnOffDomain+" and capacity >= sources*peak").show("at or above the peak it is infinite", "E == inf").
				on(dow92.OnOffDomain+" and capacity <= sources*(lambda*peak + mu*base)/(lambda + mu)").show("at or below the mean it is unstable", "E == unstable").steps
		},
		"dow92/eq33": func() []claim.Step {
			return begin.on(dow92.MMInfQueue).cite("E", dow92.MMInfExponent).exponent(calls).
				on(dow92.MMInfDomain+" and capacity <= alpha*lambda/mu").show("at or below the mean it is unstable", "E == unstable").steps
		},
		"dow92/eq30": equals29(dow92.Eq30), "dow92/eq31": equals29(dow92.Eq31), "dow92/eq49-next": equals29(dow92.AfterEq49),
		"dow92/eq40": func() []claim.Step {
			return begin.on(dow92.BandwidthRoot.Domain).cite("bandwidth", dow92.BandwidthRoot).bandwidth(onOff).steps
		},
		"dow92/eq40-stable": func() []claim.Step {
			return begin.on(dow92.BandwidthRoot.Domain).cite("stable", dow92.OnOffBandwidth).cite("root", dow92.BandwidthRoot).
				show("each branch is the root of the quadratic", "stable == root").steps
		},
		"dow92/eq40-mminf": func() []claim.Step {
			return begin.on(dow92.MMInfDomain+" and delta < mu/alpha").cite("bandwidth", dow92.MMInfBandwidth).bandwidth(calls).
				on(dow92.MMInfDomain+" and delta >= mu/alpha").show("from the pole on it is infinite", "bandwidth == inf").steps
		},
		"dow92/eq49": func() []claim.Step {
			return begin.on(dow92.Eq49.Domain).cite("best", dow92.Eq49).show("(49) lies between the capacity and the peak", "capacity < best < sources*peak").
				cite("H", dow92.Eq28).let("ratio", "H/(rate - capacity)").slope("slope", "ratio", "rate").at("slope", map[string]string{"rate": "best"}).
				show("the ratio, of a convex to a linear function, is stationary there and so is least", "slope == 0").steps
		},
		"dow92/bandwidth-mean": func() []claim.Step {
			return begin.on(dow92.OnOffDomain+" and delta == 0").cite("bandwidth", dow92.OnOffBandwidth).
				show("the branch that is continuous at 0 gives the mean there", "bandwidth == sources*(lambda*peak + mu*base)/(lambda + mu)").steps
		},
		"dow92/bandwidth-inverse": func() []claim.Step {
			return begin.on(dow92.OnOffQueue).cite("delta", dow92.Eq29).cite("bandwidth", dow92.BandwidthRoot).
				show("the bandwidth at the exponent is the capacity", "bandwidth == capacity").steps
		},
		"dow92/eq29-limit": func() []claim.Step {
			return begin.on(dow92.MMInfQueue).cite("E", dow92.Eq29).at("E", manySources("n")).limit("E", "n").cite("eq33", dow92.Eq33).
				show("the limit is (33)", "E == eq33").steps
		},
		"dow92/scaling": func() []claim.Step {
			return begin.on(dow92.OnOffQueue+" and time > 0 and volume > 0").cite("E", dow92.Eq29).cite("scaled", dow92.Eq29).at("scaled", changeOfUnits).
				show("(29) scales so", "volume*scaled == E").exponent(onOff).steps
		},
	}
}
