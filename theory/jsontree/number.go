package jsontree

import (
	"math"
	"math/bits"
	"strconv"
)

// powersOfFive holds all that fit in 64 bits.
var powersOfFive = func() (powers [28]uint64) {
	powers[0] = 1
	for k := 1; k < len(powers); k++ {
		powers[k] = 5 * powers[k-1]
	}
	return powers
}()

// scanNumber reads the JSON number that text starts with. The length is 0 if there is none.
func scanNumber(text string) (x float64, length int) {
	start := 0
	if text != "" && text[0] == '-' {
		start = 1
	}
	digits, end := scanDigits(text, start, 0)
	count, decimals := end-start, 0
	if count == 0 || count > 1 && text[start] == '0' {
		return 0, 0
	}
	if end < len(text) && text[end] == '.' {
		first := end + 1
		if count == 1 && digits == 0 {
			for count = 0; first-count < len(text) && text[first-count] == '0'; {
				count-- // leading zeros take no room
			}
		}
		if digits, end = scanDigits(text, first, digits); end == first {
			return 0, 0
		}
		decimals = end - first
	}
	if end < len(text) && text[end]|0x20 == 'e' {
		first := end + 1
		if first < len(text) && (text[first] == '-' || text[first] == '+') {
			first++
		}
		if _, end = scanDigits(text, first, 0); end == first {
			return 0, 0
		}
	} else if count+decimals <= 19 && decimals < len(powersOfFive) {
		return float64(1-2*start) * overPowerOfTen(digits, decimals), end
	}
	x, _ = strconv.ParseFloat(text[:end], 64) // the syntax is checked, and an overflow gives Inf
	return x, end
}

// scanDigits appends the digits from an index on to a number, which may wrap around.
func scanDigits(text string, i int, number uint64) (uint64, int) {
	for ; i < len(text) && text[i]-'0' < 10; i++ {
		number = 10*number + uint64(text[i]-'0')
	}
	return number, i
}

// overPowerOfTen returns the float64 nearest to n/10^k. It divides by 5^k to 62 bits or more, and
// keeps in the last bit whether anything is left over, so that the conversion rounds just once.
func overPowerOfTen(n uint64, k int) float64 {
	if n < 1<<53 && k <= 22 {
		return float64(n) / math.Pow10(k) // both are exact
	}
	up, down := bits.LeadingZeros64(n), bits.LeadingZeros64(powersOfFive[k])
	n <<= up
	quotient, remainder := bits.Div64(n>>2, n<<62, powersOfFive[k]<<down)
	return float64(int64(quotient|min(remainder, 1))) * math.Float64frombits(uint64(1023+down-up-62-k)<<52)
}
