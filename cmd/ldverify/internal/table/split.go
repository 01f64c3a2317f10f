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

// cutQuoted returns the quoted cell with which a text begins, and the text from the end of that cell on.
// Within the cell a quote is doubled, or follows a backslash as R writes it.
func cutQuoted(text string, separator rune) (cell, rest string, isQuoted bool) {
	body, opens := strings.CutPrefix(strings.TrimLeft(text, " "), `"`)
	if !opens {
		return "", "", false
	}
	for i := 0; i < len(body); i++ {
		switch {
		case body[i] != '"':
		case endsCell(body[i+1:], separator):
			return unescaped.Replace(body[:i]), body[i+1:], true
		case i > 0 && body[i-1] == '\\' && endsCell(strings.TrimPrefix(body[i+1:], `"`), separator):
			return unescaped.Replace(body[:i+1]), body[i+2:], true
		case body[i+1] == '"':
			i++
		case i == 0 || body[i-1] != '\\':
			return "", "", false
		}
	}
	return "", "", false
}

var unescaped = strings.NewReplacer(`""`, `"`)

// endsCell reports whether a separator or the end of a line comes next, but for spaces.
func endsCell(text string, separator rune) bool {
	if separator != ' ' {
		text = strings.TrimLeft(text, " ")
	}
	return text == "" || text[0] == '\n' || rune(text[0]) == separator || separator == ' ' && text[0] == '\t'
}
