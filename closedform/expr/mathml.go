package expr

import (
	"cmp"
	"html"
	"slices"
	"strings"
	"unicode/utf8"
)

var (
	greekLetters = strings.Fields("α β γ δ ε θ λ μ ν ρ σ φ") // in the order of greek
	mathSymbols  = map[operator]string{
		opInf: "∞", opPi: "π", opSub: "−", opNeg: "−", opMul: "⋅", opAtMost: "≤", opAtLeast: "≥", opEqual: "=", opUnequal: "≠",
		opSum: "∑", opProd: "∏", opGamma: "Γ",
	}
)

func element(name string, content ...string) string {
	return "<" + name + ">" + strings.Join(content, "") + "</" + name + ">"
}

func leaf(name, text string) string { return element(name, html.EscapeString(text)) }

func fenced(open, content, closing string) string {
	return element("mrow", leaf("mo", open), content, leaf("mo", closing))
}

func mathName(name string) string {
	stem := strings.TrimRight(name, "0123456789")
	if i := slices.Index(greek, stem); i >= 0 {
		stem, name = greekLetters[i], greekLetters[i]+name[len(stem):]
	}
	if utf8.RuneCountInString(stem) == 1 && stem != name {
		return element("msub", leaf("mi", stem), leaf("mn", name[len(stem):]))
	}
	return leaf("mi", name)
}

// MathML returns a <math> element for each definition, and one for the result, which is set equal to the name if there is one.
func (e *Expr) MathML(name string) (lines []string) {
	line := func(name string, value *Expr) string {
		text := value.mathML()
		if name != "" {
			text = mathName(name) + leaf("mo", "=") + text
		}
		return `<math displaystyle="true">` + text + "</math>"
	}
	for ; e.op == opDefine; e = e.args[1] {
		lines = append(lines, line(e.name, e.args[0]))
	}
	return append(lines, line(name, e))
}

// mathML returns exactly one element.
func (e *Expr) mathML() string {
	bare := func(i int) string { return e.args[i].mathML() }
	operand := func(i, least int) string {
		if arg := e.args[i]; arg.level() < least && (arg.op != opDiv || least == atomLevel) {
			return fenced("(", bare(i), ")")
		}
		return bare(i)
	}
	symbol := cmp.Or(mathSymbols[e.op], symbols[e.op])
	switch e.op {
	case opNumber:
		return leaf("mn", e.name)
	case opVariable, opBound:
		return mathName(e.name)
	case opInf, opPi, opUnstable:
		return leaf("mi", symbol)
	case opDefine:
		return element("mrow", mathName(e.name), leaf("mo", "="), bare(0), leaf("mo", ";"), bare(1))
	case opIndex:
		return element("msub", mathName(e.name), element("mrow", e.join((*Expr).mathML, leaf("mo", ","))))
	case opList:
		return fenced("(", element("mtable", e.mathRows()), ")")
	case opFloor:
		return fenced("⌊", bare(0), "⌋")
	case opCeil:
		return fenced("⌈", bare(0), "⌉")
	case opFactorial:
		return element("mrow", operand(0, atomLevel), leaf("mo", "!"))
	case opBinomial:
		return fenced("(", `<mfrac linethickness="0">`+bare(0)+bare(1)+"</mfrac>", ")")
	case opLambertW:
		return element("mrow", element("msub", leaf("mi", "W"), bare(1)), fenced("(", bare(0), ")"))
	case opIntegral:
		sign := element("msubsup", leaf("mo", "∫"), bare(0), bare(1))
		return element("mrow", sign, operand(2, productLevel), leaf("mo", "d"), mathName(e.name))
	case opSum, opProd, opRoot, opMinimum, opMaximum:
		span := element("mrow", bare(0), leaf("mo", "≤"), mathName(e.name), leaf("mo", "≤"), bare(1))
		return element("mrow", element("munder", leaf("mo", symbol), span), operand(2, productLevel))
	case opLimitAt:
		return e.asWritten().mathML()
	case opDiv:
		return element("mfrac", bare(0), bare(1))
	case opPow:
		return element("msup", operand(0, atomLevel), bare(1))
	case opNeg:
		return element("mrow", leaf("mo", symbol), operand(0, productLevel))
	case opSqrt:
		return element("msqrt", bare(0))
	case opAbs:
		return fenced("|", bare(0), "|")
	case opIf:
		return element("mrow", leaf("mo", "{"), element("mtable", e.mathCases()))
	case opMul:
		return element("mrow", operand(0, productLevel), leaf("mo", symbol), operand(1, powerLevel))
	}
	if e.op == opCall || e.op.isFunction() {
		return element("mrow", leaf("mi", cmp.Or(e.name, symbol)), fenced("(", e.join((*Expr).mathML, leaf("mo", ",")), ")"))
	}
	return element("mrow", operand(0, e.level()), leaf("mo", symbol), operand(1, e.level()+1))
}

func (e *Expr) mathRows() string {
	cell := func(entry *Expr) string { return element("mtd", entry.mathML()) }
	switch {
	case e.op != opList:
		return element("mtr", cell(e))
	case e.args[0].op == opList:
		return e.join((*Expr).mathRows, "")
	}
	return element("mtr", e.join(cell, ""))
}

func (e *Expr) mathCases() string {
	if e.op != opIf {
		return element("mtr", element("mtd", e.mathML()), element("mtd", leaf("mtext", "otherwise")))
	}
	return element("mtr", element("mtd", e.args[1].mathML()), element("mtd", leaf("mtext", "if\u00a0"), e.args[0].mathML())) + e.args[2].mathCases()
}
