package workbook

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// keptDigits is how many significant digits a spreadsheet keeps.
const keptDigits = 15

// format is a number format (ECMA-376, part 1, 18.8.31). It has at least one section.
// Only its digits matter: the library's own rendering adds signs and words that would have to be read back.
type format []section

// section is the part of a format for some of the numbers.
type section struct {
	// comparison is one such as "<=", with limit on its right, or "".
	comparison string
	limit      float64
	kind       kind
	// The places after the point are from leastPlaces to places, and wholePlaces stand before it.
	leastPlaces, places, wholePlaces int
	// shift is the power of ten by which the number is multiplied for show: 2 for a percentage, -3 for thousands.
	shift int
}

type kind int

const (
	general kind = iota
	fixed
	scientific
	date
	clock
)

var (
	literal   = regexp.MustCompile(`"[^"]*"|[\\_*].`)
	condition = regexp.MustCompile(`\[([<>=]+)([^\]]+)\]`)
	elapsed   = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	bracketed = regexp.MustCompile(`\[[^\]]*\]`)
	// digitPlaces has the groups: whole places, places after the point, commas that scale, and an exponent.
	digitPlaces = regexp.MustCompile(`([0#?,]*[0#?]|)(?:\.([0#?]*))?(,*)(e[-+])?`)
)

// builtInCode returns a code with the digits of a format that workbooks give by its number alone.
func builtInCode(id int) string {
	switch id {
	case 1, 3, 5, 6, 37, 38, 41, 42:
		return "0"
	case 2, 4, 7, 8, 39, 40, 43, 44:
		return "0.00"
	case 9:
		return "0%"
	case 10:
		return "0.00%"
	case 11:
		return "0.00E+00"
	case 48:
		return "##0.0E+0"
	case 14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58:
		return "yyyy-mm-dd"
	case 18, 19, 20, 21, 32, 33, 45, 46, 47:
		return "hh:mm:ss"
	}
	return ""
}

func parseFormat(code string) format {
	var f format
	for text := range strings.SplitSeq(literal.ReplaceAllString(strings.ToLower(code), ""), ";") {
		f = append(f, parseSection(text))
	}
	return f
}

func parseSection(code string) section {
	var s section
	match := condition.FindStringSubmatch(code)
	if match != nil {
		s.comparison = match[1]
		s.limit, _ = strconv.ParseFloat(match[2], 64) // at worst another section gives the digits
	}
	code = bracketed.ReplaceAllString(elapsed.ReplaceAllString(code, "$1"), "")
	start := strings.IndexAny(code, "0#?.")
	switch {
	case strings.Contains(code, "general"):
	case strings.ContainsAny(code, "yd"):
		s.kind = date
	case strings.ContainsAny(code, "hms"):
		s.kind = clock
	case !strings.ContainsAny(code, "0#?"), strings.Contains(code, "/"):
		// Text and fractions show no decimal places.
	default:
		match = digitPlaces.FindStringSubmatch(code[start:])
		s.kind = fixed
		if match[4] != "" {
			s.kind = scientific
		}
		s.wholePlaces = len(match[1])
		s.places = len(match[2])
		s.leastPlaces = strings.LastIndex(match[2], "0") + 1
		s.shift = 2*strings.Count(code, "%") - 3*len(match[3])
	}
	return s
}

// sectionFor returns the first section whose condition holds. Without conditions they are for x > 0, x < 0 and 0.
func (f format) sectionFor(x float64) section {
	if f[0].comparison == "" {
		switch {
		case x < 0 && len(f) > 1:
			return f[1]
		case x == 0 && len(f) > 2:
			return f[2]
		}
	}
	for _, s := range f {
		has := func(sign string) bool { return strings.Contains(s.comparison, sign) }
		if s.comparison == "" || has("<") && x < s.limit || has(">") && x > s.limit || has("=") && x == s.limit {
			return s
		}
	}
	return section{}
}

// show returns the number itself, with as many digits as the format shows of it.
func (f format) show(x float64, from1904 bool) string {
	kept := strconv.FormatFloat(x, 'g', keptDigits, 64)
	s := f.sectionFor(x)
	if s.kind == general || math.IsNaN(x) || math.IsInf(x, 0) {
		return kept
	}
	if s.kind == date || s.kind == clock {
		return s.moment(x, from1904)
	}
	power := -s.shift
	if s.kind == scientific {
		power = s.exponentOf(x)
	}
	// A spreadsheet rounds the decimal digits, and a half away from 0, as FloatString does.
	number, _ := new(big.Rat).SetString(kept)
	if s.kind == fixed && power <= 0 {
		return s.trimmed(number.FloatString(s.places - power))
	}
	scale, _ := new(big.Rat).SetString("1e" + strconv.Itoa(-power))
	return s.trimmed(number.Mul(number, scale).FloatString(s.places)) + "e" + strconv.Itoa(power)
}

// exponentOf returns the power of ten that a scientific format shows. With ##0.0E+0 it is a multiple of 3.
func (s section) exponentOf(x float64) int {
	_, text, _ := strings.Cut(strconv.FormatFloat(x, 'e', keptDigits-1, 64), "e")
	decade, _ := strconv.Atoi(text)
	step := max(s.wholePlaces, 1)
	return step * int(math.Floor(float64(decade)/float64(step)))
}

// trimmed drops the final zeros in the places that the format marks as optional.
func (s section) trimmed(digits string) string {
	for range s.places - s.leastPlaces {
		digits = strings.TrimSuffix(digits, "0")
	}
	return strings.TrimSuffix(digits, ".")
}

// moment writes a count of days to the millisecond, whatever the format hides: times that differ must stay apart.
func (s section) moment(days float64, from1904 bool) string {
	// A count below firstDate is a length of time, unless it is shown as a date. lastDate ends the year 9999.
	const firstDate, lastDate = 366, 2958466
	const day = 24 * time.Hour
	whole, fraction := math.Modf(days)
	midnight, err := excelize.ExcelDateToTime(whole, from1904)
	if err != nil || days < 0 || days >= lastDate {
		return "####" // as a spreadsheet shows it
	}
	sinceMidnight := time.Duration(fraction * float64(day)).Round(time.Millisecond)
	if s.kind == date || days >= firstDate {
		return midnight.Add(sinceMidnight).Format("2006-01-02T15:04:05.999")
	}
	length := time.Duration(whole)*day + sinceMidnight
	return fmt.Sprintf("%02d:%s", length/time.Hour, time.Time{}.Add(length).Format("04:05.999"))
}
