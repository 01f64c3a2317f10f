package vary

import (
	"math"
	"testing"

	"github.com/leanovate/gopter"
	"github.com/leanovate/gopter/gen"
	"github.com/leanovate/gopter/prop"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/theory"
)

func problem(t *testing.T, span string, target float64, at func(float64) (float64, error)) Problem {
	t.Helper()
	s, err := ParseSpan(span)
	require.NoError(t, err)
	return Problem{Span: s, At: at, Target: target, Accuracy: 1e-13}
}

func total(f func(float64) float64) func(float64) (float64, error) {
	return func(x float64) (float64, error) { return f(x), nil }
}

func TestPointsAreTheNumbersThatOneWouldType(t *testing.T) {
	for text, c := range map[string]struct {
		grid Grid
		want []float64
	}{
		"x in [0, 0.4]":        {Grid{Count: 5}, []float64{0, 0.1, 0.2, 0.3, 0.4}},
		"x in [-0.3, 0.3]":     {Grid{Count: 7}, []float64{-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3}},
		"a.b[1] in [1e-9, 10]": {Grid{Count: 3, Log: true}, []float64{1e-9, 1e-4, 10}},
		"n in 3..6":            {Grid{}, []float64{3, 4, 5, 6}},
		"n in 1..3":            {Grid{Count: 9}, []float64{1, 2, 3}},
		"k in {4, 1/2}":        {Grid{Count: 9}, []float64{4, 0.5}},
	} {
		s, err := ParseSpan(text)
		require.NoError(t, err, text)
		points, err := s.Points(c.grid)
		require.NoError(t, err, text)
		assert.Equal(t, c.want, points, text)
	}
}

func TestBadSpansAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"x in [2, 1]": "lower end", "n in 1.5..3": "whole", "x in [0, y]": `"y" is not a number`, "x=3": "expected a range",
		"x": "finite ends", "n in 1..1e9": "past the limit", "k in {}": "not a number",
	} {
		s, err := ParseSpan(text)
		if err == nil {
			_, err = s.Points(Grid{})
		}
		assert.ErrorContains(t, err, want, text)
	}
}

func TestACrossingIsFoundAtAnyScaleBesideAnUnstableRange(t *testing.T) {
	properties := gopter.NewProperties(gopter.DefaultTestParametersWithSeed(1))
	properties.Property("the service at which (mean/service)^20 is the target", prop.ForAll(func(scale, rarity float64) bool {
		mean, target, asked := math.Pow(10, scale), math.Pow(10, -rarity), 0
		p := problem(t, "service", target, func(service float64) (float64, error) {
			asked++
			if service <= mean {
				return 0, theory.ErrUnstable
			}
			return math.Pow(mean/service, 20), nil
		})
		p.Guesses = []float64{2 * mean}
		solution, err := p.Solve(t.Context())
		want := mean * math.Pow(target, -0.05)
		return err == nil && math.Abs(solution.X/want-1) < 1e-12 && solution.Notes == nil && asked < 70
	}, gen.Float64Range(-12, 12), gen.Float64Range(0.01, 40)))
	properties.TestingRun(t)
}

func TestAWholeAnswerIsTheLastThatMeetsTheTarget(t *testing.T) {
	for want, at := range map[float64]func(float64) (float64, error){
		31: total(func(n float64) float64 { return n * n }),
		32: total(func(n float64) float64 { return 1e6 / n / n }),
		10: total(func(n float64) float64 { return 100 * n }),
		77: func(n float64) (float64, error) {
			if n > 77 {
				return 0, theory.ErrUnstable
			}
			return n, nil
		},
	} {
		solution, err := problem(t, "n in 1..1e15", 1000, at).Solve(t.Context())
		require.NoError(t, err)
		assert.Equal(t, want, solution.X)
	}
}

func TestALimitOfTheSolverIsNotAnAnswer(t *testing.T) {
	_, err := problem(t, "n in 1..1e15", 1000, func(n float64) (float64, error) {
		if n > 77 {
			return 0, theory.ErrUnsupported
		}
		return n, nil
	}).Solve(t.Context())
	assert.ErrorContains(t, err, "at n = 78 there is no value: unsupported")
}

func TestWhatIsNoPlainCrossingIsSaid(t *testing.T) {
	step, err := problem(t, "x", 0.3, total(func(x float64) float64 { return 1 / (1 + math.Floor(max(x, 0))) })).Solve(t.Context())
	require.NoError(t, err)
	assert.Equal(t, 3.0, step.X)
	assert.Contains(t, step.Notes[0], "steps over")

	twice, err := problem(t, "x", 4, total(func(x float64) float64 { return (x - 1) * (x - 1) })).Solve(t.Context())
	require.NoError(t, err)
	assert.Equal(t, 3.0, twice.X)
	assert.Contains(t, twice.Notes[0], "also crossed between -1")

	lattice, err := problem(t, "x", 2, func(x float64) (float64, error) {
		if math.Abs(x*100-math.Round(x*100)) > 1e-9 {
			return 0, theory.ErrUnsupported
		}
		return max(x, 0) * x, nil
	}).Solve(t.Context())
	require.NoError(t, err)
	assert.Equal(t, 1.41, lattice.X)
	assert.Contains(t, lattice.Notes[0], "between 1.41 and 1.42")

	_, err = problem(t, "x", -1, total(math.Exp)).Solve(t.Context())
	assert.ErrorContains(t, err, "above -1 for every x")
}
