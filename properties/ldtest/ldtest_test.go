package ldtest_test

import (
	"fmt"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ldverify/ldverify/properties/ldtest"
	"github.com/ldverify/ldverify/theory"
)

// recorder stands in for a *testing.T.
type recorder struct{ message string }

func (*recorder) Helper()                             {}
func (r *recorder) Errorf(format string, args ...any) { r.message = fmt.Sprintf(format, args...) }

func exponent(p theory.Params) (float64, error) {
	return p.Number("mu")/p.Number("alpha") - p.Number("lambda")/p.Number("capacity"), nil
}

func ExampleCheck() {
	t := &recorder{} // in a test, pass its *testing.T
	fmt.Println(ldtest.Check(t, "mminf.exponent", exponent))
	fmt.Println(ldtest.Check(t, "mminf.exponent", exponent, ldtest.Regime("boundary")))
	fmt.Println(regexp.MustCompile(`suggestion [^:]*`).FindString(t.message))
	// Output:
	// true
	// false
	// suggestion there seems to be no stability test
}

func TestAFailureCanBeReplayed(t *testing.T) {
	panicky := func(p theory.Params) (float64, error) {
		if p.Number("lambda") > 2 {
			panic("too busy")
		}
		return exponent(p)
	}
	var first, again recorder
	assert.False(t, ldtest.Check(&first, "mminf.exponent", panicky, ldtest.Seed(3), ldtest.Cases(50)))
	assert.Contains(t, first.message, "panicked: too busy")
	assert.False(t, ldtest.Check(&again, "mminf.exponent", panicky, ldtest.Only(regexp.MustCompile("ldtest.Only.`(.*)`").FindStringSubmatch(first.message)[1])))
	assert.Contains(t, again.message, "1 of 1 cases failed")
	ldtest.Check(t, "mminf.exponent", panicky, ldtest.Where("lambda <= 2"), ldtest.Tolerance(1e-12, 0))
}

func TestMisuseFailsTheTest(t *testing.T) {
	var r recorder
	assert.False(t, ldtest.Check(&r, "mminf.exponant", exponent))
	assert.Contains(t, r.message, "did you mean")
	assert.False(t, ldtest.Check(&r, "mminf.exponent", func(theory.Params) (float64, error) { return 0, theory.ErrUnsupported }))
	assert.Contains(t, r.message, "nothing was checked")
}

func TestOwnCasesAreChecked(t *testing.T) {
	const rare, usual = `{"lambda":3.21875,"mu":2,"alpha":0.5,"capacity":7}`, `{"lambda":3,"mu":2,"alpha":0.5,"capacity":7}`
	faulty := func(p theory.Params) (float64, error) {
		if p.Number("lambda") == 3.21875 {
			return 7, nil
		}
		return exponent(p)
	}
	var r recorder
	assert.True(t, ldtest.Check(&r, "mminf.exponent", faulty, ldtest.Pin(usual)))
	assert.False(t, ldtest.Check(&r, "mminf.exponent", faulty, ldtest.Pin(usual, rare)))
	assert.Contains(t, r.message, "lambda=3.21875")
	assert.False(t, ldtest.Check(&r, "mminf.exponent", faulty, ldtest.Only(rare), ldtest.Only(usual)))
	assert.False(t, ldtest.Check(&r, "mminf.exponent", faulty, ldtest.Pin(`{"lambda":3}`)))
	assert.Contains(t, r.message, "is missing")
}

func TestALaterKindComesOnlyOnRequest(t *testing.T) {
	gaussianOnly := func(p theory.Params) (float64, error) {
		process, theta := p.Process("process"), p.Number("theta")
		if process.Kind != theory.Gaussian {
			panic("unknown kind " + process.Kind)
		}
		return theta * (process.Mean + process.Variance*theta/2), nil
	}
	where, few := ldtest.Where("process.variance < 2"), ldtest.Cases(20)
	ldtest.Check(t, "process.cgf", gaussianOnly, where, few)
	var asking recorder
	assert.False(t, ldtest.Check(&asking, "process.cgf", gaussianOnly, where, few, ldtest.Kinds("all")))
	assert.Contains(t, asking.message, "unknown kind ar1")
}
