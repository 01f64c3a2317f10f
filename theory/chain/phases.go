package chain

import (
	"math"
	"math/big"
	"slices"
)

// A row of a subgenerator has no exit if its sum is this near to 0, relative to its diagonal. Above 0, that allows for
// typed decimals, as for a generator. Below 0 it allows for their rounding alone, since a slow exit is a fair model.
const (
	slackAbove = 1e-9
	slackBelow = 0x1p-47
)

// ExitRate returns the rate of absorption from phase i, given its row of a subgenerator: minus the sum of the row,
// or 0 where that is within rounding of 0. It is negative for a row that sums to more than 0.
// The sum is compensated, so a slow exit beside fast moves keeps its digits.
func ExitRate(row []float64, i int) float64 {
	sum, lost := row[i], 0.0
	for j, x := range row {
		if j != i {
			next := sum + x
			added := next - sum
			lost += (sum - (next - added)) + (x - added)
			sum = next
		}
	}
	if math.IsInf(sum, 0) {
		return -sum
	}
	rate, size := -(sum + lost), math.Abs(row[i])
	if -slackAbove*size <= rate && rate <= slackBelow*size {
		return 0
	}
	return rate
}

// Exit is ExitRate without rounding, for phase i of a valid subgenerator.
func Exit(subgenerator [][]float64, i int) *big.Rat {
	exit := new(big.Rat)
	if ExitRate(subgenerator[i], i) == 0 {
		return exit
	}
	for _, x := range subgenerator[i] {
		if x != 0 {
			exit.Sub(exit, new(big.Rat).SetFloat64(x))
		}
	}
	return exit
}

// Exits returns ExitRate for each phase.
func Exits(subgenerator [][]float64) []float64 {
	exits := make([]float64, len(subgenerator))
	for i, row := range subgenerator {
		exits[i] = ExitRate(row, i)
	}
	return exits
}

// Reached lists, in order, the states to which some path leads from those with a positive weight.
func Reached(weights []float64, edge func(from, to int) bool) []int {
	var found []int
	isFound := make([]bool, len(weights))
	for i, weight := range weights {
		if weight > 0 {
			found = append(found, i)
			isFound[i] = true
		}
	}
	for k := 0; k < len(found); k++ {
		for j := range weights {
			if !isFound[j] && edge(found[k], j) {
				found = append(found, j)
				isFound[j] = true
			}
		}
	}
	slices.Sort(found)
	return found
}

// MeanAbsorption returns the mean time until a chain is absorbed, without subtraction. A chain that
// starts anew after each absorption, and a rest of mean 1, spends that many times as long in its phases as at rest.
func MeanAbsorption(start []float64, subgenerator [][]float64) float64 {
	phases := Reached(start, func(i, j int) bool { return subgenerator[i][j] > 0 })
	exits := Exits(subgenerator)
	restarting := [][]float64{{0}}
	startMass := 0.0
	for _, i := range phases {
		restarting[0] = append(restarting[0], start[i])
		startMass += start[i]
		row := []float64{exits[i]}
		for _, j := range phases {
			row = append(row, max(subgenerator[i][j], 0))
		}
		restarting = append(restarting, row)
	}
	law := Stationary(restarting)
	busy := 0.0
	for _, share := range law[1:] {
		busy += share
	}
	return busy / law[0] / startMass
}
