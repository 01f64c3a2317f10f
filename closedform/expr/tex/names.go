package tex

import (
	"slices"
	"strings"
)

// This file reads a name with its accents and scripts, and the brackets that follow it.

var (
	// euler is the letter e, where it names nothing else.
	euler = atom("exp(1)")

	// otherAccents gives what the accents and typefaces that tables do not spell put before a name.
	otherAccents = pairsOf(`dot=dot_ ddot=ddot_ check=check_ underline=under_ vec=vec_
		mathcal=cal_ mathscr=cal_ mathbf=bold_ boldsymbol=bold_ bm=bold_ mathbb=bb_ mathds=bb_ mathbbm=bb_`)
	// scriptWords spells the symbols in a subscript, or in a superscript that is part of the name.
	scriptWords = pairsOf(`+=_plus_ -=_minus_ ,=_ *=_star '=_prime \min=min \max=max \infty=inf \in=in \circ=0
		\dagger=_dagger`)
	nameMarks = setOf(`* ' \dagger \circ`)
	// functionLetters are the letters that a reader takes for a function whatever their brackets hold.
	functionLetters = setOf(`f g h E F G H I O P W Lambda Phi Psi Gamma`)
	// listFields are the fields of a process that are lists or matrices.
	listFields = setOf(`rates probs values births deaths transitions generator`)
	// romanNumerals are labels when they stand as superscripts.
	romanNumerals = setOf(`I II III IV`)
	separators    = setOf(`, ; | \mid \parallel`)
)

// symbol is a name as it is printed: \hat\lambda_i^* has the letter lambda, the stem hat_lambda and the marks _star.
type symbol struct {
	place               node
	letter, stem, marks string
	subscript           []node
	// power is a superscript that is no part of the name, if there is one.
	power node
}

func accentOf(n node) string {
	if n.kind != symbolNode || !strings.HasPrefix(n.text, `\`) {
		return ""
	}
	return accents[n.text[1:]] + otherAccents[n.text[1:]]
}

// symbol reads the rest of a name that begins with first: a letter, a word or an accent.
func (c *cursor) symbol(first node) symbol {
	s := symbol{place: first}
	n := first
	for accentOf(n) != "" {
		s.stem += accentOf(n)
		c.putBack(contents(c.argument())...)
		n = c.next()
		if len(s.stem) > maxWordsLength {
			c.fail(first, "the formula is nested past the limit of %d levels", maxNesting)
		}
	}
	next := c.peek()
	coversMore := s.stem != "" && next.kind != noNode && !next.is("_") && next.start < c.endOfArgument
	if n.kind != nameNode || coversMore {
		c.fail(first, "%s must stand on one letter", c.quote(first))
	}
	s.letter = n.text
	s.stem += n.text
	for more := true; more; {
		more = c.readScript(&s)
	}
	s.place = span(first, c.last)
	return s
}

// readScript adds the next prime, subscript or superscript to a symbol, and reports whether there was one.
func (c *cursor) readScript(s *symbol) bool {
	switch {
	case c.accept("'"):
		s.marks += scriptWords["'"]
	case s.subscript == nil && c.accept("_"):
		s.subscript = contents(c.script())
		if len(s.subscript) == 0 {
			c.fail(c.last, "the subscript is empty")
		}
	case s.power.kind == noNode && c.accept("^"):
		c.superscript(s, c.script())
	default:
		return false
	}
	return true
}

// superscript tells a label from a power. Nobody raises a letter to the power 0 or 1, so λ^0 is the name lambda0.
func (c *cursor) superscript(s *symbol, script node) {
	inside := contents(script)
	number := soleNumber(inside)
	isLetter := !c.isEuler(*s)
	switch {
	case isLetter && (number == "0" || number == "1"):
		s.stem += number
		c.labelled[s.letter] = span(s.place, script)
	case lastOf(inside).isIn(nameMarks) && !has(inside, signs) && !has(inside, setOf("^")),
		isLetter && c.isRoman(script):
		s.marks += "_" + c.spelled(inside)
	case isLetter && looksLikeLabel(script):
		c.ambiguous(span(s.place, script), "a name of its own, written with a subscript", "a power, written ("+s.letter+")^{...}")
	default:
		s.power = script
		c.powered[s.letter] = true
	}
}

// looksLikeLabel reports whether a superscript is like that of x^{(m)} or S^{A^1}.
func looksLikeLabel(script node) bool {
	inside := script.inside
	if !script.isGroup(braces) {
		return false
	}
	if len(inside) == 1 {
		return inside[0].isGroup("()") && len(inside[0].inside) == 1
	}
	return len(inside) == 3 && inside[1].is("^") && soleNumber(contents(inside[2])) == "1"
}

func (c *cursor) isRoman(script node) bool {
	var letters strings.Builder
	for _, n := range contents(script) {
		letters.WriteString(n.text)
	}
	return romanNumerals[letters.String()]
}

// checkLabels refuses a letter whose superscripts are labels in one place and powers in another.
func (r *reader) checkLabels() {
	var first node
	for letter, place := range r.labelled {
		if r.powered[letter] && (first.end == 0 || place.start < first.start) {
			first = place
			first.text = letter
		}
	}
	if first.end > 0 {
		r.ambiguous(first, "a name of its own, as in "+first.text+"_1", "a power, as in ("+first.text+")^1")
	}
}

// spelled writes a script as a part of a name.
func (r *reader) spelled(nodes []node) string {
	var b strings.Builder
	for _, n := range nodes {
		switch {
		case n.isGroup(braces) || n.isGroup("()"):
			b.WriteString(r.spelled(n.inside))
		case n.kind == nameNode || n.kind == numberNode:
			b.WriteString(strings.NewReplacer(".", "_", "-", "_minus_", "+", "").Replace(n.text))
		case n.is("^") || n.is("_"):
			b.WriteString("_")
		case accentOf(n) != "":
			b.WriteString(accentOf(n))
		case n.kind == symbolNode && scriptWords[n.text] != "":
			b.WriteString(scriptWords[n.text])
		default:
			r.fail(n, "%s cannot be part of a name", r.quote(n))
		}
	}
	return b.String()
}

// nameOf returns a symbol's name. That of \phi_1 is phi_1, unless only phi1 is a name that the reader was told of.
func (r *reader) nameOf(s symbol) string {
	name := s.stem + s.marks
	if s.subscript != nil {
		name = s.stem + "_" + r.spelled(s.subscript) + s.marks
	}
	name = strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r == '_' }), "_")
	joined := strings.ReplaceAll(name, "_", "")
	if !r.isGiven(name) && r.isGiven(joined) && !r.joinedNames[joined] {
		return joined
	}
	if s.subscript == nil && s.stem != s.letter {
		r.joinedNames[name] = true // λ^0 is lambda0, so λ_0 must not be
	}
	return name
}

func (c *cursor) isEuler(s symbol) bool {
	isBare := (s.stem == "e" || s.stem == "bold_e") && s.marks == "" && s.subscript == nil
	return isBare && !c.isGiven("e") && !slices.Contains(c.bound, "e")
}

func (r *reader) isList(name string) bool {
	field := name[strings.LastIndexByte(name, '.')+1:]
	return r.lists[name] || listFields[field] || r.isGiven(name+"[0]") || r.isGiven(name+"[0][0]")
}

// named reads an operand that begins with a name.
func (c *cursor) named(first node) plain {
	s := c.symbol(first)
	value := c.valueOf(s)
	if s.power.kind != noNode {
		return c.power(value, s.power)
	}
	return value
}

func (c *cursor) valueOf(s symbol) plain {
	if c.isEuler(s) {
		return euler
	}
	list := strings.ReplaceAll(s.stem+s.marks, "__", "_")
	runs := slices.ContainsFunc(c.bound, func(variable string) bool { return mentions(s.subscript, variable) })
	if s.subscript != nil && (runs || c.isList(list)) {
		if isBracket(c.peek()) && s.power.kind == noNode {
			c.checkProduct(s, list)
		}
		c.lists[list] = true
		return c.entry(list, s)
	}
	name := c.nameOf(s)
	c.used[name] = true
	if isBracket(c.peek()) && c.peek().gap == noGap {
		value, isApplied := c.applied(s, name)
		if isApplied {
			return value
		}
	}
	replacement, isReplaced := c.replaced[name]
	if isReplaced {
		return replacement
	}
	return atom(name)
}

// entry reads a subscript as the indices of a list or a matrix.
func (c *cursor) entry(list string, s symbol) plain {
	indices, _ := split(s.subscript, commas)
	if len(s.subscript) == 2 && s.subscript[0].kind == nameNode && s.subscript[1].kind == nameNode {
		indices = [][]node{s.subscript[:1], s.subscript[1:]}
	}
	for _, index := range indices {
		list += "[" + c.expression(index, s.place).text + "]"
	}
	return atom(list)
}

// applied reads the brackets after a name if they hold its arguments or its indices, and not a factor.
func (c *cursor) applied(s symbol, name string) (value plain, isApplied bool) {
	group := c.peek()
	isPath := strings.Contains(name, ".")
	isWord := len(name) > 1 && name == s.letter && !greek[name]
	switch {
	case name == "Gamma" && !c.functions[name] && !has(group.inside, separators):
		return call("gamma", c.list(c.next())...), true
	case name == "erf":
		return added(one, "-", call("erfc", c.list(c.next())...)), true
	case c.functions[name], c.isGiven(name + "()"), plainFunctions[name] && isWord && !c.isGiven(name):
		return call(name, c.list(c.next())...), true
	case group.isGroup("[]") && (c.isList(name) || isPath && len(group.inside) == 1):
		for c.peek().isGroup("[]") {
			index := c.next()
			name += "[" + c.expression(index.inside, index).text + "]"
		}
		return atom(name), true
	case isWord && has(group.inside, commas), isPath && !has(group.inside, signs) && !c.isGiven(name):
		return call(name, c.list(c.next())...), true
	case s.power.kind == noNode || len(group.inside) == 1:
		c.checkProduct(s, name)
	}
	return plain{}, false
}

// checkProduct refuses a name before brackets, unless it is plainly a factor: λ(1 - ρ) is, and a(δ) and f(1 - x) are not.
func (c *cursor) checkProduct(s symbol, name string) {
	group := c.peek()
	place := span(s.place, group)
	if has(group.inside, separators) || has(group.inside, relations) {
		c.fail(place, "%s is no function that is known here; write out %s, or define it first", name, c.quote(place))
	}
	isSum := len(group.inside) > 1 && (has(group.inside[1:], signs) || has(group.inside, lattice))
	isFraction := has(group.inside, setOf(`/ \frac \over`))
	isRaised := len(group.inside) > 1 && nodeAt(c.nodes, 1).isIn(setOf("^ !"))
	needsBrackets := isSum || isFraction || isRaised
	// A symbol with two indices, as p_{ij}(t - s) has, is a function as often as not.
	hasTwoIndices := len(s.subscript) == 2 && s.subscript[0].kind == nameNode && s.subscript[1].kind == nameNode
	isFunctionLike := functionLetters[s.letter] || hasTwoIndices
	if group.gap != noGap || c.isGiven(name) || needsBrackets && !isFunctionLike {
		return
	}
	inside := c.expression(group.inside, group)
	c.fail(place, `%s is ambiguous: it is the product %s (write \cdot), or the function %s (define it first)`,
		c.quote(place), times(atom(name), inside).text, call(name, inside).text)
}
