package tex

import (
	"maps"
	"regexp"
	"strings"
)

// This file reads the text of a table's cell.

var (
	// droppedArguments gives, for each macro that prints nothing of its own, how many arguments go with it.
	droppedArguments = func() map[string]int {
		counts := map[string]int{}
		for count, names := range []string{
			wordFonts + fontSwitch + letterFonts + `underline ensuremath num tablenum numprint makecell thead
			 shortstack bfseries itshape small footnotesize scriptsize displaystyle left right centering
			 approx sim simeq quad qquad hfill strut hline toprule midrule bottomrule addlinespace
			 raggedleft raggedright arraybackslash morecmidrules pagebreak nopagebreak
			 endhead endfirsthead endfoot endlastfoot , ; : ! ( ) \`,
			`phantom hphantom vphantom hspace hspace* vspace color textcolor cellcolor rowcolor
			 label caption footnote tnote cline cmidrule noalign hhline arrayrulecolor rotatebox parbox`,
			"multirow rule",
			"specialrule",
		} {
			for name := range strings.FieldsSeq(names) {
				counts[name] = count
			}
		}
		return counts
	}()
	// macroTexts gives what each of the other known macros prints.
	macroTexts = func() map[string]string {
		texts := pairsOf(`times=× cdot=× pm=± textpm=± infty=∞ le=≤ leq=≤ ge=≥ geq=≥ lt=< gt=> ll=<
			textless=< textgreater=> textemdash=- textendash=- textminus=- ast=* star=*`)
		texts[" "] = ""
		for name := range strings.FieldsSeq(commonGreek + `log ln exp max min Pr % _ & # < > |`) {
			texts[name] = name
		}
		maps.Copy(texts, variants)
		maps.Copy(texts, accents)
		return texts
	}()
	takesOptions   = setOf(`num tablenum makecell thead shortstack addlinespace toprule midrule bottomrule`)
	optionsPattern = regexp.MustCompile(`^\s*(\[[^\]]*\]|\((?:[lr](?:\{[^{}]*\})?){1,2}\))+`)
	// titleLetters spells the Greek letters of a title that a plain formula leaves as they are.
	titleLetters = func() *strings.Replacer {
		var pairs []string
		for _, letter := range strings.Split("ρσβγεϵφϕτν", "") {
			pairs = append(pairs, letter, greekRunes[letter])
		}
		return strings.NewReplacer(pairs...)
	}()
)

// Cell returns what a table's cell prints. A macro that is not known stays as it is, with its backslash.
func Cell(text string) string {
	var b strings.Builder
	for text != "" {
		macro := ""
		if text[0] == '\\' {
			macro = macroPattern.FindString(text)
		}
		if macro == "" {
			if !strings.ContainsRune("${}~\n", rune(text[0])) {
				b.WriteByte(text[0])
			}
			text = text[1:]
			continue
		}
		text = text[len(macro):]
		name := macro[1:]
		count, silent := droppedArguments[name]
		printed, known := macroTexts[name]
		switch {
		case silent:
			if count > 0 || takesOptions[name] {
				text = SkipOptions(text)
			}
			for range count {
				_, text = Argument(text)
			}
			if name == "multirow" {
				text = SkipOptions(text) // its shift up or down
			}
		case known:
			b.WriteString(printed)
		case fractions[name]:
			above, rest := Argument(text)
			text = rest
			if strings.Contains(above, `\`) {
				above = macro + " " // only a fraction of numbers is read
			}
			b.WriteString(above + "/")
		default:
			b.WriteString(macro + " ")
		}
	}
	return strings.TrimSpace(b.String())
}

// SkipOptions returns what follows a macro's optional arguments, such as [t] and (lr).
func SkipOptions(text string) string { return text[len(optionsPattern.FindString(text)):] }

// FirstMacro returns the first macro in a text, or "".
func FirstMacro(text string) string {
	i := strings.IndexByte(text, '\\')
	if i < 0 {
		return ""
	}
	return macroPattern.FindString(text[i:] + " ")
}

// SpellTitle gives the Greek letters in a column's title the names of their macros.
func SpellTitle(title string) string { return titleLetters.Replace(title) }
