package numeric_test

import (
	"context"
	"fmt"

	"github.com/ldverify/ldverify/numeric"
	"github.com/ldverify/ldverify/theory"
)

func ExampleMultiplexDecay() {
	source := &theory.Process{Kind: theory.OnOff, Lambda: 0.597, Mu: 1.93, Peak: 1}
	decay, err := numeric.MultiplexDecay(context.Background(), source, 0.3811, 0.132)
	fmt.Printf("%.9f %v\n", decay, err)
	// Output: 0.311499259 <nil>
}

func ExampleMultiplexScales() {
	brownian := &theory.Process{Kind: theory.FBM, Mean: 1, Variance: 2, Hurst: 0.5}
	t, theta, err := numeric.MultiplexScales(context.Background(), brownian, 1.5, 3)
	fmt.Printf("%.4f %.4f %v\n", t, theta, err)
	// Output: 6.0000 0.5000 <nil>
}
