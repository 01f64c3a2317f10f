package tex

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file cuts the text into tokens, and drops what only concerns the layout.

type nodeKind int

const (
	noNode     nodeKind = iota // past the last node
	numberNode                 // digits, with a point or an exponent
	nameNode                   // a letter, a Greek letter or a word
	symbolNode                 // a sign, a keyword, or a macro with its backslash
	groupNode                  // what a pair of brackets holds
)

// gap is the explicit space before a token.
type gap int

const (
	noGap   gap = iota
	thinGap     // \, and its like
	wideGap     // \quad
)

// node is a token, or a group of nodes. It covers the bytes from start to end of the user's text.
type node struct {
	kind       nodeKind
	text       string // of a group, its two brackets, such as "(]"
	start, end int
	gap        gap
	inside     []node
}

func (n node) is(symbol string) bool { return n.kind == symbolNode && n.text == symbol }

func (n node) isIn(symbols set) bool { return n.kind == symbolNode && symbols[n.text] }

func (n node) isName(name string) bool { return n.kind == nameNode && n.text == name }

func (n node) isGroup(brackets string) bool { return n.kind == groupNode && n.text == brackets }

var (
	numberPattern  = regexp.MustCompile(`^(\d+(\.\d+)?|\.\d+)([eE][+-]?\d+)?`)
	rowSkipPattern = regexp.MustCompile(`^\[-?[\d.]+ *(pt|ex|em|mm|cm)\]`)

	isWordFont   = setOf(wordFonts + `operatorname* mathtt`)
	isFontSwitch = setOf(fontSwitch)
	thinSpaces   = setOf(`, ; : > thinspace enspace`)
	silent       = setOf(`! ( ) [ ] displaystyle textstyle scriptstyle limits nolimits nonumber notag ensuremath
		mathop Box square qed qedhere strut allowbreak boxed`)
	silentWithArgument = setOf(`label tag tag* hspace hspace* vspace phantom hphantom vphantom color textcolor`)
	sizes              = setOf(`left right middle big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr`)
	displays           = setOf(`equation align aligned eqnarray gather gathered multline split displaymath math
		flalign subequations`)

	// synonyms gives the one spelling that the reader sees.
	synonyms = func() map[string]string {
		spellings := pairsOf(`\cdot=* \times=* \ast=* \star=* ×=* ·=* ⋅=* \div=/ ÷=/ −=- –=- **=^ \lt=< \gt=>
			\lbrace=\{ \rbrace=\} \lbrack=[ \rbrack=] \vert=| \land=and &&=and \lor=or \cr=\\ ∞=\infty
			\dfrac=\frac \tfrac=\frac \cfrac=\frac \nicefrac=\frac \dbinom=\binom \tbinom=\binom \ln=\log
			\rightarrow=\to \longrightarrow=\to \searrow=\downarrow \nearrow=\uparrow \prime=' ′=' ∈=\in √=\sqrt
			\widehat=\hat \widetilde=\tilde \overline=\bar \ldots=\dots \cdots=\dots \dotsb=\dots ...=\dots`)
		for relation, others := range map[string]string{
			"<=": `<= \le \leq \leqslant \leqq ≤`,
			">=": `>= \ge \geq \geqslant \geqq ≥`,
			"!=": `\ne \neq ≠`,
			"=":  `== := \triangleq \coloneqq \equiv \doteq`,
		} {
			for other := range strings.FieldsSeq(others) {
				spellings[other] = relation
			}
		}
		return spellings
	}()
)

// scanner holds the tokens so far, and what the next one inherits.
type scanner struct {
	*reader
	at     int
	tokens []node
	gap    gap
	// wordsUntil is the offset up to which a run of letters is one word, as in \mathrm{...}.
	wordsUntil int
	// fontEnds holds the offsets of the braces that close a typeface's argument. They group nothing.
	fontEnds map[int]bool
}

func (r *reader) scan() []node {
	s := &scanner{reader: r, fontEnds: map[int]bool{}}
	for s.at < len(r.text) {
		s.scanOne()
	}
	return s.tokens
}

func (s *scanner) rest() string { return s.text[s.at:] }

// emit makes a token of the next length bytes.
func (s *scanner) emit(kind nodeKind, text string, length int) {
	token := node{kind: kind, text: text, start: s.at, end: s.at + length, gap: s.gap}
	if len(s.tokens) == maxTokens {
		s.fail(token, "the formula is past the limit of %d tokens", maxTokens)
	}
	s.tokens = append(s.tokens, token)
	s.at += length
	s.gap = noGap
}

func (s *scanner) scanOne() {
	rest := s.rest()
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case unicode.IsSpace(r) || r == '$' || r == '~' || s.fontEnds[s.at]:
		s.at += size
	case r == '%' && strings.Contains(rest, "\n"):
		s.at += strings.IndexByte(rest, '\n')
	case r == '\\' && len(rest) > 1:
		s.scanMacro()
	case numberPattern.MatchString(rest):
		s.scanNumber()
	case r < utf8.RuneSelf && unicode.IsLetter(r):
		s.scanLetters()
	case greekRunes[string(r)] != "":
		s.emit(nameNode, greekRunes[string(r)], size)
	default:
		s.scanSign(size)
	}
}

func (s *scanner) scanSign(size int) {
	rest := s.rest()
	for _, length := range []int{3, 2, size} {
		sign := synonyms[rest[:min(length, len(rest))]]
		if sign != "" {
			s.emit(symbolNode, sign, min(length, len(rest)))
			return
		}
	}
	if strings.HasPrefix(rest, "!=") {
		s.ambiguous(node{start: s.at, end: s.at + 2}, `a \ne b`, "a! = b")
	}
	s.emit(symbolNode, rest[:size], size)
}

func (s *scanner) scanNumber() {
	number := numberPattern.FindString(s.rest())
	digits, power, _ := strings.Cut(number, "e")
	// 1e-6 and 2.5e-3 are numbers to anyone, but 2e-1 is also Euler's number, doubled, less 1.
	if len(digits) == 1 && digits != "1" && strings.ContainsAny(power, "+-") {
		s.ambiguous(node{start: s.at, end: s.at + len(number)}, digits+"*10^("+power+")", digits+"*e"+power)
	}
	s.emit(numberNode, number, len(number))
}

func (s *scanner) scanMacro() {
	macro := macroPattern.FindString(s.rest())
	if macro == "" { // a backslash ends the line
		macro = s.rest()[:2]
	}
	name := macro[1:]
	if !isWordFont[name] && !silentWithArgument[name] && len(name) > 1 {
		name = strings.TrimSuffix(name, "*") // the star is a product
		macro = `\` + name
	}
	switch {
	case greek[name]:
		s.emit(nameNode, name, len(macro))
	case variants[name] != "":
		s.emit(nameNode, s.variant(name), len(macro))
	case name == "begin" || name == "end":
		s.scanEnvironment(macro)
	case name == "stackrel" || name == "overset":
		s.scanMarkedEquals(macro)
	case name == `\`:
		s.emit(symbolNode, macro, len(macro)+len(rowSkipPattern.FindString(s.rest()[2:])))
	case s.skipLayout(name):
	case synonyms[macro] != "":
		s.emit(symbolNode, synonyms[macro], len(macro))
	default:
		s.emit(symbolNode, macro, len(macro))
	}
}

// variant names a letter such as \varphi. It is phi, unless \phi is in the formula too.
func (s *scanner) variant(name string) string {
	if s.macros[variants[name]] {
		return name
	}
	return variants[name]
}

// skipLayout passes over a macro that changes only how the formula looks, and reports whether it was one.
func (s *scanner) skipLayout(name string) bool {
	rest := s.rest()[1+len(name):]
	next := strings.TrimSpace(rest)
	switch {
	case silent[name]:
	case thinSpaces[name] || strings.TrimSpace(name) == "":
		s.gap = max(s.gap, thinGap)
	case name == "quad" || name == "qquad":
		s.gap = wideGap
	case silentWithArgument[name]:
		_, rest = Argument(rest)
	case sizes[name]:
		if strings.HasPrefix(next, ".") { // an invisible bracket
			_, rest, _ = strings.Cut(rest, ".")
		}
	case isWordFont[name] && strings.HasPrefix(next, "{"):
		_, rest, _ = strings.Cut(rest, "{")
		s.startWords(rest, true)
	case isWordFont[name]:
	case isFontSwitch[name]:
		s.startWords(rest, false)
	default:
		return false
	}
	s.at = len(s.text) - len(rest)
	return true
}

// startWords notes that letters make words from the start of rest to the brace that closes it.
func (s *scanner) startWords(rest string, dropsBrace bool) {
	window := rest[:min(len(rest), maxWordsLength)]
	inside, _ := Argument("{" + window)
	end := len(s.text) - len(rest) + len(inside)
	s.wordsUntil = max(s.wordsUntil, end)
	if dropsBrace && len(inside) < len(window) {
		s.fontEnds[end] = true
	}
}

// scanMarkedEquals reads an = with a triangle or "def" above it.
func (s *scanner) scanMarkedEquals(macro string) {
	above, rest := Argument(s.rest()[len(macro):])
	below, rest := Argument(rest)
	above = strings.ToLower(above)
	defines := strings.Contains(above, "triangle") || strings.Contains(above, "def") || strings.Contains(above, "delta")
	if defines && strings.TrimSpace(below) == "=" {
		s.emit(symbolNode, "=", len(s.rest())-len(rest))
		return
	}
	s.emit(symbolNode, macro, len(macro))
}

// scanEnvironment keeps the two ends of a list of cases, and drops those of a display.
func (s *scanner) scanEnvironment(macro string) {
	name, rest := Argument(s.rest()[len(macro):])
	name = strings.TrimSuffix(name, "*")
	isArray := name == "array"
	if isArray && macro == `\begin` {
		_, rest = Argument(rest) // the alignment of the columns
	}
	length := len(s.rest()) - len(rest)
	last := len(s.tokens) - 1
	isCases := name == "cases" || name == "dcases"
	switch {
	case !isCases && !isArray && !displays[name]:
		s.fail(node{start: s.at}, "the environment %.40q is not read: a formula is one number", name)
	case macro == `\end`:
		s.emit(symbolNode, `\end`, length)
	case isCases:
		s.emit(symbolNode, `\cases`, length)
	case last >= 0 && s.tokens[last].is(`\{`):
		s.tokens[last].text = `\cases`
		s.at += length
	default:
		s.emit(symbolNode, `\begin`, length)
	}
}
