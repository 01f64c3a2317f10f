package tail

import (
	"context"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/internal/joint"
)

// chainLoss sums, over the states in which the level rises, the drift times the chance that the buffer is full.
// That is the chance that the reversed fluid rises by the buffer from that state before it falls back.
func chainLoss(ctx context.Context, parts []part, buffer, theta float64) (Chance, error) {
	net, err := netFluid(parts, theta)
	if err != nil {
		return Chance{}, err
	}
	down, _, up := byDrift(net)
	if len(up) == 0 {
		return Chance{Log: math.Inf(-1)}, nil
	}
	input, service := meanRates(parts)
	excess := make([]float64, len(up))
	for i, state := range up {
		share := new(big.Rat).Mul(net.Amounts[state], exactly(net.Law[state]))
		excess[i], _ = share.Quo(share, exactly(input)).Float64()
	}
	share := scaled{x: floats.Sum(excess)}
	if buffer > 0 && len(down) > 0 {
		thin, count, err := thinLayers(net, buffer)
		if err != nil {
			return Chance{}, err
		}
		share, err = strip{thin, count, excess, isBalanced(input, service)}.crossing(ctx, openLid(len(up), len(down)))
		if err != nil {
			return Chance{}, err
		}
	}
	if share.float() < deep && slices.Min(excess) < math.Exp(-widestLog) {
		return chanceOf(share.float()), nil // a state that matters may have underflowed
	}
	return lostShare(share, theta), nil
}

// thinLayers cuts a height into equal layers, so thin that the trapezoid rule is exact to rounding.
// The fluid has states that rise, which come first, and states that fall.
func thinLayers(net *joint.Chain, height float64) (thin layer, count *big.Int, err error) {
	down, level, up := byDrift(net)
	moving := slices.Concat(up, down)
	moves, _, pace := censored(net, moving, level)
	power, err := perLevel(moves, net, moving)
	if err != nil {
		return layer{}, nil, err
	}
	_, rateBits := math.Frexp(mat.Norm(moves, math.Inf(1)))
	_, heightBits := math.Frexp(height)
	doublings := max(rateBits+heightBits+pace+power, 0) + thinBits
	bottom, top := trapezoidSlab(moves, len(up), math.Ldexp(height, pace+power-doublings))
	return layer{underside{bottom, 0}, top}, new(big.Int).Lsh(big.NewInt(1), uint(doublings)), nil
}
