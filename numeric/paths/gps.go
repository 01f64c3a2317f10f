package paths

import "math"

// GPS returns the two queues at the end of a path, from empty, under the exact
// fluid dynamics of generalised processor sharing. A segment's rates are those of
// class 1, class 2 and the service, and none is negative.
func GPS(path Path, phi1 float64) (queues [2]float64) {
	shares := [2]float64{phi1, 1 - phi1}
	for _, segment := range path.Segments {
		// The drifts change only when a queue empties, which each does at most once here.
		for left, pieces := segment.Duration, 0; left > 0 && pieces < 4; pieces++ {
			demand := [2]float64{segment.Rates[0], segment.Rates[1]}
			for i, queue := range queues {
				if queue > 0 {
					demand[i] = math.Inf(1)
				}
			}
			var drifts [2]float64
			piece, service := left, segment.Rates[2]
			for i := range drifts {
				if drifts[i] = segment.Rates[i] - min(demand[i], max(shares[i]*service, service-demand[1-i])); drifts[i] < 0 {
					piece = min(piece, -queues[i]/drifts[i])
				}
			}
			for i, drift := range drifts {
				if drift < 0 && -queues[i]/drift <= piece {
					queues[i] = 0
				} else {
					queues[i] += drift * piece
				}
			}
			left -= piece
		}
	}
	return queues
}
