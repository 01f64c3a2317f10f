package tail

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

const (
	// leastLog is the log of a chance that is still well within the range of float64.
	leastLog = -700
	// maxClimbWork is the number of multiplications, a few seconds' worth, for which a renewal equation is followed.
	maxClimbWork = 5e9
)

var errLongDelay = fmt.Errorf("%w: d is too long for a random service on this lattice: the service of d slots "+
	"spreads over more than %d lattice steps, or its sum is past the limit of work", theory.ErrUnsupported, maxLawWidth)

// latticeDelay returns P(Q > S) = Σ P(S = s)·P(Q > s), where S is the i.i.d. service of d slots.
func latticeDelay(ctx context.Context, parts []part, d, theta float64) (Chance, error) {
	q, err := latticeQueueOf(ctx, parts, theta)
	if err != nil {
		return Chance{}, err
	}
	b := newLawBuilder(ctx, q.lattice, theta)
	net := nothing()
	for _, p := range parts {
		if p.sign < 0 {
			net = b.convolve(net, b.power(b.leaf(p.Process, p.sign), p.copies))
		}
	}
	if b.err != nil {
		return Chance{}, b.err
	}
	service := net.negated()
	least := new(big.Rat).Mul(exactly(d), exactly(float64(service.first)))
	if d == 0 || len(service.masses) == 1 {
		return q.beyond(ctx, least)
	}
	if service.first >= 0 && d*float64(service.first) >= q.summit() && math.IsInf(theta, 1) {
		return chanceOf(0), nil
	}
	return q.beyondSum(ctx, service, d)
}

func (l latticeLaw) negated() latticeLaw {
	masses := slices.Clone(l.masses)
	slices.Reverse(masses)
	return latticeLaw{-l.last(), masses}
}

// tilted returns the law in proportion to e^(-theta·k)·masses[k], and the log of the sum of those terms.
func (l latticeLaw) tilted(theta float64) (tilted latticeLaw, logSum float64) {
	masses := make([]float64, len(l.masses))
	change := 0.0
	for k, mass := range l.masses {
		masses[k] = rounded.Log(mass) - theta*float64(k)
		change += mass * math.Expm1(-theta*float64(k))
	}
	logSum = floats.LogSumExp(masses)
	for k, log := range masses {
		masses[k] = math.Exp(log - logSum)
	}
	if change > -0.5 {
		logSum = math.Log1p(change) // keeps the digits of a small log, which many slots multiply
	}
	return latticeLaw{l.first, masses}, logSum
}

// beyondSum returns the chance that Q exceeds the sum S of d independent draws of service.
//
// The sums that matter are those of a service that is tilted by e^(-θ·s), which may be far too rare for float64.
// So the law of S is built under that tilt, where it is multiplied by e^(θ·s)·P(Q > s). That factor varies
// by no more than the weight of the longest steps up, which says how much of the law may be dropped.
func (q *latticeQueue) beyondSum(ctx context.Context, service latticeLaw, d float64) (Chance, error) {
	rise, _ := q.extent()
	b := newLawBuilder(ctx, q.lattice, 0)
	b.negligible = leastLog
	tilt := 0.0
	if rounded.Finite(q.theta) {
		tilt = q.theta
		b.negligible = max(leastLog, negligibleLog-tilt*rise*float64(len(q.law)))
	}
	slot, logSlot := service.tilted(tilt)
	sum := b.power(latticeLaw{0, slot.masses}, d) // the law of S above its least value
	if ctx.Err() != nil {
		return Chance{}, ctx.Err()
	}
	lowest := d*float64(service.first) + float64(sum.first)
	if b.err != nil || math.Abs(lowest) > maxLawOffset {
		return Chance{}, errLongDelay
	}
	logs, err := q.logReaches(ctx, int(lowest)+1, len(sum.masses))
	if err != nil {
		return Chance{}, err
	}
	for k, mass := range sum.masses {
		logs[k] += rounded.Log(mass) + tilt*float64(sum.first+k)
	}
	log := min(d*logSlot+floats.LogSumExp(logs), 0)
	if math.IsInf(log, -1) || !q.keepsItsSize() {
		return chanceOf(math.Exp(log)), nil
	}
	return chanceFromLog(log), nil
}

// logReaches returns log P(Q >= h) for count heights from the lowest on.
func (q *latticeQueue) logReaches(ctx context.Context, lowest, count int) ([]float64, error) {
	logs := make([]float64, count)
	for k := max(0, 1-lowest); k < count; k++ {
		logs[k] = math.Inf(-1)
	}
	if float64(lowest+count)*q.climbCost() > maxClimbWork {
		return nil, errLongDelay
	}
	for height, log := range q.logTail(ctx, lowest) {
		if height >= lowest+count {
			break
		}
		logs[height-lowest] = log
	}
	return logs, ctx.Err()
}
