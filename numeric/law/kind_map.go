package law

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/perron"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// markedChain is the law of a MAP, and of an MMPP, which is a MAP with a diagonal D1.
//
// The number of its jobs has the cgf K(s), the Perron root of D0 + D1·exp(s), and Λ(θ) = K(Λ_size(θ)).
// D0 is Silent, with the diagonal that the other rates imply, and D1 is Marked.
type markedChain theory.ByMarkedMoves

func init() {
	build := func(p *theory.Process) Law {
		moves, _ := p.Definition().(theory.ByMarkedMoves)
		return markedChain(moves)
	}
	builtIn(theory.MMPP, build)
	builtIn(theory.MAP, build)
}

// isIdle reports whether no job ever comes. The size then plays no part, even where its cgf is infinite.
func (m markedChain) isIdle() bool {
	return !slices.ContainsFunc(m.Marked, func(row []float64) bool { return slices.Max(row) > 0 })
}

func (m markedChain) Pole() float64 {
	if m.isIdle() {
		return math.Inf(1)
	}
	return Pole(m.Size)
}

func (markedChain) MostStates() int { return maxDenseStates }

func (m markedChain) Cumulant(float64) Cumulant {
	if m.isIdle() {
		return Cumulant{Curve: gaussianCurve{}, Theta: math.Inf(1)}
	}
	size := TotalOf(m.Size)
	return Cumulant{
		Curve:    &jobsCurve{size: size, count: newMarkedCount(m)},
		Theta:    min(size.Theta, 1/size.MeanSize),
		MeanSize: floats.Dot(chain.Stationary(m.moves()), m.jobRates()) * size.MeanSize,
		Extreme:  size.Extreme,
	}
}

// moves returns the rates at which the state changes, with a job or without.
func (m markedChain) moves() [][]float64 {
	moves := make([][]float64, len(m.Silent))
	for i, row := range m.Silent {
		moves[i] = floats.AddTo(make([]float64, len(row)), row, m.Marked[i])
		moves[i][i] = 0
	}
	return moves
}

// jobRates returns the rate at which jobs come in each state.
func (m markedChain) jobRates() []float64 {
	rates := make([]float64, len(m.Marked))
	for i, row := range m.Marked {
		for _, rate := range row {
			rates[i] += rate
		}
	}
	return rates
}

// potential returns the h for which the similarity exp(h[j] - h[i]) brings the entries of D0 + D1·exp(s) off the
// diagonal to at most exp(level), and those of one cycle to just that. A chain of one state has none, and h = 0.
func (m markedChain) potential(s float64) (level float64, h []float64) {
	n := len(m.Silent)
	if n == 1 {
		return 0, []float64{0}
	}
	logs := make([][]float64, n)
	for i, row := range m.Silent {
		logs[i] = make([]float64, n)
		for j, rate := range row {
			logs[i][j] = math.Inf(-1)
			if j != i {
				logs[i][j] = max(rounded.Log(rate), rounded.Log(m.Marked[i][j])+s)
			}
		}
	}
	return chain.BestCycle(logs)
}

func (m markedChain) EncloseCGF(p ball.Prec, theta ball.Ball) ball.Ball {
	if m.isIdle() {
		return ball.Zero
	}
	return m.encloseCount(p, EncloseCGF(p, m.Size, theta))
}

// farTilt is the |s| past which K(s) is only bounded, by way of its value there. Upward that is far beyond
// float64, and downward it agrees with the limit to thousands of digits.
const farTilt = 1e7

// encloseCount encloses K(s), which rises with s. The tilt s may be infinite.
func (m markedChain) encloseCount(p ball.Prec, s ball.Ball) ball.Ball {
	far := ball.Float(farTilt)
	switch {
	case s.IsZero(), s.IsInf() && s.Positive():
		return s
	case s.IsInf():
		// Without its marked moves the chain can be reducible.
		isSilent := func(i, j int) bool { return i == j || m.Silent[i][j] > 0 }
		return restrictedRoot(p, m.enclosed(p, s, nil), isSilent)
	case far.Below(s):
		return ball.Hull(m.encloseCount(p, far), ball.Inf)
	case s.Below(far.Neg()):
		return ball.Hull(m.encloseCount(p, ball.Inf.Neg()), m.encloseCount(p, far.Neg()))
	case !s.Bounded() || ball.One.Below(s.Width()):
		return ball.Whole
	}
	var h []float64
	if math.Abs(s.Float64()) > 8 {
		_, h = m.potential(s.Float64())
	}
	guess := newMarkedCount(m).At(s.Float64())
	return perron.EncloseDense(p, m.enclosed(p, s, h), ball.Float(guess.Value))
}

// enclosed returns D0 + D1·exp(s), under the similarity exp(h[j] - h[i]) unless h is nil.
func (m markedChain) enclosed(p ball.Prec, s ball.Ball, h []float64) [][]ball.Ball {
	tilt, excess := ball.Zero, ball.One.Neg()
	if !s.IsInf() {
		tilt, excess = p.Exp(s), p.Expm1(s)
	}
	scales := make([]ball.Ball, len(h))
	for i := range h {
		scales[i] = p.Exp(ball.Float(h[i]))
	}
	a := make([][]ball.Ball, len(m.Silent))
	for i := range a {
		a[i] = ball.Floats(m.Silent[i])
		a[i][i] = times(p, excess, m.Marked[i][i])
		for j, marked := range m.Marked[i] {
			if j == i {
				continue
			}
			a[i][i] = p.Sub(a[i][i], p.Add(a[i][j], ball.Float(marked)))
			a[i][j] = p.Add(a[i][j], times(p, tilt, marked))
			if h != nil {
				a[i][j] = p.Mul(a[i][j], p.Div(scales[j], scales[i]))
			}
		}
	}
	return a
}

func (m markedChain) EncloseMean(p ball.Prec) ball.Ball {
	weights := stationary(p, m.enclosed(p, ball.Zero, nil))
	jobs := ball.Zero
	for i, row := range m.Marked {
		jobs = p.Add(jobs, p.Mul(weights[i], p.Sum(ball.Floats(row))))
	}
	return p.Mul(p.Div(jobs, p.Sum(weights)), EncloseMean(p, m.Size))
}

// Edge is 0, unless a job can go toward that side: their count has no bound.
func (m markedChain) Edge(side Side) *big.Rat {
	size := Edge(m.Size, side)
	if !m.isIdle() && (size == nil || size.Sign() == int(side)) {
		return nil
	}
	return new(big.Rat)
}

// EdgeCost is the rate at which the chance decays that every job so far had the size 0.
func (m markedChain) EdgeCost(p ball.Prec, side Side) ball.Ball {
	if m.isIdle() {
		return ball.Zero
	}
	return m.encloseCount(p, logChanceOfZero(p, m.Size, side)).Neg()
}

func (m markedChain) Streams(copies float64, random *rand.Rand) ([]Stream, error) {
	// A state's events are its n silent moves, and then its n marked ones.
	n := len(m.Silent)
	events, totals := make([][]float64, n), make([]float64, n)
	for i := range events {
		events[i] = slices.Concat(m.Silent[i], m.Marked[i])
		events[i][i] = 0
		totals[i] = floats.Sum(events[i])
	}
	if slices.Max(totals)*copies > mostEvents {
		return nil, errBusy
	}
	start := chain.Stationary(m.moves())
	return eachCopy(copies, func() (Stream, error) {
		size, err := NewStream(m.Size, random)
		state := pick(random, start, 1)
		wait := func() float64 { return random.ExpFloat64() / totals[state] }
		return func() (work float64) {
			for clock := wait(); clock < 1; clock += wait() {
				event := pick(random, events[state], totals[state])
				state = event % n
				if event >= n {
					work += size()
				}
			}
			return work
		}, err
	})
}

// markedCount is the Curve of K(s). It finds the Perron root in whichever of two forms keeps its digits.
type markedCount struct {
	markedChain
	rates []float64
	// needsJobs says that the chain would be reducible if the marked moves underflowed.
	needsJobs bool
	dense     *perron.Dense
	// withJob is the part of the matrix in dense that comes from D1, and so its derivative by s.
	withJob           []float64
	left, right, rise []float64
	tangent
}

func newMarkedCount(m markedChain) *markedCount {
	n := len(m.Silent)
	_, _, needsJobs := chain.Unreachable(m.Silent)
	return &markedCount{
		needsJobs:   needsJobs,
		markedChain: m,
		rates:       m.jobRates(),
		dense:       perron.NewDense(n),
		withJob:     make([]float64, n*n),
		left:        make([]float64, n),
		right:       make([]float64, n),
		rise:        make([]float64, n),
	}
}

func (c *markedCount) At(s float64) solve.Point {
	best := BeyondFloat
	if s < 200 && (s > -200 || !c.needsJobs) {
		best = c.byRowSums(s)
	}
	isAccurate := rounded.Finite(best.Noise) && best.Noise <= 64*eps*math.Abs(best.Value)
	if !isAccurate && math.Abs(s) < 1e13 {
		other := c.balanced(s)
		if other.Noise < best.Noise {
			best = other
		}
	}
	return c.keep(s, best)
}

// byRowSums gives the matrix by its row sums, D1·1·expm1(s), which keep the relative accuracy of a small root.
func (c *markedCount) byRowSums(s float64) solve.Point {
	n, tilt := len(c.rates), math.Exp(s)
	floats.ScaleTo(c.dense.RowSums, math.Expm1(s), c.rates)
	for i, row := range c.Marked {
		withJob := floats.ScaleTo(c.withJob[i*n:(i+1)*n], tilt, row)
		floats.AddTo(c.dense.Off[i*n:(i+1)*n], c.Silent[i], withJob)
	}
	return c.root(s)
}

// balanced scales the states first. Where jobs come with a change of state, the root
// can be as small as the nth root of the greatest row sum, and would be lost beside it.
func (c *markedCount) balanced(s float64) solve.Point {
	const least = 1e-200 // underflow must not split the chain
	n := len(c.rates)
	level, h := c.potential(s)
	floor := max(least*math.Exp(level), 1e-300)
	sizes, floorError := make([]float64, n), 0.0
	for i, row := range c.Marked {
		own, leaving, scaled := 0.0, 0.0, 0.0
		for j, marked := range row {
			c.withJob[i*n+j] = math.Exp(rounded.Log(marked) + s + (h[j] - h[i]))
			if j == i {
				own = c.withJob[i*n+j]
				leaving += marked
				continue
			}
			rate := c.Silent[i][j] + marked
			entry := math.Exp(rounded.Log(c.Silent[i][j])+(h[j]-h[i])) + c.withJob[i*n+j]
			if rate > 0 && entry < floor {
				entry = floor
				floorError = floor + math.Exp(level)*math.Pow(least, 1/float64(n))
			}
			c.dense.Off[i*n+j] = entry
			leaving += rate
			scaled += entry
		}
		c.dense.RowSums[i] = own + scaled - leaving
		// An exponential is off by eps times the terms of its argument.
		sizes[i] = leaving + (own+scaled)*(2+math.Abs(level)+math.Abs(s)+math.Abs(h[i]))
	}
	p := c.root(s)
	if rounded.Finite(p.Noise) {
		p.Noise += 2*eps*floats.Dot(c.dense.Weights, sizes) + floorError
	}
	return p
}

// root solves the matrix in dense. The slope is left·withJob·right, for the two Perron vectors.
func (c *markedCount) root(s float64) solve.Point {
	n := len(c.rates)
	root := c.dense.Root(c.guess(s))
	if !rounded.Finite(root.X + root.Noise) {
		return BeyondFloat
	}
	c.dense.Vectors(c.left, c.right, c.rise)
	slope := 0.0
	for i, weight := range c.left {
		slope += weight * floats.Dot(c.withJob[i*n:(i+1)*n], c.right)
	}
	if !rounded.Finite(slope) {
		return BeyondFloat
	}
	return solve.Point{Value: root.X, Slope: slope, Noise: root.Noise + 2*eps*math.Abs(root.X)}
}
