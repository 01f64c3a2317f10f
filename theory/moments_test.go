package theory_test

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/assert"

	"github.com/ldverify/ldverify/theory"
)

func TestMeansAndSupports(t *testing.T) {
	inf := math.Inf(1)
	for text, want := range map[string][3]float64{ // low, mean, high
		shortest[theory.Constant]:    {2.5, 2.5, 2.5},
		shortest[theory.Bernoulli]:   {0, 2.5e14, 1e15},
		shortest[theory.Poisson]:     {0, 1e-9, inf},
		shortest[theory.Compound]:    {0, 3, inf},
		shortest[theory.Exponential]: {0, 1e20, inf},
		shortest[theory.Gamma]:       {0, 0.2, inf},
		shortest[theory.Gaussian]:    {-inf, -1, inf},
		shortest[theory.Discrete]:    {-1, 0, 3},
		shortest[theory.Markov]:      {0, 2, 3},
		shortest[theory.Fluid]:       {0, 2, 8},
		shortest[theory.BirthDeath]:  {0, 2, 6},
		shortest[theory.OnOff]:       {1, 2, 5},
		shortest[theory.MMInf]:       {0, 0.75, inf},
		shortest[theory.Sum]:         {14, 14, 14},

		`{"kind":"poisson","rate":0}`:                                                    {0, 0, 0},
		`{"kind":"bernoulli","p":1,"size":2}`:                                            {2, 2, 2},
		`{"kind":"gaussian","mean":3,"variance":0}`:                                      {3, 3, 3},
		`{"kind":"compound","rate":1,"size":0}`:                                          {0, 0, 0},
		`{"kind":"discrete","values":[1,3,99],"probs":[0.5,0.5,0]}`:                      {1, 2, 3},
		`{"kind":"discrete","values":[4],"probs":[0.9999999999]}`:                        {4, 4, 4},
		`{"kind":"onoff","lambda":1e300,"mu":1e-300,"peak":2}`:                           {0, 2, 2},
		`{"kind":"mminf","lambda":1e200,"mu":1e-200,"alpha":1e-300}`:                     {0, 1e100, inf},
		`{"kind":"compound","rate":2,"size":{"kind":"gaussian","mean":-1,"variance":0}}`: {-inf, -2, 0},
		`{"kind":"markov","transitions":[[0,1,0],[0,0,1],[1,0,0]],"rates":[0,1,8]}`:      {3, 3, 3},
		`{"kind":"markov","transitions":[[0,1,0],[0.5,0,0.5],[1,0,0]],"rates":[0,2,10]}`: {1, 2.8, 4},
		`{"kind":"fluid","generator":[[-1e200,1e200],[1e-200,-1e-200]],"rates":[1,2]}`:   {1, 2, 2},
	} {
		p := parse(t, text)
		low, high := p.Support()
		assert.Empty(t, cmp.Diff(want, [3]float64{low, p.MeanRate(), high}, cmpopts.EquateApprox(1e-15, 0)), text)
	}
}
