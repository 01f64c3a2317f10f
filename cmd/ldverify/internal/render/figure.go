package render

import (
	"bytes"
	"encoding/csv"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/theory/jsontree"
)

// The sizes of a figure's parts.
const (
	figureWidth      = 16 * vg.Centimeter
	panelHeight      = 10 * vg.Centimeter
	differenceHeight = 4.5 * vg.Centimeter
	legendLine       = 15 * vg.Length(1)
	// So many letters fit on one line across a figure, up a panel, and in the legend.
	lettersAcross, lettersUp, lettersInLegend = 62, 36, 56
)

// SVG draws the figure, and under it the differences of the curves that overlap.
// The legend stands below the axes, where it hides nothing.
func SVG(f *report.Figure) ([]byte, error) {
	f = withLogs(f)
	var traces []trace
	for i, curve := range f.Curves {
		if slices.ContainsFunc(curve.Y, rounded.Finite) {
			traces = append(traces, trace{curve, f.X, styleOf(i, len(f.Curves))})
		}
	}
	main := panel(traces, f.YLabel)
	main.Title.Text = wrapped(f.Title, lettersAcross)
	main.Title.Padding = 10
	main.Y.Max = min(main.Y.Max, f.Top)
	if !f.LogY {
		main.Y.Min = min(main.Y.Min, 0)
	}
	fitToScale(&main.X, f.LogX)
	fitToScale(&main.Y, f.LogY)

	gaps := differences(traces, main.Y.Min, main.Y.Max)
	if gaps == nil || f.LogY {
		main.X.Label.Text = f.XLabel
		return stack([]*plot.Plot{main}, []vg.Length{panelHeight}, traces, nil)
	}
	lower := panel(gaps, "difference")
	lower.X = main.X
	lower.X.Label.Text = f.XLabel
	lower.Y.Min = min(lower.Y.Min, 0)
	lower.Y.Max = max(lower.Y.Max, 0)
	fitToTicks(&lower.Y, 3)
	return stack([]*plot.Plot{main, lower}, []vg.Length{panelHeight, differenceHeight}, traces, gaps)
}

// withLogs returns a figure in which each number on a scale of logarithms is replaced by its power of ten.
func withLogs(f *report.Figure) *report.Figure {
	logs := func(xs []float64) (powers []float64) {
		for _, x := range xs {
			powers = append(powers, rounded.Log(x)/math.Ln10)
		}
		return powers
	}
	drawn := *f
	if f.LogX {
		drawn.X = logs(f.X)
	}
	if f.LogY {
		drawn.Top = math.Log10(f.Top)
		drawn.Curves = nil
		for _, c := range f.Curves {
			drawn.Curves = append(drawn.Curves, report.Curve{Name: c.Name, Y: logs(c.Y), Low: logs(c.Low), High: logs(c.High)})
		}
	}
	return &drawn
}

// panel plots some curves on a grid. The last lies beneath the others.
func panel(traces []trace, label string) *plot.Plot {
	p := newPlot()
	p.Y.Label.Text = wrapped(label, lettersUp)
	grid := plotter.NewGrid()
	grid.Vertical.Color = color.Gray{Y: 225}
	grid.Horizontal.Color = grid.Vertical.Color
	p.Add(grid)
	for _, t := range slices.Backward(traces) {
		p.Add(t)
	}
	return p
}

// stack draws panels one above another with their axes in line, and then the legend.
func stack(panels []*plot.Plot, heights []vg.Length, traces, gaps []trace) ([]byte, error) {
	legend := newPlot().Legend
	legend.Top = true
	legend.Left = true
	legend.TextStyle.Font.Size = 11
	legend.ThumbnailWidth = 30
	legend.Padding = 3
	height := 2 * margin
	addEntry := func(name string, t trace) {
		first, rest, isLong := strings.Cut(wrapped(name, lettersInLegend), "\n")
		legend.Add(first, t)
		height += legendLine
		if isLong {
			legend.Add(rest)
			height += legendLine
		}
	}
	for _, t := range traces {
		addEntry(t.Name, t)
	}
	for _, t := range gaps {
		addEntry("lower panel: "+t.Name, t)
	}
	for _, h := range heights {
		height += h + margin/2
	}
	return picture(figureWidth, height, func(whole draw.Canvas) {
		left, right := whole.Min.X, whole.Max.X
		for _, p := range panels {
			data := p.DataCanvas(whole)
			left, right = max(left, data.Min.X), min(right, data.Max.X)
		}
		for i, p := range panels {
			data := p.DataCanvas(whole)
			band := whole
			band.Min.Y = whole.Max.Y - heights[i]
			p.Draw(draw.Crop(band, left-data.Min.X, right-data.Max.X, 0, 0))
			whole.Max.Y = band.Min.Y - margin/2
		}
		whole.Min.X = left
		legend.Draw(whole)
	})
}

// CSV returns the figure's data. It has a column for each curve, and after them all
// two for the ends of each simulation's intervals.
func CSV(f *report.Figure) ([]byte, error) {
	records := make([][]string, 1+len(f.X))
	addColumn := func(name string, numbers []float64) {
		records[0] = append(records[0], name)
		for k, x := range numbers {
			records[k+1] = append(records[k+1], jsontree.FormatNumber(x))
		}
	}
	addColumn(f.XLabel, f.X)
	for _, curve := range f.Curves {
		addColumn(curve.Name, curve.Y)
	}
	for _, curve := range f.Curves {
		if curve.Low != nil {
			addColumn(curve.Name+": low", curve.Low)
			addColumn(curve.Name+": high", curve.High)
		}
	}
	return Rows(records[0], records[1:])
}

// Rows returns a table as CSV. The cells of its rows are numbers or our own words.
func Rows(header []string, rows [][]string) ([]byte, error) {
	records := [][]string{nil}
	for _, name := range header {
		records[0] = append(records[0], inert(name))
	}
	var text bytes.Buffer
	err := csv.NewWriter(&text).WriteAll(append(records, rows...))
	return text.Bytes(), err
}

// inert keeps a spreadsheet from taking a text for a formula.
func inert(text string) string {
	if strings.IndexAny(strings.TrimLeft(text, " "), "=+-@\t\r") == 0 {
		return "'" + text
	}
	return text
}
