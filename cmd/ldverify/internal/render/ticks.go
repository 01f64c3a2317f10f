package render

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// roundStep returns the least of 1, 2 or 5 times a power of ten that cuts a span into so many steps or fewer.
func roundStep(span float64, mostSteps int) float64 {
	least := span / float64(mostSteps)
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*unit >= least*(1-1e-9) {
			return factor * unit
		}
	}
	return 10 * unit
}

// usualSteps is the most steps on an axis of full length.
const usualSteps = 7

func roundTicks(low, high float64) []plot.Tick {
	return ticksBy(roundStep(high-low, usualSteps), low, high)
}

// ticksBy labels each multiple of a step.
func ticksBy(step, low, high float64) []plot.Tick {
	var ticks []plot.Tick
	first := math.Ceil(low/step - 1e-6)
	for k := range 2 * usualSteps {
		value := (first + float64(k)) * step
		if !(value <= high+1e-6*step) {
			break
		}
		ticks = append(ticks, plot.Tick{Value: min(max(value, low), high), Label: tickLabel(value, step) + " "})
	}
	return ticks
}

// tickLabel shows the digits that tell a multiple of step from the next.
func tickLabel(value, step float64) string {
	if value == 0 {
		return "0"
	}
	place := math.Floor(math.Log10(step) + 1e-9)
	label := strconv.FormatFloat(value, 'f', max(0, -int(place)), 64)
	if place < -3 || place > 4 {
		digits := math.Floor(math.Log10(math.Abs(value))+1e-9) - place + 1
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', int(digits)-1, 64), 64)
		label = strconv.FormatFloat(rounded, 'e', -1, 64)
	}
	if value < 0 {
		return "−" + strings.TrimPrefix(label, "-")
	}
	return label
}

// fitToTicks widens an axis to the round numbers beyond its data, and labels those between.
func fitToTicks(axis *plot.Axis, mostSteps int) {
	if !(axis.Min <= axis.Max) { // nothing was drawn
		axis.Min, axis.Max = 0, 1
	}
	if axis.Max-axis.Min <= 1e-12*math.Abs(axis.Max) {
		room := math.Abs(axis.Max) / 10
		if room == 0 {
			room = 1
		}
		axis.Min, axis.Max = axis.Min-room, axis.Max+room
	}
	step := roundStep(axis.Max-axis.Min, mostSteps)
	axis.Min = math.Floor(axis.Min/step+1e-6) * step
	axis.Max = math.Ceil(axis.Max/step-1e-6) * step
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick { return ticksBy(step, low, high) })
}

// fitToScale is fitToTicks, or for an axis that holds logarithms widens it to whole powers of ten.
func fitToScale(axis *plot.Axis, holdsLogs bool) {
	if !holdsLogs || !(axis.Min <= axis.Max) {
		fitToTicks(axis, usualSteps)
		return
	}
	axis.Min = math.Floor(axis.Min + 1e-9)
	axis.Max = max(math.Ceil(axis.Max-1e-9), axis.Min+1)
	axis.Tick.Marker = plot.TickerFunc(powers)
}

// powers labels an axis of logarithms. gonum's own log scale panics on 0 and on a narrow range.
func powers(low, high float64) (ticks []plot.Tick) {
	step := max(math.Ceil((high-low)/6), 1)
	for power := math.Ceil(low/step) * step; power <= high; power += step {
		ticks = append(ticks, plot.Tick{Value: power, Label: fmt.Sprintf("1e%d ", int(power))})
	}
	return ticks
}
