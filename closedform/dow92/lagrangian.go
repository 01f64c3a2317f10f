package dow92

import (
	"fmt"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
)

// Chain writes the formulas of section 3.1 for a birth-death chain of this many
// states. Their variables are l0, l1, ... and m1, m2, ... for the twisted rates,
// L0, ... and M1, ... for the true ones, r0, ... for the outputs, and K.
type Chain int

func sum(from, to int, term func(i int) string) string {
	terms := []string{"0"}
	for i := from; i < to; i++ {
		terms = append(terms, term(i))
	}
	return "(" + strings.Join(terms, " + ") + ")"
}

func named(prefix string) func(int) string {
	return func(i int) string { return fmt.Sprint(prefix, i) }
}

// parse puts text under the definitions of the law p_i, (9) and (10), and of each
// state's share t_i = p_i·(φ_i + ψ_i + K·r_i) of the Lagrangian, (11) and (12).
func (c Chain) parse(text string) *expr.Expr {
	n, defined := int(c), "w0 = 1; "
	for i := 1; i < n; i++ {
		defined += fmt.Sprintf("w%[1]d = w%[2]d*l%[2]d/m%[1]d; ", i, i-1)
	}
	defined += "w = " + sum(0, n, named("w")) + "; "
	for i := range n {
		cost := fmt.Sprintf("K*r%d", i)
		if i < n-1 {
			cost += fmt.Sprintf(" + l%[1]d*log(l%[1]d/L%[1]d) + L%[1]d - l%[1]d", i)
		}
		if i > 0 {
			cost += fmt.Sprintf(" + m%[1]d*log(m%[1]d/M%[1]d) + M%[1]d - m%[1]d", i)
		}
		defined += fmt.Sprintf("p%[1]d = w%[1]d/w; t%[1]d = p%[1]d*(%[2]s); ", i, cost)
	}
	return expr.MustParse(defined + text)
}

// Share is π_i, (9) and (10).
func (c Chain) Share(i int) *expr.Expr { return c.parse(named("p")(i)) }

// ShareSlope is the derivative of π_i by λ_k, (13), or by μ_(k+1), (14).
func (c Chain) ShareSlope(i, k int, byDeath bool) *expr.Expr {
	above, factor := "0", fmt.Sprintf("p%d/l%d", i, k)
	if i > k {
		above = "1"
	}
	if byDeath {
		factor = fmt.Sprintf("-p%d/m%d", i, k+1)
	}
	return c.parse(factor + "*(" + above + " - " + sum(k+1, int(c), named("p")) + ")")
}

// Lagrangian is (12), less its constant term.
func (c Chain) Lagrangian() *expr.Expr { return c.parse(sum(0, int(c), named("t"))) }

// LagrangianSlope is the left side of (17) over λ_k, or of (18) over μ_(k+1). They
// need α_k summed from k; asPrinted sums it from k + 1, as (16) does.
func (c Chain) LagrangianSlope(k int, byDeath, asPrinted bool) *expr.Expr {
	n, first := int(c), k+1
	if asPrinted {
		first++
	}
	balance := "(" + sum(first, n, named("t")) + " - " + sum(k+1, n, named("p")) + "*" + sum(0, n, named("t")) + ")"
	if byDeath {
		return c.parse(fmt.Sprintf("(-%[1]s + p%[2]d*m%[2]d*log(m%[2]d/M%[2]d))/m%[2]d", balance, k+1))
	}
	return c.parse(fmt.Sprintf("(%[1]s + p%[2]d*l%[2]d*log(l%[2]d/L%[2]d))/l%[2]d", balance, k))
}
