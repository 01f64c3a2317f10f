package theory_test

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/ldverify/ldverify/theory"
)

func ExampleProcess() {
	sources := &theory.Process{Kind: theory.OnOff, Lambda: 1, Mu: 3, Peak: 2, Copies: 10}
	fmt.Println(sources)
	fmt.Println(sources.MeanRate())
	// Output:
	// {"kind":"onoff","lambda":1,"mu":3,"peak":2,"copies":10}
	// 5
}

func ExampleProcess_UnmarshalJSON() {
	var p theory.Process
	err := json.Unmarshal([]byte(`{"kind": "mminf", "lamda": 3, "mu": 2, "alpha": 1}`), &p)
	fmt.Println(errors.Is(err, theory.ErrInvalid))
	fmt.Println(err)
	// Output:
	// true
	// invalid: process: unknown field "lamda"; did you mean "lambda"?
}

// This chain must rest after each burst of 6, so it can sustain only 3.
func ExampleProcess_Support() {
	bursts := &theory.Process{Kind: theory.Markov, Transitions: [][]float64{{0.5, 0.5}, {1, 0}}, Rates: []float64{0, 6}}
	fmt.Println(bursts.Support())
	// Output: 0 3
}
