package oc94

import "math"

// Example is a point of the program (68)-(78) for the network of section 6: the
// rates x1, x2, x3, x2' and x3', in that order.
type Example []float64

// Times solves (69)-(72) for the set E, or (74)-(77) for the set F, by iteration.
// It returns the output (73) or (78), and the weight in (68) of each rate's cost.
// The output is NaN if the times are not in the order that the set requires.
func (x Example) Times(setF bool) (z float64, weights [5]float64) {
	capped := func(rate float64) float64 { return min(1/rate, 1) }
	var a, later float64
	b, c := 1.0, 1.0
	for range 40 {
		a, later = capped(x[1]+x[2])*min(b, c), capped(x[3]+x[4])*math.Abs(b-c)
		if setF {
			b, c = (b+capped(x[1]*a+x[3]*later))/2, (c+capped(x[2]*a))/2
		} else {
			b, c = (b+capped(x[0]+x[1]*a))/2, (c+capped(x[2]*a+x[4]*later))/2
		}
	}
	weights = [5]float64{b, a, a, later, later}
	switch {
	case setF != (b >= c):
		return math.NaN(), weights
	case setF:
		return x[1]*a*b + x[3]*later*b + x[2]*a*c, weights
	}
	return x[1]*a*b + x[2]*a*c + x[4]*later*c, weights
}
