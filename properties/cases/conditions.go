package cases

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
	"github.com/ldverify/ldverify/theory/spelling"
)

// ErrUnknownName marks a condition on something that the domain does not have.
var ErrUnknownName = errors.New("unknown name")

var (
	fixPattern   = regexp.MustCompile(`(?s)^\s*([\pL_][\pL\pN_.]*)\s*==?\s*([^=].*)$`)
	indexPattern = regexp.MustCompile(`\[\d+\]`)
	inPattern    = regexp.MustCompile(`(?s)^\s*([\pL_][\pL\pN_.]*)\s+in\s*([\[{])(.*)[\]}]\s*$`)
)

// Setting is a value that --where fixes.
type Setting struct {
	Path  string
	Value jsontree.Node
}

// NewWhere returns the Where that allows all of a domain.
func NewWhere(d *Domain) *Where {
	return &Where{domain: d, processes: map[string]*theory.Process{}, kinds: map[string]seenKinds{}, limits: map[string]limit{}}
}

// Add takes one condition: "base=0", "lambda in [0.1, 10]", "process.kind in
// {onoff, markov}", "capacity=2*lambda", or a comparison such as "theta*process.mean < 1".
func (w *Where) Add(condition string) error {
	if match := inPattern.FindStringSubmatch(condition); match != nil {
		return w.addSet(expr.PlainName(match[1]), strings.Split(match[3], ","), match[2] == "[")
	}
	if name, value := Assignment(condition); value != nil {
		if program := expr.Compile(value); len(program.Variables) > 0 || len(program.Calls) > 0 {
			return w.addDerivation(name, value)
		}
	}
	filter, err := expr.ParseCondition(condition)
	if match := fixPattern.FindStringSubmatch(condition); match != nil {
		if _, notNumber := constant(match[2]); err != nil || notNumber == nil || strings.HasSuffix(match[1], ".kind") {
			return w.addSet(expr.PlainName(match[1]), match[2:], false)
		}
	}
	if err != nil {
		return err
	}
	return w.addFilter(filter)
}

func constant(text string) (float64, error) {
	e, err := expr.Parse(text)
	if err != nil {
		return 0, err
	}
	program := expr.Compile(e)
	if len(program.Variables) == 0 {
		if value, err := program.Float(nil); err == nil && !math.IsNaN(value.X) {
			return value.X, nil
		}
	}
	return 0, fmt.Errorf("%q is not a number", strings.TrimSpace(text))
}

// Variables lists the names by which a formula or a condition can reach a number.
func (d *Domain) Variables() (names []string) {
	for _, f := range d.Fields {
		if names = append(names, f.Name); f.Shape != theory.ProcessShape {
			continue
		}
		fields := []string{"copies", "states", "mean", "size"}
		for _, kind := range theory.Kinds() {
			for _, inner := range kind.Fields() {
				if inner.Shape == theory.NumberShape && !slices.Contains(fields, inner.Name) {
					fields = append(fields, inner.Name)
				}
			}
		}
		for _, field := range fields {
			names = append(names, f.Name+"."+field)
		}
	}
	if slices.Contains(names, "capacity") || slices.Contains(names, "service") {
		names = append(names, "load")
	}
	return names
}

// entries lists the names by which a formula can reach the first entry of a list or a matrix.
func (d *Domain) entries() (names []string) {
	add := func(prefix string, f theory.Field) {
		if suffix, indexed := map[theory.Shape]string{theory.ListShape: "[0]", theory.SharesShape: "[0]", theory.MatrixShape: "[0][0]"}[f.Shape]; indexed {
			names = append(names, prefix+f.Name+suffix)
		}
	}
	for _, f := range d.Fields {
		add("", f)
		for _, kind := range theory.Kinds() {
			for _, inner := range kind.Fields() {
				if f.Shape == theory.ProcessShape {
					add(f.Name+".", inner)
				}
			}
		}
	}
	return names
}

// Knows reports whether a name can stand for a number.
func (d *Domain) Knows(name string) bool {
	return slices.Contains(d.Variables(), name) || slices.Contains(d.entries(), indexPattern.ReplaceAllString(name, "[0]"))
}

// Mention narrows a process to the kinds that have the named field.
func (w *Where) Mention(name string) error {
	if !w.domain.Knows(name) {
		known := slices.Concat(w.domain.Variables(), w.domain.entries())
		return fmt.Errorf("%w%s", ErrUnknownName, strings.TrimPrefix(spelling.Unknown("name", name, known), "unknown name"))
	}
	process, field, _ := strings.Cut(indexPattern.ReplaceAllString(name, ""), ".")
	if f, _ := w.domain.Field(process); f.Shape != theory.ProcessShape || field == "mean" || field == "states" || field == "copies" {
		return nil
	}
	having := slices.DeleteFunc(theory.Kinds(), func(kind theory.Kind) bool {
		if field == "" {
			return kind != theory.Constant
		}
		return !slices.ContainsFunc(kind.Fields(), func(f theory.Field) bool { return f.Name == field })
	})
	if !w.narrowKinds(process, having) {
		return fmt.Errorf("%s is a number only for the kinds %v, which %s cannot be here", name, having, process)
	}
	return nil
}

// narrowKinds reports false if no kind would be left.
func (w *Where) narrowKinds(process string, kinds []theory.Kind) bool {
	allowed := w.kinds[process]
	if allowed.kinds != nil {
		kinds = slices.DeleteFunc(slices.Clone(kinds), func(kind theory.Kind) bool { return !slices.Contains(allowed.kinds, kind) })
	}
	if len(kinds) > 0 {
		w.kinds[process] = seenKinds{kinds, allowed.copies}
	}
	return len(kinds) > 0
}

// Kinds returns the kinds that a process is narrowed to, or nil, and whether a condition named them.
func (w *Where) Kinds(process string) (kinds []theory.Kind, named bool) {
	return w.kinds[process].kinds, slices.Contains(w.named, process)
}

// AllowCopies lets a process of a narrowed kind have copies.
func (w *Where) AllowCopies(process string) {
	w.kinds[process] = seenKinds{w.kinds[process].kinds, true}
}

func (w *Where) addSet(name string, items []string, isRange bool) error {
	process, field, _ := strings.Cut(name, ".")
	f, _ := w.domain.Field(process)
	switch {
	case f.Shape == theory.ProcessShape && field == "kind" && !isRange:
		return w.addKinds(process, items)
	case f.Shape == theory.ProcessShape && field == "" && strings.HasPrefix(items[0], "{"):
		return w.addProcess(process, items[0])
	}
	if err := w.Mention(name); err != nil {
		return err
	}
	values := make([]float64, len(items))
	for i, item := range items {
		var err error
		if values[i], err = constant(item); err != nil {
			return err
		}
		if !isRange && field == "" && !f.Range.Contains(values[i]) {
			return fmt.Errorf("%s must be %v", name, f.Range)
		}
	}
	if !isRange {
		if len(values) == 1 {
			w.Settings = append(w.Settings, Setting{name, jsontree.Node{Kind: jsontree.Number, Number: values[0]}})
		}
		return w.addLimit(name, limit{low: slices.Min(values), high: slices.Max(values), values: values})
	}
	if len(values) != 2 || values[0] > values[1] {
		return errors.New("a range is [low, high], with low at most high")
	}
	return w.addLimit(name, limit{low: values[0], high: values[1]})
}

func (w *Where) addKinds(process string, words []string) error {
	var kinds []theory.Kind
	for _, word := range words {
		kind := theory.Kind(strings.ToLower(strings.Trim(word, " \t\"'")))
		if kind.Fields() == nil {
			return errors.New(spelling.Unknown("kind", string(kind), strings.Fields(strings.Trim(fmt.Sprint(theory.Kinds()), "[]"))))
		}
		kinds = append(kinds, kind)
	}
	if !w.narrowKinds(process, kinds) {
		return fmt.Errorf("the other conditions leave %s only the kinds %v", process, w.kinds[process].kinds)
	}
	if w.named = append(w.named, process); len(kinds) == 1 {
		w.Settings = append(w.Settings, Setting{process + ".kind", jsontree.Node{Kind: jsontree.String, Text: string(kinds[0])}})
	}
	return nil
}

func (w *Where) addProcess(name, text string) error {
	node, err := jsontree.Parse([]byte(text))
	p := new(theory.Process)
	if err == nil {
		err = p.UnmarshalJSON([]byte(text))
	}
	if err != nil {
		return err
	}
	w.processes[name], w.kinds[name] = p, seenKinds{[]theory.Kind{p.Kind}, true}
	w.named, w.Settings = append(w.named, name), append(w.Settings, Setting{name, node})
	return nil
}

func (w *Where) addLimit(name string, l limit) error {
	if old, limited := w.limits[name]; limited {
		if l.values == nil {
			l, old = old, l
		}
		l.low, l.high = max(l.low, old.low), min(l.high, old.high)
		hadValues := l.values != nil
		if l.values = slices.DeleteFunc(l.values, func(x float64) bool { return !old.contains(x, 0) }); hadValues && len(l.values) == 0 || l.low > l.high {
			return fmt.Errorf("no value of %s meets all the conditions", name)
		}
	}
	f, _ := w.domain.Field(name)
	l.whole = f.Range == theory.Count || strings.HasSuffix(name, ".copies") || strings.HasSuffix(name, ".states")
	w.limits[name] = l
	return nil
}

// mentionAll narrows nothing if a name is unknown.
func (w *Where) mentionAll(names []string) error {
	for _, name := range names {
		if !w.domain.Knows(name) {
			return w.Mention(name)
		}
	}
	for _, name := range names {
		if err := w.Mention(name); err != nil {
			return err
		}
	}
	return nil
}

func (w *Where) addFilter(filter *expr.Expr) error {
	program := expr.Compile(filter)
	if err := w.mentionAll(slices.Concat(program.Variables, program.Lists)); err != nil {
		return err
	}
	// A plain bound also steers the generator, so that a narrow one is still met.
	for _, part := range filter.Conjuncts() {
		if name, bound, isUpper, ok := part.Bound(); ok {
			l := limit{low: bound, high: math.Inf(1)}
			if isUpper {
				l = limit{low: math.Inf(-1), high: bound}
			}
			if err := w.addLimit(strings.TrimPrefix(name, "params."), l); err != nil {
				return err
			}
		}
	}
	w.filters, w.filterTexts = append(w.filters, program), append(w.filterTexts, filter.String())
	return nil
}

// Conditions restates w for the prover, equations first. It may leave some out.
func (w *Where) Conditions() []string {
	var equations, others []string
	for _, name := range slices.Sorted(maps.Keys(w.limits)) {
		switch l := w.limits[name]; {
		case l.low == l.high:
			equations = append(equations, fmt.Sprintf("%s == %v", name, l.low))
		case !math.IsInf(l.high-l.low, 0):
			others = append(others, fmt.Sprintf("%v <= %s <= %v", l.low, name, l.high))
		}
	}
	for _, d := range w.derived {
		if d.text != "" {
			equations = append(equations, d.text)
		}
	}
	for _, text := range w.filterTexts {
		others = append(others, "("+text+")")
	}
	return append(equations, others...)
}

// HasCopies reports whether a process of a narrowed kind may have more than one copy.
func (w *Where) HasCopies(process string) bool {
	return w.kinds[process].copies || w.steers(process+".copies")
}
