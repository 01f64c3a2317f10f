// Package vary moves one parameter of a computation: along a range, to tabulate its values,
// or to the place where its value meets a target.
package vary

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr"
)

// MostPoints bounds the values of one table.
const MostPoints = 100_000

// Span is a parameter, with the values that it may take.
type Span struct {
	// Name is a path, such as "buffer" or "arrivals.rates[1]".
	Name string
	// Low and High are its ends, which belong to it. They are infinite where it has none.
	Low, High float64
	Whole     bool
	// Members is set if the values were listed one by one.
	Members []float64
}

const pathPattern = `^\s*([\pL_](?:[\pL\pN_.]|\[\d+\])*)`

var (
	bareName   = regexp.MustCompile(pathPattern + `\s*$`)
	interval   = regexp.MustCompile(pathPattern + `\s+in\s*\[(.*),(.*)\]\s*$`)
	memberList = regexp.MustCompile(pathPattern + `\s+in\s*\{(.*)\}\s*$`)
	wholeRange = regexp.MustCompile(pathPattern + `\s+in\s+(.+?)\.\.(.+)$`)
)

// ParseSpan reads "x", "x in [0, 50]", "n in 1..20" or "k in {1, 2, 4}".
func ParseSpan(text string) (Span, error) {
	for _, form := range []*regexp.Regexp{bareName, interval, memberList, wholeRange} {
		match := form.FindStringSubmatch(text)
		if match != nil {
			return spanOf(form, expr.PlainName(match[1]), match[2:])
		}
	}
	return Span{}, errors.New(`expected a range, as in "buffer in [0, 50]", "n in 1..20" or "k in {1, 2, 4}"`)
}

func spanOf(form *regexp.Regexp, name string, items []string) (Span, error) {
	if form == bareName {
		return Span{Name: name, Low: math.Inf(-1), High: math.Inf(1)}, nil
	}
	if form == memberList {
		items = strings.Split(items[0], ",")
	}
	numbers := make([]float64, len(items))
	for i, item := range items {
		var err error
		numbers[i], err = Constant(item)
		if err != nil {
			return Span{}, err
		}
	}
	if form == memberList {
		return Span{Name: name, Low: slices.Min(numbers), High: slices.Max(numbers), Members: numbers}, nil
	}
	s := Span{Name: name, Low: numbers[0], High: numbers[1], Whole: form == wholeRange}
	if s.Low >= s.High {
		return s, errors.New("the lower end must come first, and lie below the upper one")
	}
	if s.Whole && (s.Low != math.Trunc(s.Low) || s.High != math.Trunc(s.High)) {
		return s, errors.New("the ends of low..high must be whole; for any numbers write [low, high]")
	}
	return s, nil
}

// Constant computes a formula without names, such as 1e-6 or 1/3.
func Constant(text string) (float64, error) {
	notNumber := fmt.Errorf("%.60q is not a number", strings.TrimSpace(text))
	e, err := expr.Parse(text)
	if err != nil {
		return 0, notNumber
	}
	program := expr.Compile(e)
	if len(program.Variables) > 0 || program.NeedsScope() {
		return 0, notNumber
	}
	value, err := program.Run(nil, expr.Scope{})
	if err != nil || math.IsNaN(value.X) {
		return 0, notNumber
	}
	return value.X, nil
}

// Grid says where a span is sampled.
type Grid struct {
	// Count is the number of points, or 0 for the usual ones: each whole number, or 21 real ones.
	Count int
	// Log spaces the points evenly in their logarithm.
	Log bool
}

const usualPoints = 21

// Points lists the values of a span on a grid, both ends included. A list of members is taken as it stands.
func (s Span) Points(grid Grid) ([]float64, error) {
	if s.Members != nil {
		return s.Members, nil
	}
	count := float64(grid.Count)
	switch {
	case math.IsInf(s.High-s.Low, 0):
		return nil, fmt.Errorf(`it needs two finite ends, as in "%s in [0, 50]"`, s.Name)
	case grid.Log && s.Low <= 0:
		return nil, errors.New("with --log the range must lie above 0")
	case count == 0 && s.Whole && !grid.Log:
		count = s.High - s.Low + 1
	case count == 0:
		count = usualPoints
	}
	if count > MostPoints {
		return nil, fmt.Errorf("%.0f points are past the limit of %d; give fewer with --points", count, MostPoints)
	}
	points := make([]float64, int(count))
	for k := range points {
		points[k] = s.at(float64(k), count-1, grid.Log)
	}
	return slices.Compact(points), nil
}

// at returns the point after so many equal steps, rounded so that 0.1 + 0.2 is 0.3.
func (s Span) at(step, steps float64, log bool) float64 {
	switch step {
	case 0:
		return s.Low
	case steps:
		return s.High
	}
	x := s.Low + (s.High-s.Low)/steps*step
	scale := max(math.Abs(s.Low), math.Abs(s.High))
	if log {
		x = math.Exp(math.Log(s.Low) + (math.Log(s.High)-math.Log(s.Low))*step/steps)
		scale = x
	}
	if s.Whole {
		return math.Round(x)
	}
	return shortest(x-1e-13*scale, x+1e-13*scale)
}

// shortest returns the number of fewest significant digits from low to high.
func shortest(low, high float64) float64 {
	if low <= 0 && 0 <= high {
		return 0
	}
	middle := low + (high-low)/2
	for digits := 1; digits < 17; digits++ {
		x, _ := strconv.ParseFloat(strconv.FormatFloat(middle, 'g', digits, 64), 64)
		if low <= x && x <= high {
			return x
		}
	}
	return middle
}
