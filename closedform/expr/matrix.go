package expr

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// rowTolerance is how nearly the rows of a matrix parameter sum to 1 or 0, as package theory allows.
const rowTolerance = 1e-9

var errNotNumber = fmt.Errorf("%w: a list or a matrix stands where a number must; it belongs inside perron", ErrRefused)

// list reads the rest of [a, b, ...]. A matrix is a list of rows.
func (p *parser) list() *Expr {
	e := apply(opList, p.number())
	for p.accept(",") {
		e.args = append(e.args, p.number())
	}
	p.expect("]")
	return e
}

// takesArrays reports whether a name in an argument of the operator may be a whole list or matrix,
// given whether the operator's own value may be one.
func (o operator) takesArrays(isArray bool) bool {
	return o == opPerron || isArray && (o == opDiag || o.isPointwise())
}

// Names lists a name for each number that the program reads from the parameters, with the first entry standing
// for a list or a matrix. knows reports whether a name such as "process.rates[0]" is a number.
func (p *Program) Names(knows func(string) bool) []string {
	names := slices.Concat(p.Variables, p.Lists)
	for _, name := range p.Arrays {
		switch {
		case knows(name + "[0][0]"):
			name += "[0][0]"
		case knows(name + "[0]"):
			name += "[0]"
		}
		names = append(names, name)
	}
	return names
}

type shape int

const (
	numberShape shape = iota
	listShape
	matrixShape
)

func (s shape) String() string { return [...]string{"number", "list", "matrix"}[s] }

// array is a number, a list, or a square matrix by rows. A matrix has size² entries.
type array[T any] struct {
	shape   shape
	size    int
	entries []T
}

func (a array[T]) String() string {
	if a.shape == numberShape {
		return "a number"
	}
	return fmt.Sprintf("a %v of size %d", a.shape, a.size)
}

// arithmetic is what a run, in float64 or in balls, lends to the evaluation of matrices.
type arithmetic[T any] interface {
	value(step int) T
	// input converts a number of the parameters.
	input(x float64) T
	// operate applies a pointwise operator, and counts the work.
	operate(op operator, a, b T) T
	isZero(x T) bool
	fail(err error) T
	failed() bool
}

// matrixRun evaluates the argument of one perron. After a failure its results are meaningless, but well formed.
type matrixRun[T any] struct {
	arithmetic[T]
	steps []step
	scope Scope
	done  map[int]array[T]
}

// matrixOf returns the rows of the argument of a perron, or nil if the run has failed.
func matrixOf[T any](in arithmetic[T], p *Program, scope Scope, perron *step) [][]T {
	m := matrixRun[T]{in, p.steps, scope, map[int]array[T]{}}
	a := m.array(perron.args[0])
	if a.shape != matrixShape {
		m.refuse("perron takes a matrix, not %v", a)
	}
	if m.failed() {
		return nil
	}
	return slices.Collect(slices.Chunk(a.entries, a.size))
}

func (m matrixRun[T]) number(x T) array[T] { return array[T]{numberShape, 1, []T{x}} }

func (m matrixRun[T]) refuse(format string, args ...any) array[T] {
	return m.number(m.fail(fmt.Errorf("%w: %s", ErrRefused, fmt.Sprintf(format, args...))))
}

func (m matrixRun[T]) array(i int) array[T] {
	a, found := m.done[i]
	if !found {
		a = m.compute(i)
		m.done[i] = a
	}
	return a
}

func (m matrixRun[T]) compute(i int) array[T] {
	switch s := &m.steps[i]; {
	case s.op == opArray:
		return m.parameter(s.source.name)
	case s.op == opList:
		return m.literal(s)
	case s.op == opDiag:
		return m.diagonal(m.array(s.args[0]))
	case s.op.isPointwise():
		return m.combine(s.op, m.array(s.args[0]), m.array(s.args[len(s.args)-1]))
	}
	return m.number(m.value(i))
}

// row returns the numbers of a list, which are none if the name is no list.
func (s Scope) row(name string) (row []float64) {
	for {
		x, found := s.find(name + "[" + strconv.Itoa(len(row)) + "]")
		if !found {
			return row
		}
		row = append(row, x)
	}
}

func (m matrixRun[T]) inputs(xs []float64) []T {
	converted := make([]T, len(xs))
	for i, x := range xs {
		converted[i] = m.input(x)
	}
	return converted
}

func (m matrixRun[T]) parameter(name string) array[T] {
	x, isNumber := m.scope.find(name)
	if isNumber {
		return m.number(m.input(x))
	}
	list := m.scope.row(name)
	if len(list) > 0 {
		return array[T]{listShape, len(list), m.inputs(list)}
	}
	a := array[T]{shape: matrixShape, size: len(m.scope.row(name + "[0]"))}
	for i := range a.size {
		a.entries = append(a.entries, m.balanced(m.scope.row(name+"["+strconv.Itoa(i)+"]"), i)...)
	}
	if a.size == 0 || len(a.entries) != a.size*a.size {
		return m.refuse("%s is no number, list or square matrix", name)
	}
	return a
}

// balanced returns the i-th row of a matrix parameter as a process reads it. Probabilities stand for their exact
// rescaling, and a generator's diagonal for minus the rest of its row. Otherwise the rounding of the case would
// swamp a Perron root that is near 1 or 0.
func (m matrixRun[T]) balanced(row []float64, i int) []T {
	entries, sum := m.inputs(row), 0.0
	for _, x := range row {
		sum += x
	}
	isGenerator := i < len(row) && row[i] < 0 && math.Abs(sum) <= -rowTolerance*row[i]
	switch {
	case isGenerator:
		entries[i] = m.input(0)
		total := m.total(entries)
		entries[i] = m.operate(opNeg, total, total)
	case math.Abs(sum-1) <= rowTolerance:
		total := m.total(entries)
		for j, x := range entries {
			entries[j] = m.scale(opDiv, x, total)
		}
	}
	return entries
}

func (m matrixRun[T]) total(terms []T) T {
	total := m.input(0)
	for _, term := range terms {
		total = m.operate(opAdd, total, term)
	}
	return total
}

// scale multiplies or divides an entry, and keeps a 0, which says that two states are not joined.
func (m matrixRun[T]) scale(op operator, entry, by T) T {
	if m.isZero(entry) {
		return entry
	}
	return m.operate(op, entry, by)
}

func (m matrixRun[T]) literal(s *step) array[T] {
	a := array[T]{shape: listShape, size: len(s.args)}
	if m.steps[s.args[0]].op == opList {
		a.shape = matrixShape
	}
	for _, arg := range s.args {
		if a.shape == listShape {
			a.entries = append(a.entries, m.value(arg))
			continue
		}
		row := m.array(arg)
		if row.shape != listShape || row.size != a.size {
			return m.refuse("a matrix must be square, and a row of this one is %v, not a list of size %d", row, a.size)
		}
		a.entries = append(a.entries, row.entries...)
	}
	return a
}

func (m matrixRun[T]) diagonal(list array[T]) array[T] {
	if list.shape != listShape {
		return m.refuse("diag takes a list, not %v", list)
	}
	n := list.size
	a := array[T]{matrixShape, n, slices.Repeat([]T{m.input(0)}, n*n)}
	for i, x := range list.entries {
		a.entries[i*n+i] = x
	}
	return a
}

// combine applies an operator: entry by entry to lists, and as linear algebra does to matrices.
func (m matrixRun[T]) combine(op operator, a, b array[T]) array[T] {
	hasMatrix := a.shape == matrixShape || b.shape == matrixShape
	areAlike := a.shape == b.shape && a.size == b.size
	switch {
	case !hasMatrix && (areAlike || a.shape != b.shape), areAlike && (op == opAdd || op == opSub || op == opNeg):
		return m.pairwise(m.operate, op, a, b)
	case areAlike && op == opMul:
		return m.product(a, b)
	case b.shape == numberShape && (op == opMul || op == opDiv):
		return m.pairwise(m.scale, op, a, b)
	case a.shape == numberShape && op == opMul:
		return m.pairwise(m.scale, op, b, a)
	case areAlike:
		return m.refuse("%s is not defined for matrices; apply it to a list, as in diag(exp(list))", symbols[op])
	}
	return m.refuse("%s cannot join %v and %v", symbols[op], a, b)
}

// pairwise applies an operation to each pair of entries. A number pairs with every entry.
func (m matrixRun[T]) pairwise(operate func(operator, T, T) T, op operator, a, b array[T]) array[T] {
	result := a
	if a.shape == numberShape {
		result = b
	}
	result.entries = make([]T, len(result.entries))
	for i := range result.entries {
		result.entries[i] = operate(op, a.entries[i%len(a.entries)], b.entries[i%len(b.entries)])
	}
	return result
}

func (m matrixRun[T]) product(a, b array[T]) array[T] {
	n := a.size
	result := array[T]{matrixShape, n, slices.Repeat([]T{m.input(0)}, n*n)}
	for place, right := range b.entries {
		if m.isZero(right) || m.failed() {
			continue
		}
		k, j := place/n, place%n
		for i := range n {
			result.entries[i*n+j] = m.operate(opAdd, result.entries[i*n+j], m.scale(opMul, a.entries[i*n+k], right))
		}
	}
	return result
}
