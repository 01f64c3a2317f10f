package numeric_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/theory"
)

// benchmarkSizes times the exponent at each size, and reports as "x-first" the
// ratio of its cost per unit to that at the first size.
func benchmarkSizes(b *testing.B, sizes []int, build func(size int) (p *theory.Process, units float64)) {
	first := 0.0
	for _, size := range sizes {
		p, units := build(size)
		service := theory.ConstantRate(float64(size) / 2)
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			for b.Loop() {
				if _, err := numeric.Exponent(b.Context(), p, service); err != nil {
					b.Fatal(err)
				}
			}
			cost := b.Elapsed().Seconds() / float64(b.N) / units
			if first == 0 {
				first = cost
			}
			b.ReportMetric(cost/first, "x-first")
		})
	}
}

// The unit is one state, so a ratio that stays near 1 is a cost of O(N).
func BenchmarkBirthDeathPerState(b *testing.B) {
	benchmarkSizes(b, []int{100, 1000, 10000, 100000}, func(size int) (*theory.Process, float64) { return expanded(size), float64(size) })
}

func BenchmarkCopies(b *testing.B) {
	benchmarkSizes(b, []int{1, 1e3, 1e6, 1e9}, func(size int) (*theory.Process, float64) {
		return parse(b, withCopies(source, fmt.Sprint(size))), 1
	})
}

func BenchmarkTailByLatticeStep(b *testing.B) {
	arrivals := &theory.Process{Kind: theory.Bernoulli, P: 0.3, Size: 1}
	for _, capacity := range []float64{0.4, 0.37, 0.371} {
		b.Run(fmt.Sprint(capacity), func(b *testing.B) {
			for b.Loop() {
				_, err := numeric.Tail(b.Context(), arrivals, theory.ConstantRate(capacity), 5)
				require.NoError(b, err)
			}
		})
	}
}
