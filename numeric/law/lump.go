package law

import "github.com/ldverify/ldverify/theory"

// DistinctLeaves is Leaves with the equal parts lumped: it visits the first of them, with the copies of them all.
// Its time is linear in the size of the process.
func DistinctLeaves(process *theory.Process, visit func(leaf *theory.Process, copies float64)) {
	if process.Kind != theory.Sum {
		process.Leaves(visit)
		return
	}
	var leaves []*theory.Process
	var counts []float64
	places := map[string]int{}
	process.Leaves(func(leaf *theory.Process, copies float64) {
		text := oneCopy(leaf).String() // it holds every field, to the last bit
		place, seen := places[text]
		if !seen {
			place = len(leaves)
			places[text] = place
			leaves = append(leaves, leaf)
			counts = append(counts, 0)
		}
		counts[place] += copies
	})
	for place, leaf := range leaves {
		visit(leaf, counts[place])
	}
}
