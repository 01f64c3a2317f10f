package cases

import (
	"fmt"
	"math"
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// This file draws the cases of a declared domain, and offers its patterns for the typed ones.

const (
	// ordinaryDepth is how close to 0 an ordinary number comes, as a share of 1 or of its range if that is less.
	ordinaryDepth = 1e-3
	// extremeReach is how many times further than an ordinary one an extreme real number goes, out or towards 0.
	// wholeReach is the same for a whole number, with which the work of a reference often grows.
	extremeReach, wholeReach = 1e7, 10
	// usualSize is the longest list that is drawn where no sizes are declared.
	usualSize = 6
	// mostFactors is how many of the first parameters are tried as a factor of a tie, whose number grows as a cube.
	mostFactors = 4
)

// reaching returns a range with each infinite end replaced by one that is some factor past the other end, or past 1.
func (l limit) reaching(factor float64) limit {
	if math.IsInf(l.high, 1) {
		l.high = min(float64(factor*max(l.low, 1)), math.MaxFloat64)
	}
	if math.IsInf(l.low, -1) {
		l.low = max(float64(factor*min(l.high, -1)), -math.MaxFloat64)
	}
	return l
}

// leastSize returns the least magnitude, other than 0, that is ordinary in a finite range.
func (l limit) leastSize() float64 {
	switch {
	case l.low > 0:
		return l.low
	case l.high < 0:
		return -l.high
	case l.whole:
		return 1
	}
	return float64(ordinaryDepth * min(max(-l.low, l.high), 1))
}

func (l limit) isOrdinary(x float64) bool {
	l = l.reaching(mostScale)
	return l.values != nil || x == 0 || x == l.low || x == l.high || l.spans(x) && math.Abs(x) >= l.leastSize()
}

// landmarks lists the members of a set, or else the numbers of a range at which code most often fails.
func (l limit) landmarks() []float64 {
	if l.values != nil {
		return l.values
	}
	marks := []float64{0, 1, -1, 2, 0.5, l.low, l.high}
	if l.whole {
		marks = append(marks, l.low+1, l.high-1)
	}
	return slices.DeleteFunc(marks, func(x float64) bool { return math.IsInf(x, 0) || !l.allows(x) })
}

// narrowed returns what the conditions leave of a declared range.
func (s *Source) narrowed(path string, declared limit) limit {
	if s.where == nil {
		return declared
	}
	l, isLimited := s.where.limits[path]
	if !isLimited {
		return declared
	}
	both, isLeft := l.intersect(declared)
	if !isLeft {
		return declared // the sampler will reject the case
	}
	return both
}

// drawDeclared draws a case. Lists and matrices have one size wherever their declarations allow that.
func (s *Source) drawDeclared(declared []Param) theory.Params {
	params := theory.Params{}
	size := s.commonSize(declared)
	var earlier []float64
	for _, p := range declared {
		switch p.typ {
		case processType:
			params[p.Name] = theory.ProcessValue(s.Process(p.Name, ReleasedKinds()...))
		case realType:
			x := s.number(s.narrowed(p.Name, p.numbers), earlier)
			earlier = append(earlier, x)
			params[p.Name] = theory.NumberValue(x)
		default:
			sizes := s.sizesOf(p)
			own := size
			if !sizes.allows(float64(size)) {
				own = s.size(sizes)
			}
			params[p.Name] = s.sized(p, own)
		}
	}
	return params
}

// sizesOf returns the sizes that the declaration and the conditions allow a list or a matrix.
func (s *Source) sizesOf(p Param) limit {
	sizes := s.narrowed(p.Name+lengthField, p.sizes)
	if s.where != nil {
		needed := s.where.lengths[p.Name]
		sizes.low = max(sizes.low, float64(needed.least))
		if needed.exact {
			sizes.high = sizes.low
		}
	}
	return sizes
}

// commonSize draws a size for one of the lists, which the others then take if they can.
func (s *Source) commonSize(declared []Param) int {
	var sized []limit
	for _, p := range declared {
		if p.hasSize() {
			sized = append(sized, s.sizesOf(p))
		}
	}
	if len(sized) == 0 {
		return 0
	}
	common := sized[0]
	for _, sizes := range sized[1:] {
		both, isLeft := common.intersect(sizes)
		if isLeft {
			common = both
		}
	}
	return s.size(common)
}

func (s *Source) size(sizes limit) int {
	if sizes.values != nil {
		return int(min(Choose(s, sizes.values...), mostEntries))
	}
	low, high := min(sizes.low, mostEntries), min(sizes.high, mostEntries)
	if math.IsInf(sizes.high, 1) {
		low = max(low, 2)
		high = usualSize
	}
	return s.Int(int(low), int(max(low, high)))
}

// sized draws a list or a matrix.
func (s *Source) sized(p Param, size int) theory.Value {
	v := theory.Value{Shape: p.field().Shape}
	switch p.typ {
	case listType:
		for range size {
			v.List = append(v.List, s.number(p.numbers, v.List))
		}
	case probabilitiesType:
		v.List = s.Shares(size)
	case transitionsType:
		for _, weights := range s.graph(size) {
			v.Matrix = append(v.Matrix, s.shares(weights))
		}
	default:
		v.Matrix = s.graph(size)
		for i, row := range v.Matrix {
			for j := range row {
				if row[j] > 0 {
					row[j] = s.Pace()
				}
			}
			balance(row, i)
		}
	}
	if s.where.isFirm() {
		return s.conformValue(p.Name, p.unit(), v)
	}
	return v
}

// number draws from a range, for the source's regime. An extreme number may be near one of the earlier ones.
func (s *Source) number(l limit, earlier []float64) float64 {
	if l.values != nil {
		return Choose(s, l.values...)
	}
	marks := l.landmarks()
	switch {
	case s.Regime == Boundary && len(marks) > 0 && s.Chance(0.7):
		return Choose(s, marks...)
	case s.Regime == Extreme && !l.whole && s.Chance(0.4):
		centre := Choose(s, slices.Concat(marks, earlier, []float64{0})...)
		gap := math.Copysign(s.Scale(1e-9, 1e-3), s.Uniform(-1, 1))
		x := Round(centre+float64(gap*math.Abs(centre)), 14)
		if centre == 0 {
			x = gap
		}
		if l.allows(x) {
			return x
		}
	case s.whole:
		x := s.near(1)
		if l.allows(x) {
			return x
		}
	}
	return s.across(l)
}

// across draws a short number from all of a range, as often by its logarithm as uniformly.
func (s *Source) across(l limit) float64 {
	reach, depth := float64(mostScale), 1.0
	if s.Regime == Extreme && l.whole {
		reach *= wholeReach
	} else if s.Regime == Extreme {
		reach, depth = reach*extremeReach, extremeReach
	}
	isFinite := !math.IsInf(l.low, 0) && !math.IsInf(l.high, 0)
	l = l.reaching(reach)
	low, high := l.low, l.high
	if l.whole { // so that rounding gives each end its share
		low, high = low-0.499, high+0.499
	}
	share := s.Uniform(0, 1)
	x := float64(low*(1-share)) + float64(high*share) // their difference may overflow
	if low < high && s.Chance(0.5) || !isFinite && s.Chance(0.6) {
		// Scale would round the number, which must keep its digits if the range is narrow.
		digits := s.digits
		s.digits = mostDigits
		size := s.Scale(l.leastSize()/depth, max(high, -low))
		s.digits = digits
		isNegative := l.high <= 0 || l.low < 0 && s.Chance(0.5)
		if isNegative {
			size = -size
		}
		if l.spans(size) {
			x = size
		}
	}
	if l.whole {
		return math.Round(x) + 0 // adding 0 turns -0 into 0
	}
	short := s.shorten(x)
	if l.allows(short) && (s.isTyped() || high-low > 1e-3*math.Abs(x)) {
		return short
	}
	return min(max(Round(x, 14), low), high)
}

// offerDeclared offers the landmarks of each declared number, and the ties at which a formula in them
// tends to divide by 0: x = y, x = -y, x = 1 - y, x = 1/y and x = y·z. A tie is offered only where float64 meets it.
func (d *Domain) offerDeclared(slots []slot, offer func(...pattern)) {
	slots = slices.DeleteFunc(slices.Clone(slots), func(s slot) bool { return !s.isBare() })
	for _, s := range slots {
		p, isDeclared := d.declaration(s.path)
		if !isDeclared {
			continue
		}
		tie := func(name string, x float64, isExact bool, reads ...string) {
			if isExact && p.numbers.allows(x) {
				offer(d.setting(s.class+" = "+name, s, x, reads...))
			}
		}
		for _, x := range p.numbers.landmarks() {
			tie(fmt.Sprint(x), x, true)
		}
		for j, y := range slots {
			if y.path == s.path || y.x == 0 {
				continue
			}
			tie(y.class, y.x, true, y.path)
			tie("-"+y.class, -y.x, true, y.path)
			tie("1 - "+y.class, 1-y.x, IsShort(y.x), y.path)
			tie("1/"+y.class, 1/y.x, isExactProduct(y.x, 1/y.x), y.path)
			for _, z := range slots[:min(j, mostFactors)] {
				isExact := z.path != s.path && y.x != 1 && z.x != 1 && isExactProduct(y.x, z.x)
				tie(z.class+"·"+y.class, y.x*z.x, isExact, y.path, z.path)
			}
		}
	}
}

func isExactProduct(x, y float64) bool { return math.FMA(x, y, -float64(x*y)) == 0 }
