package tail

import (
	"fmt"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// mostPhasePairs bounds the phases of the arrivals times those of a service that is not a gamma.
const mostPhasePairs = 150

// fall is a fixed amount plus independent random ones, none of which can be negative.
type fall struct {
	fixed  float64
	random []randomFall
}

// randomFall is the sum of some copies of one random amount.
type randomFall struct {
	over   transform
	copies float64
}

// transform returns E[exp(S·B)] for an amount B. The rows of ladder hold the rates of S, whose diagonal is
// ignored, and last the rate of dying. The result is stochastic, and its last state is the dead one.
type transform func(ladder *mat.Dense) *mat.Dense

// fallOf returns the service less the arrivals among some parts, for a ladder of so many phases.
// Its fixed amount is the least that it can be, and may be negative.
func fallOf(parts []part, phases int) (fall, error) {
	var total fall
	fixed := new(big.Rat)
	for _, p := range parts {
		masses := p.masses()
		if masses == nil {
			random, err := unboundedFall(p, phases)
			if err != nil {
				return fall{}, err
			}
			total.random = append(total.random, random)
			continue
		}
		amounts := slices.Clone(p.Amounts())
		floats.Scale(-p.sign, amounts)
		least := slices.Min(amounts)
		fixed.Add(fixed, new(big.Rat).Mul(exactly(least), exactly(p.copies)))
		if slices.Max(amounts) > least {
			floats.AddConst(-least, amounts)
			total.random = append(total.random, randomFall{overList(amounts, masses), p.copies})
		}
	}
	total.fixed, _ = fixed.Float64()
	return total, nil
}

// unboundedFall reads a part of the service that is of phase type, or a Poisson sum.
func unboundedFall(p part, phases int) (randomFall, error) {
	poisson, isPoisson := law.Of(p.Process).(law.PoissonSum)
	if isPoisson {
		rate, size := poisson.Jumps()
		var sizeParts []part
		size.Leaves(func(leaf *theory.Process, copies float64) { sizeParts = append(sizeParts, part{leaf, copies, -1}) })
		jump, err := fallOf(sizeParts, phases)
		if err == nil && jump.fixed < 0 {
			err = fmt.Errorf("%w: %s has a size that can be negative", theory.ErrUnsupported, p.name())
		}
		return randomFall{overPoisson(rate*p.copies, jump), 1}, err
	}
	one, isPhased := law.PhasesOf(p.times(1))
	if !isPhased {
		return randomFall{}, fmt.Errorf("%w: %s is not taken where amounts have a density: the service must be "+
			"constant, a finite list, poisson, compound, exponential, gamma of a whole shape or phasetype, or a sum of those",
			theory.ErrUnsupported, p.name())
	}
	stages := len(one.Start)
	if isErlang(one) {
		stage := law.Phases{Start: []float64{1}, Moves: [][]float64{{0}}, Exits: one.Exits[stages-1:]}
		return randomFall{overPhases(stage), p.copies * float64(stages)}, nil
	}
	if stages*phases > mostPhasePairs {
		return randomFall{}, fmt.Errorf("%w: the phases of %s times those of the arrivals are more than %d",
			theory.ErrUnsupported, p.name(), mostPhasePairs)
	}
	return randomFall{overPhases(one), p.copies}, nil
}

// isErlang reports whether the phases are passed through in order, all at one rate.
func isErlang(p law.Phases) bool {
	last := len(p.Start) - 1
	rate := p.Exits[last]
	for i, row := range p.Moves[:last] {
		if row[i+1] != rate || floats.Sum(row) != rate || p.Exits[i] != 0 {
			return false
		}
	}
	return p.Start[0] == 1 && floats.Sum(p.Moves[last]) == 0
}

// over is the transform of a fall whose fixed amount is not negative.
func (f fall) over(ladder *mat.Dense) *mat.Dense {
	total := overHeight(ladder, f.fixed)
	for _, random := range f.random {
		copies, _ := big.NewFloat(random.copies).Int(nil)
		total = product(total, stochasticPower(random.over(ladder), copies))
	}
	return total
}

// overHeight is the transform of a constant.
func overHeight(ladder *mat.Dense, height float64) *mat.Dense {
	return stochasticPower(exponentialRoot(ladder, height, 0))
}

func overList(amounts, masses []float64) transform {
	return func(ladder *mat.Dense) *mat.Dense {
		_, n := ladder.Dims()
		total := mat.NewDense(n, n, nil)
		for i, amount := range amounts {
			floats.AddScaled(total.RawMatrix().Data, masses[i], overHeight(ladder, amount).RawMatrix().Data)
		}
		renormalise(total)
		return total
	}
}

// overPoisson uses exp(rate·(M - I)), where M is the transform of one jump.
func overPoisson(rate float64, jump fall) transform {
	return func(ladder *mat.Dense) *mat.Dense {
		n, _ := ladder.Dims()
		if len(jump.random) == 0 && jump.fixed == 0 {
			return overHeight(ladder, 0)
		}
		return overHeight(block(jump.over(ladder), 0, n, 0, n+1), rate)
	}
}

func overPhases(amount law.Phases) transform {
	return func(ladder *mat.Dense) *mat.Dense {
		outlasts, ends := race(ladder, amount)
		return withGraveyard(beside(outlasts, totalsByRow(ends)))
	}
}

// race runs a ladder, from each of its phases, beside a fresh amount. It returns the chance that the amount ends
// first, by the phase of the ladder, and the chance that the ladder dies first, by the phase of the amount.
func race(ladder *mat.Dense, amount law.Phases) (outlasts, ends *mat.Dense) {
	n, _ := ladder.Dims()
	m := len(amount.Start)
	moves := mat.NewDense(n*m, n*m, nil)
	exits := mat.NewDense(n*m, n+m, nil)
	start := mat.NewDense(n, n*m, nil)
	for i := range n {
		copy(start.RawRowView(i)[i*m:], amount.Start)
		for j := range m {
			pair := i*m + j
			for next := range n {
				moves.Set(pair, next*m+j, ladder.At(i, next))
			}
			copy(moves.RawRowView(pair)[i*m:], amount.Moves[j])
			exits.Set(pair, i, amount.Exits[j])
			exits.Set(pair, n+j, ladder.At(i, n))
		}
	}
	return split(product(start, absorb(moves, exits)), n)
}

// stochasticPower raises a stochastic matrix to a whole power.
func stochasticPower(step *mat.Dense, count *big.Int) *mat.Dense {
	if count.Sign() == 0 {
		n, _ := step.Dims()
		return mat.DenseCopyOf(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
	}
	total := step
	for bit := count.BitLen() - 2; bit >= 0; bit-- {
		total = product(total, total)
		if count.Bit(bit) == 1 {
			total = product(total, step)
		}
		renormalise(total)
	}
	return total
}
