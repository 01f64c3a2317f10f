// Package claimsfile reads a YAML file that lists formulas, tables, programs and statements to check,
// and defines quantities of the user's own.
package claimsfile

import (
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/subject"
	"github.com/ldverify/ldverify/theory/spelling"
)

const (
	claimsVersion  = 1
	maxClaimsBytes = 4 << 20
)

var entryKeys = []string{
	"id", "quantity", "formula", "table", "command", "citation", "where", "value",
	"expect", "rtol", "atol", "regime", "column", "confidence", "timeout", "cases", "exact",
	"statement", "params", "reference", "reference-command", "let", "kinds", "separator", "decimal",
}

// Entry is one subject of a claims file.
type Entry struct {
	subject.Subject
	place
	pins []pin
}

// Parse reads the text of a claims file. Each entry starts from the defaults, with the file's quantities in its
// catalogue. It opens no file and runs nothing: the name serves for errors, and as the place of relative paths.
func Parse(file, text string, defaults subject.Subject) ([]Entry, error) {
	lists, err := listsOf(text)
	if err == nil && len(lists.claims) == 0 {
		err = fmt.Errorf(`%d: "claims" must be a list of one entry or more`, lists.line)
		if len(lists.quantities) > 0 {
			err = fmt.Errorf("%w; a file of quantities alone is for --define", err)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s:%w", file, err)
	}
	if err := define(file, lists.quantities, &defaults); err != nil {
		return nil, err
	}
	var entries []Entry
	seen := map[string]int{}
	for _, node := range lists.claims {
		e := Entry{Subject: defaults, place: placeOf(file, node)}
		if err := e.read(node); err != nil {
			return nil, fmt.Errorf("%s:%w", file, err)
		}
		line := seen[e.ID]
		if line > 0 {
			return nil, fmt.Errorf("%s:%d: the id %.60q is on line %d too", file, e.lines["id"], e.ID, line)
		}
		if err := e.Declare(); err != nil {
			return nil, e.Locate(err)
		}
		entries = append(entries, e)
		seen[e.ID] = e.lines["id"]
	}
	return entries, nil
}

// Pick returns the entries whose ids the patterns name, as they stand or as globs, or all for none.
func Pick(entries []Entry, patterns []string) ([]Entry, error) {
	var ids []string
	for _, e := range entries {
		ids = append(ids, e.ID)
	}
	matches := func(pattern, id string) bool {
		matched, _ := path.Match(pattern, id) // a malformed pattern matches only itself
		return pattern == id || matched && !slices.Contains(ids, pattern)
	}
	for _, pattern := range patterns {
		if !slices.ContainsFunc(ids, func(id string) bool { return matches(pattern, id) }) {
			return nil, errors.New(spelling.Unknown("entry", pattern, ids))
		}
	}
	return slices.DeleteFunc(entries, func(e Entry) bool {
		isNamed := slices.ContainsFunc(patterns, func(pattern string) bool { return matches(pattern, e.ID) })
		return len(patterns) > 0 && !isNamed
	}), nil
}

// lists holds the node of each quantity and each entry of a file, and the line on which its content begins.
type lists struct {
	quantities, claims []*yaml.Node
	line               int
}

// listsOf decodes a file. An error begins with its line, or else a space.
func listsOf(text string) (lists, error) {
	if len(text) > maxClaimsBytes {
		return lists{}, fmt.Errorf(" the file is past the limit of %d MiB", maxClaimsBytes>>20)
	}
	root, err := rootOf(text)
	if err != nil {
		return lists{}, err
	}
	// A later version may have other keys, so the version is read first.
	if err := checkVersion(root); err != nil {
		return lists{}, err
	}
	found := lists{line: root.Line}
	// "bases" only holds anchors for others to merge, so nothing reads it.
	keys := []string{"version", "quantities", "claims", "bases"}
	err = members(root, `"version: 1" and a list "claims"`, keys, func(key string, value *yaml.Node) error {
		isList := value.Kind == yaml.SequenceNode
		switch {
		case key == "claims" && isList:
			found.claims = value.Content
		case key == "quantities" && isList:
			found.quantities = value.Content
		case key == "quantities" && value.Tag != "!!null":
			return errors.New(`expected a list, whose items begin with "- name:"`)
		}
		return nil
	})
	return found, err
}

func checkVersion(root *yaml.Node) error {
	if root.Kind != yaml.MappingNode {
		return nil // members says what is expected
	}
	for pair := range slices.Chunk(root.Content, 2) {
		key, version := pair[0], pair[1]
		if key.Value == "version" && version.Value != strconv.Itoa(claimsVersion) {
			const message = "%d: the file has version %.20q, and this ldverify reads version %d"
			return fmt.Errorf(message, version.Line, version.Value, claimsVersion)
		}
	}
	return nil
}

func (e *Entry) read(node *yaml.Node) error {
	e.Folder = filepath.Dir(e.file)
	if err := members(node, "an entry, with an id and a quantity", entryKeys, e.set); err != nil {
		return err
	}
	isStatement := e.count("statement") == 1
	isDeclared := e.count("params") == 1
	switch {
	case e.ID == "" && (isStatement || isDeclared):
		return fmt.Errorf("%d: an entry needs an id", node.Line)
	case e.ID == "" || e.Quantities == nil && !isStatement && !isDeclared:
		return fmt.Errorf("%d: an entry needs an id and a quantity", node.Line)
	case e.count("formula", "table", "command", "statement") != 1:
		return fmt.Errorf("%d: an entry needs exactly one of formula, table and command, or a statement", node.Line)
	case isStatement && e.Quantities != nil:
		return fmt.Errorf("%d: quantity: a statement has none; it calls quantities by name", e.lines["quantity"])
	case isStatement || isDeclared:
		return nil
	}
	if _, err := e.Catalog.Find(e.Quantities[0]); err != nil {
		return fmt.Errorf("%d: quantity: %w", e.lines["quantity"], err)
	}
	return nil
}

// set reads the value of one key.
func (e *Entry) set(key string, node *yaml.Node) error {
	e.lines[key] = node.Line
	if key == "cases" {
		return e.setCases(node)
	}
	list, err := valuesOf(key, node)
	if err != nil {
		return err
	}
	text := list[0]
	switch key {
	case "id":
		e.ID = strings.TrimSpace(text)
	case "citation":
		e.Citation = strings.TrimSpace(text)
	case "quantity":
		e.Quantities = list
	case "statement":
		e.Statement = strings.TrimSpace(text)
	case "params":
		e.Params = list
	case "reference":
		e.Reference = strings.TrimSpace(text)
	case "reference-command":
		e.ReferenceCommand = list
		if node.Kind != yaml.SequenceNode {
			e.ReferenceCommand, err = subject.Words(text)
		}
	case "formula":
		e.Formula = strings.TrimSpace(text)
	case "table":
		e.Table = inFolder(e.Folder, text)
	case "command":
		e.Command = list
	case "where":
		e.Where = slices.Concat(e.Where, list)
	case "let":
		e.Let = slices.Concat(e.Let, list)
	case "column":
		e.Columns = list
	case "separator":
		e.Separator = text
	case "decimal":
		e.Decimal = text
	case "value":
		e.Value = strings.TrimSpace(text)
	case "expect":
		e.Expect = strings.TrimSpace(text)
	case "regime":
		e.Regime = strings.TrimSpace(text)
	case "kinds":
		e.Kinds = strings.Join(list, ",")
	case "rtol":
		e.Tolerance.RTol, err = number(text)
	case "atol":
		e.Tolerance.ATol, err = number(text)
	case "exact":
		if node.Decode(&e.Exact) != nil {
			err = errors.New("it must be true or false")
		}
	case "confidence":
		e.Confidence, err = number(text)
	case "timeout":
		e.Timeout, err = time.ParseDuration(text)
	}
	return err
}

// valuesOf reads the texts of a key, which are one unless that key takes a list.
func valuesOf(key string, node *yaml.Node) ([]string, error) {
	if key == "let" && node.Kind == yaml.MappingNode {
		return assignments(node)
	}
	list, err := texts(node)
	isList := node.Kind == yaml.SequenceNode
	switch {
	case err != nil:
		return nil, err
	case key == "command" && !isList:
		return nil, errors.New("it must be a list, as in [python3, adapter.py], since no shell is involved")
	case key == "command" || key == "reference-command" || key == "column" || key == "kinds":
		return list, nil
	case key == "where" || key == "params" || key == "let":
		return rejoined(list), nil
	case isList:
		return nil, errors.New("expected one value, and not a list")
	case (key == "statement" || key == "reference") && strings.TrimSpace(list[0]) == "":
		return nil, errors.New("it is empty")
	}
	return list, nil
}

func number(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	return x, nil
}

// inFolder places a relative name in a folder. Unlike filepath.Join it leaves the name as it is, since it may end in a label.
func inFolder(folder, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	separator := string(filepath.Separator)
	return strings.TrimPrefix(folder+separator+name, "."+separator)
}
