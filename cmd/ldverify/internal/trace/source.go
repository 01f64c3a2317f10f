package trace

import (
	"os"
	"strings"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/table"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/textfile"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/workbook"
)

// pieceBytes is about how much of a sheet's text is parsed at a time.
const pieceBytes = 1 << 20

// Locate splits FILE#SHEET, if FILE is a workbook and no file has the whole name.
func Locate(name string) (file, sheet string) {
	if _, err := os.Stat(name); err == nil {
		return name, ""
	}
	for i, c := range name {
		if c == '#' && workbook.Is(name[:i]) {
			return name[:i], name[i+1:]
		}
	}
	return name, ""
}

// source yields a text in pieces of whole lines, until visit returns false.
type source func(visit func(text string) bool) error

// sourceOf returns the text of a file or a sheet, and its dialect. A sheet leaves the user nothing to choose.
func sourceOf(name string, chosen table.Choices) (source, table.Choices) {
	file, sheet := Locate(name)
	if !workbook.Is(file) {
		return func(visit func(string) bool) error { return textfile.Chunks(file, visit) }, chosen
	}
	pieces := func(visit func(string) bool) error {
		text, err := workbook.Text(file, sheet)
		for text != "" {
			rest := text[min(pieceBytes, len(text)):]
			_, rest, _ = strings.Cut(rest, "\n")
			if !visit(text[:len(text)-len(rest)]) {
				break
			}
			text = rest
		}
		return err
	}
	return pieces, table.Choices{Separator: '\t', Decimal: '.'}
}
