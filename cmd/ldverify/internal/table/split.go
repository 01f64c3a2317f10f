package table

import "strings"

// splitLine returns the cells of one line. A space as the separator stands for any run of spaces and tabs.
// A cell is quoted only if a quote opens it and another closes it, just before a separator or the end of the line.
// Any other quote is an ordinary character, so a stray one costs no more than its own cell.
func splitLine(line string, separator rune) []string {
	line = strings.TrimSuffix(line, "\n")
	if separator == ' ' {
		line = strings.TrimSpace(line)
	}
	hasQuote := strings.Contains(line, `"`)
	switch {
	case !hasQuote && separator == ' ':
		return strings.FieldsFunc(line, func(r rune) bool { return r == ' ' || r == '\t' })
	case !hasQuote:
		return strings.Split(line, string(separator))
	}
	var cells []string
	for more := true; more; {
		var cell string
		cell, line, more = cutCell(line, separator)
		cells = append(cells, cell)
	}
	return cells
}

// cutCell returns the first cell of a line, and what follows its separator, if it has one.
func cutCell(line string, separator rune) (cell, rest string, more bool) {
	cell, rest, isQuoted := cutQuoted(line, separator)
	if isQuoted {
		_, rest, more = cutAtSeparator(rest, separator)
		return cell, rest, more
	}
	return cutAtSeparator(line, separator)
}

func cutAtSeparator(line string, separator rune) (before, after string, found bool) {
	if separator != ' ' {
		return strings.Cut(line, string(separator))
	}
	end := strings.IndexAny(line, " \t")
	if end < 0 {
		return line, "", false
	}
	return line[:end], strings.TrimLeft(line[end:], " \t"), true
}

// mostLooseQuotes bounds the quotes within a cell that are not doubled, and so the search for its end.
const mostLooseQuotes = 16

// cutQuoted returns the quoted cell with which a text begins, and the text from the end of that cell on.
// Quotes within the cell are doubled. On its first line they may also come in pairs, or after a backslash as in R.
func cutQuoted(text string, separator rune) (cell, rest string, isQuoted bool) {
	body, opens := strings.CutPrefix(strings.TrimLeft(text, " "), `"`)
	loose := 0
	for i := 0; opens && i < len(body) && loose <= mostLooseQuotes; i++ {
		switch {
		case body[i] == '\n' && loose > 0:
			return "", "", false
		case separator == ' ' && strings.HasPrefix(body[i:], `\"`):
			i++
		case body[i] != '"':
		case loose%2 == 0 && endsCell(body[i+1:], separator):
			return strings.ReplaceAll(body[:i], `""`, `"`), body[i+1:], true
		case loose%2 == 0 && body[i+1] == '"':
			i++
		default:
			loose++
		}
	}
	return "", "", false
}

// cutRecord returns the cells of the record with which a text begins, whose quoted cells may hold line ends,
// and the record's own text.
func cutRecord(text string, separator rune) (cells []string, record string) {
	rest := text
	line, _, _ := strings.Cut(rest, "\n")
	for more := true; more; {
		cell, after, isQuoted := cutQuoted(rest, separator)
		if isQuoted && len(rest)-len(after) > len(line) {
			rest = after
			line, _, _ = strings.Cut(rest, "\n")
			_, after, more = cutAtSeparator(line, separator)
		} else {
			cell, after, more = cutCell(line, separator)
		}
		cells = append(cells, cell)
		rest = rest[len(line)-len(after):]
		line = after
	}
	return cells, text[:len(text)-len(strings.TrimPrefix(rest, "\n"))]
}

// endsCell reports whether a separator or the end of a line comes next, but for spaces.
func endsCell(text string, separator rune) bool {
	if separator != ' ' {
		text = strings.TrimLeft(text, " ")
	}
	return text == "" || text[0] == '\n' || rune(text[0]) == separator || separator == ' ' && text[0] == '\t'
}
