package check

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
)

// Restatement writes a user's text again in the quantity's own names. A text in which nothing changes is
// returned as it is, and so is one that cannot be read at all, since its next reader reports that.
type Restatement struct {
	Lets expr.Lets
	// Resolve, if it is set, rewrites each expression once the lets are written out.
	Resolve func(*expr.Expr) (*expr.Expr, error)
}

var (
	// settingPattern splits NAME=REST and NAME in REST.
	settingPattern = regexp.MustCompile(`(?s)^\s*(\\?[\pL_](?:[\pL\pN_.{}\\]|\[\d+\])*)(\s*==?|\s+in\b)\s*(.*)$`)
	// membersPattern splits a range, a set or a list into its brackets and what is between them.
	membersPattern = regexp.MustCompile(`(?s)^([\[({])(.*,.*)([\])}])\s*$`)
	pathPattern    = regexp.MustCompile(`^[\pL_](?:[\pL\pN_.]|\[\d+\])*$`)
)

// NewRestatement returns the one that writes out the symbols of --let.
func NewRestatement(lets []string) (Restatement, error) {
	read, err := expr.NewLets(lets)
	return Restatement{Lets: read}, InSetting("let", err)
}

// Formula restates a formula.
func (r Restatement) Formula(text string) (string, error) { return r.restate(text, expr.Lets.Parse) }

func (r Restatement) restate(text string, parse func(expr.Lets, string) (*expr.Expr, error)) (string, error) {
	asWritten, unreadable := parse(expr.Lets{}, text)
	e, err := parse(r.Lets, text)
	if err != nil && unreadable != nil && err.Error() == unreadable.Error() {
		return text, nil
	}
	if err == nil && r.Resolve != nil {
		e, err = r.Resolve(e)
	}
	if err != nil || unreadable == nil && e.String() == asWritten.String() {
		return text, err
	}
	return e.String(), nil
}

// Conditions restates each of the conditions.
func (r Restatement) Conditions(conditions []string) ([]string, error) {
	var restated []string
	for _, condition := range conditions {
		text, err := r.Condition(condition)
		if err != nil {
			return nil, InSetting("where", fmt.Errorf("%.200q: %w", condition, err))
		}
		restated = append(restated, text)
	}
	return restated, nil
}

// Condition restates a condition in any of the forms of --where.
func (r Restatement) Condition(condition string) (string, error) {
	match := settingPattern.FindStringSubmatch(condition)
	_, notComparison := r.Lets.ParseCondition(condition)
	if match == nil || notComparison == nil {
		return r.restate(condition, expr.Lets.ParseCondition)
	}
	oldName, sign, oldValue := match[1], match[2], match[3]
	name, err := r.subject(oldName)
	if err != nil {
		return "", err
	}
	value := oldValue
	if name != "kind" && !strings.HasSuffix(name, ".kind") {
		value, err = r.values(oldValue)
	}
	if err != nil || name == oldName && value == oldValue {
		return condition, err
	}
	if !pathPattern.MatchString(name) {
		return asFilter(name, sign, value)
	}
	return name + sign + " " + value, nil
}

// subject restates the name that a condition sets or narrows. That is never a constant.
func (r Restatement) subject(name string) (string, error) {
	written, err := Restatement{Lets: r.Lets}.Formula(name)
	if err != nil {
		return "", err
	}
	resolved, err := r.Formula(name)
	if pathPattern.MatchString(written) && !strings.Contains(resolved, ".") {
		return written, err
	}
	return resolved, err
}

// values restates a formula, or each of those in a range or a set.
func (r Restatement) values(text string) (string, error) {
	opening, inside, closing, separator := "", text, "", ".."
	match := membersPattern.FindStringSubmatch(text)
	_, notFormula := r.Lets.Parse(text)
	if match != nil && notFormula != nil {
		opening, inside, closing, separator = match[1], match[2], match[3], ","
	}
	items := strings.Split(inside, separator)
	isChanged := false
	for i, item := range items {
		restated, err := r.Formula(item)
		if err != nil {
			return "", err
		}
		isChanged = isChanged || restated != item
		items[i] = restated
	}
	if !isChanged {
		return text, nil
	}
	return opening + strings.Join(items, separator) + closing, nil
}

// asFilter states a condition on a formula, which cannot be set or drawn as a name can, as a comparison.
func asFilter(formula, sign, value string) (string, error) {
	const standIn = "the_let"
	comparison := expr.AllOf(comparisonsOf(withoutOpenIntervals([]string{standIn + sign + " " + value})))
	e, err := expr.Parse(formula)
	if comparison == nil || err != nil {
		return "", fmt.Errorf("it is a condition on %.200s, so write it as a comparison", formula)
	}
	return comparison.Substitute(map[string]*expr.Expr{standIn: e}).String(), nil
}
