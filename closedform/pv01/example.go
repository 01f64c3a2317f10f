package pv01

import "github.com/ldverify/ldverify/theory"

// The queue of the example in section VII-A.
const (
	ExampleCapacity = 0.9
	ExampleBuffer   = 1.728
)

// Example returns that example's input.
func Example() *theory.Process {
	return &theory.Process{Kind: theory.Markov, Rates: []float64{0.2, 0.4, 0.6, 0.85, 1.1}, Transitions: [][]float64{
		{0.35, 0.3, 0.2, 0.1, 0.05},
		{0.2, 0.3, 0.2, 0.18, 0.12},
		{0.14, 0.22, 0.3, 0.21, 0.13},
		{0.14, 0.21, 0.22, 0.28, 0.15},
		{0.12, 0.23, 0.25, 0.22, 0.18},
	}}
}
