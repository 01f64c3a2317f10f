package metzler

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/kit/solve"
)

// Between is Over for log(start·exp(M·t)·end), where the two vectors are given by their logarithms.
// It serves an M that was balanced by a similarity. Its error is absolute, so it is not for a result near 0.
func (g *Growth) Between(logStart, logEnd []float64, t float64) solve.Point {
	if !g.raise(t) {
		return beyondFloat
	}
	total := floats.LogSumExp(logStart)
	g.row.logSums[0] = total
	row := g.row.rows[0]
	for j, log := range logStart {
		row[j] = entry{share: math.Exp(log - total), log: log - total, noise: rounded.Eps * math.Abs(log)}
	}
	g.advance()
	row = g.row.rows[0]
	gain, size := g.reweighByLogs(row, logEnd)
	copy(row, g.through)
	g.row.logSums[0] += gain
	point := g.logSum()
	point.Noise += g.rounding * (size + math.Abs(gain) + math.Abs(total))
	return point
}
