package expr

import (
	"errors"
	"math/big"
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// ErrUnstable is the result of a formula that reaches the word "unstable".
var ErrUnstable = errors.New("the formula says unstable")

// Program is an expression made ready to evaluate, in time linear in its source.
// A condition evaluates to 1 or 0. It is safe for concurrent use.
type Program struct {
	// Variables lists the free names, in the order in which inputs are given.
	Variables []string
	steps     []step // each after its arguments; the last is the result
}

type step struct {
	op       operator
	args     []int
	input    int
	exact    *big.Rat
	constant rounded.Value
}

// Compile prepares e for evaluation.
func Compile(e *Expr) *Program {
	p, done := &Program{}, map[*Expr]int{}
	var add func(e *Expr) int
	add = func(e *Expr) int {
		if index, ok := done[e]; ok {
			return index
		}
		s := step{op: e.op, exact: e.value}
		for _, arg := range e.args {
			s.args = append(s.args, add(arg))
		}
		switch e.op {
		case opNumber:
			x, exact := e.value.Float64()
			if s.constant.X = x; !exact {
				s.constant.Noise = rounded.Eps*x/2 + underflow
			}
		case opVariable:
			if s.input = slices.Index(p.Variables, e.name); s.input < 0 {
				s.input, p.Variables = len(p.Variables), append(p.Variables, e.name)
			}
		}
		done[e], p.steps = len(p.steps), append(p.steps, s)
		return done[e]
	}
	add(e.Inline())
	return p
}
