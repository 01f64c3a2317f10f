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
