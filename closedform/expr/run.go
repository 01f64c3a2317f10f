package expr

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"strconv"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
)

const (
	// MaxWork bounds the operations of one Run. It counts work and not time, so it is alike on every machine.
	MaxWork = 5_000_000
	// maxUnrolled bounds the operations that are written out for ball arithmetic.
	maxUnrolled = 20_000
)

// ErrWork is the result of a Run that needs more than MaxWork.
var ErrWork = fmt.Errorf("the formula is past the limit of %d operations for one value", MaxWork)

// Scope is what a formula can reach beyond its variables.
type Scope struct {
	// Entry finds a name such as "process.rates[2]".
	Entry func(name string) (float64, bool)
	// Call computes one of the program's Calls, and says how many operations that is worth.
	// numbers has a value for each argument without a name.
	Call func(call Call, numbers []float64) (value rounded.Value, work int, err error)
}

// run evaluates on demand, and keeps a value until a variable that it depends on moves.
type run struct {
	*Program
	Scope
	inputs []float64
	values []rounded.Value
	// found and moved are readings of the clock, which counts the work.
	found []int
	moved [maxBinders]int
	bound [maxBinders]float64
	clock int
	err   error
}

func (p *Program) newRun(inputs []float64, scope Scope) *run {
	return &run{Program: p, Scope: scope, inputs: inputs, values: make([]rounded.Value, len(p.steps)), found: make([]int, len(p.steps))}
}

// Run is Float for any program.
func (p *Program) Run(inputs []float64, scope Scope) (rounded.Value, error) {
	if p.Explicit() {
		return p.Float(inputs)
	}
	r := p.newRun(inputs, scope)
	value := r.value(len(p.steps) - 1)
	return value, r.err
}

func (r *run) fail(err error) rounded.Value {
	if r.err == nil {
		r.err = err
	}
	return rounded.Doubtful(math.NaN())
}

func (r *run) value(i int) rounded.Value {
	if r.clock++; r.err != nil || r.clock > MaxWork {
		return r.fail(ErrWork)
	}
	fresh := r.found[i] > 0
	for needs := r.steps[i].needs; needs != 0 && fresh; needs &= needs - 1 {
		fresh = r.found[i] > r.moved[bits.TrailingZeros32(needs)]
	}
	if !fresh {
		r.values[i] = r.compute(&r.steps[i])
		r.clock++
		r.found[i] = r.clock
	}
	return r.values[i]
}

func (r *run) set(depth int, x float64) { r.bound[depth], r.moved[depth] = x, r.clock }

func (r *run) compute(s *step) rounded.Value {
	switch s.op {
	case opNumber, opVariable, opInf, opPi:
		return s.leaf(r.inputs)
	case opUnstable:
		return r.fail(ErrUnstable)
	case opBound:
		return rounded.Exact(r.bound[s.source.depth])
	case opIndex:
		x, _ := r.Entry(r.entryName(s))
		return rounded.Value{X: x, Noise: rounded.Eps * math.Abs(x) / 2}
	case opCall:
		return r.call(s)
	case opLimitAt:
		return r.limit(s)
	case opSum, opRoot, opMinimum, opMaximum:
		return r.bind(s)
	}
	first := r.value(s.args[0])
	if s.op != opIf {
		return floatStep(s.op, first, r.value(s.args[len(s.args)-1]))
	}
	if math.IsNaN(first.X) {
		return first
	}
	taken := r.value(s.args[2-int(first.X)])
	taken.Noise += first.Noise
	return taken
}

func (r *run) entryName(s *step) string {
	name := s.source.name
	for _, arg := range s.args {
		name += "[" + strconv.FormatFloat(r.value(arg).X+0, 'g', 15, 64) + "]"
	}
	if _, found := r.Entry(name); !found {
		r.fail(fmt.Errorf("there is no %s; indices count from 0", name))
	}
	return name
}

func (r *run) call(s *step) rounded.Value {
	numbers := make([]float64, len(s.args))
	for k, arg := range s.args {
		if arg >= 0 {
			numbers[k] = r.value(arg).X
		}
	}
	if r.err != nil {
		return r.fail(nil)
	}
	value, work, err := r.Call(r.Calls[s.input], numbers)
	if r.clock += work; err != nil {
		return r.fail(err)
	}
	return value
}

func (r *run) bind(s *step) rounded.Value {
	low, high, depth := r.value(s.args[0]).X, r.value(s.args[1]).X, s.source.depth
	// A definition that has a binder may stand inside another of the same depth.
	outer := r.bound[depth]
	defer func() { r.set(depth, outer) }()
	at := func(x float64) rounded.Value {
		r.set(depth, x)
		return r.value(s.args[2])
	}
	sign := 1.0
	switch {
	case math.IsNaN(low) || math.IsNaN(high):
		return rounded.Doubtful(math.NaN())
	case s.op == opSum && !(high-low < MaxWork && math.Abs(low) < 1e15):
		return r.fail(ErrWork)
	case s.op == opSum:
		var total rounded.Value
		for k := math.Ceil(low); k <= high && r.err == nil; k++ {
			total = floatStep(opAdd, total, at(k))
		}
		return total
	case s.op == opRoot:
		root, err := solve.RootBetween(func(x float64) float64 { return at(x).X }, low, high)
		if err != nil {
			return r.fail(fmt.Errorf("root: %w from %g to %g", err, low, high))
		}
		return rounded.Doubtful(root)
	case s.op == opMaximum:
		sign = -1
	}
	return rounded.Doubtful(sign * solve.LeastBetween(func(x float64) float64 { return sign * at(x).X }, low, high))
}

// Unrolled writes out the sums and the indices of one case, for a program that Unrolls.
func (p *Program) Unrolled(inputs []float64, scope Scope) (*Expr, error) {
	r, size, closed := p.newRun(inputs, scope), 0, map[int]*Expr{}
	var write func(i int) *Expr
	write = func(i int) *Expr {
		s := &p.steps[i]
		e := s.source
		switch size++; {
		case closed[i] != nil:
			return closed[i]
		case size > maxUnrolled || r.err != nil:
			r.fail(errors.ErrUnsupported)
		case s.op == opBound:
			e = Rational(new(big.Rat).SetFloat64(r.bound[e.depth]))
		case s.op == opIndex:
			e = Variable(r.entryName(s))
		case s.op == opIf && s.needs != 0 && rounded.Finite(r.value(s.args[0]).Noise):
			e = write(s.args[2-int(r.value(s.args[0]).X)]) // the other branch may index past the end
		case s.op == opSum:
			outer, high := r.bound[e.depth], r.value(s.args[1]).X
			e = integer(0)
			for k := math.Ceil(r.value(s.args[0]).X); k <= high && rounded.Finite(k) && r.err == nil; k++ {
				r.set(s.source.depth, k)
				e = apply(opAdd, e, write(s.args[2]))
			}
			r.set(s.source.depth, outer)
		case len(s.args) > 0:
			e = apply(s.op)
			for _, arg := range s.args {
				e.args = append(e.args, write(arg))
			}
		}
		if s.needs == 0 {
			closed[i] = e
		}
		return e
	}
	e := write(len(p.steps) - 1)
	return e, r.err
}
