package tex

import (
	"regexp"
	"strings"
)

// This file holds what formulas and table cells both know of TeX's symbols.

// macroPattern matches a control word, with its star, or a control symbol.
var macroPattern = regexp.MustCompile(`^\\(?:[a-zA-Z]+\*?|.)`)

// set is a set of words.
type set map[string]bool

func setOf(words string) set {
	s := set{}
	for word := range strings.FieldsSeq(words) {
		s[word] = true
	}
	return s
}

// pairsOf reads a list of KEY=VALUE.
func pairsOf(pairs string) map[string]string {
	values := map[string]string{}
	for pair := range strings.FieldsSeq(pairs) {
		key, value, _ := strings.Cut(pair, "=")
		values[key] = value
	}
	return values
}

// The Greek letters that tables use as titles, and the others.
const (
	commonGreek = `alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi
		omega Gamma Delta Theta Lambda Phi `
	otherGreek = `pi iota upsilon Xi Pi Sigma Upsilon Psi Omega varrho varpi varsigma varkappa`
)

// The macros that only choose a typeface. The first kind makes one name of a run of letters.
const (
	wordFonts   = `textbf textit textrm textsf texttt textsc textnormal text emph mathrm mathit mathsf mbox operatorname `
	fontSwitch  = `bf it rm `
	letterFonts = `mathbf mathcal mathbb boldsymbol bm `
)

var (
	greek = setOf(commonGreek + otherGreek)
	// variants gives the letter of which a macro is another shape.
	variants = pairsOf(`varepsilon=epsilon varphi=phi vartheta=theta ell=l`)
	// accents gives what an accent puts before a name.
	accents = pairsOf(`hat=hat_ bar=bar_ tilde=tilde_`)
	// greekRunes spells the Greek letters that are typed as such.
	greekRunes = pairsOf(`α=alpha β=beta γ=gamma δ=delta ε=epsilon ϵ=epsilon ζ=zeta η=eta θ=theta κ=kappa λ=lambda
		μ=mu µ=mu ν=nu ξ=xi π=pi ρ=rho σ=sigma τ=tau φ=phi ϕ=phi χ=chi ψ=psi ω=omega
		Γ=Gamma Δ=Delta Θ=Theta Λ=Lambda Φ=Phi Ψ=Psi Ω=Omega`)
	fractions = setOf(`frac tfrac dfrac`)
)

// Argument splits off a macro's next argument: a group in braces, or one character.
func Argument(text string) (inside, rest string) {
	text = strings.TrimLeft(text, " \t\n")
	if !strings.HasPrefix(text, "{") {
		return text[:min(1, len(text))], text[min(1, len(text)):]
	}
	depth := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '{':
			depth++
		case '}':
			depth--
			if depth == 0 {
				return text[1:i], text[i+1:]
			}
		}
	}
	return text[1:], ""
}
