// Package algebra is the prover's normal form: exact rational functions of atoms,
// which are variables, square roots, exponentials, logarithms and special functions.
//
// Every step is an identity wherever its arguments are defined, so a Form that is
// zero stands for a function that is zero. The converse can fail, since atoms may
// be related in ways that are not known here.
package algebra

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
)

const maxAtoms = 200

// Stuck is the value with which an Algebra panics when it cannot go on. The
// arithmetic nests too deeply to pass errors up; the prover recovers it.
type Stuck struct{ Reason string }

type atomKind int

const (
	variableAtom atomKind = iota
	rootAtom              // not negative, and its square is argument, a polynomial
	expAtom
	logAtom
	lambertAtom // Lambert's W of argument, on the branch name
	opaqueAtom  // the function name of argument
)

type atom struct {
	kind     atomKind
	name     string
	argument Form
	factor   int
}

// Algebra holds the atoms and the factors of one proof.
type Algebra struct {
	effort    *int
	atoms     []atom
	atomByKey map[string]int
	// factors are primitive polynomials with a positive leading term, atoms included.
	factors     []poly
	factorByKey map[string]int
	bySize      []int // the factors of more than one term
	facts       map[string]Signs
}

// New returns an Algebra that draws on a shared budget of work.
func New(effort *int) *Algebra {
	return &Algebra{effort: effort, atomByKey: map[string]int{}, factorByKey: map[string]int{}, facts: map[string]Signs{}}
}

// GiveUp ends the proof.
func (a *Algebra) GiveUp(reason string) { panic(Stuck{reason}) }

func (a *Algebra) spend(work int) {
	if *a.effort -= work; *a.effort < 0 {
		a.GiveUp("the algebra is past its limit of effort")
	}
}

// Form is a rational number times powers of factors. It is never modified once made.
type Form struct {
	coefficient *big.Rat
	powers      map[int]int
}

// Constant returns a rational number.
func Constant(x *big.Rat) Form { return Form{coefficient: x} }

// Integer returns a whole number.
func Integer(n int64) Form { return Constant(big.NewRat(n, 1)) }

// IsZero reports whether f is identically 0.
func (f Form) IsZero() bool { return f.coefficient.Sign() == 0 }

// Rational returns f's value if it is a constant, and otherwise nil.
func (f Form) Rational() *big.Rat {
	if len(f.powers) > 0 {
		return nil
	}
	return f.coefficient
}

// Neg returns -f.
func (f Form) Neg() Form { return Form{new(big.Rat).Neg(f.coefficient), f.powers} }

func (f Form) factors() []int { return slices.Sorted(maps.Keys(f.powers)) }

// shape identifies f up to its coefficient.
func (f Form) shape() string { return fmt.Sprint(f.powers) }

func factorForm(factor int) Form { return Form{big.NewRat(1, 1), map[int]int{factor: 1}} }

// atom returns the atom of a kind and an argument, which is new only the first time.
func (a *Algebra) atom(at atom, signs Signs) Form {
	key := fmt.Sprint(at.kind, " ", at.name, " ", at.argument.coefficient, at.argument.shape())
	index, known := a.atomByKey[key]
	if !known {
		if index = len(a.atoms); index == maxAtoms {
			a.GiveUp("there are too many different roots, exponentials and logarithms")
		}
		at.factor = a.register(poly{{atomPower(index, 1), big.NewInt(1)}})
		a.atoms, a.atomByKey[key] = append(a.atoms, at), index
		a.facts[factorForm(at.factor).shape()] = signs
	}
	return factorForm(a.atoms[index].factor)
}

// Variable returns a variable that can take the given signs.
func (a *Algebra) Variable(name string, signs Signs) Form { return a.atom(atom{name: name}, signs) }

// asAtom returns the atom that a factor is, or nil.
func (a *Algebra) asAtom(factor int) *atom {
	if p := a.factors[factor]; len(p) == 1 {
		return &a.atoms[len(p[0].monomial)-1]
	}
	return nil
}

func (a *Algebra) register(p poly) int {
	key := p.key()
	if index, known := a.factorByKey[key]; known {
		return index
	}
	index := len(a.factors)
	a.factors, a.factorByKey[key] = append(a.factors, p), index
	if len(p) > 1 {
		place, _ := slices.BinarySearchFunc(a.bySize, len(p)+1, func(f, size int) int { return len(a.factors[f]) - size })
		a.bySize = slices.Insert(a.bySize, place, index)
	}
	return index
}
