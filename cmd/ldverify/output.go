package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// output holds the flags that say where a report goes, and in what form.
type output struct{ format, file string }

func (o *output) register(cmd *cobra.Command, formats ...string) {
	choice(cmd, &o.format, "format", "text", "the form of the report", formats...)
	o.registerFile(cmd)
}

func (o *output) registerFile(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&o.file, "output", "o", "", "write to `FILE`, which is replaced only once the new one is whole")
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }

func (o *output) toStdout() bool { return o.file == "" || o.file == "-" }

func (o *output) colour() bool {
	return o.toStdout() && isTerminal(os.Stdout) && os.Getenv("NO_COLOR") == ""
}

// ready fails early where the report could not be saved after a long run.
func (o *output) ready() error {
	if o.toStdout() {
		return nil
	}
	if info, err := os.Stat(o.file); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder", o.file)
	}
	_, err := os.Stat(filepath.Dir(o.file))
	return cannotWrite(o.file, err)
}

// write streams, so that a long output takes no memory.
func (o *output) write(render func(io.Writer) error) error {
	if o.toStdout() {
		return writeTo(os.Stdout, "standard output", render)
	}
	return replaceFile(o.file, render)
}

// writeTo tells a failed write, which names the file, from an error of render's own.
func writeTo(file io.Writer, name string, render func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(file, 1<<16)
	err := render(buffered)
	return cmp.Or(cannotWrite(name, buffered.Flush()), err)
}

// bytesOf adapts what makes its whole output at once.
func bytesOf(produce func() ([]byte, error)) func(io.Writer) error {
	return func(w io.Writer) error {
		data, err := produce()
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	}
}

// cannotWrite names the user's file, and not the temporary one.
func cannotWrite(name string, err error) error {
	if err == nil {
		return nil
	}
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		err = pathError.Err
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}

// replaceFile writes beside the target and renames, so a failure leaves the old file whole.
func replaceFile(name string, render func(io.Writer) error) error {
	target, mode := name, fs.FileMode(0o644)
	if info, err := os.Stat(name); err == nil {
		if mode = info.Mode(); !mode.IsRegular() {
			return writeInPlace(name, render)
		}
		if target, err = filepath.EvalSymlinks(name); err != nil {
			return cannotWrite(name, err)
		}
	}
	draft, err := os.CreateTemp(filepath.Dir(target), ".ldverify-*")
	if err != nil {
		return cannotWrite(name, err)
	}
	defer os.Remove(draft.Name())
	err = writeTo(draft, name, render)
	if err = cmp.Or(err, cannotWrite(name, cmp.Or(draft.Chmod(mode), draft.Sync(), draft.Close()))); err != nil {
		return err
	}
	return cannotWrite(name, os.Rename(draft.Name(), target))
}

// writeInPlace is for a device or a pipe, which cannot be replaced.
func writeInPlace(name string, render func(io.Writer) error) error {
	file, err := os.OpenFile(name, os.O_WRONLY, 0)
	if err != nil {
		return cannotWrite(name, err)
	}
	return cmp.Or(writeTo(file, name, render), cannotWrite(name, file.Close()))
}

// progress returns a counter that draws a bar on a terminal, and a function that erases it.
func progress(total int, unit string) (advance func(int), erase func()) {
	if !isTerminal(os.Stderr) || total < 1 {
		return nil, func() {}
	}
	bar := progressbar.NewOptions(total, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(unit),
		progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	// A bar that cannot be drawn is no reason to stop.
	return func(n int) { _ = bar.Add(n) }, func() { _ = bar.Finish() }
}
