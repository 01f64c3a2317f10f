package cases_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
)

func TestASharedFieldMeansTheReleasedKindsUnlessOthersAreAskedFor(t *testing.T) {
	domain := &cases.Domain{Schema: cases.Schema{Fields: []theory.Field{{Name: "p", Shape: theory.ProcessShape}}}}
	for _, c := range []struct {
		conditions []string
		kinds      []theory.Kind
	}{
		{[]string{"p.rates[0]=1"}, []theory.Kind{theory.Markov, theory.Fluid, theory.BirthDeath}},
		{[]string{"p.generator[0][1]=1"}, []theory.Kind{theory.Fluid}},
		{[]string{"p.size=1"}, []theory.Kind{theory.Bernoulli, theory.Compound}},
		{[]string{"p.variance=1"}, []theory.Kind{theory.Gaussian}},
		{[]string{"p.transitions[0][1]=0.5"}, []theory.Kind{theory.Markov}},
		{[]string{"p.of[0].mean=1"}, []theory.Kind{theory.Sum}},
		{[]string{"p.rates[0]=1", "p.size=1"}, []theory.Kind{theory.MMPP}},
		{[]string{"p.size=1", "p.kind=map"}, []theory.Kind{theory.MAP}},
		{[]string{"p.size=1", "p.gap.mean=1"}, []theory.Kind{theory.Renewal}},
		{[]string{"p.variance=1", "p.hurst=0.5"}, []theory.Kind{theory.FBM}},
		{[]string{"p.size=1", "p.period=2"}, []theory.Kind{theory.Periodic}},
		{[]string{"p.variance=1", "p.phi=0.5"}, []theory.Kind{theory.AR1}},
		{[]string{"p.kind in {fluid, mmpp, map}", "p.rates[0]=1"}, []theory.Kind{theory.Fluid, theory.MMPP}},
	} {
		where := cases.NewWhere(domain)
		for _, condition := range c.conditions {
			require.NoError(t, where.Add(condition), c.conditions)
		}
		kinds, _ := where.Kinds("p")
		assert.Equal(t, c.kinds, kinds, c.conditions)
	}

	for _, conflict := range [][2]string{
		{"p.rates[0]=1", "p.variance=1"}, {"p.rates[0]=1", "p.kind=map"}, {"p.kind=compound", "p.gap=1"},
	} {
		where := cases.NewWhere(domain)
		require.NoError(t, where.Add(conflict[0]))
		assert.Error(t, where.Add(conflict[1]), conflict)
	}
}
