package jsontree

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

var (
	typedNumber = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	typedWord   = regexp.MustCompile(`^\pL+$`)
)

// ParseTyped reads a value as a person types it: JSON, a bare word, or a number such as .5.
func ParseTyped(text string) (Node, error) {
	switch text = strings.TrimSpace(text); {
	case typedNumber.MatchString(text):
		x, _ := strconv.ParseFloat(text, 64) // an overflow gives Inf
		return Node{Kind: Number, Number: x}, nil
	case typedWord.MatchString(text):
		return Node{Kind: String, Text: text}, nil
	}
	return Parse([]byte(text))
}

// Insert adds a member at a path such as "arrivals.rate", making objects on the way.
func (n *Node) Insert(path string, value Node) error {
	key, rest, nested := strings.Cut(path, ".")
	switch old := n.Get(key); {
	case n.Kind != Object, old != nil && !nested:
		return errors.New("it is given twice")
	case !nested:
		n.Set(key, value)
		return nil
	case old == nil:
		n.Set(key, Node{Kind: Object})
	}
	return n.Get(key).Insert(rest, value)
}

// Find returns the member at a path such as "arrivals.rate", or nil.
func (n *Node) Find(path string) *Node {
	for key := range strings.SplitSeq(path, ".") {
		if n = n.Get(key); n == nil {
			break
		}
	}
	return n
}

// Keep removes the members of an object whose keys are not wanted.
func (n *Node) Keep(wanted func(key string) bool) {
	kept := Node{Kind: n.Kind}
	for i, key := range n.Keys {
		if wanted(key) {
			kept.Set(key, n.Items[i])
		}
	}
	*n = kept
}
