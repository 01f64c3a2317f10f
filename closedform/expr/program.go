package expr

import (
	"errors"
	"math/big"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// ErrUnstable is the result of a formula that reaches the word "unstable".
var ErrUnstable = errors.New("the formula says unstable")

// Program is an expression made ready to evaluate, in time linear in its source.
// A condition evaluates to 1 or 0. It is safe for concurrent use.
type Program struct {
	// Variables lists the free names, in the order in which inputs are given.
	Variables []string
	// Lists names the first entry of what is indexed by an expression, and Calls lists the quantities that are called.
	Lists    []string
	Calls    []Call
	implicit bool
	steps    []step // each after its arguments; the last is the result
}

// Call is a use of a quantity. An argument that is a bare name may stand for a whole process or list,
// and so is not among the Variables; any other argument has the name "".
type Call struct {
	Quantity  string
	Arguments []string
}

// Explicit reports whether the program has only arithmetic, roots, exponentials, logarithms and branches.
func (p *Program) Explicit() bool { return !p.implicit }

// NeedsScope reports whether the program reaches beyond its Variables, so that it takes Run and Enclose,
// and not Float and Ball.
func (p *Program) NeedsScope() bool { return len(p.Lists)+len(p.Calls) > 0 }

// Encloses reports whether every step has a form in balls. Enclose may still give up on a case.
func (p *Program) Encloses() bool {
	return !slices.ContainsFunc(p.steps, func(s step) bool {
		switch s.op {
		case opNumber, opVariable, opInf, opPi, opUnstable, opBound, opIndex, opIf, opAnd, opOr, opSum, opProd:
			return false
		}
		return !s.op.isPointwise()
	})
}

// Searches reports whether the program has an integral, a root, a minimum or a maximum to find, or calls a quantity.
func (p *Program) Searches() bool {
	return slices.ContainsFunc(p.steps, func(s step) bool { return s.op == opCall || s.op > opProd && s.op.binds() })
}

// isPointwise reports whether the operator is a function of one or two numbers, which are always evaluated.
func (o operator) isPointwise() bool {
	return o >= opAdd && o <= opLambertW && o != opIf || o.isComparison()
}

type step struct {
	// source is the step's node, and needs has a bit for the depth of each bound variable that it depends on.
	source   *Expr
	needs    uint32
	op       operator
	args     []int
	input    int
	exact    *big.Rat
	constant rounded.Value
}

// Compile prepares e for evaluation.
func Compile(e *Expr) *Program { return compileInlined(e.Inline()) }

func compileInlined(e *Expr) *Program {
	p, done := &Program{}, map[*Expr]int{}
	var add func(e *Expr) int
	add = func(e *Expr) int {
		if index, ok := done[e]; ok {
			return index
		}
		s, call := step{source: e, op: e.op, exact: e.value}, Call{Quantity: e.name}
		for k, arg := range e.args {
			if e.op == opCall && arg.op == opVariable {
				s.args, call.Arguments = append(s.args, -1), append(call.Arguments, arg.name)
				continue
			}
			if s.args = append(s.args, add(arg)); e.op == opCall {
				call.Arguments = append(call.Arguments, "")
			}
			needs := p.steps[s.args[k]].needs
			if e.op.binds() && k == 2 {
				needs &^= 1 << e.depth
			}
			s.needs |= needs
		}
		switch e.op {
		case opBound:
			s.needs = 1 << e.depth
		case opIndex:
			p.Lists = append(p.Lists, e.name+strings.Repeat("[0]", len(e.args)))
		case opCall:
			s.input, p.Calls = len(p.Calls), append(p.Calls, call)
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
		p.implicit = p.implicit || !e.op.isAlgebraic()
		done[e], p.steps = len(p.steps), append(p.steps, s)
		return done[e]
	}
	add(e)
	return p
}
