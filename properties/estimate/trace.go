package estimate

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/ldverify/ldverify/fixtures/table"
	"github.com/ldverify/ldverify/fixtures/textfile"
)

const (
	// heldValues is how many values stay in memory. Earlier ones go to a temporary file.
	heldValues = 1 << 19
	// sampleSize is how many values the bins are fitted to.
	sampleSize = 1 << 16
	// mostDistinct is the most values that are taken as the states themselves.
	mostDistinct = 20
	maxAmount    = 1e60
)

// Trace is a series of amounts, one a slot, that can be gone through again. Close it when done.
type Trace struct {
	length  int
	notices []string
	// distinct lists the values in rising order, up to one more than mostDistinct.
	distinct, sample []float64
	random           *rand.Rand

	held  []byte
	spool *os.File
}

// Read reads a file, or standard input for "-". column picks one of a table, and may be empty.
func Read(ctx context.Context, name, column string) (*Trace, error) {
	t := &Trace{random: rand.New(rand.NewPCG(1, 1))}
	reader := table.Column{Name: column, Visit: t.add}
	var lineErr error
	err := textfile.Chunks(name, func(text string) bool {
		lineErr = reader.Add(text)
		return lineErr == nil && ctx.Err() == nil
	})
	if name == "-" {
		name = "standard input"
	}
	switch t.notices, err = reader.Notices, cmp.Or(err, ctx.Err()); {
	case err != nil:
	case lineErr != nil:
		err = fmt.Errorf("%s:%w", name, lineErr)
	case t.length == 0:
		err = fmt.Errorf("%s: the trace is empty: it needs one amount a line, for each slot in turn", name)
	case len(t.distinct) == 1:
		err = fmt.Errorf("%s: the trace is constant, at %v, so there is no chain to fit: a service of that or more never lets a queue form, and any less overflows every buffer", name, t.distinct[0])
	default:
		return t, nil
	}
	t.Close()
	return nil, err
}

func (t *Trace) add(x float64) error {
	switch {
	case x < 0:
		return fmt.Errorf("the amount %v is negative", x)
	case !(x <= maxAmount):
		return fmt.Errorf("the amount %v is not a finite number up to %g", x, maxAmount)
	}
	x = math.Abs(x) // for -0
	if len(t.distinct) <= mostDistinct {
		if place, found := slices.BinarySearch(t.distinct, x); !found {
			t.distinct = slices.Insert(t.distinct, place, x)
		}
	}
	if t.length++; t.length <= sampleSize {
		t.sample = append(t.sample, x)
	} else if k := t.random.IntN(t.length); k < sampleSize {
		t.sample[k] = x
	}
	if t.held = binary.LittleEndian.AppendUint64(t.held, math.Float64bits(x)); len(t.held) < 8*heldValues {
		return nil
	}
	if err := t.spill(); err != nil {
		return fmt.Errorf("a long trace needs a temporary file: %w", err)
	}
	return nil
}

func (t *Trace) spill() (err error) {
	if t.spool == nil {
		if t.spool, err = os.CreateTemp("", "ldverify-trace-*"); err != nil {
			return err
		}
		_ = os.Remove(t.spool.Name()) // where an open file cannot be removed, Close does it
	}
	_, err = t.spool.Write(t.held)
	t.held = t.held[:0]
	return err
}

// Close removes the temporary file.
func (t *Trace) Close() {
	if t.spool != nil {
		t.spool.Close()
		os.Remove(t.spool.Name())
	}
}

func (t *Trace) each(ctx context.Context, visit func(x float64)) error {
	decode := func(data []byte) {
		for ; len(data) > 0; data = data[8:] {
			visit(math.Float64frombits(binary.LittleEndian.Uint64(data)))
		}
	}
	block := make([]byte, 1<<16)
	for offset := int64(0); t.spool != nil && ctx.Err() == nil; offset += int64(len(block)) {
		if _, err := t.spool.ReadAt(block, offset); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		decode(block)
	}
	decode(t.held)
	return ctx.Err()
}
