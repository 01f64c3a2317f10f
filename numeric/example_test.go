package numeric_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/theory"
)

func ExampleCGF() {
	calls := &theory.Process{Kind: theory.MMInf, Lambda: 3, Mu: 2, Alpha: 0.5}
	for _, theta := range []float64{2, 4} {
		value, err := numeric.CGF(context.Background(), calls, theta)
		fmt.Printf("%.6g %v\n", value, err)
	}
	// Output:
	// 3 <nil>
	// +Inf <nil>
}

func ExampleBandwidth() {
	sources := &theory.Process{Kind: theory.OnOff, Lambda: 1, Mu: 4, Peak: 1, Copies: 100}
	capacity, err := numeric.Bandwidth(context.Background(), sources, 6)
	fmt.Printf("%.6g %v\n", capacity, err)
	// Output: 50 <nil>
}

// A fair coin shows heads n times running with probability exp(-n·log 2).
func ExampleRate() {
	rate, err := numeric.Rate(context.Background(), &theory.Process{Kind: theory.Bernoulli, P: 0.5, Size: 1}, 1)
	fmt.Printf("%.6f %v\n", rate, err)
	// Output: 0.693147 <nil>
}

func ExampleExponent() {
	sources := &theory.Process{Kind: theory.OnOff, Lambda: 1, Mu: 4, Peak: 1, Copies: 100}
	theta, err := numeric.Exponent(context.Background(), sources, theory.ConstantRate(50))
	fmt.Printf("%.6g %v\n", theta, err)

	_, err = numeric.Exponent(context.Background(), sources, theory.ConstantRate(20))
	fmt.Println(errors.Is(err, theory.ErrUnstable))
	// Output:
	// 6 <nil>
	// true
}

// The queue steps up with probability 1/4 and down with 3/4, so its tail is 3^-buffer.
func ExampleTail() {
	pairs := &theory.Process{Kind: theory.Bernoulli, P: 0.25, Size: 2}
	tail, err := numeric.Tail(context.Background(), pairs, theory.ConstantRate(1), 4)
	fmt.Printf("1/%.6g %v\n", 1/tail, err)
	// Output: 1/81 <nil>
}

// Class 2 sends more than its share, so class 1 gets only its own, and θ* solves 0.5(e^θ - 1) = θ.
func ExampleGPSExponent() {
	server := theory.SharedServer{
		Arrivals1: &theory.Process{Kind: theory.Poisson, Rate: 0.5},
		Arrivals2: &theory.Process{Kind: theory.Poisson, Rate: 1.2},
		Service:   theory.ConstantRate(2),
		Phi1:      0.5,
	}
	theta, err := numeric.GPSExponent(context.Background(), server)
	fmt.Printf("%.6g %v\n", theta, err)
	// Output: 1.25643 <nil>
}

// An output below the service passes the buffer unchanged, so it costs what the
// same input does: (0.8 - 0.4)²/(2·0.1).
func ExampleDepartureRate() {
	queue := theory.FCFSQueue{
		Arrivals: &theory.Process{Kind: theory.Gaussian, Mean: 0.4, Variance: 0.1},
		Service:  theory.ConstantRate(1),
	}
	rate, err := numeric.DepartureRate(context.Background(), queue, 0.8)
	fmt.Printf("%.4f %v\n", rate, err)
	// Output: 0.8000 <nil>
}

// Two buffers in series pass on any rate that both can serve, at the input's own cost.
func ExampleNetworkRate() {
	tandem := &theory.Network{
		Inputs:  map[string]*theory.Process{"video": {Kind: theory.Gaussian, Mean: 0.4, Variance: 0.1}},
		Buffers: map[string]*theory.Process{"edge": theory.ConstantRate(2), "core": theory.ConstantRate(1)},
		Routes:  map[string][]string{"video": {"edge", "core"}},
	}
	output := theory.NetworkOutput{Network: tandem, Streams: []string{"video"}}
	rate, err := numeric.NetworkRate(context.Background(), output, 0.8)
	fmt.Printf("%.4f %v %v\n", rate.Value, rate.Known, err)
	// Output: 0.8000 true <nil>
}

// The chance that n voice sources have filled the buffer at time 0.15 falls as exp(-n·decay).
func ExampleTransientDecay() {
	queue := theory.TransientQueue{
		Source:   &theory.Process{Kind: theory.OnOff, Lambda: 1, Mu: 2, Peak: 100},
		Capacity: 50,
		B0:       0.25,
		F0:       []float64{0.45, 0.55},
		B:        1,
	}
	decay, err := numeric.TransientDecay(context.Background(), queue, 0.15)
	fmt.Printf("%.6f %v\n", decay, err)
	// Output: 0.016656 <nil>
}

// One source that starts on must stay on for 0.99 of the time, which has a chance a little above e^-1.
func ExampleTransientProbability() {
	queue := theory.TransientQueue{
		Source:   &theory.Process{Kind: theory.OnOff, Lambda: 0.1, Mu: 1, Peak: 2},
		Capacity: 1,
		F0:       []float64{0, 1},
		B:        0.98,
	}
	chance, err := numeric.TransientProbability(context.Background(), queue, 1, 1)
	fmt.Printf("%.1f %v\n", chance.Value, err)
	fmt.Println("within 3%:", chance.High-chance.Value <= 0.03*chance.Value)
	// Output:
	// 0.4 <nil>
	// within 3%: true
}

// The empirical chain has θ* = log 3. With more observations of it, the exponent
// of the posterior mean rises toward the buffer times that, which is 10.99.
func ExampleEstimateExponent() {
	for _, n := range []float64{10, 1e6} {
		queue := theory.ObservedQueue{
			Counts:  [][]float64{{9 * n, 3 * n}, {3 * n, n}},
			Rates:   []float64{0, 2},
			Service: theory.ConstantRate(1),
		}
		exponent, err := numeric.EstimateExponent(context.Background(), queue, 10, 1)
		fmt.Printf("%.2f %v\n", exponent, err)
	}
	// Output:
	// 8.13 <nil>
	// 10.99 <nil>
}

// With exponential claims of mean 1 and a loading of 25%, the chance of ruin is 0.8·exp(-0.2·capital).
func ExampleWorkloadTail() {
	claims := &theory.Process{Kind: theory.Compound, Rate: 1, Jump: &theory.Process{Kind: theory.Exponential, Mean: 1}}
	ruin, err := numeric.WorkloadTail(context.Background(), claims, theory.ConstantRate(1.25), 10)
	fmt.Printf("%.6f %v\n", ruin, err)
	// Output: 0.108268 <nil>
}

// At load 1 a walk of single steps spends as long at each of its 5 levels, and loses half of what comes at the top.
func ExampleLoss() {
	coin := &theory.Process{Kind: theory.Bernoulli, P: 0.5, Size: 1}
	loss, err := numeric.Loss(context.Background(), coin, coin, 4)
	fmt.Printf("%.6f %v\n", loss, err)
	// Output: 0.100000 <nil>
}
