package numeric_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/numeric/internal/sample"
	"github.com/ldverify/ldverify/numeric/witness"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// spectralTail solves F'(x)·D = F(x)·Q by eigenvectors, for drifts D with no zero.
// The modes that decay are fitted so that an empty buffer has no rising state.
func spectralTail(t *testing.T, generator [][]float64, drifts []float64, buffer float64) float64 {
	n := len(drifts)
	system := mat.NewDense(n, n, nil)
	system.Apply(func(i, j int, _ float64) float64 { return generator[j][i] / drifts[i] }, system)
	var eigen mat.Eigen
	require.True(t, eigen.Factorize(system, mat.EigenRight))
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	values, modes, rising := eigen.Values(nil), []int{}, []int{}
	for i := range n {
		if real(values[i]) < -1e-9 {
			modes = append(modes, i)
		}
		if drifts[i] > 0 {
			rising = append(rising, i)
		}
	}
	k := len(rising)
	require.Len(t, modes, k)
	fit, target, law := mat.NewDense(2*k, 2*k, nil), mat.NewVecDense(2*k, nil), chain.Stationary(generator)
	for row, state := range rising {
		target.SetVec(row, law[state])
		for column, mode := range modes {
			z := vectors.At(state, mode)
			fit.Set(row, column, real(z))
			fit.Set(row, column+k, -imag(z))
			fit.Set(row+k, column, imag(z))
			fit.Set(row+k, column+k, real(z))
		}
	}
	var weights mat.VecDense
	require.NoError(t, weights.SolveVec(fit, target))
	var tail complex128
	for column, mode := range modes {
		for state := range n {
			tail += complex(weights.AtVec(column), weights.AtVec(column+k)) * vectors.At(state, mode) * cmplx.Exp(values[mode]*complex(buffer, 0))
		}
	}
	return real(tail)
}

func checkSpectral(t *testing.T, arrivals, service *theory.Process) {
	t.Helper()
	in, err := witness.Merged(arrivals)
	require.NoError(t, err)
	out, err := witness.Merged(sumOf(service))
	require.NoError(t, err)
	for i := range out.Rates {
		out.Rates[i] *= -1
	}
	net, err := witness.Merged(sumOf(in, out))
	require.NoError(t, err)
	for _, buffer := range []float64{0, 0.3, 2} {
		near(t, spectralTail(t, net.Generator, net.Rates, buffer), tailOf(t, arrivals, service, buffer), 1e-9, fmt.Sprint(arrivals, " into ", service, " at ", buffer))
	}
}

func TestFluidTailMatchesEigenvectors(t *testing.T) {
	const onOff = `{"kind":"onoff","lambda":1,"mu":2,"peak":1,"base":0.125}`
	for _, c := range [][2]string{
		{ringFluid, `1.5`},
		{withCopies(onOff, "4"), `2.1`},
		{withCopies(ringFluid, "2"), `2.5`},
		{`{"kind":"sum","of":[` + ringFluid + `,` + onOff + `,0.25]}`, `2.2`},
		{onOff, ringFluid[:len(ringFluid)-8] + `[0.5,3,0.25]}`},
		{`0.5`, ringFluid},
		{`{"kind":"birthdeath","births":[1,2,0.5],"deaths":[2,1,3],"rates":[3,0,2,1]}`, `1.99`},
	} {
		checkSpectral(t, parse(t, c[0]), parse(t, c[1]))
	}
}

func TestRandomFluidTailsMatchEigenvectors(t *testing.T) {
	for i := range *cases / 5 {
		s := sample.New(*seed, i)
		p := &theory.Process{Kind: theory.Fluid, Generator: s.Generator(2+s.IntN(5), 1)}
		for range p.Generator {
			p.Rates = append(p.Rates, 4*s.Float64())
		}
		mean := p.MeanRate()
		checkSpectral(t, p, theory.ConstantRate(mean+(slices.Max(p.Rates)-mean)*(0.05+0.5*s.Float64())))
	}
}

// One source with peak 1 has the tail ρ·exp(-θ*b), with θ* = μ/(1-c) - λ/c.
func TestOneSourceTail(t *testing.T) {
	for _, c := range []struct{ lambda, mu, capacity, buffer, rtol float64 }{
		{1, 3, 0.5, 0, 1e-14}, {1, 3, 0.5, 115, 1e-12}, {1e-9, 3e-9, 0.5, 1e9, 1e-13}, {1e9, 3e9, 0.5, 1e-9, 1e-13},
		{1e-12, 1, 0.5, 3, 1e-13}, {1, 3, 1 - 0x1p-30, 1e-9, 1e-13}, {1, 3, 0.25 + 0x1p-32, 100, 1e-12}, {1, 3, 0.5, 1e308, 0},
	} {
		theta := (c.mu*c.capacity - c.lambda*(1-c.capacity)) / (c.capacity * (1 - c.capacity))
		source := &theory.Process{Kind: theory.OnOff, Lambda: c.lambda, Mu: c.mu, Peak: 1}
		want := c.lambda / (c.lambda + c.mu) / c.capacity * math.Exp(-theta*c.buffer)
		near(t, want, tailOf(t, source, theory.ConstantRate(c.capacity), c.buffer), c.rtol, fmt.Sprint(c))
	}
}

func TestFluidTailIsContinuousAtALevelState(t *testing.T) {
	sources := parse(t, `{"kind":"onoff","lambda":1,"mu":2,"peak":1,"copies":4}`)
	at := func(capacity float64) float64 { return tailOf(t, sources, theory.ConstantRate(capacity), 1) }
	near(t, at(2+1e-12), at(2), 1e-10, "from above")
	near(t, at(2-1e-12), at(2), 1e-10, "from below")
	assert.Zero(t, at(4))
}

func TestCallsTailMatchesALongTruncation(t *testing.T) {
	calls, long := parse(t, `{"kind":"mminf","lambda":1.5,"mu":2,"alpha":0.5,"copies":2}`), witness.Truncated(3, 2, 0.5, 110)
	for _, c := range [][2]float64{{0.8, 0}, {1.2, 40}, {2.2, 5}} {
		service := theory.ConstantRate(c[0])
		near(t, tailOf(t, long, service, c[1]), tailOf(t, calls, service, c[1]), 1e-11, fmt.Sprint(c))
	}
	input := theory.ConstantRate(0.4)
	near(t, tailOf(t, input, long, 2), tailOf(t, input, calls, 2), 1e-11, "calls as service")
}

func TestDeepFluidTailFallsAtTheExponent(t *testing.T) {
	for _, c := range [][2]string{
		{`{"kind":"onoff","lambda":0.4,"mu":1,"peak":1,"copies":100}`, `33.3`},
		{`{"kind":"mminf","lambda":3,"mu":2,"alpha":0.5}`, `1.1`},
		{withCopies(ringFluid, "3"), withCopies(ringFluid, "4")},
	} {
		arrivals, service := parse(t, c[0]), parse(t, c[1])
		theta, err := numeric.Exponent(t.Context(), arrivals, service)
		require.NoError(t, err)
		near(t, math.Exp(-10), tailOf(t, arrivals, service, 460/theta)/tailOf(t, arrivals, service, 450/theta), 1e-9, c[0])
	}
}
