package estimate

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
)

const (
	// sampleSize is how many values the bins are fitted to.
	sampleSize = 1 << 16
	// mostDistinct is the most values that are taken as the states themselves.
	mostDistinct = 20
	maxAmount    = 1e60
)

// Series visits the amount of each slot, in order. It is called several times, and gives
// the same amounts each time. All of them pass CheckAmount.
type Series func(ctx context.Context, visit func(amount float64)) error

// CheckAmount says why a number cannot be the amount of a slot, or returns nil.
func CheckAmount(x float64) error {
	switch {
	case x < 0:
		return fmt.Errorf("the amount %v is negative", x)
	case !(x <= maxAmount):
		return fmt.Errorf("the amount %v is not a finite number up to %g", x, maxAmount)
	}
	return nil
}

// Trace is a series with at least two distinct values, and a summary of them whose size is bounded.
type Trace struct {
	each   Series
	length int
	peak   float64
	// distinct lists the first values that were seen, in rising order, up to one more than mostDistinct.
	distinct []float64
	// sample is a uniform sample of the amounts, by reservoir sampling.
	sample []float64
	// refitStates lists the numbers of bins at which a binned trace is fitted again.
	refitStates []int
}

// NewTrace goes through a series once. It refuses one to which no chain can be fitted.
func NewTrace(ctx context.Context, series Series) (*Trace, error) {
	t := &Trace{each: series, refitStates: []int{4, 8, 16, 32}}
	random := rand.New(rand.NewPCG(1, 1))
	err := series(ctx, func(x float64) { t.add(x, random) })
	switch {
	case err != nil:
		return nil, err
	case t.length == 0:
		return nil, errors.New("the trace is empty: it needs one amount a line, for each slot in turn")
	case len(t.distinct) == 1:
		return nil, fmt.Errorf("the trace is constant, at %v, so there is no chain to fit: "+
			"a service of that or more never lets a queue form, and any less overflows every buffer", t.distinct[0])
	}
	return t, nil
}

func (t *Trace) add(x float64, random *rand.Rand) {
	if len(t.distinct) <= mostDistinct {
		place, found := slices.BinarySearch(t.distinct, x)
		if !found {
			t.distinct = slices.Insert(t.distinct, place, x)
		}
	}
	t.peak = max(t.peak, x)
	t.length++
	if t.length <= sampleSize {
		t.sample = append(t.sample, x)
		return
	}
	place := random.IntN(t.length)
	if place < sampleSize {
		t.sample[place] = x
	}
}
