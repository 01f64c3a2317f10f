package catalog

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/fixtures"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
)

// eachTyped runs a test on each typed function, with its quantity and the method that it stands for.
func eachTyped(t *testing.T, test func(t *testing.T, q *Quantity, m Method, f typed)) {
	functions := typedFunctions()
	for _, q := range Builtin().All() {
		for _, f := range functions[q.Name] {
			t.Run(f.name, func(t *testing.T) {
				t.Parallel()
				m, err := q.Method(f.origin)
				require.NoError(t, err)
				if q.Best().IsMixed {
					m = q.Best() // the one typed function takes the closed form where eval does
				}
				test(t, q, m, f)
			})
		}
	}
}

// drawnCases draws cases of the given regimes.
func drawnCases(t *testing.T, q *Quantity, count int, regimes ...cases.Regime) []theory.Params {
	sampler := cases.NewSampler(t.Context(), q.Domain, nil, regimes, 1, q.Name)
	var drawn []theory.Params
	for index := range count {
		c, found := sampler.Draw(t.Context(), index)
		require.True(t, found)
		drawn = append(drawn, c.Params)
	}
	return drawn
}

// referenceCases returns the cases of a quantity's reference lines.
func referenceCases(t *testing.T, q *Quantity) []theory.Params {
	var found []theory.Params
	for _, paper := range []string{"dow92", "bpt99", "oc94", "mr02", "pv01"} {
		text, err := fixtures.Vectors(paper)
		require.NoError(t, err)
		for line := range bytes.Lines(text) {
			request, err := jsontree.Parse(line)
			require.NoError(t, err)
			if request.Get("quantity").Text != q.Name {
				continue
			}
			// Some lines hold only the schema's verdict on a case, which the function must share.
			params, err := theory.DecodeParams(request.Get("params"), q.Fields)
			if err == nil {
				found = append(found, params)
			}
		}
	}
	return found
}

// errorKind returns which of theory's errors err wraps, or err itself.
func errorKind(err error) error {
	for _, kind := range []error{theory.ErrInvalid, theory.ErrUnstable, theory.ErrUnsupported} {
		if errors.Is(err, kind) {
			return kind
		}
	}
	return err
}

func TestEveryQuantityHasATypedFunction(t *testing.T) {
	manual, err := os.ReadFile("../../docs/go.md")
	require.NoError(t, err)
	functions := typedFunctions()
	assert.Len(t, functions, len(Builtin().All()))
	for _, q := range Builtin().All() {
		require.NotEmpty(t, functions[q.Name], "%s needs a function in numeric or closedform", q.Name)
		best := functions[q.Name][0]
		assert.Equal(t, q.Best().Origin, best.origin, "%s must give what eval does", best.name)
		assert.Contains(t, string(manual), fmt.Sprintf("| `%s` | `%s(", q.Name, best.name))
	}
}

func TestTypedFunctionsGiveTheCataloguesValues(t *testing.T) {
	eachTyped(t, func(t *testing.T, q *Quantity, m Method, f typed) {
		inputs := slices.Concat(referenceCases(t, q), drawnCases(t, q, 3**sweep, cases.AllRegimes()...))
		// A slow method gets a share of the cases, and so does a search that is only a second opinion.
		switch {
		case m.Cost > 10:
			inputs = inputs[:1]
		case m.Cost > 0, m.Evidence == Search && m.Origin != q.Best().Origin:
			inputs = inputs[:*sweep]
		}
		for _, params := range inputs {
			before := params.Clone()
			got, err := f.call(t.Context(), params)
			require.Equal(t, before, params, "the arguments were changed")
			if q.Check != nil && q.Check(params) != nil {
				assert.EqualError(t, err, q.Check(params).Error())
				continue
			}
			want, wantErr := m.Best(t.Context(), params)
			if wantErr == nil && math.IsNaN(want.X) {
				wantErr = theory.ErrUnsupported
			}
			require.Equal(t, errorKind(wantErr), errorKind(err), "%v", params)
			if err == nil {
				assert.Equal(t, want.X, got, "%v", params)
			} else {
				assert.Zero(t, got)
			}
		}
	})
}

// spoiled returns values of a parameter that no function may take.
func spoiled(f theory.Field, v theory.Value) []theory.Value {
	switch v.Shape {
	case theory.NumberShape:
		if f.Range == theory.Count {
			return []theory.Value{{Number: 0}, {Number: -1}} // it is an int in Go
		}
		bad := []theory.Value{{Number: math.NaN()}, {Number: math.Inf(1)}}
		if f.Range != theory.Real {
			bad = append(bad, theory.Value{Number: -1})
		}
		return bad
	case theory.ProcessShape:
		bad := []theory.Value{
			theory.ProcessValue(&theory.Process{}),
			theory.ProcessValue(&theory.Process{Kind: theory.Poisson, Rate: math.NaN()}),
			theory.ProcessValue(&theory.Process{Kind: theory.Sum, Of: []*theory.Process{nil}}),
		}
		if !f.Optional {
			bad = append(bad, theory.ProcessValue(nil))
		}
		return bad
	case theory.ListShape:
		return []theory.Value{
			{Shape: v.Shape},
			{Shape: v.Shape, List: append(slices.Clone(v.List), 0)},
			{Shape: v.Shape, List: append([]float64{math.NaN()}, v.List[1:]...)},
		}
	case theory.MatrixShape:
		return []theory.Value{{Shape: v.Shape}, {Shape: v.Shape, Matrix: v.Matrix[1:]}}
	case theory.NetworkShape:
		nilInput := &theory.Network{Inputs: map[string]*theory.Process{"a2": nil}}
		return []theory.Value{{Shape: v.Shape}, {Shape: v.Shape, Network: nilInput}}
	}
	return []theory.Value{{Shape: v.Shape}, {Shape: v.Shape, Names: []string{"no such name"}}}
}

func TestTypedFunctionsNameTheFieldAtFault(t *testing.T) {
	eachTyped(t, func(t *testing.T, q *Quantity, _ Method, f typed) {
		for _, sound := range drawnCases(t, q, 3, cases.Ordinary) {
			for _, field := range q.Fields {
				for _, bad := range spoiled(field, sound[field.Name]) {
					params := sound.Clone()
					params[field.Name] = bad
					got, err := f.call(t.Context(), params)
					assert.ErrorIs(t, err, theory.ErrInvalid, "%s = %+v", field.Name, bad)
					assert.ErrorContains(t, err, "invalid: "+field.Name)
					assert.Zero(t, got)
				}
			}
		}
	})
}

func TestTypedFunctionsHeedADoneContext(t *testing.T) {
	// These look at the context only where they have long work to do.
	quick := []string{"process.cgf", "process.rate", "process.bandwidth", "queue.exponent", "queue.tail"}
	eachTyped(t, func(t *testing.T, q *Quantity, _ Method, f typed) {
		if slices.Contains(quick, q.Name) {
			return
		}
		params := drawnCases(t, q, 1, cases.Ordinary)[0]
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		_, err := f.call(ctx, params)
		assert.ErrorIs(t, err, context.Canceled)
	})
}
