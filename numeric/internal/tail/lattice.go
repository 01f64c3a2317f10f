package tail

import (
	"fmt"
	"math"
	"math/big"
	"strconv"

	"github.com/ldverify/ldverify/numeric/internal/joint"
	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

var errTooFine = fmt.Errorf("%w: the lattice is too fine for this load: the longest jump, in lattice steps, times the chain's states "+
	"is past %d, and iteration is past its limit of work; round the amounts to fewer digits", theory.ErrUnsupported, joint.MaxStates)

// decimal reads x as the shortest decimal that prints as it, so 0.1 is a tenth.
func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return r
}

// lattice is the set of whole multiples of step.
type lattice struct{ step *big.Rat }

// latticeOf returns the coarsest lattice that holds all that the parts can yield.
func latticeOf(parts []part) (lattice, error) {
	grid := lattice{new(big.Rat)}
	for _, p := range parts {
		if err := grid.include(p.Process); err != nil {
			return lattice{}, err
		}
	}
	if grid.step.Sign() == 0 {
		grid.step.SetInt64(1) // every amount is 0
	}
	return grid, nil
}

// include refines the lattice until it holds all that p can yield.
func (l lattice) include(p *theory.Process) (err error) {
	p.Leaves(func(leaf *theory.Process, _ float64) {
		amounts := leaf.Amounts()
		if amounts == nil && err == nil {
			err = l.includeDraws(leaf)
		}
		for _, x := range amounts {
			a, b := decimal(x), l.step
			gcd := new(big.Int).GCD(nil, nil, new(big.Int).Mul(a.Num(), b.Denom()), new(big.Int).Mul(b.Num(), a.Denom()))
			l.step.SetFrac(gcd, new(big.Int).Mul(a.Denom(), b.Denom()))
		}
	})
	return err
}

// includeDraws is include for a process that has no finite list of amounts.
func (l lattice) includeDraws(leaf *theory.Process) error {
	if d, ok := leaf.Definition().(theory.ByModulation); ok {
		for _, draw := range d.Of {
			if err := l.include(draw); err != nil {
				return err
			}
		}
		return nil
	}
	sum, ok := law.Of(leaf).(law.PoissonSum)
	if !ok {
		return noLatticeLaw(leaf.Kind)
	}
	_, size := sum.Jumps()
	return l.include(size)
}

func noLatticeLaw(kind theory.Kind) error {
	return fmt.Errorf("%w: the exact tail needs amounts on a lattice, and %s amounts are continuous or have no lattice law",
		theory.ErrUnsupported, kind)
}

// steps converts an amount into lattice steps.
func (l lattice) steps(x float64) *big.Rat { return new(big.Rat).Quo(decimal(x), l.step) }

// amount converts lattice steps into the nearest float64, so that 3 steps of 0.1 are 0.3.
func (l lattice) amount(steps float64) float64 {
	if math.IsInf(steps, 0) {
		return steps
	}
	x, _ := new(big.Rat).Mul(exactly(steps), l.step).Float64()
	return x
}

func floorOf(x *big.Rat) *big.Int { return new(big.Int).Div(x.Num(), x.Denom()) }
