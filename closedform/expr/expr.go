// Package expr is the symbolic engine. One expression gives a formula's value in
// float64 and in balls, its derivatives, its proofs, its LaTeX and its mutants.
// It is not a stable interface.
package expr

import (
	"math/big"
	"slices"
	"strings"
)

type operator uint8

const (
	opNumber operator = iota
	opVariable
	opInf
	opPi
	opUnstable
	opDefine // name = args[0]; args[1]
	opBound  // the variable of a sum or a search
	opIndex  // name[args[0]][args[1]]
	opArray  // a name inside perron, which may be a whole list or matrix; only a Program has it
	opList   // [args[0], args[1], ...]
	opCall   // a quantity, by name
	opAdd
	opSub
	opMul
	opDiv
	opPow
	opNeg
	opSqrt
	opExp
	opLog
	opLog10
	opLog2
	opExpm1
	opLog1p
	opAbs
	opMin
	opMax
	opIf
	opErfc
	opLgamma
	opFloor
	opCeil
	opFactorial
	opBinomial
	opGamma
	opLambertW // of args[0], on the branch args[1]
	opPerron
	opDiag
	opDiff  // of args[0] by args[1]; inlining works it out
	opLimit // of args[0] as args[1] nears args[2]; inlining makes it an opLimitAt
	opSum   // from here to opMaximum, name is bound in args[2], from args[0] to args[1]
	opProd
	opIntegral
	opLimitAt // both ends are the point
	opRoot
	opMinimum
	opMaximum
	opLess
	opAtMost
	opGreater
	opAtLeast
	opEqual
	opUnequal
	opAnd
	opOr
)

var symbols = [...]string{
	opInf: "inf", opPi: "pi", opUnstable: "unstable",
	opAdd: "+", opSub: "-", opMul: "*", opDiv: "/", opPow: "^", opNeg: "-",
	opSqrt: "sqrt", opExp: "exp", opLog: "log", opLog10: "log10", opLog2: "log2", opExpm1: "expm1", opLog1p: "log1p",
	opAbs: "abs", opMin: "min", opMax: "max", opIf: "if",
	opErfc: "erfc", opLgamma: "lgamma", opFloor: "floor", opCeil: "ceil",
	opFactorial: "factorial", opBinomial: "binomial", opGamma: "gamma", opLambertW: "lambertw",
	opPerron: "perron", opDiag: "diag",
	opDiff: "diff", opLimit: "limit", opLimitAt: "limit",
	opSum: "sum", opProd: "prod", opIntegral: "integral", opRoot: "root", opMinimum: "minimum", opMaximum: "maximum",
	opLess: "<", opAtMost: "<=", opGreater: ">", opAtLeast: ">=", opEqual: "==", opUnequal: "!=", opAnd: "and", opOr: "or",
}

func (o operator) isFunction() bool { return o >= opSqrt && o <= opMaximum }
func (o operator) binds() bool      { return o >= opSum && o <= opMaximum }
func (o operator) isAlgebraic() bool {
	return (o < opBound || o > opCall) && (o < opErfc || o > opMaximum)
}
func (o operator) isComparison() bool { return o >= opLess && o <= opUnequal }
func (o operator) isCondition() bool  { return o >= opLess }

// holds applies a comparison to the sign of its left side minus its right.
func (o operator) holds(sign int) bool {
	switch {
	case sign < 0:
		return o == opLess || o == opAtMost || o == opUnequal
	case sign > 0:
		return o == opGreater || o == opAtLeast || o == opUnequal
	}
	return o == opAtMost || o == opAtLeast || o == opEqual
}

// parameterPrefix makes a name mean the parameter, even where a definition hides it.
const parameterPrefix = "params."

// Expr is an immutable expression: a number, or a condition.
type Expr struct {
	op    operator
	args  []*Expr
	name  string   // of a variable or definition, or the text of a number
	value *big.Rat // of a number, which is never negative
	depth int      // of a bound variable or its binder: how many binders were written around it
}

func apply(op operator, args ...*Expr) *Expr { return &Expr{op: op, args: args} }

func (e *Expr) withArgs(args []*Expr) *Expr {
	return &Expr{op: e.op, args: args, name: e.name, value: e.value, depth: e.depth}
}

// Variable returns the expression that is just a name.
func Variable(name string) *Expr { return &Expr{op: opVariable, name: name} }

// Rational returns an exact constant.
func Rational(x *big.Rat) *Expr {
	switch {
	case x.Sign() < 0:
		return apply(opNeg, Rational(new(big.Rat).Neg(x)))
	case !x.IsInt():
		return apply(opDiv, Rational(new(big.Rat).SetInt(x.Num())), Rational(new(big.Rat).SetInt(x.Denom())))
	}
	return &Expr{op: opNumber, name: x.Num().String(), value: x}
}

func integer(n int64) *Expr { return Rational(big.NewRat(n, 1)) }

func (e *Expr) is(n int64) bool { return e.op == opNumber && e.value.Cmp(big.NewRat(n, 1)) == 0 }

// Let returns body with name defined as value.
func Let(name string, value, body *Expr) *Expr {
	return &Expr{op: opDefine, name: name, args: []*Expr{value, body}}
}

// Inline returns e with every definition written out. Repeats share their nodes,
// so the result is no larger in memory, but walk it with a memo.
func (e *Expr) Inline() *Expr { return e.Substitute(nil) }

// Substitute inlines e, and replaces all the given parameters at once.
func (e *Expr) Substitute(values map[string]*Expr) *Expr { return e.substitute(values, nil) }

// substitute also notes in written, unless that is nil, what each node of the result was written as.
func (e *Expr) substitute(values map[string]*Expr, written map[*Expr]*Expr) *Expr {
	hasCalculus := false
	var walk func(e *Expr, scope *binding, memo map[*Expr]*Expr) *Expr
	walk = func(e *Expr, scope *binding, memo map[*Expr]*Expr) *Expr {
		if done, ok := memo[e]; ok {
			return done
		}
		result := e
		switch {
		case e.op == opDefine:
			result = walk(e.args[1], &binding{e.name, walk(e.args[0], scope, memo), scope}, map[*Expr]*Expr{})
		case e.op == opDiff, e.op == opLimit:
			hasCalculus = true
		case e.op == opVariable:
			name := strings.TrimPrefix(e.name, parameterPrefix)
			if result = scope.find(e.name); result == nil {
				if result = values[name]; result == nil {
					result = Variable(name)
				}
			}
		case len(e.args) > 0:
			args := make([]*Expr, len(e.args))
			for i, arg := range e.args {
				args[i] = walk(arg, scope, memo)
			}
			result = e.withArgs(args)
			if written != nil {
				written[result] = e
			}
		}
		memo[e] = result
		return result
	}
	result := walk(e, nil, map[*Expr]*Expr{})
	if hasCalculus {
		return e.resolveCalculus().substitute(values, written)
	}
	return result
}

type binding struct {
	name  string
	value *Expr
	outer *binding
}

func (b *binding) find(name string) *Expr {
	for ; b != nil; b = b.outer {
		if b.name == name {
			return b.value
		}
	}
	return nil
}

// Branches names the leaves of the ifs that choose e's result, and returns an
// expression whose value is the index of the leaf that is taken. An expression
// without such an if has no branches.
func (e *Expr) Branches() (names []string, selector *Expr) {
	var walk func(e *Expr, name string) *Expr
	walk = func(e *Expr, name string) *Expr {
		switch e.op {
		case opDefine:
			return Let(e.name, e.args[0], walk(e.args[1], name))
		case opIf:
			condition, otherwise := e.args[0].String(), "otherwise"
			if name != "" && name != otherwise {
				condition, otherwise = name+" and "+condition, name+", otherwise"
			}
			return apply(opIf, e.args[0], walk(e.args[1], condition), walk(e.args[2], otherwise))
		}
		for slices.Contains(names, name) {
			name += "'"
		}
		names = append(names, name)
		return integer(int64(len(names) - 1))
	}
	if selector = walk(e, ""); len(names) == 1 {
		return nil, nil
	}
	return names, selector
}

// Bound reads a condition such as "x < 3" or "3 >= x" as a limit on one name.
func (e *Expr) Bound() (name string, limit float64, isUpper, ok bool) {
	if !e.op.isComparison() || e.op.holds(-1) == e.op.holds(1) {
		return "", 0, false, false
	}
	for side, arg := range e.args {
		other := Compile(e.args[1-side])
		if arg.op == opVariable && len(other.Variables) == 0 && other.Explicit() {
			value, err := other.Float(nil)
			return arg.name, value.X, e.op.holds(-1) == (side == 0), err == nil
		}
	}
	return "", 0, false, false
}

// Conjuncts splits a condition at its outermost ands.
func (e *Expr) Conjuncts() []*Expr {
	if e.op != opAnd {
		return []*Expr{e}
	}
	return append(e.args[0].Conjuncts(), e.args[1].Conjuncts()...)
}
