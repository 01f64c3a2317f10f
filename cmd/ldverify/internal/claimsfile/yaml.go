package claimsfile

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ldverify/ldverify/theory/spelling"
)

var yamlLine = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

// rootOf decodes a text that must be one YAML document.
func rootOf(text string) (*yaml.Node, error) {
	var first, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	err := decoder.Decode(&first)
	if err == nil {
		err = decoder.Decode(&second)
	}
	switch {
	case err == nil && second.Content[0].Tag != "!!null":
		return nil, fmt.Errorf("%d: a second YAML document begins; list all entries in the first", second.Line)
	case err != nil && !errors.Is(err, io.EOF):
		return nil, yamlFault(text, err)
	case len(first.Content) == 0:
		return nil, errors.New(" the file is empty")
	}
	return resolved(first.Content[0]), nil
}

// resolved follows an alias.
func resolved(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// members calls visit on each key of a mapping, which must be known and not repeated.
func members(node *yaml.Node, what string, keys []string, visit func(key string, value *yaml.Node) error) error {
	node = resolved(node)
	if node.Kind != yaml.MappingNode {
		return fmt.Errorf("%d: expected %s", node.Line, what)
	}
	var seen []string
	for pair := range slices.Chunk(node.Content, 2) {
		key, line := pair[0].Value, pair[0].Line
		if !slices.Contains(keys, key) {
			return fmt.Errorf("%d: %s", line, spelling.Unknown("key", key, keys))
		}
		if slices.Contains(seen, key) {
			return fmt.Errorf("%d: the key %q is repeated", line, key)
		}
		seen = append(seen, key)
		if err := visit(key, resolved(pair[1])); err != nil {
			return fmt.Errorf("%d: %s: %w", line, key, err)
		}
	}
	return nil
}

// yamlFault adds the line that the decoder leaves out when it is the first, and names what cannot be seen.
func yamlFault(text string, err error) error {
	line, item := unquotedRange(text)
	if line > 0 && strings.Contains(err.Error(), "expected ',' or") {
		const message = "%d: bad YAML: inside [ ] or { }, an item with a bracket or a brace needs quotes: write %.100q"
		return fmt.Errorf(message, line, item)
	}
	message := yamlLine.ReplaceAllString(err.Error(), "$1: bad YAML: ")
	if strings.HasPrefix(message, ":") {
		message = "1" + message
	}
	if strings.Contains(text, "\n\t") || strings.Contains(text, "\u00a0") {
		message += "; use plain spaces, and not tabs or non-breaking ones"
	}
	return errors.New(message)
}

var (
	quotedOrComment = regexp.MustCompile(`"[^"]*"|'[^']*'|(^|\s)#.*`)
	rangeInFlow     = regexp.MustCompile(`[\[{](?:.*?[,:])??\s*([^\s,:\[\]{}]+\s+in\s*[\[{][^\]}]*[\]}])`)
)

// unquotedRange finds the first item such as a in [0.1, 150] that stands bare in a flow collection, or returns 0.
func unquotedRange(text string) (line int, item string) {
	for i, content := range strings.Split(text, "\n") {
		match := rangeInFlow.FindStringSubmatch(quotedOrComment.ReplaceAllString(content, ""))
		if match != nil {
			return i + 1, match[1]
		}
	}
	return 0, ""
}

// rejoined mends the items that YAML has split at a comma between parentheses, as it does in [max(a, b) < 1].
func rejoined(items []string) []string {
	var whole []string
	start, depth := 0, 0
	for i, item := range items {
		depth += strings.Count(item, "(") + strings.Count(item, "[")
		depth -= strings.Count(item, ")") + strings.Count(item, "]")
		if depth <= 0 {
			whole = append(whole, strings.Join(items[start:i+1], ", "))
			start, depth = i+1, 0
		}
	}
	return append(whole, items[start:]...)
}

// texts reads a list of scalars, or one.
func texts(node *yaml.Node) (list []string, err error) {
	items := node.Content
	if node.Kind != yaml.SequenceNode {
		items = []*yaml.Node{node}
	}
	for _, item := range items {
		item = resolved(item)
		switch {
		case item.Kind != yaml.ScalarNode:
			return nil, errors.New("expected text; put it in quotes if it has a colon, a brace or a bracket")
		case item.Tag == "!!null" && item.Value == "":
			return nil, errors.New("it is empty")
		}
		list = append(list, item.Value)
	}
	if len(list) == 0 {
		return nil, errors.New("it is empty")
	}
	return list, nil
}

// assignments reads a mapping of scalars as a list of KEY=VALUE, in its order.
func assignments(mapping *yaml.Node) ([]string, error) {
	items, err := texts(&yaml.Node{Kind: yaml.SequenceNode, Content: mapping.Content})
	var list []string
	for pair := range slices.Chunk(items, 2) {
		list = append(list, pair[0]+"="+pair[1])
	}
	return list, err
}
