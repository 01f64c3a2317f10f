package dow92

import (
	"fmt"
	"math"
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
)

// lastBirth runs the recursion of section 5, λ_k = Δ_k - q_k/λ_(k-1), with
// Δ_k = λ⁰_k + μ⁰_k + δ(a - r_k). It returns λ_(N-1), which must be 0, or -Inf if an
// earlier rate is not positive. It carries λ_k - λ⁰_k, which does not cancel for a small δ.
func lastBirth(chain *theory.Process, delta, a float64) float64 {
	excess := delta * (a - chain.Rates[0])
	for k, birth := range chain.Births {
		twisted := birth + excess
		if !(twisted > 0) {
			return math.Inf(-1)
		}
		excess = delta*(a-chain.Rates[k+1]) + chain.Deaths[k]*excess/twisted
	}
	return excess
}

// RecipeExponent finds the overflow exponent of a birth-death fluid by (38) and
// (39). It searches in E = (λ_0 - λ⁰_0)/(c - r_0), which stands for the paper's λ_0.
func RecipeExponent(chain *theory.Process, capacity float64) (rounded.Value, error) {
	switch mean := chain.MeanRate(); {
	case mean >= capacity:
		return rounded.Value{}, fmt.Errorf("%w: mean input %.6g is not below the capacity %.6g", theory.ErrUnstable, mean, capacity)
	case slices.Max(chain.Rates) <= capacity:
		return rounded.Doubtful(math.Inf(1)), nil
	}
	root, err := solve.Crossing(func(exponent float64) solve.Point {
		return solve.Point{Value: -lastBirth(chain, exponent, capacity) / exponent}
	}, chain.Births[0]/capacity)
	return rounded.Doubtful(root.X), err
}

// RecipeBandwidth finds a(δ), for δ > 0 and rates that are not negative, by (41) and (42).
func RecipeBandwidth(chain *theory.Process, delta float64) (rounded.Value, error) {
	root, err := solve.Crossing(func(a float64) solve.Point {
		return solve.Point{Value: lastBirth(chain, delta, a)}
	}, slices.Max(chain.Rates))
	return rounded.Doubtful(root.X), err
}
