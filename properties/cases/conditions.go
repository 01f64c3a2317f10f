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

// This file reads the text of a condition.

// leadingPath matches the path with which most conditions begin.
const leadingPath = `(?s)^\s*([\pL_](?:[\pL\pN_.]|\[\d+\])*)`

var (
	fixPattern   = regexp.MustCompile(leadingPath + `\s*(==?)\s*([^=].*)$`)
	inPattern    = regexp.MustCompile(leadingPath + `\s+in\s*([\[{])(.*)[\]}]\s*$`)
	wholePattern = regexp.MustCompile(leadingPath + `\s+in\s+(.+?)\.\.(.+)$`)
	entryPattern = regexp.MustCompile(`[^\[\],]*[^\[\],\s][^\[\],]*`)
)

// mostFixedNumbers bounds a list or a matrix that a condition gives.
const mostFixedNumbers = 10_000

// Add takes one condition, in one of these forms:
//
//	base=0, process.rates[0]=0                       a number
//	process.kind=onoff, process.kind in {onoff, mminf}   kinds
//	process.rates=[0, 1], process={"kind": ...}      a list, a matrix or a process
//	mu in [0.1, 10], mu in {1, 2}, buffer in 0..50   a range, a set, or a range of whole numbers
//	capacity=2*lambda                                a number that follows from others
//	theta*process.mean < 1                           any comparison
func (w *Where) Add(condition string) error {
	in := inPattern.FindStringSubmatch(condition)
	if in != nil {
		return w.addMembership(expr.PlainName(in[1]), in[2], strings.Split(in[3], ","))
	}
	whole := wholePattern.FindStringSubmatch(condition)
	if whole != nil {
		return w.addWholeRange(expr.PlainName(whole[1]), whole[2:])
	}
	name, value := Assignment(condition)
	if value != nil && !isConstant(value) {
		return w.addDerivation(name, value)
	}

	comparison, err := expr.ParseCondition(condition)
	name, text, isFix := splitFix(condition)
	if isFix {
		_, notNumber := constant(text)
		if err != nil || notNumber == nil || strings.HasSuffix(name, ".kind") {
			return w.addFix(name, text)
		}
	}
	if err != nil {
		return err
	}
	return w.addFilter(comparison)
}

// splitFix splits NAME=TEXT or NAME==TEXT. An entry that is compared with a formula by == makes a filter instead.
func splitFix(condition string) (name, text string, isFix bool) {
	match := fixPattern.FindStringSubmatch(condition)
	if match == nil {
		return "", "", false
	}
	name, text = expr.PlainName(match[1]), strings.TrimSpace(match[3])
	if match[2] == "==" && strings.HasSuffix(name, "]") {
		_, err := expr.ParseCondition(condition)
		return name, text, err != nil
	}
	return name, text, true
}

func isConstant(e *expr.Expr) bool {
	program := expr.Compile(e)
	return len(program.Variables) == 0 && len(program.Calls) == 0
}

// constant computes a formula that has no names.
func constant(text string) (float64, error) {
	e, err := expr.Parse(text)
	if err != nil {
		return 0, err
	}
	program := expr.Compile(e)
	if len(program.Variables) == 0 {
		value, err := program.Float(nil)
		if err == nil && !math.IsNaN(value.X) {
			return value.X, nil
		}
	}
	return 0, fmt.Errorf("%q is not a number", strings.TrimSpace(text))
}

// numbersFor mentions a name, and computes the numbers that a condition gives for it.
func (w *Where) numbersFor(name string, texts []string) ([]float64, error) {
	if err := w.Mention(name); err != nil {
		return nil, err
	}
	if strings.Contains(name, "[") {
		w.firm = true
	}
	numbers := make([]float64, len(texts))
	for i, text := range texts {
		var err error
		numbers[i], err = constant(text)
		if err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

func (w *Where) addFix(name, text string) error {
	if strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[") {
		return w.addValue(name, text)
	}
	return w.addMembership(name, "{", []string{text})
}

// addMembership takes the items of a range, whose bracket is [, or of a set.
func (w *Where) addMembership(name, bracket string, items []string) error {
	process, field := SplitField(name)
	if field == "kind" && bracket == "{" && w.domain.NamesProcess(process) {
		return w.addKinds(process, items)
	}
	numbers, err := w.numbersFor(name, items)
	switch {
	case err != nil:
		return err
	case bracket == "{":
		return w.addSet(name, numbers)
	case len(numbers) != 2 || numbers[0] > numbers[1]:
		return errors.New("a range is [low, high], with low at most high")
	}
	return w.narrowNumber(name, limit{low: numbers[0], high: numbers[1]})
}

func (w *Where) addSet(name string, members []float64) error {
	f, _ := w.domain.Field(name)
	isOutside := func(x float64) bool { return !f.Range.Contains(x) }
	if !strings.Contains(name, ".") && slices.ContainsFunc(members, isOutside) {
		return fmt.Errorf("%s must be %v", name, f.Range)
	}
	if len(members) == 1 {
		w.addSetting(name, jsontree.Node{Kind: jsontree.Number, Number: members[0]})
	}
	return w.narrowNumber(name, oneOf(members...))
}

func (w *Where) addWholeRange(name string, texts []string) error {
	ends, err := w.numbersFor(name, texts)
	if err != nil {
		return err
	}
	low, high := ends[0], ends[1]
	if low > high || low != math.Trunc(low) || high != math.Trunc(high) || math.IsInf(low, 1) || math.IsInf(high, -1) {
		return errors.New("a range of whole numbers is low..high, with low at most high; for any numbers write [low, high]")
	}
	w.firm = true
	if low == high {
		return w.addSet(name, ends[:1])
	}
	return w.narrowNumber(name, limit{low: low, high: high, whole: true})
}

// WholeRange splits a condition of the form NAME in LOW..HIGH. The name is empty for any other.
func WholeRange(condition string) (name string, low, high float64) {
	match := wholePattern.FindStringSubmatch(condition)
	if match == nil {
		return "", 0, 0
	}
	low, lowErr := constant(match[2])
	high, highErr := constant(match[3])
	if lowErr != nil || highErr != nil || low != math.Trunc(low) || high != math.Trunc(high) {
		return "", 0, 0
	}
	return expr.PlainName(match[1]), low, high
}

func (w *Where) addKinds(process string, words []string) error {
	var kinds []theory.Kind
	for _, word := range words {
		kind := theory.Kind(strings.ToLower(strings.Trim(word, " \t\"'")))
		if kind.Fields() == nil {
			return unknownKind(kind)
		}
		kinds = append(kinds, kind)
	}
	if err := w.reach(process, theory.ProcessShape); err != nil {
		return err
	}
	if !isShallow(process + ".kind") {
		w.firm = true
	}
	w.named = append(w.named, process)
	if !w.narrowKinds(process, kinds) {
		return fmt.Errorf("the other conditions leave %s only the kinds %v", process, w.kinds[process].kinds)
	}
	if len(kinds) == 1 {
		w.addSetting(process+".kind", kindNode(kinds[0]))
	}
	return nil
}

func unknownKind(kind theory.Kind) error {
	var known []string
	for _, k := range theory.Kinds() {
		known = append(known, string(k))
	}
	return errors.New(spelling.Unknown("kind", string(kind), known))
}

// addValue takes a list, a matrix, a process or a network, as JSON.
func (w *Where) addValue(path, text string) error {
	shapes := []theory.Shape{theory.ProcessShape, theory.NetworkShape}
	if text[0] == '[' {
		shapes = []theory.Shape{
			theory.ListShape, theory.SharesShape, theory.MatrixShape, theory.PartsShape, theory.NamesShape,
		}
	}
	f, found := w.domain.fieldAt(path, shapes...)
	if !found {
		return w.wrongShape(path)
	}
	node, err := parseValue(text)
	if err != nil {
		return err
	}
	f.Name = path
	object := jsontree.Node{Kind: jsontree.Object}
	object.Set(path, node)
	decoded, err := theory.DecodeParams(&object, []theory.Field{f})
	if err != nil {
		return err
	}
	v := decoded[path]
	if text[0] == '[' && lengthOf(v)+len(v.Names) == 0 {
		return fmt.Errorf("%s is empty", path)
	}
	if len(v.List) > mostSteeredStates || len(v.Matrix)*len(v.Matrix) > mostFixedNumbers {
		return fmt.Errorf("%s is past the limit of %d numbers in a list, or %d in a matrix; give the whole case with --case",
			path, mostSteeredStates, mostFixedNumbers)
	}

	if err := w.reach(path, f.Shape); err != nil {
		return err
	}
	_, isParameter := w.domain.Field(path)
	if !isParameter || v.Process == nil {
		w.firm = true
	}
	w.addSetting(path, node)
	return w.narrowTo(path, v)
}

func (w *Where) wrongShape(path string) error {
	fields := w.domain.fieldsAt(path)
	switch {
	case len(fields) == 0 && !w.domain.Knows(path):
		return w.domain.unknown(path)
	case len(fields) == 0 || fields[0].Shape == theory.NumberShape:
		return fmt.Errorf("%s is a number; a range is written %s in [low, high], and a set %s in {a, b}", path, path, path)
	}
	return fmt.Errorf("%s must be %v", path, fields[0].Shape)
}

// parseValue reads JSON. In a list of numbers it also takes what people type, such as .5 and 1/3.
func parseValue(text string) (jsontree.Node, error) {
	node, err := jsontree.Parse([]byte(text))
	if err == nil || strings.ContainsAny(text, `{"`) {
		return node, err
	}
	var notNumber error
	text = entryPattern.ReplaceAllStringFunc(text, func(entry string) string {
		x, err := constant(entry)
		if err != nil && notNumber == nil {
			notNumber = fmt.Errorf("%.40q is not a number", strings.TrimSpace(entry))
		}
		return string(jsontree.AppendNumber(nil, x))
	})
	if notNumber != nil {
		return jsontree.Node{}, notNumber
	}
	return jsontree.Parse([]byte(text))
}

func (w *Where) addFilter(comparison *expr.Expr) error {
	program := expr.Compile(comparison)
	if err := w.mentionAll(program.Names(w.domain.Knows)); err != nil {
		return err
	}
	for _, part := range comparison.Conjuncts() {
		if err := w.steerBy(part); err != nil {
			return err
		}
	}
	w.filters = append(w.filters, filter{text: comparison.String(), program: program})
	return nil
}

// steerBy records a comparison of a name with a number as a limit, so that a narrow one is still met.
func (w *Where) steerBy(comparison *expr.Expr) error {
	name, bound, isUpper, isBound := comparison.Bound()
	if isBound {
		atBound, _ := expr.Compile(comparison).Float([]float64{bound}) // Bound has computed all else in it
		isStrict := atBound.X != 1
		l := limit{low: bound, high: math.Inf(1), openLow: isStrict}
		if isUpper {
			l = limit{low: math.Inf(-1), high: bound, openHigh: isStrict}
		}
		return w.narrowNumber(strings.TrimPrefix(name, "params."), l)
	}
	equation := fixPattern.FindStringSubmatch(comparison.String())
	if equation == nil {
		return nil
	}
	x, err := constant(equation[3])
	if err != nil {
		return nil //nolint:nilerr // it is an equation with some other formula, which only filters
	}
	return w.addLimit(w.limits, strings.TrimPrefix(equation[1], "params."), oneOf(x))
}
