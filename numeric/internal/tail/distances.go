package tail

import "math"

// linePoint is a place on a line, as the sum of two floats, so that the distance to a close one keeps its digits.
type linePoint struct{ high, low float64 }

func (p linePoint) minus(q linePoint) float64 { return (p.high - q.high) + (p.low - q.low) }

// plus adds a length, and keeps what rounding drops (Knuth's two-sum).
func (p linePoint) plus(length float64) linePoint {
	sum := p.high + length
	added := sum - p.high
	return linePoint{sum, p.low + ((p.high - (sum - added)) + (length - added))}
}

// The shape of a tree of clusters.
const (
	// leafPoints is the most points that are multiplied one by one.
	leafPoints = 64
	// A cluster is far from a place that is farRadii or more from its centre. The terms that are then left out of
	// its series add up to less than 4^-25/25/(1 - 1/4), or ε/4, for each of its points.
	farRadii    = 4
	seriesTerms = 24
)

// cluster is a run of rising points, in a binary tree. It gives the product of the distances from one point
// to all the others in O(log n) steps, with a relative error of a few ε for each.
//
// If the points lie at centre + radius·y_i, their distances from centre + radius/z multiply to
// |radius/z|^count · exp(-Σ_k z^k·Σ_i y_i^k/k).
type cluster struct {
	points []linePoint
	centre linePoint
	radius float64
	// series holds Σ_i y_i^k/k from k = 1. A leaf has neither it nor halves.
	series []float64
	halves []*cluster
}

// pointsWithGaps returns the cluster of the points that have the given positive gaps between them.
func pointsWithGaps(gaps []float64) *cluster {
	points := make([]linePoint, len(gaps)+1)
	for i, gap := range gaps {
		points[i+1] = points[i].plus(gap)
	}
	return clusterOf(points)
}

func clusterOf(points []linePoint) *cluster {
	c := &cluster{points: points}
	count := len(points)
	if count <= leafPoints {
		return c
	}
	c.halves = []*cluster{clusterOf(points[:count/2]), clusterOf(points[count/2:])}
	c.radius = points[count-1].minus(points[0]) / 2
	c.centre = points[0].plus(c.radius)
	c.series = make([]float64, seriesTerms)
	for _, p := range points {
		y, power := p.minus(c.centre)/c.radius, 1.0
		for k := range c.series {
			power *= y
			c.series[k] += power
		}
	}
	for k := range c.series {
		c.series[k] /= float64(k + 1)
	}
	return c
}

// distancesFrom returns the product of the distances from point j to the others.
func (c *cluster) distancesFrom(j int) wideFloat { return c.distances(c.points[j]) }

// distances returns the product of the distances to a place, of those points that are not at it.
func (c *cluster) distances(place linePoint) wideFloat {
	if c.halves == nil {
		return c.leafDistances(place)
	}
	offset := place.minus(c.centre)
	if math.Abs(offset) < farRadii*c.radius {
		return c.halves[0].distances(place).times(c.halves[1].distances(place))
	}
	z, sum := c.radius/offset, 0.0
	for k := seriesTerms - 1; k >= 0; k-- {
		sum = (sum + c.series[k]) * z
	}
	return widen(math.Abs(offset)).toThe(len(c.points)).times(wideExp(-sum))
}

// leafDistances is distances, for ones between 2^-600 and 2^600.
func (c *cluster) leafDistances(place linePoint) wideFloat {
	total := wideFloat{fraction: 1}
	for _, p := range c.points {
		if p == place {
			continue
		}
		total.fraction *= math.Abs(p.minus(place))
		if total.fraction < 0x1p-400 || total.fraction > 0x1p400 {
			total = total.normalised()
		}
	}
	return total.normalised()
}
