package expr

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file splits a formula's text into tokens.

type tokenKind int

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	symbolToken
)

// token is a number, a name or a symbol.
type token struct {
	kind tokenKind
	// text is the one spelling that the parser knows, and written is the user's.
	text, written string
	// space is the white space before it.
	space  string
	column int
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end"
	}
	return fmt.Sprintf("%.40q", t.text)
}

func (t token) is(symbol string) bool { return t.kind == symbolToken && t.text == symbol }

// isPlainName reports whether t is a name with no field, as one that is defined or bound must be.
func (t token) isPlainName() bool { return t.kind == nameToken && !strings.Contains(t.text, ".") }

const plainSymbols = "+-*/^(),;=<>[]{}!²³√"

var (
	// Mathematica writes 1.5e-3 as 1.5*^-3.
	numberPattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)(([eE]|\*\^)[+-]?\d+)?`)
	partPattern   = regexp.MustCompile(`^\[\d+\]\.\pL`)
	// elementwisePattern matches MATLAB's .* ./ and .^
	elementwisePattern = regexp.MustCompile(`^\.[*/^]`)

	// spellings lists the symbols that are not among plainSymbols. Longer ones come first.
	spellings = []struct{ written, text string }{
		{"**", "^"}, {".^", "^"}, {".*", "*"}, {"./", "/"}, {"%%", "%%"}, {":=", ":="},
		{"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"~=", "!="},
		{"&&", "and"}, {"||", "or"}, {"&", "and"}, {"|", "or"},
		{"−", "-"}, {"–", "-"}, {"×", "*"}, {"·", "*"}, {"⋅", "*"}, {"÷", "/"},
		{"≤", "<="}, {"≥", ">="}, {"≠", "!="},
	}
	plainNames = map[string]string{
		"λ": "lambda", "μ": "mu", "µ": "mu", "α": "alpha", "θ": "theta", "δ": "delta", "π": "pi", "Inf": "inf",
	}
)

// PlainName spells the Greek letters of a parameter's name in ASCII.
func PlainName(name string) string {
	parts := strings.Split(name, ".")
	for i, part := range parts {
		plain, isGreek := plainNames[part]
		if isGreek {
			parts[i] = plain
		}
	}
	return strings.Join(parts, ".")
}

// scan returns the tokens of a text. The last is an endToken.
func scan(text string) ([]token, error) {
	var tokens []token
	column := 1
	for {
		rest := strings.TrimLeftFunc(text, unicode.IsSpace)
		space := text[:len(text)-len(rest)]
		column += utf8.RuneCountInString(space)
		if rest == "" {
			return append(tokens, token{column: column}), nil
		}
		t := firstToken(rest)
		if t.written == "" {
			r, _ := utf8.DecodeRuneInString(rest)
			return nil, fmt.Errorf("column %d: unexpected character %q", column, r)
		}
		if len(tokens) == maxTokens {
			return nil, fmt.Errorf("the formula is past the limit of %d tokens", maxTokens)
		}
		t.space = space
		t.column = column
		tokens = append(tokens, t)
		column += utf8.RuneCountInString(t.written)
		text = rest[len(t.written):]
	}
}

// firstToken returns the token with which a text begins, or the zero token if there is none.
func firstToken(text string) token {
	number := numberPattern.FindString(text)
	if number != "" {
		return token{kind: numberToken, text: strings.Replace(number, "*^", "e", 1), written: number}
	}
	r, _ := utf8.DecodeRuneInString(text)
	if r == '∞' {
		return token{kind: nameToken, text: "inf", written: "∞"}
	}
	if r == '_' || unicode.IsLetter(r) {
		name := text[:nameLength(text)]
		if name == "and" || name == "or" {
			return token{kind: symbolToken, text: name, written: name}
		}
		return token{kind: nameToken, text: PlainName(name), written: name}
	}
	for _, s := range spellings {
		if strings.HasPrefix(text, s.written) {
			return token{kind: symbolToken, text: s.text, written: s.written}
		}
	}
	if strings.ContainsRune(plainSymbols, r) {
		return token{kind: symbolToken, text: string(r), written: string(r)}
	}
	return token{}
}

// nameLength returns the bytes of the name with which a text begins.
func nameLength(text string) int {
	rest := strings.TrimLeftFunc(text, isNamePart)
	// A field of a part, as in process.of[0].rate, is all one name.
	for partPattern.MatchString(rest) {
		rest = strings.TrimLeftFunc(rest[strings.IndexByte(rest, '.'):], isNamePart)
	}
	length := len(text) - len(rest)
	if elementwisePattern.MatchString(text[length-1:]) {
		return length - 1
	}
	return length
}

func isNamePart(r rune) bool {
	isDigit := unicode.IsNumber(r) && r != '²' && r != '³'
	return r == '_' || r == '.' || isDigit || unicode.IsLetter(r) || unicode.IsMark(r)
}
