package vary

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/protocol"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
)

// Computation is a quantity or a formula at some parameters.
type Computation struct {
	// Label names it in a table and a figure.
	Label    string
	Server   protocol.Server
	Quantity *catalog.Quantity
	// Params is shared by the computations of one sweep, and is changed in place.
	Params *jsontree.Node
	// Goal is set if the answer is the parameter's value that meets it, and not the quantity's.
	Goal *Goal
}

// Goal is a parameter to solve for, and the value that it should give.
type Goal struct {
	Span
	Target float64
	// Start is where the search begins, or NaN.
	Start float64
}

// The relative accuracies to which a real parameter is found.
const exactAccuracy, simulatedAccuracy = 1e-13, 1e-3

// Answer computes the value, or solves for the goal.
func (c Computation) Answer(ctx context.Context) protocol.Reply {
	if c.Goal == nil {
		return c.evaluate(ctx)
	}
	c.Server.Stories = false
	problem := Problem{
		Span:     c.Narrowed(c.Goal.Span),
		Target:   c.Goal.Target,
		Guesses:  c.guesses(),
		Accuracy: max(exactAccuracy, c.Quantity.Best().Accuracy),
		At: func(x float64) (float64, error) {
			if err := c.Params.SetNumber(c.Goal.Name, x); err != nil {
				return 0, err
			}
			return numberOf(c.evaluate(ctx))
		},
	}
	var notes []string
	if c.Quantity.Best().Evidence == catalog.Simulation {
		problem.Accuracy = simulatedAccuracy
		notes = []string{"the values are simulated, so the answer is only as good as they are"}
	}
	solution, err := problem.Solve(ctx)
	if err != nil {
		return protocol.Reply{Err: fmt.Errorf("--solve %s: %w", c.Goal.Name, err)}
	}
	there := fmt.Sprintf("at %s = %s the value is %s", c.Goal.Name, number(solution.X), number(solution.Value))
	notes = slices.Concat([]string{there}, solution.Notes, notes)
	return protocol.Reply{Value: solution.X, Note: strings.Join(notes, "\n"), Model: c.Model()}
}

// Model says which model is solved at the present parameters, or returns "".
func (c Computation) Model() string {
	params, err := theory.DecodeParams(c.Params, c.Quantity.Fields)
	if err != nil {
		return ""
	}
	return c.Quantity.ModelOf(params)
}

func (c Computation) evaluate(ctx context.Context) protocol.Reply {
	return c.Server.Evaluate(ctx, c.Quantity.Name, c.Params)
}

// numberOf returns a reply's value. One that is too small for float64 is still not 0.
func numberOf(reply protocol.Reply) (float64, error) {
	if reply.Err != nil || reply.Digits == "" {
		return reply.Value, reply.Err
	}
	x, _ := strconv.ParseFloat(reply.Digits, 64) // an overflow gives Inf
	_, isTiny := rounded.ParseTiny(reply.Digits)
	if isTiny && x == 0 {
		x = math.Copysign(math.SmallestNonzeroFloat64, x)
	}
	return x, nil
}

// Narrowed returns the part of a span in which its parameter is valid.
func (c Computation) Narrowed(s Span) Span {
	low, high, isWhole := c.Quantity.Extent(s.Name)
	s.Whole = s.Whole || isWhole
	if s.Members == nil && math.IsInf(s.High-s.Low, 0) {
		s.Low, s.High = max(s.Low, low), min(s.High, high)
	}
	return s
}

// guesses lists numbers on the scale of the other parameters, where a search is likely to find a value.
func (c Computation) guesses() []float64 {
	if !math.IsNaN(c.Goal.Start) {
		return []float64{c.Goal.Start}
	}
	if c.Narrowed(c.Goal.Span).Whole {
		return nil
	}
	var guesses []float64
	for i, name := range c.Params.Keys {
		var process theory.Process
		isOther := name != c.Goal.Name && !strings.HasPrefix(c.Goal.Name, name+".")
		if isOther && c.Params.Items[i].Kind == jsontree.Object && process.UnmarshalJSON(c.Params.Items[i].AppendJSON(nil)) == nil {
			mean := math.Abs(cmp.Or(process.MeanRate(), 1))
			guesses = append(guesses, shortest(1.1*mean, 1.6*mean))
		}
	}
	return guesses
}

// Place makes room for a parameter that is to be varied, and returns the value that was given for it, or NaN.
func Place(params *jsontree.Node, name string) (float64, error) {
	given := params.Find(name)
	switch {
	case given == nil:
		return math.NaN(), params.SetNumber(name, 1)
	case given.Kind == jsontree.Object:
		return 0, errors.New("it is a process; name one number in it, as in " + name + ".copies")
	}
	return given.Number, params.SetNumber(name, given.Number)
}
