package report

// Figure is some curves over one axis. Where two of them overlap, so that the eye cannot
// part them, whoever draws the figure adds a panel of their difference.
//
// In its texts, P^II and x^{n+1} have superscripts, t_b and p_{11} have subscripts, and
// 2.5e-7 is set as a power of ten.
type Figure struct {
	Title, XLabel, YLabel string
	X                     []float64
	Curves                []Curve
	// Top is the highest value that is drawn.
	Top float64
	// LogX and LogY put an axis on a scale of logarithms, where a value of 0 or less leaves a gap.
	LogX, LogY bool
}

// Curve has a value for each X of its figure. One that is not finite leaves a gap.
type Curve struct {
	Name string
	Y    []float64
	// Low and High are set for a simulation, and hold the ends of each value's confidence
	// interval. It is then drawn as points with error bars. Its Name should give the confidence.
	Low, High []float64
}
