package jsontree

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	typedNumber = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	indexStep   = regexp.MustCompile(`^\[(\d{1,9})\]\.?`)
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

// mostPlaceholders bounds how far past the end of a list an entry may be inserted.
const mostPlaceholders = 1000

var errGivenTwice = errors.New("it is given twice")

// nextStep splits the first key or index off a path. The index is -1 for a key.
func nextStep(path string) (key string, index int, rest string) {
	if strings.HasPrefix(path, "[") && indexStep.MatchString(path) {
		match := indexStep.FindStringSubmatch(path)
		index, _ = strconv.Atoi(match[1]) // the pattern bounds it
		return "", index, path[len(match[0]):]
	}
	key, rest, _ = strings.Cut(path, ".")
	bracket := strings.IndexByte(key, '[')
	if bracket > 0 && indexStep.MatchString(path[bracket:]) {
		return key[:bracket], -1, path[bracket:]
	}
	return key, -1, rest
}

// Insert adds a member at a path such as "arrivals.rate" or "arrivals.rates[1]", making objects and lists
// on the way. The entries of a list that are not yet given are null.
func (n *Node) Insert(path string, value Node) error {
	key, index, rest := nextStep(path)
	var child *Node
	switch {
	case index < 0 && n.Kind == Object:
		if n.Get(key) != nil && rest == "" {
			return errGivenTwice
		}
		if n.Get(key) == nil {
			n.Set(key, Node{})
		}
		child = n.Get(key)
	case index < 0 || n.Kind != Array || n.Numbers != nil:
		return errGivenTwice
	case index > len(n.Items)+mostPlaceholders:
		return errors.New("the entries before it are missing")
	default:
		n.Items = append(n.Items, make([]Node, max(0, index+1-len(n.Items)))...)
		child = &n.Items[index]
	}
	switch {
	case child.Kind != Null && rest == "":
		return errGivenTwice
	case rest == "":
		*child = value
		return nil
	case child.Kind == Null && indexStep.MatchString(rest):
		child.Kind = Array
	case child.Kind == Null:
		child.Kind = Object
	}
	return child.Insert(rest, value)
}

// Find returns the member at a path such as "arrivals.rate" or "arrivals.rates[1]", or nil.
func (n *Node) Find(path string) *Node {
	key, index, rest := nextStep(path)
	var child *Node
	switch {
	case index < 0:
		child = n.Get(key)
	case index < len(n.Numbers):
		child = &Node{Kind: Number, Number: n.Numbers[index]}
	case n.Kind == Array && index < len(n.Items) && n.Items[index].Kind != Null:
		child = &n.Items[index]
	}
	if child == nil || rest == "" {
		return child
	}
	return child.Find(rest)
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

// SetNumber puts a number at a path, in the place of another or as Insert would.
func (n *Node) SetNumber(path string, x float64) error {
	found := n.Find(path)
	switch {
	case found == nil:
		return n.Insert(path, Node{Kind: Number, Number: x})
	case found.Kind != Number:
		return fmt.Errorf("it is %v, and not a number", found.Kind)
	}
	*found = Node{Kind: Number, Number: x}
	// An entry of a list of numbers has no node of its own, so Find made a copy.
	bracket := strings.LastIndexByte(path, '[')
	if bracket > 0 && strings.HasSuffix(path, "]") {
		_, index, _ := nextStep(path[bracket:])
		list := n.Find(path[:bracket])
		if index < len(list.Numbers) {
			list.Numbers[index] = x
		}
	}
	return nil
}
