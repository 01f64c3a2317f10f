// Package catalog holds the quantities: the named functions from parameters to a
// number that a subject can be checked against. It is not a stable interface.
package catalog

import (
	"fmt"
	"path"
	"slices"
	"sync"

	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/spelling"
)

// Catalog is a list of quantities with distinct names. The zero Catalog holds the
// built-in ones. A Catalog never changes: With returns a longer one, so it is safe
// for concurrent use, and what one run adds is not seen by another.
type Catalog struct {
	added []*Quantity
	later Later
}

// Builtin returns the catalogue of the built-in quantities.
func Builtin() Catalog { return Catalog{} }

var builtin = sync.OnceValue(func() []*Quantity {
	onOff, calls := onOffQuantities(), callQuantities()
	return slices.Concat(
		processQuantities(onOff, calls),
		queueQuantities(onOff, calls),
		onOff.list(),
		calls.list(),
		sharedServers(),
		departures(),
		transients(),
		estimates(),
		queueMeasures(),
		workloads(),
		[]*Quantity{multiplexDecay()},
	)
})

// With returns the catalogue that holds some more quantities. One that is incomplete,
// or whose name is taken, is an ErrInvalid.
func (c Catalog) With(quantities ...*Quantity) (Catalog, error) {
	for _, q := range quantities {
		if err := q.validate(); err != nil {
			return Catalog{}, fmt.Errorf("%w: quantity %.60q: %w", theory.ErrInvalid, q.Name, err)
		}
		if c.lookUp(q.Name) != nil {
			return Catalog{}, fmt.Errorf("%w: there is already a quantity called %.60q", theory.ErrInvalid, q.Name)
		}
		c.added = append(slices.Clip(c.added), q)
	}
	return c, nil
}

// All lists the quantities: the built-in ones by topic, and then those that were added.
func (c Catalog) All() []*Quantity { return slices.Concat(builtin(), c.added) }

// Names lists the names of All.
func (c Catalog) Names() []string {
	var names []string
	for _, q := range c.All() {
		names = append(names, q.Name)
	}
	return names
}

func (c Catalog) lookUp(name string) *Quantity {
	for _, list := range [][]*Quantity{builtin(), c.added} {
		for _, q := range list {
			if q.Name == name {
				return q
			}
		}
	}
	return nil
}

// Find returns the quantity with a name, or an ErrInvalid that offers the nearest one.
func (c Catalog) Find(name string) (*Quantity, error) {
	if q := c.lookUp(name); q != nil {
		return q, nil
	}
	if known := c.KnownAs(name); len(known) == 1 {
		return nil, fmt.Errorf("%w: unknown quantity %.60q; here that is called %s", theory.ErrInvalid, name, known[0].Name)
	}
	return nil, fmt.Errorf("%w: %s", theory.ErrInvalid, spelling.Unknown("quantity", name, c.Names()))
}

// Match returns the quantities that some patterns name, such as "onoff.*", or all of
// them for no pattern. It leaves out the later ones that were not asked for: see Later.
// A pattern that matches nothing has the error of Find.
func (c Catalog) Match(patterns []string) ([]*Quantity, error) {
	if len(patterns) == 0 {
		return c.withoutUnasked(c.All()), nil
	}
	var chosen []*Quantity
	for _, pattern := range patterns {
		matching := slices.DeleteFunc(c.All(), func(q *Quantity) bool {
			matches, _ := path.Match(pattern, q.Name) // a malformed pattern matches nothing
			return !matches
		})
		if len(matching) == 0 {
			_, err := c.Find(pattern)
			return nil, err
		}
		for _, q := range c.withoutUnasked(matching) {
			if !slices.Contains(chosen, q) {
				chosen = append(chosen, q)
			}
		}
	}
	return chosen, nil
}

// Must returns a built-in quantity. It is for names that the program itself spells,
// and panics on an unknown one.
func Must(name string) *Quantity {
	q, err := Builtin().Find(name)
	if err != nil {
		panic(err)
	}
	return q
}
