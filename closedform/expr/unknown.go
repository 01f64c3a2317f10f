package expr

import (
	"math/bits"

	"github.com/ldverify/ldverify/closedform/expr/internal/algebra"
)

// unknown is what a derivative, a limit or a sum varies in an inlined expression: a parameter,
// a bound variable, or the very node that a definition stands for.
type unknown struct {
	node  *Expr
	moves map[*Expr]bool
}

func unknownAt(node *Expr) *unknown { return &unknown{node, map[*Expr]bool{}} }

// ownVariable returns the variable that a binder binds.
func (e *Expr) ownVariable() *Expr { return &Expr{op: opBound, name: e.name, depth: e.depth} }

func (x *unknown) is(e *Expr) bool {
	if e.op != x.node.op {
		return false
	}
	return e == x.node || e.op == opVariable && e.name == x.node.name || e.op == opBound && e.depth == x.node.depth
}

// hiddenIn reports whether e binds x anew in its argument i.
func (x *unknown) hiddenIn(e *Expr, i int) bool {
	return i == 2 && e.op.binds() && x.node.op == opBound && e.depth == x.node.depth
}

// in reports whether e depends on x.
func (x *unknown) in(e *Expr) bool {
	found, done := x.moves[e]
	if done {
		return found
	}
	found = x.is(e)
	for i, arg := range e.args {
		found = found || !x.hiddenIn(e, i) && x.in(arg)
	}
	x.moves[e] = found
	return found
}

// put returns e with value in the place of x. A binder that would capture a variable of value gets another depth.
func (x *unknown) put(value, e *Expr) *Expr {
	taken := depthsIn(value)
	done := map[*Expr]*Expr{}
	var walk func(e *Expr) *Expr
	walk = func(e *Expr) *Expr {
		switch {
		case x.is(e):
			return value
		case !x.in(e):
			return e
		case done[e] != nil:
			return done[e]
		}
		source := e
		if e.op.binds() && !x.hiddenIn(e, 2) && taken>>e.depth&1 == 1 {
			moved := freshVariable(e.name, e, value, x.node)
			source = e.withArgs([]*Expr{e.args[0], e.args[1], e.bodyAt(moved)})
			source.depth = moved.depth
		}
		args := make([]*Expr, len(source.args))
		for i, arg := range source.args {
			args[i] = arg
			if !x.hiddenIn(source, i) {
				args[i] = walk(arg)
			}
		}
		done[e] = source.withArgs(args)
		return done[e]
	}
	return walk(e)
}

// bodyAt returns the body of a binder at one value of its variable.
func (e *Expr) bodyAt(value *Expr) *Expr { return unknownAt(e.ownVariable()).put(value, e.args[2]) }

// depthsIn has a bit for the depth of each binder and bound variable in the expressions.
func depthsIn(all ...*Expr) (depths uint32) {
	seen := map[*Expr]bool{}
	var walk func(e *Expr)
	walk = func(e *Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		if e.op == opBound || e.op.binds() {
			depths |= 1 << e.depth
		}
		for _, arg := range e.args {
			walk(arg)
		}
	}
	for _, e := range all {
		walk(e)
	}
	return depths
}

// freshVariable returns a bound variable that none of the expressions uses. It is stuck if there is none.
func freshVariable(name string, beside ...*Expr) *Expr {
	depth := bits.TrailingZeros32(^depthsIn(beside...))
	if depth >= maxBinders {
		panic(algebra.Stuck{Reason: "sums, derivatives and limits are nested too deeply"})
	}
	return &Expr{op: opBound, name: name, depth: depth}
}
