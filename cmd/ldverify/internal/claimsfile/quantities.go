package claimsfile

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/subject"
	"github.com/ldverify/ldverify/properties/catalog"
)

const maxQuantities = 1000

var quantityKeys = []string{"name", "meaning", "params", "where", "let", "formula", "command", "timeout"}

// quantity is one item of a file's quantities.
type quantity struct {
	subject.Definition
	place
}

// Define returns the catalogue of the defaults with the quantities of a claims file, whose claims are not read.
// It runs nothing.
func Define(file, text string, defaults subject.Subject) (catalog.Catalog, error) {
	lists, err := listsOf(text)
	if err == nil && len(lists.quantities) == 0 {
		err = fmt.Errorf(`%d: the file has no list "quantities", so it defines nothing`, lists.line)
	}
	if err != nil {
		return defaults.Catalog, fmt.Errorf("%s:%w", file, err)
	}
	err = define(file, lists.quantities, &defaults)
	return defaults.Catalog, err
}

// define adds some quantities to the catalogue of the defaults. One may call another, wherever that is listed.
func define(file string, nodes []*yaml.Node, defaults *subject.Subject) error {
	if defaults.Definitions == nil {
		defaults.Definitions = &subject.Definitions{}
	}
	if len(nodes) > maxQuantities {
		return fmt.Errorf("%s:%d: the file is past the limit of %d quantities", file, nodes[maxQuantities].Line, maxQuantities)
	}
	d := definer{defaults: defaults, waiting: map[string]*quantity{}}
	var names []string
	for _, node := range nodes {
		q := &quantity{place: placeOf(file, node)}
		q.Folder = filepath.Dir(file)
		q.Timeout = defaults.Timeout
		if err := q.read(node); err != nil {
			return fmt.Errorf("%s:%w", file, err)
		}
		earlier := d.waiting[q.Name]
		if earlier != nil {
			return fmt.Errorf("%s:%d: the name %.60q is on line %d too", file, q.lines["name"], q.Name, earlier.lines["name"])
		}
		d.waiting[q.Name] = q
		names = append(names, q.Name)
	}
	for _, name := range names {
		if err := d.define(name, nil); err != nil {
			return err
		}
	}
	return nil
}

// definer defines each quantity after those that it calls.
type definer struct {
	defaults *subject.Subject
	// waiting holds the quantities that are not yet begun.
	waiting map[string]*quantity
}

// define takes the chain of calls that led to the name.
func (d definer) define(name string, callers []string) error {
	q := d.waiting[name]
	if q == nil {
		return nil
	}
	delete(d.waiting, name)
	chain := append(slices.Clip(callers), name)
	var cycle []string
	for _, called := range q.mayCall() {
		start := slices.Index(chain, called)
		if start >= 0 {
			cycle = append(slices.Clone(chain[start:]), called)
		}
		if err := d.define(called, chain); err != nil {
			return err
		}
	}
	var err error
	d.defaults.Catalog, err = d.defaults.Definitions.Add(d.defaults.Catalog, q.Definition)
	if err != nil && cycle != nil {
		err = fmt.Errorf("a quantity cannot be defined by itself: %.300s", strings.Join(cycle, " calls "))
	}
	return q.Locate(err)
}

var namePattern = regexp.MustCompile(`([\pL_][\pL\pN_.]*)\}?\s*(?:\\left\s*)?\(`)

// mayCall lists the names that stand before a parenthesis, in infix or in LaTeX. Not all of them are calls.
func (q *quantity) mayCall() []string {
	text := strings.Join(slices.Concat(q.Let, q.Where, []string{q.Formula}), ";")
	var names []string
	for _, match := range namePattern.FindAllStringSubmatch(text, -1) {
		names = append(names, match[1])
	}
	return names
}

func (q *quantity) read(node *yaml.Node) error {
	if err := members(node, "a quantity, with a name, params and a formula", quantityKeys, q.set); err != nil {
		return err
	}
	switch {
	case q.Name == "" || q.Params == nil:
		return fmt.Errorf("%d: a quantity needs a name and params", node.Line)
	case q.count("formula", "command") != 1:
		return fmt.Errorf("%d: a quantity needs exactly one of formula and command", node.Line)
	}
	return nil
}

// set reads the value of one key.
func (q *quantity) set(key string, node *yaml.Node) error {
	q.lines[key] = node.Line
	list, err := valuesOf(key, node)
	if err != nil {
		return err
	}
	text := strings.TrimSpace(list[0])
	switch key {
	case "name":
		q.Name = text
	case "meaning":
		q.Meaning = text
	case "params":
		q.Params = list
	case "where":
		q.Where = list
	case "let":
		q.Let = list
	case "formula":
		q.Formula = text
	case "command":
		q.Command = list
	case "timeout":
		q.Timeout, err = time.ParseDuration(text)
		if err == nil && q.Timeout <= 0 {
			err = errors.New("it must be above 0")
		}
	}
	return err
}
