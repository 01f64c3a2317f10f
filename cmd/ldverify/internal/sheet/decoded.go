package sheet

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/theory"
)

// decoded holds the rows of one quantity. Each entry becomes a row at once, since its JSON tree is much larger.
type decoded struct {
	// isMet says that the file has an entry of the quantity.
	isMet bool
	rows  []check.Row
	// paddings holds each row's count of final zeros that may not be significant.
	paddings []int
	// filtered counts the entries that do not meet the quantity's conditions.
	filtered int
	// err is the fault of the first entry that has one, on errLine. It waits for the notices that may explain it.
	err     error
	errLine int
}

func (c *contents) rowsOf(quantity string) *decoded {
	if c.byQuantity == nil {
		c.byQuantity = map[string]*decoded{}
	}
	if c.byQuantity[quantity] == nil {
		c.byQuantity[quantity] = &decoded{}
	}
	return c.byQuantity[quantity]
}

// reserve makes room for so many rows, which saves the copies that a growing list leaves behind.
func (c *contents) reserve(quantity string, count int) {
	d := c.rowsOf(quantity)
	d.rows = make([]check.Row, 0, count)
	d.paddings = make([]int, 0, count)
}

// add counts an entry, and keeps its row if it is of a target and meets the conditions.
func (c *contents) add(e entry) {
	c.values++
	d := c.rowsOf(e.quantity)
	if !d.isMet {
		d.isMet = true
		c.firsts = append(c.firsts, entry{line: e.line, quantity: e.quantity})
	}
	i := slices.IndexFunc(c.targets, func(t check.Target) bool { return t.Name == e.quantity })
	if i >= 0 && d.err == nil {
		d.add(e, c.targets[i])
	}
}

func (d *decoded) add(e entry, target check.Target) {
	addFixed(&e.params, target, nil)
	// A row may be invalid on purpose, for its lack of a kind.
	if e.word != theory.ErrInvalid.Error() {
		addKinds(&e.params, target.Fields)
	}
	params, err := target.Decode(&e.params)
	row := check.Row{Line: e.line, Column: e.column, Printed: e.printed(), RTol: e.rtol, ATol: e.atol}
	switch {
	case errors.Is(err, theory.ErrInvalid) && e.word == theory.ErrInvalid.Error():
		// The row is right, and has no case.
	case err != nil:
		d.err, d.errLine = err, e.line
		return
	case !target.Where.AdmitsRow(params):
		d.filtered++
		return
	default:
		row.Case = strings.Clone(params.String()) // without the spare room of its buffer
	}
	d.rows = append(d.rows, row)
	d.paddings = append(d.paddings, e.number.Padding)
}

// tableOf returns the rows of one quantity, with the notes on them.
func (c *contents) tableOf(target check.Target) (check.Table, error) {
	d := c.rowsOf(target.Name)
	if d.err != nil {
		return check.Table{}, fmt.Errorf("%d: %w%s", d.errLine, d.err, c.adviceOn(d.err))
	}
	discountPadding(d.rows, d.paddings)
	t := check.Table{Target: target, Notes: slices.Clone(c.notices), Rows: d.rows}
	if c.account != "" {
		t.Notes = append(t.Notes, c.account)
	}
	filtered := c.filtered + d.filtered
	if filtered > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("%d rows do not meet the conditions, and are left out", filtered))
	}
	return t, nil
}
