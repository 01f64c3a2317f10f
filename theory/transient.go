package theory

// Transient is many like Markov fluids at a buffer, seen from a known start, with
// everything per source. It is not a stable interface.
type Transient struct {
	Generator [][]float64
	Rates     []float64
	Capacity  float64
	// Start holds the share of the sources in each state, and Initial the buffer, at time 0.
	Start   []float64
	Initial float64
	// Level is the buffer whose reaching is the overflow.
	Level float64
}

// Pace returns the fastest rate at which a source leaves a state.
func (m Transient) Pace() (pace float64) {
	for i, row := range m.Generator {
		pace = max(pace, -row[i])
	}
	return pace
}
