package claimsfile

import (
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/theory/jsontree"
)

// mostCaseValues bounds the values of one case, since aliases can make a short text stand for a huge one.
const mostCaseValues = 100_000

// pin is one item of an entry's cases: a case as JSON, or the name of a file of them.
type pin struct {
	source string
	line   int
}

// setCases reads a list of cases and files, or one of them.
func (e *Entry) setCases(node *yaml.Node) error {
	items := node.Content
	if node.Kind != yaml.SequenceNode {
		items = []*yaml.Node{node}
	}
	for _, item := range items {
		item = resolved(item)
		source := strings.TrimSpace(item.Value)
		switch {
		case item.Kind == yaml.MappingNode:
			var w caseWriter
			if err := w.write(item); err != nil {
				return err
			}
			source = string(w.text)
		case item.Tag == "!!null":
			continue
		case item.Tag != "!!str":
			return errors.New("expected a case, as in {lambda: 3, mu: 2}, or the name of a file of them")
		case !strings.HasPrefix(source, "{"):
			source = inFolder(e.Folder, source)
		}
		e.pins = append(e.pins, pin{source, item.Line})
	}
	return nil
}

// PinCases reads the entry's own cases, and gives them to its subject.
func (e *Entry) PinCases() error {
	for _, p := range e.pins {
		err := e.Pin(p.source)
		var inSetting *check.SettingError
		if errors.As(err, &inSetting) {
			return e.Locate(err)
		}
		if err != nil {
			return fmt.Errorf("%s:%d: cases: %w", e.file, p.line, err)
		}
	}
	return nil
}

// caseWriter turns a case from YAML into JSON.
type caseWriter struct {
	text   []byte
	values int
}

func (w *caseWriter) write(node *yaml.Node) error {
	node = resolved(node)
	w.values++
	if w.values > mostCaseValues {
		return fmt.Errorf("a case is past the limit of %d values", mostCaseValues)
	}
	var x float64
	switch {
	case node.Kind == yaml.MappingNode:
		content, err := merged(node)
		if err != nil {
			return err
		}
		return w.writeItems(content, "{:,}")
	case node.Kind == yaml.SequenceNode:
		return w.writeItems(node.Content, "[,,]")
	case (node.Tag == "!!int" || node.Tag == "!!float") && node.Decode(&x) == nil:
		w.text = jsontree.AppendNumber(w.text, x)
	default:
		w.text = jsontree.AppendString(w.text, node.Value)
	}
	return nil
}

// writeItems takes four marks: the opening one, the two that part the items in turn, and the closing one.
func (w *caseWriter) writeItems(items []*yaml.Node, marks string) error {
	w.text = append(w.text, marks[0])
	for i, item := range items {
		if i > 0 {
			w.text = append(w.text, marks[2-i%2])
		}
		if err := w.write(item); err != nil {
			return err
		}
	}
	w.text = append(w.text, marks[3])
	return nil
}
