package jsontree

import (
	"slices"
	"sync"
)

// fewKeys is the number of keys up to which a linear search finds one that is repeated.
const fewKeys = 32

// plainParser reads the JSON that programs write, several times faster than the decoder: it makes one string
// of the text and one slice of its numbers. It gives up on an escape, a mixed list or any fault, and leaves
// those, with all messages, to the decoder. A fuzz test holds the two together.
type plainParser struct {
	text    string
	at      int
	numbers []float64
	// pending holds the members of the lists and objects that are open.
	pending []Node
	keys    []string
	nodes   int
}

var plainParsers = sync.Pool{New: func() any { return new(plainParser) }}

func parsePlain(data []byte, commas int) (node Node, ok bool) {
	p := plainParsers.Get().(*plainParser) //nolint:forcetypeassert // the pool holds nothing else
	*p = plainParser{text: string(data), numbers: make([]float64, 0, commas+1), pending: p.pending[:0], keys: p.keys[:0]}
	node, ok = p.value(0)
	if ok = ok && p.next() == 0 && p.at == len(p.text); cap(p.pending) <= 1024 {
		plainParsers.Put(p)
	}
	return node, ok
}

// next skips white space, and returns the byte after it, or 0 at the end.
func (p *plainParser) next() byte {
	for ; p.at < len(p.text); p.at++ {
		if c := p.text[p.at]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

func (p *plainParser) accept(c byte) bool {
	if p.next() != c {
		return false
	}
	p.at++
	return true
}

func (p *plainParser) value(depth int) (node Node, ok bool) {
	if p.nodes++; depth > maxDepth || p.nodes > maxNodes {
		return node, false
	}
	switch p.next() {
	case '"':
		node.Kind = String
		node.Text, ok = p.string()
	case '{':
		node.Kind, ok = Object, p.members(&node, depth, '}')
	case '[':
		node.Kind, ok = Array, p.members(&node, depth, ']')
	default:
		x, length := scanNumber(p.text[p.at:])
		node.Kind, node.Number, node.Text = Number, x, p.text[p.at:p.at+length]
		p.at, ok = p.at+length, length > 0
	}
	return node, ok
}

func (p *plainParser) string() (string, bool) {
	if !p.accept('"') {
		return "", false
	}
	for start := p.at; p.at < len(p.text); p.at++ {
		switch c := p.text[p.at]; {
		case c == '"':
			p.at++
			return p.text[start : p.at-1], true
		case c < ' ' || c > '~' || c == '\\':
			return "", false
		}
	}
	return "", false
}

func (p *plainParser) members(node *Node, depth int, closing byte) bool {
	if p.at++; p.accept(closing) {
		return true
	}
	if c := p.next(); closing == ']' && (c == '-' || c >= '0' && c <= '9') {
		return p.list(node)
	}
	first, firstKey := len(p.pending), len(p.keys)
	for more := true; more; more = p.accept(',') {
		if closing == '}' {
			key, ok := p.string()
			if !ok || !p.accept(':') || len(p.keys)-firstKey == fewKeys || slices.Contains(p.keys[firstKey:], key) {
				return false
			}
			p.keys = append(p.keys, key)
		}
		item, ok := p.value(depth + 1)
		if !ok {
			return false
		}
		p.pending = append(p.pending, item)
	}
	if node.Items = slices.Clone(p.pending[first:]); closing == '}' {
		node.Keys = slices.Clone(p.keys[firstKey:])
	}
	p.pending, p.keys = p.pending[:first], p.keys[:firstKey]
	return p.accept(closing)
}

func (p *plainParser) list(node *Node) bool {
	first := len(p.numbers)
	for more := true; more; more = p.accept(',') {
		p.next()
		x, length := scanNumber(p.text[p.at:])
		if length == 0 {
			return false
		}
		p.numbers, p.at = append(p.numbers, x), p.at+length
	}
	node.Numbers = slices.Clip(p.numbers[first:])
	return p.accept(']')
}
