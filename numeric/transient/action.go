package transient

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/theory"
)

var errNoPath = fmt.Errorf("%w: the action's minimiser did not settle", theory.ErrUnsupported)

// Action is the variational problem of two-state sources: the share that is on
// moves from From over a time T, at a local cost that depends on its speed.
type Action struct {
	On, Off, From, T float64
	// If Pinned, the share must end at Target. Otherwise its mean over time must be Target.
	Pinned bool
	Target float64
}

// local returns the cost of speed y at share x, the sup over w of y·log w less the tilted jumps' gain, and its gradient.
func (a Action) local(x, y float64) (cost, byX, byY float64) {
	up, down := a.On*(1-x), a.Off*x
	root := math.Sqrt(y*y + 4*up*down)
	w := (y + root) / (2 * up)
	if y < 0 {
		w = 2 * down / (root - y)
	}
	return y*math.Log(w) - up*(w-1) - down*(1/w-1), a.On*(w-1) - a.Off*(1/w-1), math.Log(w)
}

// Solve returns the least action and the share halfway, from 24 and 48 straight steps, extrapolated.
// Where the two differ too much, a rough action comes with the error.
func (a Action) Solve() (action, halfway float64, err error) {
	coarse, coarseShare, ok := a.discretised(24)
	fine, fineShare, fineOK := a.discretised(48)
	if !ok || !fineOK {
		return math.Inf(1), 0, errNoPath
	}
	if math.Abs(fine-coarse) > 3e-3*fine+1e-12 {
		err = errNoPath
	}
	return fine + (fine-coarse)/3, fineShare + (fineShare-coarseShare)/3, err
}

// discretised runs Newton's method on the shares after each step, with one multiplier for the target.
func (a Action) discretised(steps int) (action, halfway float64, ok bool) {
	h, shares, weights := a.T/float64(steps), make([]float64, steps+1), make([]float64, steps+1)
	for k := range shares {
		if shares[k] = a.From + (a.Target-a.From)*float64(k)/float64(steps); !a.Pinned {
			weights[k] = 1 / float64(steps)
		}
	}
	if weights[0], weights[steps] = weights[0]/2, weights[steps]/2; a.Pinned {
		weights[steps] = 1
	}
	slopes := func(left, right float64) (cost float64, by [2]float64) {
		cost, byX, byY := a.local((left+right)/2, (right-left)/h)
		return h * cost, [2]float64{h*byX/2 - byY, h*byX/2 + byY}
	}
	for range 60 {
		// Row 0 holds the target, since share 0 is given; column 0 holds its multiplier.
		system, right := mat.NewDense(steps+1, steps+1, nil), make([]float64, steps+1)
		action, right[0] = 0, a.Target-weights[0]*shares[0]
		for k := range steps {
			const nudge = 1e-7
			cost, by := slopes(shares[k], shares[k+1])
			_, byLeft := slopes(shares[k]+nudge, shares[k+1])
			_, byRight := slopes(shares[k], shares[k+1]+nudge)
			action, right[0] = action+cost, right[0]-weights[k+1]*shares[k+1]
			system.Set(0, k+1, weights[k+1])
			system.Set(k+1, 0, weights[k+1])
			for i := max(0, 1-k); i < 2; i++ {
				right[k+i] -= by[i]
				system.Set(k+i, k+1, system.At(k+i, k+1)+(byRight[i]-by[i])/nudge)
				if k > 0 {
					system.Set(k+i, k, system.At(k+i, k)+(byLeft[i]-by[i])/nudge)
				}
			}
		}
		var move mat.VecDense
		if !rounded.Finite(mat.Sum(system)+action) || move.SolveVec(system, mat.NewVecDense(steps+1, right)) != nil {
			break
		}
		if size := advance(shares[1:], move.RawVector().Data[1:]); size < 1e-10 {
			return action, shares[steps/2], true
		}
	}
	return 0, 0, false
}

// advance takes a step, shortened to keep each share well inside (0, 1), and returns its full size.
func advance(shares, move []float64) (size float64) {
	part := 1.0
	for k, step := range move {
		size, part = max(size, math.Abs(step)), min(part, 0.5*max((1-shares[k])/step, -shares[k]/step))
	}
	for k, step := range move {
		shares[k] += part * step
	}
	return size
}
