package tex_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/closedform/expr/tex"
)

// examples splits lines of the form LATEX ⇒ EXPECTED.
func examples(lines string) (pairs [][2]string) {
	for line := range strings.Lines(strings.TrimSpace(lines)) {
		text, expected, _ := strings.Cut(line, "⇒")
		pairs = append(pairs, [2]string{strings.TrimSpace(text), strings.TrimSpace(expected)})
	}
	return pairs
}

func assertReadings(t *testing.T, kind tex.Kind, known func(string) bool, lines string) {
	t.Helper()
	for _, example := range examples(lines) {
		got, err := tex.Translate(example[0], kind, known)
		if assert.NoError(t, err, example[0]) {
			assert.Equal(t, example[1], got, example[0])
		}
	}
}

const formulas = `
	\frac{\mu}{\alpha}(1 - \rho)                 ⇒ mu/alpha*(1 - rho)
	\dfrac{a+b}{2c} - \tfrac12 x                 ⇒ (a + b)/(2*c) - 1/2*x
	x\frac ab                                    ⇒ x*(a/b)
	\frac12\frac34                               ⇒ 1/2*(3/4)
	{a + 1 \over b} {n \choose k}                ⇒ (a + 1)/b*binomial(n, k)
	a - \left(b - c\right)                       ⇒ a - (b - c)
	-x^2 + (-x)^2                                ⇒ -x^2 + (-x)^2
	a \cdot -b                                   ⇒ a*(-b)
	\sqrt{x}y + \sqrt[3]{1+x} + \sqrt2           ⇒ sqrt(x)*y + (1 + x)^(1/3) + sqrt(2)
	\Bigl[a + \big\{b\big\}\Bigr]^{-1}           ⇒ (a + b)^(-1)
	|x||y| + ||a| - b| + \lvert c\rvert          ⇒ abs(x)*abs(y) + abs(abs(a) - b) + abs(c)
	e^{-x} + \mathrm{e}^x y + {\rm e}^{2} + e    ⇒ exp(-x) + exp(x)*y + exp(2) + exp(1)
	e^-x + x^\frac12                             ⇒ exp(-x) + x^(1/2)
	\lambda(e^\theta - 1)                        ⇒ lambda*(exp(theta) - 1)
	\exp\left\{-2t\right\} c                     ⇒ exp(-2*t)*c
	x \ln x - \log\frac{a}{b} + \log a \log b    ⇒ x*log(x) - log(a/b) + log(a)*log(b)
	\log_2 n + \log_b(x) + \log^2 x + \log x^2   ⇒ log2(n) + log(x)/log(b) + log(x)^2 + log(x^2)
	\log n! + \log x \cdot y                     ⇒ log(factorial(n)) + log(x)*y
	\cosh s                                      ⇒ (exp(s) + exp(-s))/2
	\frac{a^n/n!}{\sum_{k=0}^{n} a^k/k!}         ⇒ a^n/factorial(n)/sum(k, 0, n, a^k/factorial(k))
	\sum_{0 \le k < n} k + 1                     ⇒ sum(k, 0, n - 1, k) + 1
	\sum_{k=1}^n k / \sum_{k=1}^n k^2            ⇒ sum(k, 1, n, k)/sum(k, 1, n, k^2)
	\sum_{i,j=0}^{1} q_{ij} + \sum_{k \ge 1} x^k ⇒ sum(i, 0, 1, sum(j, 0, 1, q[i][j])) + sum(k, 1, inf, x^k)
	p_0 / \sum_{k=0}^n p_kr_{k+1}                ⇒ p[0]/sum(k, 0, n, p[k]*r[k + 1])
	\prod_{i=1}^n i \prod_{j=1}^m j              ⇒ prod(i, 1, n, i)*prod(j, 1, m, j)
	\int_0^\infty x e^{-x}\,\mathrm{d}x + 1      ⇒ integral(x, 0, inf, x*exp(-x)) + 1
	\int_1^2 \frac{dt}{t}                        ⇒ integral(t, 1, 2, 1/t)
	\int_0^1\int_0^y xy\,dx\,dy                  ⇒ integral(y, 0, 1, integral(x, 0, y, x*y))
	\lim_{n\to\infty} (1 + x/n)^n                ⇒ limit((1 + x/n)^n, n, inf)
	\lim_{x \to 1^-} \sqrt{1-x}                  ⇒ limit(sqrt(1 - (1 - x^2)), x, 0)
	\frac{d}{dx} x^3 + \frac{d^2 e^x}{dx^2}      ⇒ diff(x^3, x) + diff(diff(exp(x), x), x)
	\frac{d}{d+1}                                ⇒ d/(d + 1)
	\sup_{s} sx - s^2 + 1                        ⇒ maximum(s, -inf, inf, s*x - s^2) + 1
	\inf_{t > 0} \{t + 1/t\}                     ⇒ minimum(t, 0, inf, t + 1/t)
	\max_{u \in [0, 1]} u(1-u)                   ⇒ maximum(u, 0, 1, u*(1 - u))
	\min\{a, b, 1\} + \max(a, 0)                 ⇒ min(a, b, 1) + max(a, 0)
	\binom{n}{k} \lfloor x \rfloor \lceil y \rceil ⇒ binomial(n, k)*floor(x)*ceil(y)
	\Gamma(n+1) + \Gamma_{\max}                  ⇒ gamma(n + 1) + Gamma_max
	(x - c)^+ + (ab \wedge 1) + (a \vee b)       ⇒ max(x - c, 0) + min(a*b, 1) + max(a, b)
	\mathbf{1}\{x > 0\} + 1_{\{y = 1\}}          ⇒ if(x > 0, 1, 0) + if(y == 1, 1, 0)
	\hat\theta_n^* + \bar{x}' + T_{\text{on}}^2  ⇒ hat_theta_n_star + bar_x_prime + T_on^2
	\lambda^0 - \lambda_0 + S_{k+1} + \pi\pi_0   ⇒ lambda0 - lambda_0 + S_k_plus_1 + pi*pi_0
	\infty 1_{x \neq 1}                          ⇒ if(x != 1, inf, 0)
	\varphi + \varepsilon\epsilon                ⇒ phi + varepsilon*epsilon
	\mathrm{capacity} \cdot \text{arrivals.rate} ⇒ capacity*arrivals.rate
	\frac{mu}{alpha}(1 - load) + 2ab + n2^n      ⇒ mu/alpha*(1 - load) + 2*a*b + n*2^n
	e^{-queue.exponent(arrivals, c) b}           ⇒ exp(-queue.exponent(arrivals, c)*b)
	x_{1} * sqrt(y) * 1e-3                       ⇒ x_1*sqrt(y)*1e-3
	f\,(x)                                       ⇒ f*x
	$$E(c) := \frac{1}{c}. \tag{3}$$             ⇒ 1/c
	\[ \Lambda^*(x) \triangleq x^2, \quad (12) \] ⇒ x^2
	\begin{equation} X = 2y \label{eq:a_b} \end{equation} ⇒ 2*y
	\begin{align*} X &= f(a) \nonumber \\ &= a \\[2pt] &\quad + b \end{align*} ⇒ a + b
	\begin{align} r &= a/b \\ X &= r^2 \end{align} ⇒ r = a/b; r^2
	X = \frac{r}{s}, \text{ where } r = 2s, s = 3 ⇒ s = 3; r = 2*s; r/s
	f(x) = x^{2}; lam = 2; f(lam)                ⇒ f(x) = x^2; lam = 2; f(lam)
	\begin{cases} 1 & x < 0 \\ x, & \text{if } x \ge 0. \end{cases} ⇒ if(x < 0, 1, x)
	\begin{cases} 1 & x < 0 \\ 2 & x \in (1, 2] \end{cases} ⇒ if(x < 0, 1, if(1 < x <= 2, 2, 0/0))
	\left\{\begin{array}{ll} a & \mbox{if $a>0, b>0$} \\ \infty & \text{otherwise} \end{array}\right. ⇒ if(a > 0 and b > 0, a, inf)
`

func TestFormulasAreReadAsPrinted(t *testing.T) { assertReadings(t, tex.Formula, nil, formulas) }

func TestKnownNamesAreKept(t *testing.T) {
	known := func(name string) bool {
		return slices.Contains([]string{"phi1", "lam", "T_on", "f", "e", "p[0]", "x_1", "x1"}, name)
	}
	assertReadings(t, tex.Formula, known, `
		\phi_1 + \phi_{2} + x_1   ⇒ phi1 + phi_2 + x_1
		\frac{lam}{T_on}          ⇒ lam/T_on
		f(x) e^{2}                ⇒ f*x*e^2
		p_{0} + p_n               ⇒ p[0] + p[n]`)
}

func TestComparisons(t *testing.T) {
	assertReadings(t, tex.Condition, nil, `
		0 < \rho \leq 1                        ⇒ 0 < rho <= 1
		\mu = 2 \text{ or } \mu \ne \lambda    ⇒ mu == 2 or mu != lambda
		k \in \{1, 2\}, x > 0                  ⇒ (k == 1 or k == 2) and x > 0`)
	assertReadings(t, tex.Setting, nil, `
		\theta \in [0, \frac12]   ⇒ theta in [0, 1/2]
		k \in \{1, 2\}            ⇒ k in {1, 2}
		\theta \in (0, 1)         ⇒ 0 < theta < 1
		\theta \in (0, \infty)    ⇒ 0 < theta`)
	assertReadings(t, tex.Statement, nil, `
		x = \log e^x.                         ⇒ x = log(exp(x))
		g(s) = e^{s} - 1; g(x) \geqslant x    ⇒ g(s) = exp(s) - 1; g(x) >= x
		y \ge 0, \text{ where } y = x^2       ⇒ y = x^2; y >= 0`)
}

const refusals = `
	1 + a/bc                  ⇒ column 5: "a/bc" is ambiguous: it may be a/(b*c) or (a/b)*c
	1/2x                      ⇒ 1/(2*x) or (1/2)*x
	\log a b                  ⇒ log(a*b) or log(a)*b
	\log a/b                  ⇒ log(a/b) or log(a)/b
	\log(1+x)^2               ⇒ log(1 + x)^2 or log((1 + x)^2)
	x^23                      ⇒ ^{23} or ^{2} 3
	T_on                      ⇒ _{on} or _{o} n
	2 + a(\delta)             ⇒ the product a*delta (write \cdot), or the function a(delta)
	f(1 - x)                  ⇒ the product f*(1 - x)
	M(\theta; t)              ⇒ M is no function that is known here
	2\frac{1}{2}              ⇒ 2 + 1/2 or 2*1/2
	1\,000                    ⇒ 1000 or 1*000
	2e-1                      ⇒ 2*10^(-1) or 2*e-1
	\frac{abcd}{2}            ⇒ \mathrm{abcd} or a*b*c*d
	a + b \wedge c            ⇒ min(a + b, c) or a + min(b, c)
	x^-                       ⇒ max(-x, 0) or min(x, 0)
	r^0 + r^1 + r^2           ⇒ a power
	\sum_{k=1}^n k + k^2      ⇒ sum(k, 1, n, k + k^2) or sum(k, 1, n, k) + k^2
	\prod_{k=1}^n k / 2       ⇒ prod(..., a/b) or prod(..., a)/b
	\max_{1 \le k \le n} k    ⇒ whole numbers
	x^{(m)}                   ⇒ a name of its own
	p_{ij}(t - s)             ⇒ or the function
	X = \mu - 1 = 0           ⇒ this is an equation
	\hat{xy}                  ⇒ must stand on one letter
	\frac{dX}{dt}             ⇒ how X depends on t
	\sum_k k                  ⇒ needs both its ends
	a + \sin x                ⇒ column 5: "\sin" is no macro
	1 + \dots + n             ⇒ write the terms with \sum
	\frac{a}{b                ⇒ column 9: "{" is not closed
	(a + b]                   ⇒ do not match
	2X = \mu                  ⇒ this is a statement
	X = \mu, \quad \mu > 0    ⇒ give a condition with --where
	X = \mu, \quad Y = \nu    ⇒ two formulas
	\frac{a}{}                ⇒ is missing
	$$                        ⇒ empty
`

func TestWhatIsAmbiguousOrUnknownIsRefused(t *testing.T) {
	for _, example := range examples(refusals) {
		got, err := tex.Translate(example[0], tex.Formula, nil)
		assert.ErrorContains(t, err, example[1], "%s was read as %s", example[0], got)
	}
}

func TestAnErrorNamesItsLine(t *testing.T) {
	_, err := tex.Translate("\\alpha % a remark\n + λ/bc", tex.Formula, nil)
	require.ErrorContains(t, err, "line 2, column 4:")
}

func TestLimits(t *testing.T) {
	for text, expected := range map[string]string{
		strings.Repeat("{", 300):                  "200 levels",
		strings.Repeat(`\log`, 300) + " x":        "200 levels",
		strings.Repeat("x+", 10001):               "20000 tokens",
		strings.Repeat(`\cosh`, 40) + " x":        "when it is written out",
		strings.Repeat(`\,`, 1<<18):               "262144 bytes",
		strings.Repeat("a = 1; ", 300) + `\alpha`: "200 definitions",
	} {
		_, err := tex.Translate(text, tex.Formula, nil)
		assert.ErrorContains(t, err, expected)
	}
}

func TestOnlyLaTeXIsTakenForIt(t *testing.T) {
	for _, text := range []string{`\mu`, "e^{-x}", "x_{1}", "$2x$", "1 + |x|"} {
		assert.True(t, tex.Is(text), text)
	}
	for _, text := range []string{"a/b*c", "x^23", "a < 1 || b < 1", "k in {1, 2}", `process={"kind": "\u0061"}`} {
		assert.False(t, tex.Is(text), text)
	}
}
