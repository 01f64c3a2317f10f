package tail

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/theory"
)

func lossOf(t testing.TB, arrivals, service *theory.Process, buffer float64) Chance {
	t.Helper()
	theta, err := cumulant.Exponent(arrivals, service)
	if arrivals.MeanRate() >= service.MeanRate() {
		theta.X = 0
	} else if err != nil {
		t.Fatal(err)
	}
	chance, err := Loss(context.Background(), arrivals, service, buffer, theta.X)
	if err != nil {
		t.Fatalf("buffer %g: %v", buffer, err)
	}
	return chance
}

func wantLogLoss(t *testing.T, arrivals, service *theory.Process, buffer, want float64) {
	t.Helper()
	got := lossOf(t, arrivals, service, buffer).Log
	if got != want && !(math.Abs(got-want) <= 1e-10+1e-13*math.Abs(got) && !math.IsInf(got, 0)) {
		t.Errorf("%v into %v, buffer %g: the log of the loss is %.16g, want %.16g", arrivals, service, buffer, got, want)
	}
}

func slottedChain(rates []float64, transitions ...[]float64) *theory.Process {
	return &theory.Process{Kind: theory.Markov, Transitions: transitions, Rates: rates}
}

// oneWayRing is a chain whose matrix of moves is far from symmetric.
var oneWayRing = [][]float64{{0.5, 0.5, 0}, {0, 0.25, 0.75}, {0.875, 0, 0.125}}

var lossBuffers = []float64{0, 1, 7, 100, 601, 1e4, 1e9 + 1, 1e15, 1e100}

// A walk that steps up by 1 with chance p, and else down, has a geometric law on 0..b.
func TestLossOfBernoulliWalk(t *testing.T) {
	for _, p := range []float64{1e-30, 1e-9, 0.25, 0.499, 0.5, 0.501, 0.9} {
		for _, b := range lossBuffers {
			logRatio := math.Log(p / (1 - p))
			want := -math.Log(b + 1)
			if p < 0.5 {
				want = b*logRatio + math.Log(math.Expm1(logRatio)/math.Expm1((b+1)*logRatio))
			} else if p > 0.5 {
				want = math.Log(math.Expm1(-logRatio) / math.Expm1(-(b+1)*logRatio))
			}
			if p == 0.499 && b > 1e4 {
				continue // the rounding of p is magnified past the tolerance
			}
			arrivals := &theory.Process{Kind: theory.Bernoulli, P: p, Size: 2}
			wantLogLoss(t, arrivals, theory.ConstantRate(1), b, want-math.Ln2)
		}
	}
}

// An on-off source of peak 2 that leaves the on state at rate 1, into a capacity of 1, is a telegraph process.
func TestLossOfOnOffFluid(t *testing.T) {
	for _, on := range []float64{1e-9, 0.25, 1, 3} {
		for _, b := range slices.Concat(lossBuffers, []float64{1e-300, 0.3}) {
			theta := 1 - on
			want := -math.Log1p(b)
			if theta > 0 {
				want = -theta*b + math.Log(theta/(1-on*math.Exp(-theta*b)))
			} else if theta < 0 {
				want = math.Log(theta / (math.Exp(theta*b) - on))
			}
			generator := [][]float64{{-on, on}, {1, -1}}
			arrivals := &theory.Process{Kind: theory.Fluid, Generator: generator, Rates: []float64{0, 2}}
			wantLogLoss(t, arrivals, theory.ConstantRate(1), b, want-math.Ln2)
		}
	}
}

// denseLoss solves in fractions for the law of the queue and both chains, run forwards. Amounts are whole.
func denseLoss(arrivals, service *theory.Process, buffer int) float64 {
	phases := len(arrivals.Rates) * len(service.Rates)
	n := (buffer + 1) * phases
	// Row j is the balance of state j, with its right side in the last column.
	rows := make([][]big.Rat, n)
	for j := range rows {
		rows[j] = make([]big.Rat, n+1)
		rows[j][j].SetInt64(-1)
	}
	split := func(state int) (q, a, s int) {
		return state / phases, state % phases / len(service.Rates), state % len(service.Rates)
	}
	for i := range n {
		q, a, s := split(i)
		next := min(max(q+int(arrivals.Rates[a]-service.Rates[s]), 0), buffer)
		for j := next * phases; j < (next+1)*phases; j++ {
			_, toA, toS := split(j)
			rows[j][i].Add(&rows[j][i], exactly(arrivals.Transitions[a][toA]*service.Transitions[s][toS]))
		}
	}
	for i := range rows[0] {
		rows[0][i].SetInt64(1)
	}
	for k := range n {
		pivot := k + slices.IndexFunc(rows[k:], func(row []big.Rat) bool { return row[k].Sign() != 0 })
		rows[k], rows[pivot] = rows[pivot], rows[k]
		for j := range rows {
			factor := new(big.Rat).Quo(&rows[j][k], &rows[k][k])
			for i := k; j != k && factor.Sign() != 0 && i <= n; i++ {
				rows[j][i].Sub(&rows[j][i], new(big.Rat).Mul(factor, &rows[k][i]))
			}
		}
	}
	var lost, input float64
	for i := range n {
		q, a, s := split(i)
		prob, _ := new(big.Rat).Quo(&rows[i][n], &rows[i][i]).Float64()
		lost += prob * max(float64(q-buffer)+arrivals.Rates[a]-service.Rates[s], 0)
		input += prob * arrivals.Rates[a]
	}
	return lost / input
}

func TestLossAgreesWithDenseSolve(t *testing.T) {
	periodic := [][]float64{{0, 0.25, 0.75}, {1, 0, 0}, {1, 0, 0}}
	services := []*theory.Process{
		slottedChain([]float64{0}, []float64{1}),
		slottedChain([]float64{4}, []float64{1}),
		slottedChain([]float64{6}, []float64{1}),
		slottedChain([]float64{2, 10}, []float64{0.75, 0.25}, []float64{0.5, 0.5}),
	}
	tenths := func(p *theory.Process) *theory.Process {
		rates := slices.Clone(p.Rates)
		for i := range rates {
			rates[i] /= 10
		}
		return slottedChain(rates, p.Transitions...)
	}
	for _, transitions := range [][][]float64{oneWayRing, periodic} {
		arrivals := slottedChain([]float64{0, 4, 10}, transitions...)
		for _, service := range services {
			for _, buffer := range []int{0, 1, 4, 7} { // the odd ones lie between the points of the lattice
				want := math.Log(denseLoss(arrivals, service, buffer))
				wantLogLoss(t, tenths(arrivals), tenths(service), float64(buffer)/10, want)
			}
		}
	}
}

func TestLossByBlocksAgreesWithLossByLevels(t *testing.T) {
	ctx := context.Background()
	arrivals := slottedChain([]float64{0, 1, 7}, oneWayRing...)
	for _, capacity := range []float64{0, 2, 3, 5} {
		amounts := []float64{capacity, 2 * capacity}
		parts := partsOf(arrivals, &theory.Process{Kind: theory.Discrete, Values: amounts, Probs: []float64{0.75, 0.25}})
		walk, err := walkOf(ctx, lattice{big.NewRat(1, 1)}, parts, 0, backwards)
		if err != nil {
			t.Fatal(err)
		}
		for _, levels := range []int{0, 3, 9, 10, 47, 3001} {
			want, _ := walk.lostByLevels(ctx, levels)
			got, _ := walk.lostByBlocks(ctx, big.NewInt(int64(levels)), false)
			for i := range got {
				ratio := shifted(got[i].x/want[i].x, got[i].power-want[i].power)
				if !(math.Abs(ratio-1) < 1e-11) {
					t.Errorf("capacity %g, %d levels: blocks give %v, and levels %v", capacity, levels+i, got[i], want[i])
				}
			}
		}
	}
}

func TestLossAtTheEnds(t *testing.T) {
	never, constant := math.Inf(-1), theory.ConstantRate
	turns := slottedChain([]float64{0, 4}, []float64{0, 1}, []float64{1, 0})
	calls := &theory.Process{Kind: theory.MMInf, Lambda: 2, Mu: 1, Alpha: 1}
	// The middle state has no drift, so the loss is that of the telegraph process, as a share of the same mean.
	pauses := &theory.Process{
		Kind: theory.BirthDeath, Births: []float64{2, 1}, Deaths: []float64{1, 2}, Rates: []float64{0, 1, 2},
	}
	for _, c := range []struct {
		arrivals, service *theory.Process
		buffer, want      float64
	}{
		{constant(1), constant(1), 0, never},
		{constant(4), constant(1), 9, math.Log(0.75)},
		{turns, constant(2), 1.5, math.Log(0.125)},
		{turns, constant(2), 2, never},
		{turns, constant(2), 1e15, never},
		{turns, constant(3), 0.5, math.Log(0.125)},
		{turns, constant(3), 1, never},
		{turns, turns, 1, math.Log(0.375)}, // half of the time the two are in step
		{&theory.Process{Kind: theory.Poisson, Rate: 3}, constant(0), 1e9, 0},
		{&theory.Process{Kind: theory.Poisson, Rate: 1e-30}, constant(0), 5, 0},
		{&theory.Process{Kind: theory.Poisson, Rate: 1}, constant(1), 1e15, -math.Log(2e15 + 8.0/3)},
		// Each burst finds the buffer empty, or full from the burst before.
		{&theory.Process{Kind: theory.Bernoulli, P: 0.5, Size: 20.001}, constant(10), 1, math.Log(9.501 / 20.001)},
		{calls, constant(0), 5, 0},
		{calls, constant(1), 0, math.Log((1 + math.Exp(-2)) / 2)},
		{calls, constant(1), 1e9, -math.Ln2},
		{pauses, constant(1), 3, -math.Log(16)},
		{pauses, constant(2), 0, never},
	} {
		wantLogLoss(t, c.arrivals, c.service, c.buffer, c.want)
	}
}

func TestLossRefusals(t *testing.T) {
	ctx := context.Background()
	_, err := Loss(ctx, theory.ConstantRate(0), theory.ConstantRate(1), 1, math.Inf(1))
	if !errors.Is(err, theory.ErrInvalid) {
		t.Errorf("no input: %v", err)
	}
	_, err = Loss(ctx, &theory.Process{Kind: theory.Poisson, Rate: 1}, theory.ConstantRate(0.999), 1e6, 0)
	if !errors.Is(err, errLossWork) {
		t.Errorf("a fine lattice: %v", err)
	}
}

func BenchmarkLoss(b *testing.B) {
	for _, arrivals := range []*theory.Process{
		{Kind: theory.OnOff, Lambda: 1, Mu: 1, Peak: 1, Copies: 9},
		{Kind: theory.Poisson, Rate: 4},
	} {
		for _, buffer := range []float64{10, 1e15} {
			b.Run(fmt.Sprintf("%s/buffer=%g", arrivals.Kind, buffer), func(b *testing.B) {
				for range b.N {
					lossOf(b, arrivals, theory.ConstantRate(5), buffer)
				}
			})
		}
	}
}
