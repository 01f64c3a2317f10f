package tail

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

const (
	maxLawWidth  = 1 << 16
	maxCounts    = 6000 // of jumps in a compound law, each of which costs a convolution
	maxLawOffset = 1 << 50
	// negligibleLog is the log of the relative mass, about 1e-22, that a law may drop.
	negligibleLog = -50
)

// latticeLaw puts masses[k] on first + k lattice steps.
type latticeLaw struct {
	first  int
	masses []float64
}

// nothing returns the law of an amount that is always 0.
func nothing() latticeLaw { return latticeLaw{0, []float64{1}} }

func (l latticeLaw) last() int { return l.first + len(l.masses) - 1 }

// usualMass returns the greatest mass of an amount other than 0, if there is one. A share of the input
// depends on such amounts however rare they are.
func (l latticeLaw) usualMass() float64 {
	greatest := 0.0
	for k, mass := range l.masses {
		if l.first+k != 0 {
			greatest = max(greatest, mass)
		}
	}
	if greatest < smallestNormal {
		return slices.Max(l.masses)
	}
	return greatest
}

// lawBuilder builds the laws of i.i.d. amounts. After an error
// it returns placeholders, so that the caller checks once.
type lawBuilder struct {
	ctx context.Context
	lattice
	theta float64 // the queue's exponent, per lattice step
	// negligible is the log of the relative mass that a law may drop.
	negligible float64
	// isCut says that some law has lost its upper end.
	isCut bool
	err   error
}

// newLawBuilder takes the exponent per unit of amount.
func newLawBuilder(ctx context.Context, grid lattice, theta float64) *lawBuilder {
	return &lawBuilder{ctx: ctx, lattice: grid, theta: theta * grid.amount(1), negligible: negligibleLog}
}

// blank returns a law of no mass on a range.
func (b *lawBuilder) blank(first, last float64) (latticeLaw, bool) {
	if b.err == nil {
		b.err = b.ctx.Err()
	}
	if b.err == nil && !(last-first < maxLawWidth && max(last, -first) < maxLawOffset) {
		b.err = errTooFine
	}
	if b.err != nil {
		return nothing(), false
	}
	return latticeLaw{int(first), make([]float64, int(last-first)+1)}, true
}

// tiltedLogs returns the logs of the masses on the way to overflow, up to a constant.
func (b *lawBuilder) tiltedLogs(l latticeLaw) []float64 {
	logs := make([]float64, len(l.masses))
	for k, mass := range l.masses {
		logs[k] = rounded.Log(mass) + b.theta*float64(k)
	}
	return logs
}

// trim drops the ends that are negligible both as a rule and on the way to
// overflow. Where theta is infinite, the whole upper end matters.
func (b *lawBuilder) trim(l latticeLaw) latticeLaw {
	floor := l.usualMass() * math.Exp(b.negligible)
	low, high := slices.IndexFunc(l.masses, func(mass float64) bool { return mass >= floor }), len(l.masses)-1
	if rounded.Finite(b.theta) {
		logs := b.tiltedLogs(l)
		for tiltedFloor := slices.Max(logs) + b.negligible; l.masses[high] < floor && logs[high] < tiltedFloor; {
			high--
			b.isCut = true
		}
	}
	return latticeLaw{l.first + low, l.masses[low : high+1]}
}

func (b *lawBuilder) convolve(x, y latticeLaw) latticeLaw {
	sum, ok := b.blank(float64(x.first+y.first), float64(x.last()+y.last()))
	if !ok {
		return sum
	}
	for k, mass := range x.masses {
		if mass > 0 {
			floats.AddScaled(sum.masses[k:k+len(y.masses)], mass, y.masses)
		}
	}
	return b.trim(sum)
}

// mix returns x + weight·y.
func (b *lawBuilder) mix(x latticeLaw, weight float64, y latticeLaw) latticeLaw {
	wider, ok := b.blank(float64(min(x.first, y.first)), float64(max(x.last(), y.last())))
	if ok {
		copy(wider.masses[x.first-wider.first:], x.masses)
		floats.AddScaled(wider.masses[y.first-wider.first:][:len(y.masses)], weight, y.masses)
	}
	return wider
}

func (b *lawBuilder) power(l latticeLaw, copies float64) latticeLaw {
	result := nothing()
	for ; copies > 0 && b.err == nil; copies = math.Floor(copies / 2) {
		if math.Mod(copies, 2) == 1 {
			result = b.convolve(result, l)
		}
		if copies > 1 {
			l = b.convolve(l, l)
			floats.Scale(1/floats.Sum(l.masses), l.masses) // each squaring would double the error in the total
		}
	}
	floats.Scale(1/floats.Sum(result.masses), result.masses)
	return result
}

// whole returns the law of sign times an i.i.d. process, with all its parts and copies.
func (b *lawBuilder) whole(p *theory.Process, sign float64) latticeLaw {
	sum := nothing()
	law.DistinctLeaves(p, func(leaf *theory.Process, copies float64) {
		sum = b.convolve(sum, b.power(b.leaf(leaf, sign), copies))
	})
	return sum
}

// leaf returns the law of sign times one copy.
func (b *lawBuilder) leaf(p *theory.Process, sign float64) latticeLaw {
	amounts := p.Amounts()
	if len(amounts) == 1 {
		return b.finite(amounts, []float64{1}, sign)
	}
	switch l := law.Of(p).(type) {
	case law.Finite:
		return b.finite(amounts, l.Masses(), sign)
	case law.PoissonSum:
		rate, size := l.Jumps()
		return b.compound(rate, b.whole(size, sign))
	}
	if b.err == nil {
		b.err = noLatticeLaw(p.Kind)
	}
	return nothing()
}

func (b *lawBuilder) finite(amounts, probs []float64, sign float64) latticeLaw {
	places := make([]float64, len(amounts))
	for i, amount := range amounts {
		places[i], _ = b.steps(sign * amount).Float64()
	}
	placed, ok := b.blank(slices.Min(places), slices.Max(places))
	for i := 0; ok && i < len(places); i++ {
		placed.masses[int(places[i])-placed.first] += probs[i]
	}
	return placed
}

// compound mixes the sums of n jumps over the counts n that matter.
func (b *lawBuilder) compound(rate float64, jump latticeLaw) latticeLaw {
	b.isCut = b.isCut || rate > 0 && jump.last() > 0
	tilted := 0.0
	if rounded.Finite(b.theta) {
		tilted = math.Exp(math.Log(rate) + b.theta*float64(jump.first) + floats.LogSumExp(b.tiltedLogs(jump)))
	}
	least, most := min(rate, tilted), max(rate, tilted)
	if b.err == nil && most-least+22*math.Sqrt(most) > maxCounts {
		b.err = errTooFine
	}
	counts, ok := b.blank(math.Floor(max(0, least-11*math.Sqrt(least))), math.Ceil(most+11*math.Sqrt(most)+40))
	if !ok {
		return counts
	}
	mode := int(rate) - counts.first
	counts.masses[mode] = 1
	for k := mode + 1; k < len(counts.masses); k++ {
		counts.masses[k] = counts.masses[k-1] * rate / float64(counts.first+k)
	}
	for k := mode; k > 0; k-- {
		counts.masses[k-1] = counts.masses[k] * float64(counts.first+k) / rate
	}
	sum := b.power(jump, float64(counts.first))
	mixture := latticeLaw{sum.first, []float64{0}}
	for _, weight := range counts.masses {
		mixture = b.mix(mixture, weight, sum)
		sum = b.convolve(sum, jump)
	}
	floats.Scale(1/floats.Sum(mixture.masses), mixture.masses)
	return b.trim(mixture)
}
