package tex

import (
	"regexp"
	"slices"
	"strings"
)

// This file decides whether a run of letters is one name or a product.

// longestProduct is the most letters in a row that are taken for a product.
const longestProduct = 3

var (
	lettersPattern  = regexp.MustCompile(`^[A-Za-z]+`)
	wordPattern     = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9]*`)
	joinedPattern   = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9]*(\\?_[A-Za-z0-9]+)*`)
	numberedPattern = regexp.MustCompile(`^[A-Za-z][0-9]+$`)
	pathPattern     = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9]*((\[\d+\])?\.[A-Za-z][A-Za-z0-9]*)+`)

	keywords = pairsOf(`and=and or=or if=if for=if when=if otherwise=otherwise else=otherwise elsewhere=otherwise
		where=where with=where in=\in ln=\log log=\log exp=\exp min=\min max=\max sup=\sup lim=\lim
		sinh=\sinh cosh=\cosh tanh=\tanh`)
	// shortWords are names although they are as short as a product.
	shortWords = setOf(`mu pi rho eta tau phi chi psi Phi Psi low inf abs pow sum erf sqrt`)
)

func (s *scanner) scanLetters() {
	rest := s.rest()
	letters := lettersPattern.FindString(rest)
	word := wordPattern.FindString(rest)
	joined := joinedPattern.FindString(rest)
	unescaped := strings.ReplaceAll(joined, `\`, "")
	path := pathPattern.FindString(rest)
	switch {
	case path != "":
		s.emit(nameNode, path, len(path))
	case keywords[word] != "":
		s.emit(symbolNode, keywords[word], len(word))
	case s.at < s.wordsUntil || joined != unescaped || joined != word && s.isGiven(joined):
		s.emit(nameNode, unescaped, len(joined))
	case s.followsScript(letters):
		s.scanScriptLetters(word)
	case s.isGiven(word) || s.isGiven(word+"()") || shortWords[word]:
		s.emit(nameNode, word, len(word))
	case numberedPattern.MatchString(word) && !strings.HasPrefix(rest[len(word):], "^"):
		s.emit(nameNode, word, len(word)) // b0 is a name, and n2^n a product
	default:
		s.scanRun(letters, word)
	}
}

// scanRun reads letters that are no name that the reader was told of.
func (s *scanner) scanRun(letters, word string) {
	run := node{start: s.at, end: s.at + len(letters)}
	endsIntegral := s.macros["int"] && len(letters) > 1 && letters[len(letters)-2] == 'd'
	switch {
	case letters == "nu" || letters == "xi":
		s.ambiguous(run, `\`+letters, spelledOut(letters))
	case shortWords[letters]:
		s.emit(nameNode, word, len(word))
	case len(letters) <= longestProduct || endsIntegral && len(letters) <= longestProduct+2:
		for _, letter := range letters {
			s.emit(nameNode, string(letter), 1)
		}
	case !strings.ContainsAny(letters, "aeiouAEIOU") || slices.IsSorted([]byte(letters)):
		s.ambiguous(run, `\mathrm{`+letters+"}", spelledOut(letters))
	default:
		s.emit(nameNode, word, len(word))
	}
}

// followsScript reports whether several letters come straight after _ or ^, of which TeX takes only the first.
func (s *scanner) followsScript(letters string) bool {
	return len(letters) > 1 && s.at > 0 && strings.ContainsRune("_^", rune(s.text[s.at-1]))
}

func (s *scanner) scanScriptLetters(word string) {
	after := s.rest()[len(word):]
	script := s.text[s.at-1 : s.at]
	switch {
	case s.isGiven(word) || shortWords[word] || len(word) > longestProduct:
		s.emit(nameNode, word, len(word))
	case strings.HasPrefix(after, "_") || strings.HasPrefix(after, "^"): // as in p_ir_i
		s.emit(nameNode, word[:1], 1)
	default:
		run := node{start: s.at - 1, end: s.at + len(word)}
		s.ambiguous(run, script+"{"+word+"}", script+"{"+word[:1]+"} "+word[1:])
	}
}

func spelledOut(letters string) string { return strings.Join(strings.Split(letters, ""), "*") }
