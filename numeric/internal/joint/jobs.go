package joint

import (
	"fmt"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/chain"
)

// Stream holds the rates of the moves that bring a job of one law. A move on the diagonal keeps the state.
type Stream struct {
	Moves [][]float64
	// Size is shared by the copies of one process, whose streams are merged into one.
	Size *Size
}

// Size is the law of a job. Its Sign is 1 if it adds to the work, and -1 if it takes work away.
type Size struct {
	law.Phases
	Sign float64
}

var errRareState = fmt.Errorf("%w: a state of the jobs' chain is too rare for float64", theory.ErrUnsupported)

// OfJobs returns the chain that moves without a job at the rates silent, whose diagonal is ignored,
// and with one at the rates marked. Together they are irreducible.
func OfJobs(silent, marked [][]float64, size *Size) (*Chain, error) {
	n := len(silent)
	if n > MaxStates {
		return nil, ErrTooLarge
	}
	c := &Chain{Moves: square(n), Streams: []Stream{{marked, size}}}
	all := square(n)
	for i := range n {
		copy(c.Moves[i], silent[i])
		floats.AddTo(all[i], silent[i], marked[i])
		c.Moves[i][i], all[i][i] = 0, 0
		c.Amounts = append(c.Amounts, new(big.Rat))
	}
	c.Law = chain.Stationary(all)
	if !(slices.Min(c.Law) >= 0x1p-1022) {
		return nil, errRareState // the reversal divides by its probability
	}
	return c, nil
}

// mergeStreams returns the streams of a pair of chains. The pair (i, j) is in the class classOf[i][j],
// and members holds one pair of each class.
func mergeStreams(first, second []Stream, members [][2]int, classOf [][]int) (merged []Stream) {
	for side, streams := range [2][]Stream{first, second} {
		for _, s := range streams {
			k := slices.IndexFunc(merged, func(other Stream) bool { return other.Size == s.Size })
			if k < 0 {
				k = len(merged)
				merged = append(merged, Stream{square(len(members)), s.Size})
			}
			for class, pair := range members {
				for to, rate := range s.Moves[pair[side]] {
					pair[side] = to
					merged[k].Moves[class][classOf[pair[0]][pair[1]]] += rate
				}
			}
		}
	}
	return merged
}
