package law

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// modulated has as its cgf the log of the Perron root of diag(exp(Λ_i(θ)))·P, where P holds
// the transitions, and Λ_i is the cgf of the part that is drawn in state i.
type modulated struct{ *theory.Process }

func init() { builtIn(theory.Modulated, func(p *theory.Process) Law { return modulated{p} }) }

// Pole is the least of the parts' poles, since every state is visited.
func (m modulated) Pole() float64 {
	pole := math.Inf(1)
	for _, part := range m.Of {
		pole = min(pole, Pole(part))
	}
	return pole
}

func (modulated) MostStates() int { return maxDenseStates }

func (m modulated) Cumulant(mean float64) Cumulant {
	c := Cumulant{Theta: math.Inf(1)}
	parts, means := make([]Total, len(m.Of)), make([]float64, len(m.Of))
	for i, share := range chain.Stationary(m.Transitions) {
		parts[i] = TotalOf(m.Of[i])
		means[i] = parts[i].Mean
		c.Theta = min(c.Theta, parts[i].Theta)
		c.MeanSize += share * parts[i].MeanSize
		c.EdgeSize = max(c.EdgeSize, parts[i].EdgeSize)
		c.Extreme = c.Extreme || parts[i].Extreme
	}
	c.Theta = min(c.Theta, 1/spreadOf(means))
	c.Curve = newMarkovCurve(m.Transitions, mean, func(state int, theta float64) solve.Point {
		return parts[state].At(theta)
	})
	return c
}

func (m modulated) EncloseCGF(p ball.Prec, theta ball.Ball) ball.Ball {
	exponents := make([]ball.Ball, len(m.Of))
	for i, part := range m.Of {
		exponents[i] = EncloseCGF(p, part, theta)
		if exponents[i].IsInf() {
			return ball.Inf
		}
	}
	least, most := exponents[0], exponents[0]
	for _, exponent := range exponents {
		least, most = ball.Min(least, exponent), ball.Max(most, exponent)
	}
	between := ball.Hull(least, most)
	switch {
	case between.IsPoint():
		return between
	case !between.Bounded():
		return ball.Hull(m.lowerBound(p, least, most), ball.Inf)
	}
	guess, _ := guessAt(m.Process, theta)
	root := logTiltedRoot(p, rescaledRows(p, m.Transitions), exponents, guess)
	return ball.Min(ball.Max(root, ball.Point(between.Low())), ball.Point(between.High()))
}

// lowerBound follows one cycle through the state with the greatest exponent. It has at most as many steps as there
// are states, and no step is less likely than the least float64, which is about exp(-744.4).
func (m modulated) lowerBound(p ball.Prec, least, most ball.Ball) ball.Ball {
	gain := p.Div(ball.Max(most, ball.Zero), ball.Float(float64(len(m.Of))))
	return p.Sum([]ball.Ball{gain, ball.Min(least, ball.Zero), ball.Float(-745)})
}

func (m modulated) EncloseMean(p ball.Prec) ball.Ball {
	weights := stationary(p, rescaledRows(p, m.Transitions))
	moment := ball.Zero
	for i, part := range m.Of {
		moment = p.Add(moment, p.Mul(weights[i], EncloseMean(p, part)))
	}
	return p.Div(moment, p.Sum(weights))
}

// signedEdges returns side times each part's end, or nil if a part has none.
func (m modulated) signedEdges(side Side) []*big.Rat {
	edges := make([]*big.Rat, len(m.Of))
	for i, part := range m.Of {
		edge := Edge(part, side)
		if edge == nil {
			return nil
		}
		edges[i] = edge.Mul(edge, big.NewRat(int64(side), 1))
	}
	return edges
}

// Edge is the mean of the best cycle, on which each draw is at its own end.
func (m modulated) Edge(side Side) *big.Rat {
	edges := m.signedEdges(side)
	if edges == nil {
		return nil
	}
	mean, _ := chain.ExactBestCycle(m.Transitions, edges)
	return new(big.Rat).Mul(mean, big.NewRat(int64(side), 1))
}

// EdgeCost is the decay of a chain that is killed once it leaves its best cycles, or a draw misses its end.
func (m modulated) EdgeCost(p ball.Prec, side Side) ball.Ball {
	costs := make([]ball.Ball, len(m.Of))
	for i, part := range m.Of {
		costs[i] = EdgeCost(p, part, side)
	}
	if slices.ContainsFunc(costs, func(cost ball.Ball) bool { return !cost.Bounded() && !cost.IsInf() }) {
		return ball.Whole
	}
	_, tight := chain.ExactBestCycle(m.Transitions, m.signedEdges(side))
	kept := func(i, j int) bool { return !costs[i].IsInf() && tight(i, j) }
	growth := func(class []int, block [][]ball.Ball) ball.Ball {
		exponents := make([]ball.Ball, len(class))
		for k, state := range class {
			exponents[k] = costs[state].Neg()
		}
		return logTiltedRoot(p, block, exponents, ball.Ball{})
	}
	return greatestOverClasses(rescaledRows(p, m.Transitions), kept, growth).Neg()
}

func (m modulated) Streams(copies float64, random *rand.Rand) ([]Stream, error) {
	return eachCopy(copies, func() (Stream, error) {
		draws := make([]Stream, len(m.Of))
		for i, part := range m.Of {
			draw, err := NewStream(part, random)
			if err != nil {
				return nil, err
			}
			draws[i] = draw
		}
		next := States(m.Transitions, random)
		return func() float64 { return draws[next()]() }, nil
	})
}
