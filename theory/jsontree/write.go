package jsontree

import (
	"bytes"
	"math"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"
)

// AppendNumber writes the shortest text that reads back as x. JSON has no
// infinities, so they and NaN become the strings "inf", "-inf" and "nan".
func AppendNumber(b []byte, x float64) []byte {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return AppendString(b, FormatNumber(x))
	}
	if size := math.Abs(x); size == 0 {
		return append(b, '0')
	} else if size >= 1e-5 && size <= 1e15 {
		return strconv.AppendFloat(b, x, 'f', -1, 64)
	}
	text := strconv.AppendFloat(nil, x, 'e', -1, 64)
	return append(b, bytes.Replace(text, []byte("e-0"), []byte("e-"), 1)...)
}

// FormatNumber is AppendNumber for plain text, without quotes.
func FormatNumber(x float64) string {
	switch {
	case math.IsNaN(x):
		return "nan"
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	}
	return string(AppendNumber(nil, x))
}

// AppendString writes s as a JSON string, with U+FFFD for bytes that are not UTF-8.
func AppendString(b []byte, s string) []byte {
	b, _ = jsontext.AppendQuote(b, s) // its only error reports that replacement
	return b
}

// AppendJSON writes the node on one line.
func (n *Node) AppendJSON(b []byte) []byte {
	switch {
	case n.Kind == String:
		return AppendString(b, n.Text)
	case n.Kind == Null:
		return append(b, "null"...)
	case n.Text != "":
		return append(b, n.Text...)
	case n.Kind == Number:
		return AppendNumber(b, n.Number)
	}
	brackets := "[]"
	if n.Kind == Object {
		brackets = "{}"
	}
	b = append(b, brackets[0])
	for i, x := range n.Numbers {
		if i > 0 {
			b = append(b, ',')
		}
		b = AppendNumber(b, x)
	}
	for i, item := range n.Items {
		if i > 0 {
			b = append(b, ',')
		}
		if n.Kind == Object {
			b = append(AppendString(b, n.Keys[i]), ':')
		}
		b = item.AppendJSON(b)
	}
	return append(b, brackets[1])
}
