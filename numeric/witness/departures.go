package witness

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/theory"
)

// FewDepartures returns -log P(D_n <= most), exactly, for a slotted queue that starts
// empty, with Bernoulli arrivals and service of whole sizes.
func FewDepartures(arrivals, service *theory.Process, n, most int) float64 {
	// law[d·width + q] is the chance of d departures and a queue of q. A queue longer
	// than the departures that are left, plus one, acts as one of just that length.
	width := most + 2
	law, next, logScale := make([]float64, (most+1)*width), make([]float64, (most+1)*width), 0.0
	law[0] = 1
	for range n {
		clear(next)
		for a, pa := range [2]float64{1 - arrivals.P, arrivals.P} {
			for b, pb := range [2]float64{1 - service.P, service.P} {
				coming, offered := a*int(arrivals.Size), b*int(service.Size)
				for d := range most + 1 {
					for q, chance := range law[d*width : d*width+most-d+2] {
						if served := min(q+coming, offered); chance > 1e-280 && d+served <= most {
							next[(d+served)*width+min(q+coming-served, most-d-served+1)] += chance * pa * pb
						}
					}
				}
			}
		}
		total := floats.Sum(next)
		floats.ScaleTo(law, 1/total, next)
		logScale -= math.Log(total)
	}
	return logScale
}
