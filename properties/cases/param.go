package cases

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
	"github.com/ldverify/ldverify/theory/spelling"
)

// This file reads the declaration of a parameter.

// paramType is the word after "is" in a declaration.
type paramType string

const (
	realType          paramType = "real"
	processType       paramType = "process"
	listType          paramType = "list"
	probabilitiesType paramType = "probabilities"
	transitionsType   paramType = "transitions"
	generatorType     paramType = "generator"
)

const (
	// mostEntries and mostRows bound the sizes that are drawn, since shrinking takes the square of a case's numbers.
	mostEntries, mostRows = 100, 12
	// mostWhole keeps a whole number exact in float64.
	mostWhole = 1e15
)

// Param is a parameter that a user declares: a number, a process, a list or a square matrix.
type Param struct {
	Name string
	// Text is the declaration as it was written.
	Text string

	typ paramType
	// numbers holds the values of a number, or of the entries of a list.
	numbers limit
	// sizes holds the lengths of a list, or the sides of a matrix. If it is infinite, none were declared.
	sizes limit
}

var (
	paramPattern    = regexp.MustCompile(`(?s)^([\pL_][\pL\pN_]*)\s+(in|is)\b\s*(.*)$`)
	typePattern     = regexp.MustCompile(`(?s)^(\pL+)\s*(?:\(([^()]*)\))?(?:\s+in\b\s*(.*))?$`)
	intervalPattern = regexp.MustCompile(`(?s)^([\[(])([^,]*),([^,]*)([\])])$`)

	anyNumber = limit{low: math.Inf(-1), high: math.Inf(1)}
)

// ParseParam reads a declaration, which its errors quote. The forms are:
//
//	a in [0.1, 150], a in (0, inf)   a real number; a round bracket leaves its end out
//	n in 1..200, n in 0..inf         a whole number
//	k in {1, 2, 4}                   a member of a set
//	x is real, x is process
//	p is probabilities(2..6)         a list that adds up to 1; the sizes are optional, and may be one number
//	v is list(3) in [0, 10]          a list; without a range its entries are any real numbers
//	m is transitions, q is generator the matrix of an irreducible chain, in discrete or in continuous time
func ParseParam(text string) (Param, error) {
	p := Param{Text: strings.TrimSpace(text), typ: realType, numbers: anyNumber}
	if err := p.parse(); err != nil {
		return Param{}, fmt.Errorf("%.200q: %w", text, err)
	}
	return p, nil
}

func (p *Param) parse() (err error) {
	match := paramPattern.FindStringSubmatch(p.Text)
	if match == nil {
		return errors.New("a parameter is declared as a in [0.1, 150], n in 1..200, k in {1, 2, 4} or x is process")
	}
	p.Name = expr.PlainName(match[1])
	alone, err := expr.Parse(p.Name)
	if err != nil || !slices.Equal(expr.Compile(alone).Variables, []string{p.Name}) {
		return fmt.Errorf("%s has a meaning in formulas, and cannot name a parameter", p.Name)
	}
	if match[2] == "is" {
		return p.parseType(match[3])
	}
	p.numbers, err = parseNumbers(match[3])
	return err
}

func (p *Param) parseType(text string) (err error) {
	match := typePattern.FindStringSubmatch(text)
	if match == nil {
		return errors.New("a type is one word, perhaps with sizes, as in probabilities(2..6)")
	}
	word, sizes, entries := match[1], match[2], match[3]
	known := []string{"real", "process", "list", "probabilities", "transitions", "generator"}
	p.typ = paramType(word)
	switch {
	case !slices.Contains(known, word):
		return errors.New(spelling.Unknown("type", word, known))
	case sizes != "" && !p.hasSize():
		return fmt.Errorf("the type %s has no size", word)
	case entries != "" && p.typ != listType && p.typ != realType:
		return fmt.Errorf("the type %s takes no range", word)
	case p.typ == transitionsType && p.Name == "generator":
		return errors.New("a matrix that is called generator must be one")
	}
	if entries != "" {
		p.numbers, err = parseNumbers(entries)
	}
	if err == nil && p.hasSize() {
		p.sizes, err = p.parseSizes(sizes)
	}
	return err
}

func (p *Param) parseSizes(text string) (limit, error) {
	if text == "" {
		return limit{low: 1, high: math.Inf(1), whole: true}, nil
	}
	if !strings.ContainsAny(text, "{.") {
		text += ".." + text
	}
	most := float64(mostEntries)
	if p.isMatrix() {
		most = mostRows
	}
	sizes, err := parseNumbers(text)
	if err != nil || !sizes.whole || sizes.low < 1 || sizes.high > most {
		return limit{}, fmt.Errorf("a size is a whole number from 1 to %v, or a range of them such as 2..6", most)
	}
	return sizes, nil
}

// parseNumbers reads an interval, a range of whole numbers or a set.
func parseNumbers(text string) (limit, error) {
	interval := intervalPattern.FindStringSubmatch(text)
	low, high, isWhole := strings.Cut(text, "..")
	switch {
	case strings.HasPrefix(text, "{") && strings.HasSuffix(text, "}"):
		return parseSet(text[1 : len(text)-1])
	case interval != nil:
		return parseEnds(limit{openLow: interval[1] == "(", openHigh: interval[4] == ")"}, interval[2], interval[3])
	case isWhole && !strings.HasPrefix(text, "["):
		return parseEnds(limit{whole: true}, low, high)
	}
	return limit{}, errors.New("a range is [low, high] or (low, high), whole numbers are low..high, and a set is {a, b}")
}

func parseSet(text string) (limit, error) {
	if strings.TrimSpace(text) == "" {
		return limit{}, errors.New("the set is empty")
	}
	var members []float64
	for _, item := range strings.Split(text, ",") {
		x, err := constant(item)
		if err != nil || math.IsInf(x, 0) {
			return limit{}, fmt.Errorf("the member %.40q is not a finite number", strings.TrimSpace(item))
		}
		members = append(members, x)
	}
	slices.Sort(members)
	l := oneOf(slices.Compact(members)...)
	l.whole = !slices.ContainsFunc(members, func(x float64) bool { return !isWholeEnd(x) })
	return l, nil
}

// parseEnds fills in the ends of a range.
func parseEnds(l limit, lowText, highText string) (limit, error) {
	var lowErr, highErr error
	l.low, lowErr = constant(lowText)
	l.high, highErr = constant(highText)
	switch {
	case lowErr != nil || highErr != nil:
		return l, errors.New("the ends of a range are numbers; to relate two parameters, add a where condition")
	case l.whole && !(isWholeEnd(l.low) && isWholeEnd(l.high)):
		return l, errors.New("the ends of low..high are whole numbers up to 1e15; for any numbers write [low, high]")
	case l.low > l.high, l.low == l.high && (l.openLow || l.openHigh || math.IsInf(l.low, 0)):
		return l, errors.New("the range is empty")
	}
	return l, nil
}

func isWholeEnd(x float64) bool {
	return math.IsInf(x, 0) || x == math.Trunc(x) && math.Abs(x) <= mostWhole
}

func (p Param) hasSize() bool { return p.typ != realType && p.typ != processType }

func (p Param) isMatrix() bool { return p.typ == transitionsType || p.typ == generatorType }

// unit returns that of the entries, where they must add up to a total, and otherwise 0.
func (p Param) unit() theory.Unit {
	switch p.typ {
	case probabilitiesType, transitionsType:
		return theory.ProbabilityUnit
	case generatorType:
		return theory.PerTimeUnit
	default:
		return 0
	}
}

// field describes the parameter with the narrowest of theory's ranges that holds its numbers.
func (p Param) field() theory.Field {
	f := theory.Field{Name: p.Name}
	switch {
	case p.typ == processType:
		f.Shape = theory.ProcessShape
	case p.isMatrix():
		f.Shape = theory.MatrixShape
	case p.hasSize():
		f.Shape = theory.ListShape
	}
	l := p.numbers
	switch {
	case p.typ == probabilitiesType || p.typ == transitionsType:
		f.Range = theory.Probability
	case l.whole && l.low >= 1:
		f.Range = theory.Count
	case l.low > 0 || l.low == 0 && l.openLow:
		f.Range = theory.Positive
	case l.low == 0:
		f.Range = theory.NonNegative
	}
	return f
}

// Conditions restates the declaration of a number for the prover. It is empty for any other parameter.
func (p Param) Conditions() []string {
	if p.typ != realType {
		return nil
	}
	l := p.numbers
	comparisons := map[bool]string{false: " <= ", true: " < "}
	var conditions []string
	if !math.IsInf(l.low, 0) {
		conditions = append(conditions, jsontree.FormatNumber(l.low)+comparisons[l.openLow]+p.Name)
	}
	if !math.IsInf(l.high, 0) {
		conditions = append(conditions, p.Name+comparisons[l.openHigh]+jsontree.FormatNumber(l.high))
	}
	if l.whole {
		conditions = append(conditions, fmt.Sprintf("floor(%s) == %[1]s", p.Name))
	}
	return conditions
}
