package ldtest_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ldverify/ldverify/properties/ldtest"
	"github.com/ldverify/ldverify/theory"
)

// loss is the share of customers that an M/M/1/K queue turns away. It divides 0 by 0 at load 1.
func loss(p theory.Params) (float64, error) {
	rho, places := p.Number("rho"), p.Number("K")
	return (1 - rho) * math.Pow(rho, places) / (1 - math.Pow(rho, places+1)), nil
}

func ExampleParams() {
	t := &recorder{} // in a test, pass its *testing.T
	params := ldtest.Params("K in 1..20", "rho in [0.1, 3]")
	truth := ldtest.Reference("rho^K/sum(k, 0, K, rho^k)")
	fmt.Println(ldtest.Check(t, "mm1k.loss", loss, params, truth))
	fmt.Println(ldtest.Check(t, "mm1k.loss", loss, params, truth, ldtest.Where("rho != 1")))
	// Output:
	// false
	// true
}

func TestAReferenceMayBeAFunction(t *testing.T) {
	doubled := func(p theory.Params) (float64, error) {
		x, err := exponent(p)
		return 2 * x, err
	}
	var r recorder
	few := ldtest.Cases(30)
	assert.True(t, ldtest.Check(&r, "mminf.exponent", doubled, ldtest.ReferenceFunc(doubled), few))
	assert.False(t, ldtest.Check(&r, "mminf.exponent", doubled, ldtest.Reference("mu/alpha - lambda/capacity"), few))
	assert.Contains(t, r.message, "the reference is right")

	params := ldtest.Params("K in 1..20", "rho in [0.1, 0.9]")
	assert.True(t, ldtest.Check(&r, "loss", loss, params, ldtest.ReferenceFunc(loss), few))
	panicky := func(theory.Params) (float64, error) { panic("too old") }
	assert.False(t, ldtest.Check(&r, "loss", loss, params, ldtest.ReferenceFunc(panicky), few))
	assert.Contains(t, r.message, "the reference failed: the function panicked: too old")
	assert.False(t, ldtest.Check(&r, "loss", loss, params))
	assert.Contains(t, r.message, "needs one reference")
}

func TestAFaultAtOneWholeNumberIsFound(t *testing.T) {
	for _, second := range []string{"k in 1..30", "k in [1, 2]"} {
		for faulty := 11.0; faulty < 30; faulty += 6 {
			r := &recorder{}
			product := func(p theory.Params) (float64, error) {
				n, k := p.Number("n"), p.Number("k")
				if second == "k in 1..30" && n == faulty && k == 23 || second != "k in 1..30" && n == 6*faulty+1 {
					return 0, nil
				}
				return n * k, nil
			}
			first := map[string]string{"k in 1..30": "n in 1..30", "k in [1, 2]": "n in 1..199"}[second]
			assert.False(t, ldtest.Check(r, "f", product, ldtest.Params(first, second), ldtest.Reference("n*k")), second, faulty)
		}
	}
}
