package main

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/report"
)

// lastWait is how long an interrupted step has to hand over what it has finished.
const lastWait = 600 * time.Millisecond

// step judges some claims. Once its context ends it returns that error, with the results so far.
type step func(context.Context, claim.Options) ([]report.Result, error)

// plan is the work of one run.
type plan struct {
	steps []step
	// claims counts those whose cases are drawn, for the progress bar.
	claims int
	// subject holds the flags that say what is checked.
	subject map[string]string
	// inputs lists the files that the run reads, which no output may replace.
	inputs []string
	// definitions holds the text of each truth that the user gives, by name.
	definitions map[string]string
	// finish ends what the steps have started. It may be nil.
	finish func(context.Context)
}

func (p plan) run(ctx context.Context, options claim.Options) (results []report.Result, err error) {
	advance, erase := progress(p.claims*options.Cases, "cases")
	defer erase()
	if p.finish != nil {
		defer p.finish(ctx)
	}
	// Cases make much garbage and keep little, so this adds to the ballast of main.
	ballast := make([]byte, 24<<20)
	defer runtime.KeepAlive(ballast)
	options.Progress = advance
	for i := 0; i < len(p.steps) && err == nil; i++ {
		var more []report.Result
		more, err = unlessInterrupted(ctx, func() ([]report.Result, error) { return p.steps[i](ctx, options) })
		results = append(results, more...)
	}
	return results, err
}

// unlessInterrupted returns what work does. It abandons work that goes on after an interruption,
// as one long factorisation or a read of standard input can.
func unlessInterrupted[T any](ctx context.Context, work func() (T, error)) (nothing T, _ error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return result, err
	case <-time.After(lastWait):
		return nothing, errInterrupted
	}
}

// interruptible returns a context that a signal ends. One that the caller ignores, as nohup does, stays ignored.
func interruptible(cmd *cobra.Command) (context.Context, context.CancelFunc) {
	heeded := slices.DeleteFunc([]os.Signal{os.Interrupt, syscall.SIGHUP}, signal.Ignored)
	return signal.NotifyContext(cmd.Context(), append(heeded, syscall.SIGTERM)...)
}
