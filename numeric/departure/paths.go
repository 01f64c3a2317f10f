package departure

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/ldverify/ldverify/numeric/cost"
	"github.com/ldverify/ldverify/numeric/paths"
	"github.com/ldverify/ldverify/theory"
)

// mostSegments bounds the pieces of a network's paths. One buffer needs three.
const mostSegments = 4

// Likeliest is the cheapest path that was found, with the name of each of its rates.
type Likeliest struct {
	paths.Path
	Names []string
}

// Network returns the rate function at z of the total of some streams as each leaves
// its last buffer. It is an upper bound, and +Inf if no path was found. Each unit
// of effort is one more round of starts.
func Network(ctx context.Context, n *theory.Network, streams []string, z float64, effort int) (Likeliest, error) {
	order, err := n.Order()
	if err != nil {
		return Likeliest{}, err
	}
	// Only what lies upstream of the streams can matter.
	inputs, buffers := slices.Clone(streams), []string(nil)
	reach := map[string]int{}
	for _, stream := range streams {
		reach[stream] = len(n.Routes[stream])
	}
	for _, buffer := range slices.Backward(order) {
		if !slices.ContainsFunc(inputs, func(input string) bool { return slices.Contains(n.Routes[input][:reach[input]], buffer) }) {
			continue
		}
		buffers = slices.Insert(buffers, 0, buffer)
		for _, input := range slices.Sorted(maps.Keys(n.Routes)) {
			if place := slices.Index(n.Routes[input], buffer); place >= 0 {
				if reach[input] = max(reach[input], place+1); !slices.Contains(inputs, input) {
					inputs = append(inputs, input)
				}
			}
		}
	}
	found, fluid := Likeliest{}, &paths.FCFS{}
	problem := paths.Problem{Segments: min(2+len(buffers), mostSegments), Effort: effort, Target: z}
	for _, input := range inputs {
		problem.Costs, found.Names = append(problem.Costs, cost.NonNegative(n.Inputs[input])), append(found.Names, input)
	}
	for _, name := range buffers {
		buffer := paths.Buffer{Service: len(problem.Costs)}
		for i, input := range inputs {
			if slices.Contains(n.Routes[input], name) {
				buffer.Streams = append(buffer.Streams, i)
			}
		}
		fluid.Buffers = append(fluid.Buffers, buffer)
		problem.Costs, found.Names = append(problem.Costs, cost.NonNegative(n.Buffers[name])), append(found.Names, "service of "+name)
	}
	problem.Outcome = func(path paths.Path) (total float64) {
		for _, amount := range fluid.Outputs(path)[:len(streams)] {
			total += amount
		}
		return total
	}
	found.Path, found.Cost, err = paths.Solve(ctx, problem)
	return found, err
}

// GPS is Network for the first of two classes that is sure of the share p of the service.
func (q Queue) GPS(ctx context.Context, z, p float64, effort int) (float64, error) {
	_, least, err := paths.Solve(ctx, paths.Problem{
		Costs: []*cost.Function{q.First, q.Cross, q.Service}, Segments: 2, Effort: effort, Target: z,
		Outcome: func(path paths.Path) float64 {
			arrived := 0.0
			for _, s := range path.Segments {
				arrived += s.Duration * s.Rates[0]
			}
			return arrived - paths.GPS(path, p)[0]
		},
	})
	return least, err
}

// Stationary is the cost of an output of z or more from one stream, when the queue
// may start at any length for delta a unit.
func (q Queue) Stationary(ctx context.Context, z, delta float64, effort int) (float64, error) {
	// output returns the service that is offered, and what leaves a queue that starts empty.
	output := func(path paths.Path) (offered, left float64) {
		queue := 0.0
		for _, s := range path.Segments {
			queue = max(0, queue+s.Duration*(s.Rates[0]-s.Rates[1]))
			offered, left = offered+s.Duration*s.Rates[1], left+s.Duration*s.Rates[0]
		}
		return offered, left - queue
	}
	_, least, err := paths.Solve(ctx, paths.Problem{
		Costs: []*cost.Function{q.First, q.Service}, Segments: 2, Effort: effort,
		Objective: func(path paths.Path) float64 {
			offered, left := output(path)
			switch {
			case offered < z:
				return math.Inf(1)
			case left >= z:
				return path.Cost
			}
			return path.Cost + delta*(z-left) // each unit at the start uses one of the idle service
		},
	})
	return least, err
}
