package certified

import (
	"math/big"
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/perron"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// Side picks an end of a support.
type Side int

// The two ends.
const (
	Bottom Side = -1
	Top    Side = 1
)

// Edge returns an end of the support exactly, or nil if there is none.
func Edge(process *theory.Process, side Side) *big.Rat {
	copies := big.NewRat(int64(process.Count()), 1)
	if process.Kind != theory.Sum {
		if edge := leafEdge(process, side); edge != nil {
			return copies.Mul(copies, edge)
		}
		return nil
	}
	sum := new(big.Rat)
	for _, part := range process.Of {
		edge := Edge(part, side)
		if edge == nil {
			return nil
		}
		sum.Add(sum, edge)
	}
	return sum.Mul(sum, copies)
}

func extreme(amounts []float64, side Side) float64 {
	if side == Top {
		return slices.Max(amounts)
	}
	return slices.Min(amounts)
}

func leafEdge(leaf *theory.Process, side Side) *big.Rat {
	amounts := leaf.Amounts()
	switch {
	case leaf.Kind == theory.Markov:
		edge, _ := bestCycle(leaf, side)
		return edge
	case amounts != nil:
		return new(big.Rat).SetFloat64(extreme(amounts, side))
	case leaf.Kind == theory.Compound:
		if jump := Edge(leaf.Jump, side); jump == nil || jump.Sign() == int(side) {
			return nil
		}
	case leaf.Kind == theory.Gaussian, side == Top:
		return nil
	}
	return new(big.Rat)
}

func signedRates(leaf *theory.Process, side Side) []float64 {
	signed := make([]float64, len(leaf.Rates))
	for i, rate := range leaf.Rates {
		signed[i] = float64(side) * rate
	}
	return signed
}

func bestCycle(leaf *theory.Process, side Side) (mean *big.Rat, tight func(i, j int) bool) {
	mean, tight = chain.ExactBestCycle(leaf.Transitions, signedRates(leaf, side))
	return new(big.Rat).Mul(mean, big.NewRat(int64(side), 1)), tight
}

// EdgeCost encloses the rate function at an end of the support that exists:
// the rate at which the chance of staying there decays.
func EdgeCost(p ball.Prec, process *theory.Process, side Side) ball.Ball {
	return total(p, process, func(leaf *theory.Process) ball.Ball { return leafEdgeCost(p, leaf, side) })
}

func leafEdgeCost(p ball.Prec, leaf *theory.Process, side Side) ball.Ball {
	amounts := leaf.Amounts()
	if amounts != nil && slices.Min(amounts) == slices.Max(amounts) {
		return ball.Zero
	}
	atEdge := func(i int) bool { return amounts[i] == extreme(amounts, side) }
	switch leaf.Kind {
	case theory.Poisson:
		return ball.Float(leaf.Rate)
	case theory.MMInf:
		return ball.Float(leaf.Lambda)
	case theory.Compound:
		if Edge(leaf.Jump, side).Sign() != 0 {
			return ball.Float(leaf.Rate)
		}
		return p.Mul(ball.Float(-leaf.Rate), p.Expm1(EdgeCost(p, leaf.Jump, side).Neg()))
	case theory.Bernoulli, theory.Discrete:
		mass, edge := ball.Zero, extreme(amounts, side)
		for i, m := range masses(p, leaf) {
			if amounts[i] == edge {
				mass = p.Add(mass, m)
			}
		}
		return p.Log(mass).Neg()
	case theory.Markov:
		return markovEdgeCost(p, leaf, side)
	case theory.Fluid:
		kept := func(i, j int) bool { return atEdge(i) && atEdge(j) && (i == j || leaf.Generator[i][j] > 0) }
		return restrictedRoot(p, generator(p, leaf), kept).Neg()
	case theory.OnOff, theory.BirthDeath:
		return birthDeathEdgeCost(p, leaf, extreme(amounts, side))
	default:
		return ball.Inf // no atom at 0
	}
}

func markovEdgeCost(p ball.Prec, leaf *theory.Process, side Side) ball.Ball {
	_, tight := bestCycle(leaf, side)
	return p.Log(restrictedRoot(p, transitions(p, leaf), tight)).Neg()
}

// restrictedRoot encloses the Perron root of the entries of a that are kept.
// They may form a reducible matrix, so each class is taken on its own.
func restrictedRoot(p ball.Prec, a [][]ball.Ball, kept func(i, j int) bool) ball.Ball {
	root := ball.Inf.Neg()
	for _, class := range chain.Classes(len(a), kept) {
		if len(class) == 1 && !kept(class[0], class[0]) {
			continue
		}
		block := make([][]ball.Ball, len(class))
		for row, i := range class {
			for _, j := range class {
				entry := ball.Zero
				if kept(i, j) {
					entry = a[i][j]
				}
				block[row] = append(block[row], entry)
			}
		}
		root = ball.Max(root, perron.EncloseDense(p, block, ball.Ball{}))
	}
	return root
}

// birthDeathEdgeCost takes each run of states at the edge, which leaks at its ends.
func birthDeathEdgeCost(p ball.Prec, leaf *theory.Process, edge float64) ball.Ball {
	births, deaths := steps(leaf)
	amounts, cost := leaf.Amounts(), ball.Inf
	for first := 0; first < len(amounts); first++ {
		if amounts[first] != edge {
			continue
		}
		last := first
		for last+1 < len(amounts) && amounts[last+1] == edge {
			last++
		}
		rowSums := slices.Repeat([]ball.Ball{ball.Zero}, last-first+1)
		if first > 0 {
			rowSums[0] = deaths[first-1].Neg()
		}
		if last < len(births) {
			rowSums[last-first] = p.Sub(rowSums[last-first], births[last])
		}
		root := perron.EncloseTridiagonal(p, births[first:last], deaths[first:last], rowSums, ball.Ball{}, 0)
		cost, first = ball.Min(cost, root.Neg()), last
	}
	return cost
}
