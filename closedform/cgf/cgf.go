// Package cgf writes out the cgf of each kind of process that has an explicit one, so that a
// formula can be proved against the definition of a quantity. It is not a stable interface.
package cgf

import (
	"fmt"
	"strings"

	"github.com/ldverify/ldverify/theory"
)

// Explicit describes a process in formulas. Each is text in θ and the paths of the process's fields.
// In the table below, P stands for the process.
type Explicit struct {
	cgf string
	// finite lists the conditions on θ under which the cgf is finite. The slope of each cgf here
	// grows without bound towards the end of that range, so it takes every level inside the support.
	finite []string
	Mean   string
	// Low and High are the ends of the support, or "" where there is none.
	Low, High string
	// Domain lists the conditions under which the fields are valid, and a random kind is really random.
	Domain []string
}

var kinds = map[theory.Kind]Explicit{
	theory.Constant: {
		cgf: "P.rate*θ", Mean: "P.rate", Low: "P.rate", High: "P.rate",
		Domain: []string{"P.rate > 0"},
	},
	theory.Bernoulli: {
		cgf: "log(1 - P.p + P.p*exp(P.size*θ))", Mean: "P.p*P.size", Low: "0", High: "P.size",
		Domain: []string{"0 < P.p < 1", "P.size > 0"},
	},
	theory.Poisson: {
		cgf: "P.rate*(exp(θ) - 1)", Mean: "P.rate", Low: "0",
		Domain: []string{"P.rate > 0"},
	},
	theory.Exponential: {
		cgf: "-log(1 - P.mean*θ)", finite: []string{"P.mean*θ < 1"}, Mean: "P.mean", Low: "0",
		Domain: []string{"P.mean > 0"},
	},
	theory.Gamma: {
		cgf: "-P.shape*log(1 - P.scale*θ)", finite: []string{"P.scale*θ < 1"}, Mean: "P.shape*P.scale", Low: "0",
		Domain: []string{"P.shape > 0", "P.scale > 0"},
	},
	theory.Gaussian: {
		cgf: "P.mean*θ + P.variance*θ^2/2", Mean: "P.mean",
		Domain: []string{"P.variance > 0"},
	},
	// Only a hurst of 1/2 has a limit, and no quantity that is defined by the cgf takes another.
	theory.FBM: {
		cgf: "P.mean*θ + P.variance*θ^2/2", Mean: "P.mean",
		Domain: []string{"P.variance > 0"},
	},
	// The variance of a long sum grows by the sum of the covariances at all lags.
	theory.AR1: {
		cgf: "P.mean*θ + P.variance*(1 + P.phi)/(1 - P.phi)*θ^2/2", Mean: "P.mean",
		Domain: []string{"P.variance > 0", "-1 < P.phi < 1"},
	},
	// The greater eigenvalue of the tilted generator.
	theory.OnOff: {
		cgf: "((P.peak + P.base)*θ - P.lambda - P.mu + " +
			"sqrt(((P.peak - P.base)*θ + P.lambda - P.mu)^2 + 4*P.lambda*P.mu))/2",
		Mean: "(P.lambda*P.peak + P.mu*P.base)/(P.lambda + P.mu)", Low: "P.base", High: "P.peak",
		Domain: []string{"P.lambda > 0", "P.mu > 0", "0 <= P.base < P.peak"},
	},
	// Each call brings an exponential volume of mean alpha/mu.
	theory.MMInf: {
		cgf: "P.lambda*P.alpha*θ/(P.mu - P.alpha*θ)", finite: []string{"P.alpha*θ < P.mu"},
		Mean: "P.alpha*P.lambda/P.mu", Low: "0",
		Domain: []string{"P.lambda > 0", "P.mu > 0", "P.alpha > 0"},
	},
}

// Outline says what is known of the process at a path: its kind, or "" if it may have several, and
// whether it may have copies.
type Outline func(path string) (kind theory.Kind, hasCopies bool)

// Of writes out the process at a path. The error says why that cannot be done.
func Of(path string, outline Outline) (Explicit, error) {
	kind, hasCopies := outline(path)
	e, isListed := kinds[kind]
	switch {
	case kind == "":
		return e, fmt.Errorf("%s may be of several kinds; name one, as in --where %[1]s.kind=poisson", path)
	case kind == theory.Compound:
		size, err := Of(path+".size", outline)
		if err != nil {
			return e, err
		}
		e = compound(path+".rate", size)
	case kind == theory.Periodic:
		size, err := Of(path+".size", outline)
		if err != nil {
			return e, err
		}
		e = size.each(path + ".period")
	case !isListed:
		return e, fmt.Errorf("the cgf of a %s process has no explicit formula", kind)
	default:
		e = e.rewritten(strings.NewReplacer("P.", path+".").Replace)
	}
	if hasCopies {
		e = e.times(path + ".copies")
	}
	return e, nil
}

// compound is a Poisson count of some sizes.
func compound(rate string, size Explicit) Explicit {
	return Explicit{
		cgf:    fmt.Sprintf("%s*(exp(%s) - 1)", rate, size.cgf),
		finite: size.finite,
		Mean:   fmt.Sprintf("%s*(%s)", rate, size.Mean),
		Low:    lowOfSums(size),
		Domain: append([]string{rate + " > 0"}, size.Domain...),
	}
}

// lowOfSums is the lower end for sums of any number of sizes. No kind here has a negative end.
func lowOfSums(size Explicit) string {
	if size.Low == "" {
		return ""
	}
	return "0"
}

// each returns the process that brings one such amount in each period.
func (e Explicit) each(period string) Explicit {
	for _, text := range []*string{&e.cgf, &e.Mean, &e.Low, &e.High} {
		if *text != "" {
			*text = fmt.Sprintf("(%s)/%s", *text, period)
		}
	}
	e.Domain = append(e.Domain, period+" > 0")
	return e
}

func (e Explicit) times(copies string) Explicit {
	for _, text := range []*string{&e.cgf, &e.Mean, &e.Low, &e.High} {
		if *text != "" {
			*text = fmt.Sprintf("%s*(%s)", copies, *text)
		}
	}
	e.Domain = append(e.Domain, copies+" >= 1")
	return e
}

func (e Explicit) rewritten(rewrite func(string) string) Explicit {
	each := func(texts []string) (results []string) {
		for _, text := range texts {
			results = append(results, rewrite(text))
		}
		return results
	}
	return Explicit{rewrite(e.cgf), each(e.finite), rewrite(e.Mean), rewrite(e.Low), rewrite(e.High), each(e.Domain)}
}

// At returns the cgf at θ, which is any formula, and the conditions under which it is finite there.
func (e Explicit) At(theta string) (cgf string, finite []string) {
	e = e.rewritten(strings.NewReplacer("θ", "("+theta+")").Replace)
	return e.cgf, e.finite
}
