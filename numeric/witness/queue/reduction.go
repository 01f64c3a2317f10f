package queue

import "gonum.org/v1/gonum/floats"

// band is a chain that moves at most down states down and up states up. Its entries are chances or rates.
type band struct {
	states, down, up int
	entries          []float64
}

func newBand(states, down, up int) band {
	down, up = min(down, states-1), min(up, states-1)
	return band{states, down, up, make([]float64, states*(down+up+1))}
}

// row returns the moves from a state to the states first, …, last-1.
func (b band) row(from, first, last int) []float64 {
	origin := from*(b.down+b.up) + b.down
	return b.entries[origin+first : origin+last]
}

func (b band) at(from, to int) *float64 { return &b.row(from, to, to+1)[0] }

// stationary returns the law of a chain with one closed class, and overwrites the chain. It is the state reduction
// of Grassmann, Taksar and Heyman, which never subtracts, so that each mass has a small relative error.
func (b band) stationary() []float64 {
	const rescaleAbove = 1e100
	falls := make([]float64, b.states)
	lowest := b.states - 1
	for ; lowest > 0; lowest-- {
		first := max(lowest-b.down, 0)
		exits := b.row(lowest, first, lowest)
		falls[lowest] = floats.Sum(exits)
		if falls[lowest] == 0 {
			break // the states below are transient
		}
		for from := max(lowest-b.up, 0); from < lowest; from++ {
			if entry := *b.at(from, lowest); entry > 0 {
				floats.AddScaled(b.row(from, first, lowest), entry/falls[lowest], exits)
			}
		}
	}
	law := make([]float64, b.states)
	law[lowest] = 1
	for state := lowest + 1; state < b.states; state++ {
		for from := max(state-b.up, 0); from < state; from++ {
			law[state] += law[from] * *b.at(from, state)
		}
		law[state] /= falls[state]
		if law[state] > rescaleAbove {
			floats.Scale(1/law[state], law)
		}
	}
	floats.Scale(1/floats.Sum(law), law)
	return law
}

// stationaryOf returns the law of a chain that is given as a matrix, whose diagonal is ignored.
func stationaryOf(moves [][]float64) []float64 {
	n := len(moves)
	chain := newBand(n, n, n)
	for from, row := range moves {
		copy(chain.row(from, 0, n), row)
	}
	return chain.stationary()
}

func square(n int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, n)
	}
	return rows
}
