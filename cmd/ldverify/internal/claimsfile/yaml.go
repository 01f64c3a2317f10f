package claimsfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ldverify/ldverify/theory/spelling"
)

var yamlLine = regexp.MustCompile(`^(?:yaml: )?(?:line (\d+): )?`)

// rootOf decodes a text that must be one YAML document.
func rootOf(text string) (*yaml.Node, error) {
	first, second, err := decode(text)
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

// decode reads the first two documents. The error is io.EOF where there are fewer.
func decode(text string) (first, second yaml.Node, err error) {
	decoder := yaml.NewDecoder(strings.NewReader(text))
	err = decoder.Decode(&first)
	if err == nil {
		err = decoder.Decode(&second)
	}
	return first, second, err
}

// resolved follows an alias.
func resolved(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// members calls visit on each key of a mapping, which must be known and not repeated.
// An optional key that is left empty counts as absent.
func members(node *yaml.Node, what string, keys []string, visit func(key string, value *yaml.Node) error) error {
	node = resolved(node)
	if node.Kind != yaml.MappingNode {
		return fmt.Errorf("%d: expected %s", node.Line, what)
	}
	content, err := merged(node)
	if err != nil {
		return fmt.Errorf("%d: %w", node.Line, err)
	}
	var seen []string
	for pair := range slices.Chunk(content, 2) {
		key, line := pair[0].Value, pair[0].Line
		if !slices.Contains(keys, key) {
			return fmt.Errorf("%d: %s", line, spelling.Unknown("key", key, keys))
		}
		if slices.Contains(seen, key) {
			return fmt.Errorf("%d: the key %q is repeated", line, key)
		}
		seen = append(seen, key)
		value := resolved(pair[1])
		isEmpty := value.Tag == "!!null" || value.Kind == yaml.SequenceNode && len(value.Content) == 0
		if isEmpty && !slices.Contains(essentialKeys, key) {
			continue
		}
		if err := visit(key, value); err != nil {
			return fmt.Errorf("%d: %s: %w", line, key, err)
		}
	}
	return nil
}

// essentialKeys say what an entry or a quantity is, so an empty one is a mistake.
var essentialKeys = []string{"id", "name", "quantity", "formula", "table", "command", "statement"}

// mostMerges bounds the mappings that one takes in, since a mapping may merge itself.
const mostMerges = 100

// merged returns the keys and values of a mapping in turn, with those that "<<" brings in.
// Its own keys win over those of a base, and an earlier base wins over a later one.
func merged(mapping *yaml.Node) ([]*yaml.Node, error) {
	var content []*yaml.Node
	taken := map[string]bool{}
	waiting := []*yaml.Node{mapping}
	for count := 0; len(waiting) > 0; count++ {
		node := resolved(waiting[0])
		if node.Kind != yaml.MappingNode {
			return nil, errors.New(`"<<" needs a mapping or a list of them, as in <<: *base`)
		}
		if count > mostMerges {
			return nil, fmt.Errorf(`"<<" is past the limit of %d mappings, or one merges itself`, mostMerges)
		}
		var bases []*yaml.Node
		for pair := range slices.Chunk(node.Content, 2) {
			key, value := pair[0], pair[1]
			switch {
			case key.Tag == "!!merge" && value.Kind == yaml.SequenceNode:
				bases = append(bases, value.Content...)
			case key.Tag == "!!merge":
				bases = append(bases, value)
			case count == 0 || !taken[key.Value]: // the caller refuses a repeated key
				taken[key.Value] = true
				content = append(content, key, value)
			}
		}
		waiting = append(bases, waiting[1:]...)
	}
	return content, nil
}

// mostSearchedBytes bounds the text in which faultLine searches, since each step decodes it again.
const mostSearchedBytes = 1 << 20

// faultLine returns the first line after which the text, cut there, has the same fault. The decoder itself names
// the line on which the enclosing block begins, or none.
func faultLine(text string, fault error) string {
	if len(text) > mostSearchedBytes {
		return cmp.Or(yamlLine.FindStringSubmatch(fault.Error())[1], "1")
	}
	lines := strings.SplitAfter(text, "\n")
	count := sort.Search(len(lines), func(count int) bool {
		_, _, err := decode(strings.Join(lines[:count], ""))
		return err != nil && err.Error() == fault.Error()
	})
	return strconv.Itoa(count)
}

// yamlFault puts the line before an error of the decoder, and names what cannot be seen.
func yamlFault(text string, err error) error {
	line, item := unquotedRange(text)
	if line > 0 && strings.Contains(err.Error(), "expected ',' or") {
		const message = "%d: bad YAML: inside [ ] or { }, an item with a bracket or a brace needs quotes: write %.100q"
		return fmt.Errorf(message, line, item)
	}
	message := faultLine(text, err) + ": bad YAML: " + yamlLine.ReplaceAllString(err.Error(), "")
	if strings.Contains(message, "unknown anchor") {
		message += "; a text that begins with * needs quotes"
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
	content, err := merged(mapping)
	if err != nil {
		return nil, err
	}
	items, err := texts(&yaml.Node{Kind: yaml.SequenceNode, Content: content})
	var list []string
	for pair := range slices.Chunk(items, 2) {
		list = append(list, pair[0]+"="+pair[1])
	}
	return list, err
}
