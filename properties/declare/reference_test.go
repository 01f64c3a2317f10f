package declare_test

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/declare"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

var (
	square   = box(func(p theory.Params) float64 { return p.Number("x") * p.Number("x") })
	onlyX    = []string{"x in [0.5, 4]"}
	holeAt1  = formula("x^2*(x - 1)/(x - 1)", onlyX...)
	errBroke = errors.New("it broke")
)

// squareBut is x², but for its answer at 1.
func squareBut(x float64, err error) declare.Declaration {
	return declare.Declaration{Params: onlyX, Reference: fallible(func(p theory.Params) (float64, error) {
		if p.Number("x") == 1 {
			return x, err
		}
		return p.Number("x") * p.Number("x"), nil
	})}
}

func TestAReferenceWithoutAValueIsNamedAndNotBlamedOnTheSubject(t *testing.T) {
	for _, d := range []declare.Declaration{holeAt1, squareBut(math.NaN(), nil), squareBut(0, theory.ErrUnsupported)} {
		result := checkBox(t, targetOf(t, d), square, settings())
		assert.Equal(t, report.Holds, result.Verdict)
		assert.Contains(t, strings.Join(result.NotReached, ";"), `undefined or declines, such as {"x":1}`)
	}
}

func TestAReferenceThatNeverHasAValueIsWhyNothingIsChecked(t *testing.T) {
	s := settings()
	s.Cases = 10
	result := checkBox(t, targetOf(t, formula("log(-x)", onlyX...)), square, s)
	assert.Equal(t, report.Skipped, result.Verdict)
	assert.Contains(t, strings.Join(result.Notes, ";"), "the reference is undefined")
}

func TestAFailureOfTheReferenceIsItsOwn(t *testing.T) {
	for _, err := range []error{errBroke, route.Fault(route.ErrCrash, "it broke"), route.Fault(route.ErrHalt, "it broke")} {
		result := checkBox(t, targetOf(t, squareBut(0, err)), square, settings())
		require.Equal(t, report.Undecided, result.Verdict)
		assert.Contains(t, result.Counterexample.Message, "the reference failed: it broke")
		assert.Equal(t, 1.0, result.Counterexample.Params.Number("x"))
	}
}

func TestOnlyAFormulaCertifiesAFailure(t *testing.T) {
	for want, d := range map[report.Evidence]declare.Declaration{
		report.Certified: formula("x^2 + 1", onlyX...),
		report.Numerical: squareBut(2, nil),
	} {
		result := checkBox(t, targetOf(t, d), square, settings())
		assert.Equal(t, report.Wrong, result.Verdict)
		assert.Equal(t, want, result.Evidence)
	}
}

func TestTheBuiltInTruthSaysWhichVersionIsRight(t *testing.T) {
	targets, err := check.Targets(catalog.Builtin(), []string{"mminf.exponent"}, nil)
	require.NoError(t, err)
	times := func(factor float64) route.Route {
		return box(func(p theory.Params) float64 {
			return factor * (p.Number("mu")/p.Number("alpha") - p.Number("lambda")/p.Number("capacity"))
		})
	}
	for _, c := range []struct {
		old, new float64
		verdict  report.Verdict
		note     string
	}{
		{2, 2, report.Holds, ""},
		{2, 1, report.Holds, "the reference is wrong, and the subject right"},
		{1, 2, report.Wrong, "the reference is right"},
		{3, 2, report.Wrong, "both are wrong"},
	} {
		s := settings()
		s.Cases = 40
		old := times(c.old)
		s.Reference = &old
		result := checkBox(t, targets[0], times(c.new), s)
		assert.Equal(t, c.verdict, result.Verdict)
		assert.Contains(t, strings.Join(result.Notes, ";"), c.note)
	}
}

func TestShardsAddUpToTheWholeRun(t *testing.T) {
	for _, d := range []declare.Declaration{holeAt1, squareBut(2, nil)} {
		s := settings()
		whole := checkBox(t, targetOf(t, d), square, s)
		var parts []*report.Part
		for index := 1; index <= 3; index++ {
			s.Shard = claim.Shard{Index: index, Count: 3}
			parts = append(parts, checkBox(t, targetOf(t, d), square, s).Part)
		}
		assert.Equal(t, whole.Details(), report.Join(parts...).Result(false).Details())
	}
}

func TestVectorsStayInTheDomainAndLeaveOutWhatHasNoValue(t *testing.T) {
	d := holeAt1
	d.Where = []string{"x < 3"}
	count := 0
	err := check.Vectors(t.Context(), []check.Target{targetOf(t, d)}, settings().Options, func(v check.Vector) error {
		count++
		x := v.Params.Number("x")
		value, err := strconv.ParseFloat(v.Value, 64)
		assert.InEpsilon(t, x*x, value, 1e-15)
		assert.Less(t, x, 3.0)
		return err
	})
	require.NoError(t, err)
	assert.Greater(t, count, 190)
}

func TestTheDrawsAreTheSameOnEveryMachine(t *testing.T) {
	domain, err := declare.Schema([]string{
		"n in 0..200", "a in [-0.5, 150]", "b in (0, inf)", "k in {1, 2, 4}", "p is probabilities", "q is generator(2..3)",
	})
	require.NoError(t, err)
	sampler := cases.NewSampler(t.Context(), domain, nil, cases.AllRegimes(), claim.DefaultSeed, "f")
	hash := fnv.New32a()
	for index := range 90 {
		c, found := sampler.Draw(t.Context(), index)
		require.True(t, found)
		fmt.Fprint(hash, c.Params)
	}
	assert.Equal(t, "b36626e8", fmt.Sprintf("%08x", hash.Sum32()), "baselines go by the index of a case")
}
