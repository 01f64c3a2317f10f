package workbook

import (
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"
)

// grid holds the text of a sheet's cells. A row ends at its last cell, and width is that of the longest.
type grid struct {
	rows  [][]string
	width int
}

var oneLine = strings.NewReplacer("\t", " ", "\r\n", " ", "\n", " ", "\r", " ")

// set fills a cell. Rows and columns count from 1.
func (g *grid) set(row, column int, text string) error {
	if text == "" {
		return nil
	}
	g.width = max(g.width, column)
	if max(row, len(g.rows)) > maxCells/g.width {
		return fmt.Errorf("it takes the sheet past the limit of %d cells, counted from A1", maxCells)
	}
	g.rows = append(g.rows, make([][]string, max(0, row-len(g.rows)))...)
	cells := g.rows[row-1]
	cells = append(cells, make([]string, max(0, column-len(cells)))...)
	cells[column-1] = text
	g.rows[row-1] = cells
	return nil
}

// merge gives each row of a merged range its text, in the first column. The other cells are hidden, and are emptied.
func (g *grid) merge(ranges []string) error {
	room := maxCells
	for _, ref := range ranges {
		first, last, isRange := strings.Cut(ref, ":")
		if !isRange {
			continue
		}
		left, top, firstErr := excelize.CellNameToCoordinates(first)
		right, bottom, lastErr := excelize.CellNameToCoordinates(last)
		if firstErr != nil || lastErr != nil {
			return errDamaged
		}
		text := ""
		for row := top; row <= min(bottom, len(g.rows)); row++ {
			cells := g.rows[row-1]
			covered := cells[min(left-1, len(cells)):min(max(left, right), len(cells))]
			if row == top && len(covered) > 0 {
				text = covered[0]
			}
			clear(covered)
			room -= max(1, len(covered))
			if room < 0 {
				return errDamaged // only ranges that overlap cover so much
			}
			if err := g.set(row, left, text); err != nil {
				return err
			}
		}
	}
	return nil
}

// text gives every line as many cells as the widest, except an empty row, which is an empty line.
func (g *grid) text() (string, error) {
	var text strings.Builder
	for _, cells := range g.rows {
		for i, cell := range cells {
			if i > 0 {
				text.WriteByte('\t')
			}
			if strings.Contains(cell, `"`) {
				cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
			}
			text.WriteString(oneLine.Replace(cell))
			if text.Len() > maxUnpacked {
				return "", errLarge // many cells can share one long string
			}
		}
		if len(cells) > 0 {
			text.WriteString(strings.Repeat("\t", g.width-len(cells)))
		}
		text.WriteByte('\n')
	}
	return text.String(), nil
}
