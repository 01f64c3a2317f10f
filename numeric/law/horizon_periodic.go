package law

import (
	"math"
	"math/big"

	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/solve"
)

// A time t holds floor(t/period) jobs, and one more with the chance frac(t/period). So the cgf of their work is
//
//	whole·s + log(1 - chance + chance·exp(s)), at s = Λ_size(θ).
//
// Both terms have the sign of s, so nothing cancels.

// greatestExponent is a round number whose exponential float64 holds.
const greatestExponent = 700

func (l periodic) countOver(t float64) periodicCount {
	rest := math.Mod(t, l.period) // exact, where t/period would lose the fraction
	return periodicCount{
		whole:    math.Round((t - rest) / l.period),
		oneMore:  rest / l.period,
		noMore:   (l.period - rest) / l.period,
		isUneven: rest > 0,
	}
}

func (l periodic) Over(t float64) (Horizon, error) {
	count, size := l.countOver(t), TotalOf(l.Jump)
	jobs := count.whole
	if count.isUneven && size.High > 0 {
		jobs++
	}
	top := 0.0
	if size.High != 0 {
		top = jobs * size.High
	}
	return Horizon{Curve: &jobsCurve{size: size, count: count}, Top: top}, nil
}

// periodicCount is the Curve of the number of jobs.
type periodicCount struct {
	whole float64
	// oneMore and noMore are chances that add up to 1. Each has its own relative accuracy.
	oneMore, noMore float64
	// isUneven says that oneMore is not 0, though it may have underflowed.
	isUneven bool
}

func (c periodicCount) At(s float64) solve.Point {
	if c.isUneven && !isSafelyNormal(c.oneMore) {
		return BeyondFloat
	}
	p := c.lastJob(s)
	p.Value += c.whole * s
	p.Slope += c.whole
	p.Noise += 4*eps*math.Abs(p.Value) + underflowNoise
	return p
}

// lastJob is the cgf of the job that may or may not come. Its noise leaves out the last few roundings.
func (c periodicCount) lastJob(s float64) solve.Point {
	if !c.isUneven {
		return solve.Point{}
	}
	if s > greatestExponent {
		scaled := c.oneMore + c.noMore*math.Exp(-s)
		return solve.Point{Value: s + math.Log(scaled), Slope: c.oneMore / scaled, Noise: 2 * eps * s}
	}
	tilted := c.oneMore * math.Exp(s)
	total := c.noMore + tilted
	if total < 0.5 {
		return solve.Point{Value: math.Log(total), Slope: tilted / total}
	}
	return solve.Point{Value: math.Log1p(c.oneMore * math.Expm1(s)), Slope: tilted / total}
}

// EncloseOver takes the two ends of t, since the cgf is monotone in t, and has a corner at each whole period.
func (l periodic) EncloseOver(p ball.Prec, theta, t ball.Ball) (ball.Ball, error) {
	if err := CheckEnclosable(l.Jump); err != nil {
		return ball.Ball{}, err
	}
	s := EncloseCGF(p, l.Jump, theta)
	switch {
	case s.IsZero(), s.IsInf():
		return s, nil
	case !s.Bounded() || !t.Bounded() || !t.Positive():
		return ball.Whole, nil
	case t.IsPoint():
		return l.encloseCountOver(p, s, t.Mid()), nil
	}
	return ball.Hull(l.encloseCountOver(p, s, t.Low()), l.encloseCountOver(p, s, t.High())), nil
}

// encloseCountOver encloses the cgf of the number of jobs, for a bounded s. It splits t/period exactly.
func (l periodic) encloseCountOver(p ball.Prec, s ball.Ball, t *big.Float) ball.Ball {
	periods, _ := t.Rat(nil)
	return encloseEvenCount(p, s, periods.Quo(periods, new(big.Rat).SetFloat64(l.period)))
}

// encloseEvenCount encloses the cgf of the number of jobs in some number of periods.
func encloseEvenCount(p ball.Prec, s ball.Ball, periods *big.Rat) ball.Ball {
	whole := new(big.Rat).SetInt(new(big.Int).Quo(periods.Num(), periods.Denom()))
	fraction := new(big.Rat).Sub(periods, whole)
	certain := p.Mul(p.Rat(whole), s)
	if fraction.Sign() == 0 {
		return certain
	}
	oneMore, noMore := p.Rat(fraction), p.Rat(new(big.Rat).Sub(big.NewRat(1, 1), fraction))
	var last ball.Ball
	switch {
	case s.Float64() > greatestExponent:
		last = p.Add(s, p.Log(p.Add(oneMore, p.Mul(noMore, p.Exp(s.Neg())))))
	case s.Float64() < -1 && noMore.Below(oneMore):
		last = p.Log(p.Add(noMore, p.Mul(oneMore, p.Exp(s))))
	default:
		last = p.Log1p(p.Mul(oneMore, p.Expm1(s)))
	}
	return p.Add(certain, last)
}
