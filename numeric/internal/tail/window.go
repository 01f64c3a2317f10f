package tail

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// window holds what the renewal equation needs of the heights that were climbed last:
// chances[i][at+k] is the chance, from phase i, of climbing k steps less than the current height, for k < rise.
type window struct {
	chances  [][]float64
	at, rise int
}

// newWindow returns the window at the height 0.
func newWindow(phases, rise int) *window {
	w := &window{chances: make([][]float64, phases), at: rise, rise: rise}
	for i := range w.chances {
		w.chances[i] = slices.Repeat([]float64{1}, 2*rise)
	}
	return w
}

func (w *window) clone() *window {
	c := &window{at: w.at, rise: w.rise}
	for _, chances := range w.chances {
		c.chances = append(c.chances, slices.Clone(chances))
	}
	return c
}

// stepCost is the work of climb, in multiplications.
func (w *window) stepCost() float64 {
	return float64(len(w.chances) * len(w.chances) * (w.rise + dotOverhead))
}

// climb raises the height by one step, and returns the greatest chance of reaching it.
func (w *window) climb(ascent series) (greatest float64) {
	if w.at == 0 {
		for _, chances := range w.chances {
			copy(chances[w.rise:], chances)
		}
		w.at = w.rise
	}
	w.at--
	for i, row := range ascent {
		chance := 0.0
		for j, heights := range row {
			chance += floats.Dot(heights[1:], w.chances[j][w.at+1:][:w.rise])
		}
		if chance < smallestNormal {
			chance = 0 // a subnormal number is slow
		}
		w.chances[i][w.at] = chance
		greatest = max(greatest, chance)
	}
	return greatest
}

// chance returns that of reaching the current height, from a phase with the given law.
func (w *window) chance(law []float64) (total float64) {
	for i, share := range law {
		total += share * w.chances[i][w.at]
	}
	return total
}

// rescale divides the chances by the greatest one at the current height, and returns the log of that.
func (w *window) rescale() float64 {
	greatest := 0.0
	for _, chances := range w.chances {
		greatest = max(greatest, chances[w.at])
	}
	w.scale(1 / greatest)
	return rounded.Log(greatest)
}

func (w *window) scale(factor float64) {
	for _, chances := range w.chances {
		floats.Scale(factor, chances[w.at:][:w.rise])
	}
}

// shape lists all the chances, relative to the greatest.
func (w *window) shape() (all []float64) {
	for _, chances := range w.chances {
		all = append(all, chances[w.at:][:w.rise]...)
	}
	floats.Scale(1/slices.Max(all), all)
	return all
}
