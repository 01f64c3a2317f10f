package law

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

func phasesFrom(start []float64, rows ...[]float64) *theory.Process {
	return &theory.Process{Kind: theory.PhaseType, Start: start, Subgenerator: rows}
}

// checkWithinNoise holds a cgf in float64 to its enclosure. It returns the error as a share of the noise.
func checkWithinNoise(t *testing.T, process *theory.Process, theta float64) (share float64) {
	t.Helper()
	cgf := TotalOf(process)
	got, want := cgf.At(theta), EncloseCGF(256, process, ball.Float(theta))
	if got == OutsideDomain && want.IsInf() {
		return 0
	}
	miss := math.Abs(ball.Prec(256).Sub(ball.Float(got.Value), want).Float64())
	if !want.Accurate(60) || !rounded.Finite(got.Noise) || !(miss <= got.Noise) {
		t.Errorf("%v at θ = %v: got %+v, want %v", process, theta, got, want.Float64())
	}
	return miss / got.Noise
}

// checkSameLaw compares two ways of writing one law.
func checkSameLaw(t *testing.T, process, twin *theory.Process, thetas ...float64) {
	t.Helper()
	for _, theta := range thetas {
		got, want := EncloseCGF(256, process, ball.Float(theta)), EncloseCGF(256, twin, ball.Float(theta))
		if !agree(got, want) {
			t.Errorf("%v at θ = %v: got %v, want %v", process, theta, got.Float64(), want.Float64())
		}
	}
	if !agree(EncloseMean(256, process), EncloseMean(256, twin)) {
		t.Errorf("%v: the mean is not that of %v", process, twin)
	}
	for _, side := range []Side{Bottom, Top} {
		got, want := Edge(process, side), Edge(twin, side)
		switch {
		case got == nil && want == nil:
		case got == nil || want == nil || got.Cmp(want) != 0:
			t.Errorf("%v: edge %d is %v, want %v", process, side, got, want)
		case !agree(EdgeCost(256, process, side), EdgeCost(256, twin, side)):
			t.Errorf("%v: the cost of edge %d is not that of %v", process, side, twin)
		}
	}
}

func agree(a, b ball.Ball) bool { return ball.Hull(a, b).Accurate(100) }

func TestPhaseTypeAgreesWithSimplerKinds(t *testing.T) {
	thetas := []float64{-1e300, -1e9, -1, -1e-11, 1e-300, 1e-11, 1, 2 - 1e-15, 2, 3}
	stages := phasesFrom([]float64{0, 0, 1}, []float64{-2, 0, 0}, []float64{2, -2, 0}, []float64{0, 2, -2})
	checkSameLaw(t, stages, &theory.Process{Kind: theory.Gamma, Shape: 3, Scale: 0.5}, thetas...)

	exponential := &theory.Process{Kind: theory.Exponential, Mean: 0.5}
	slowButNeverEntered := phasesFrom([]float64{0, 1}, []float64{-0.25, 0.125}, []float64{0, -2})
	checkSameLaw(t, slowButNeverEntered, exponential, thetas...)
	checkWithinNoise(t, slowButNeverEntered, 1)

	// Each phase has the exit 2. At θ = 2 the last pivot is 0, which no ball shows.
	sameExits := phasesFrom([]float64{0.3, 0.7}, []float64{-5, 3}, []float64{7, -9})
	checkSameLaw(t, sameExits, exponential, thetas...)
}

func TestStagesInReverseOrderKeepTheirDigits(t *testing.T) {
	const n = 40
	p := phasesFrom(make([]float64, n))
	p.Start[n-1] = 1
	for i := range n {
		row := make([]float64, n)
		row[max(i-1, 0)] = 3
		row[i] = -3
		p.Subgenerator = append(p.Subgenerator, row)
	}
	cgf := TotalOf(p)
	got := cgf.At(2.7)
	if math.Abs(got.Value-n*math.Ln10) > 1e-12 || got.Noise > 1e-11 {
		t.Errorf("got %+v, want %v", got, n*math.Ln10)
	}
}

func TestARareSlowPhaseSetsThePole(t *testing.T) {
	rare := phasesFrom([]float64{1, 1e-40}, []float64{-5, 0}, []float64{0, -1})
	cgf := TotalOf(rare)
	if Pole(rare) != 1 || cgf.At(1.5) != OutsideDomain || cgf.At(1) != BeyondFloat {
		t.Errorf("the pole is %v, with %+v at it and %+v past it", Pole(rare), cgf.At(1), cgf.At(1.5))
	}
}

// stiffPhases draws a subgenerator whose rates span the given number of decades.
func stiffPhases(random *rand.Rand, n int, decades float64) *theory.Process {
	rate := func() float64 { return math.Pow(10, decades*(random.Float64()-0.5)) }
	p := phasesFrom(make([]float64, n))
	order := random.Perm(n)
	p.Subgenerator = make([][]float64, n)
	p.Start[order[0]] = 0.25
	p.Start[random.IntN(n)] += 0.75
	for k, i := range order {
		row, out := make([]float64, n), 0.0
		for j := range row {
			if k+1 < n && j == order[k+1] || j != i && random.IntN(2*n) < 3 {
				row[j] = rate()
			}
			out += row[j]
		}
		if k == n-1 || random.IntN(3) == 0 {
			out += rate()
		}
		row[i] = -out
		p.Subgenerator[i] = row
	}
	return p
}

func TestPhaseTypeNoiseIsHonestAndSmall(t *testing.T) {
	random, worst := rand.New(rand.NewPCG(1, 2)), 0.0
	for trial := range 150 {
		p := stiffPhases(random, 1+trial%10, float64(trial%13))
		cgf, pole := TotalOf(p), Pole(p)
		if cgf.Extreme {
			t.Errorf("%v: float64 gives up", p)
		}
		for _, share := range []float64{-1e15, -1e4, -1, -1e-11, 1e-11, 0.5, 1 - 1e-9, 1 + 1e-9} {
			worst = max(worst, checkWithinNoise(t, p, share*pole))
			point := cgf.At(share * pole)
			if share <= 0.5 && point.Noise > 1e-13*math.Abs(point.Value) {
				t.Errorf("%v at %v of the pole: %+v is noisy", p, share, point)
			}
		}
	}
	t.Logf("the greatest error is %.2f of the noise", worst)
}

func TestCentredRescalesASubgenerator(t *testing.T) {
	huge := phasesFrom([]float64{1, 0}, []float64{-0x1p-400, 0x1p-400}, []float64{0, -0x1p-400})
	centred, power := Centred([]*theory.Process{huge})
	if power != 400 || centred[0].MeanRate() != 2 || huge.MeanRate() != 0x1p401 {
		t.Errorf("got %v in units of 2^%d, from %v", centred[0], power, huge)
	}
}

func modulatedBy(transitions [][]float64, parts ...*theory.Process) *theory.Process {
	return &theory.Process{Kind: theory.Modulated, Transitions: transitions, Of: parts}
}

func TestModulatedAgreesWithSimplerKinds(t *testing.T) {
	thetas := []float64{-1e200, -1e14, -500, -1, 1e-11, 1, 40, 5000, 1e14}
	loose := [][]float64{{0.25, 0.75, 0}, {0, 0, 1}, {0.5, 0.5, 0}}
	constants := modulatedBy(loose, theory.ConstantRate(-1), theory.ConstantRate(5), theory.ConstantRate(2))
	plain := &theory.Process{Kind: theory.Markov, Transitions: loose, Rates: []float64{-1, 5, 2}}
	checkSameLaw(t, constants, plain, thetas...)

	// A chain that alternates between two laws yields half their sum.
	alternating := [][]float64{{0, 1}, {1, 0}}
	halves := modulatedBy(alternating, &theory.Process{Kind: theory.Poisson, Rate: 4e6}, theory.ConstantRate(0))
	checkSameLaw(t, halves, &theory.Process{Kind: theory.Poisson, Rate: 2e6}, thetas[:8]...)
	withPole := modulatedBy(alternating, theory.ConstantRate(0), &theory.Process{Kind: theory.Gamma, Shape: 4, Scale: 1})
	checkSameLaw(t, withPole, &theory.Process{Kind: theory.Gamma, Shape: 2, Scale: 1}, thetas...)

	// A chain that forgets its state yields a mixture.
	forgetful := [][]float64{{0.5, 0.5}, {0.5, 0.5}}
	mixture := modulatedBy(forgetful, &theory.Process{Kind: theory.Bernoulli, P: 0.5, Size: 3}, theory.ConstantRate(0))
	checkSameLaw(t, mixture, &theory.Process{Kind: theory.Bernoulli, P: 0.25, Size: 3}, thetas...)

	for _, p := range []*theory.Process{constants, halves, withPole, mixture} {
		for _, theta := range []float64{-500, -1, -1e-11, 1e-11, 0.5, 1 - 1e-9, 3} {
			checkWithinNoise(t, p, theta)
		}
	}
}

func TestModulatedIsBoundedBelowWhereAPartOverflows(t *testing.T) {
	p := modulatedBy([][]float64{{0, 1}, {1, 0}}, &theory.Process{Kind: theory.Poisson, Rate: 1}, theory.ConstantRate(0))
	got := EncloseCGF(64, p, ball.Float(1e15))
	if got.Low().Cmp(big.NewFloat(math.MaxFloat64)) <= 0 {
		t.Errorf("the enclosure starts at %v", got.Low())
	}
}

func TestAR1KeepsItsDigitsAtEitherEndOfPhi(t *testing.T) {
	correlated := &theory.Process{Kind: theory.AR1, Mean: 2, Variance: 3, Phi: 0.5}
	checkSameLaw(t, correlated, &theory.Process{Kind: theory.Gaussian, Mean: 2, Variance: 9}, -3, 1e-11, 7)
	checkSameLaw(t, &theory.Process{Kind: theory.AR1, Mean: 2, Phi: -0.5}, theory.ConstantRate(2), -3, 7)
	for _, phi := range []float64{-1 + 0x1p-53, -0.999999, 0, 0.3, 0.999999, 1 - 0x1p-53} {
		checkWithinNoise(t, &theory.Process{Kind: theory.AR1, Variance: 0.7, Phi: phi}, 0.1)
	}
}

func TestStreamsHaveTheMomentsOfTheirCGF(t *testing.T) {
	const blocks, length = 2000, 100
	for _, kind := range []theory.Kind{theory.PhaseType, theory.Modulated, theory.AR1} {
		record, _ := kind.Record()
		record.Example.Copies = 2
		next, err := NewStream(record.Example, rand.New(rand.NewPCG(3, 4)))
		if err != nil {
			t.Fatal(err)
		}
		cgf := TotalOf(record.Example)
		var drift, square float64
		for range blocks {
			excess := -length * cgf.Mean
			for range length {
				excess += next()
			}
			drift += excess / (blocks * length)
			square += excess * excess / (blocks * length)
		}
		variance := (cgf.At(1e-6).Slope - cgf.Mean) / 1e-6
		if math.Abs(drift) > 4*math.Sqrt(variance/(blocks*length)) || math.Abs(square/variance-1) > 0.15 {
			t.Errorf("%s: the mean is off by %v, and the variance is %v, not %v", kind, drift, square, variance)
		}
	}
}

func TestAWalkThatWouldNotEndIsRefused(t *testing.T) {
	restless := phasesFrom([]float64{1, 0}, []float64{-1e12, 1e12}, []float64{1e12, -1e12 - 1})
	_, err := NewStream(restless, rand.New(rand.NewPCG(1, 1)))
	if err == nil {
		t.Error("a draw of 2e12 moves was not refused")
	}
}

func BenchmarkTenPhases(b *testing.B) {
	p := stiffPhases(rand.New(rand.NewPCG(1, 2)), 10, 2)
	cgf := TotalOf(p)
	b.Run("prepare", func(b *testing.B) {
		for range b.N {
			TotalOf(p)
		}
	})
	b.Run("evaluate", func(b *testing.B) {
		for range b.N {
			cgf.At(cgf.Theta)
		}
	})
}
