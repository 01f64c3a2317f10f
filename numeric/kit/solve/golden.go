package solve

import "math"

// Golden returns the least value of a unimodal f on the finite [low, high], ends
// included, from 62 values and no slope. It is +Inf if the range is empty.
func Golden(f func(x float64) float64, low, high float64) float64 {
	if !(low <= high) {
		return math.Inf(1)
	}
	least := min(f(low), f(high))
	if low == high {
		return least
	}
	const short = 2 - math.Phi
	left, right := low+short*(high-low), high-short*(high-low)
	atLeft, atRight := f(left), f(right)
	for range 58 {
		if atLeft < atRight {
			high, right, atRight = right, left, atLeft
			left = low + short*(high-low)
			atLeft = f(left)
		} else {
			low, left, atLeft = left, right, atRight
			right = high - short*(high-low)
			atRight = f(right)
		}
	}
	return min(least, atLeft, atRight)
}
