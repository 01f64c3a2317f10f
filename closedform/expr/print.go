package expr

import (
	"slices"
	"strings"
)

const (
	sumLevel = iota + 4
	productLevel
	signLevel
	powerLevel
	atomLevel
)

// level says how tightly the outermost operator binds.
func (e *Expr) level() int {
	switch {
	case e.op == opDefine:
		return 0
	case e.op == opOr:
		return 1
	case e.op == opAnd:
		return 2
	case e.op.isComparison():
		return 3
	case e.op == opAdd, e.op == opSub:
		return sumLevel
	case e.op == opMul, e.op == opDiv:
		return productLevel
	case e.op == opNeg:
		return signLevel
	case e.op == opPow:
		return powerLevel
	}
	return atomLevel
}

// String returns text that parses back to the same expression. The text of an
// inlined expression can be far longer than its source.
func (e *Expr) String() string {
	operand := func(i, least int) string {
		if e.args[i].level() < least {
			return "(" + e.args[i].String() + ")"
		}
		return e.args[i].String()
	}
	switch level := e.level(); {
	case e.op == opVariable && strings.HasSuffix(e.name, "."):
		return e.name + " " // or the dot would join a following *, as in MATLAB's .*
	case e.op == opNumber, e.op == opVariable, e.op == opBound:
		return e.name
	case len(e.args) == 0:
		return symbols[e.op]
	case e.op == opDefine:
		return e.name + " = " + operand(0, 1) + "; " + operand(1, 0)
	case e.op == opIndex:
		return e.name + "[" + e.join((*Expr).String, "][") + "]"
	case e.op == opList:
		return "[" + e.join((*Expr).String, ", ") + "]"
	case e.op == opCall:
		return e.name + "(" + e.join((*Expr).String, ", ") + ")"
	case e.op == opLimitAt:
		return e.asWritten().String()
	case e.op.binds():
		return symbols[e.op] + "(" + e.name + ", " + e.join((*Expr).String, ", ") + ")"
	case e.op.isFunction():
		return symbols[e.op] + "(" + e.join((*Expr).String, ", ") + ")"
	case e.op == opNeg:
		return "-" + operand(0, powerLevel)
	case e.op == opPow:
		return operand(0, atomLevel) + "^" + operand(1, powerLevel)
	case level == productLevel:
		return operand(0, level) + symbols[e.op] + operand(1, powerLevel)
	default:
		return operand(0, level) + " " + symbols[e.op] + " " + operand(1, level+1)
	}
}

func (e *Expr) join(write func(*Expr) string, separator string) string {
	parts := make([]string, len(e.args))
	for i, arg := range e.args {
		parts[i] = write(arg)
	}
	return strings.Join(parts, separator)
}

var (
	greek        = []string{"alpha", "beta", "gamma", "delta", "epsilon", "theta", "lambda", "mu", "nu", "rho", "sigma", "phi"}
	latexSymbols = map[operator]string{
		opInf: `\infty`, opPi: `\pi`, opUnstable: `\text{unstable}`, opMul: `\,`,
		opAtMost: `\le`, opAtLeast: `\ge`, opEqual: "=", opUnequal: `\ne`, opAnd: `\land`, opOr: `\lor`,
		opExp: `\exp`, opLog: `\log`, opLog10: `\log_{10}`, opLog2: `\log_2`, opMin: `\min`, opMax: `\max`,
		opPerron: `\operatorname{perron}`, opDiag: `\operatorname{diag}`,
		opErfc: `\operatorname{erfc}`, opLgamma: `\operatorname{lgamma}`,
		opExpm1: `\operatorname{expm1}`, opLog1p: `\operatorname{log1p}`,
	}
)

// LaTeX returns the expression for math mode. Cases need the amsmath package.
func (e *Expr) LaTeX() string {
	bare := func(i int) string { return e.args[i].LaTeX() }
	operand := func(i, least int) string {
		if arg := e.args[i]; arg.level() < least && (arg.op != opDiv || least == atomLevel) {
			return `\left(` + bare(i) + `\right)`
		}
		return bare(i)
	}
	symbol, special := latexSymbols[e.op]
	if !special {
		symbol = symbols[e.op]
	}
	switch e.op {
	case opNumber:
		if mantissa, exponent, found := strings.Cut(strings.ToLower(e.name), "e"); found {
			return `{` + mantissa + ` \times 10^{` + exponent + `}}`
		}
		return e.name
	case opVariable, opBound:
		return latexName(e.name)
	case opIndex:
		return latexName(e.name) + `_{` + e.join((*Expr).LaTeX, ", ") + `}`
	case opCall:
		return latexName(e.name) + `\left(` + e.join((*Expr).LaTeX, ", ") + `\right)`
	case opList:
		return `\begin{pmatrix} ` + e.latexRows() + ` \end{pmatrix}`
	case opFloor, opCeil:
		return `\left\l` + symbol + ` ` + bare(0) + ` \right\r` + symbol + ` `
	case opFactorial:
		return `{` + operand(0, atomLevel) + `!}`
	case opBinomial:
		return `\binom{` + bare(0) + `}{` + bare(1) + `}`
	case opGamma:
		return `\Gamma\left(` + bare(0) + `\right)`
	case opLambertW:
		return `W_{` + bare(1) + `}\left(` + bare(0) + `\right)`
	case opSum, opProd:
		return `{\` + symbol + `_{` + latexName(e.name) + ` = ` + bare(0) + `}^{` + bare(1) + `}\left(` + bare(2) + `\right)}`
	case opIntegral:
		return `\int_{` + bare(0) + `}^{` + bare(1) + `} ` + operand(2, productLevel) + ` \, d` + latexName(e.name)
	case opRoot, opMinimum, opMaximum:
		return `\operatorname*{` + symbol + `}_{` + bare(0) + ` \le ` + latexName(e.name) + ` \le ` + bare(1) + `}\left(` + bare(2) + `\right)`
	case opDiff:
		return `\frac{\partial}{\partial ` + bare(1) + `}\left(` + bare(0) + `\right)`
	case opLimit:
		return `\lim_{` + bare(1) + ` \to ` + bare(2) + `}\left(` + bare(0) + `\right)`
	case opLimitAt:
		return e.asWritten().LaTeX()
	case opInf, opPi, opUnstable:
		return symbol
	case opDefine:
		return latexName(e.name) + " = " + bare(0) + `;\quad ` + bare(1)
	case opDiv:
		return `\frac{` + bare(0) + `}{` + bare(1) + `}`
	case opPow:
		return operand(0, atomLevel) + `^{` + bare(1) + `}`
	case opNeg:
		return "-" + operand(0, productLevel)
	case opSqrt:
		return `\sqrt{` + bare(0) + `}`
	case opAbs:
		return `\left|` + bare(0) + `\right|`
	case opMin, opMax:
		return symbol + `\left(` + bare(0) + ", " + bare(1) + `\right)`
	case opIf:
		return `\begin{cases} ` + e.latexCases() + ` \end{cases}`
	case opMul:
		if right := bare(1); right[0] == '{' || right[0] == '.' || right[0] >= '0' && right[0] <= '9' {
			symbol = `\cdot`
		}
		return operand(0, productLevel) + " " + symbol + " " + operand(1, powerLevel)
	}
	if e.op.isFunction() {
		return symbol + `\left(` + bare(0) + `\right)`
	}
	return operand(0, e.level()) + " " + symbol + " " + operand(1, e.level()+1)
}

func (e *Expr) latexRows() string {
	switch {
	case e.op != opList:
		return e.LaTeX()
	case e.args[0].op == opList:
		return e.join((*Expr).latexRows, ` \\ `)
	}
	return e.join((*Expr).LaTeX, " & ")
}

func (e *Expr) latexCases() string {
	if e.op != opIf {
		return e.LaTeX() + ` & \text{otherwise}`
	}
	return e.args[1].LaTeX() + " & " + e.args[0].LaTeX() + ` \\ ` + e.args[2].latexCases()
}

func latexName(name string) string {
	switch {
	case slices.Contains(greek, name):
		return `\` + name
	case len(name) == 1 && name != "_":
		return name
	}
	return `\mathit{` + strings.ReplaceAll(name, "_", `\_`) + `}`
}
