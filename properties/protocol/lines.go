package protocol

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// maxRequestBytes has room for a birth-death chain of two million states.
const maxRequestBytes = 128 << 20

var errLongLine = errors.New("the line is too long")

// lineReader reads lines of bounded length. Unlike bufio.Scanner, it can go on after a long one.
type lineReader struct {
	reader *bufio.Reader
	limit  int
	// skipRest says to read on to the end of a long line, which may never come.
	skipRest bool
	line     []byte
}

func newLineReader(input io.Reader, limit int, skipRest bool) *lineReader {
	return &lineReader{reader: bufio.NewReaderSize(input, 1<<16), limit: limit, skipRest: skipRest}
}

// ready reports whether a whole line can be read without waiting.
func (r *lineReader) ready() bool {
	buffered, _ := r.reader.Peek(r.reader.Buffered())
	return bytes.IndexByte(buffered, '\n') >= 0
}

// next returns a line, which is valid until the next call. For a line past the
// limit it returns the start, and errLongLine.
func (r *lineReader) next() ([]byte, error) {
	r.line = r.line[:0]
	for tooLong := false; ; {
		part, err := r.reader.ReadSlice('\n')
		if tooLong = tooLong || len(r.line)+len(part) > r.limit; !tooLong {
			r.line = append(r.line, part...)
		}
		switch {
		case errors.Is(err, bufio.ErrBufferFull) && (r.skipRest || !tooLong):
		case tooLong:
			return r.line, errLongLine
		case errors.Is(err, io.EOF) && len(r.line) > 0:
			return r.line, nil
		default:
			return r.line, err
		}
	}
}
