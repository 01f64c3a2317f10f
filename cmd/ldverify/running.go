package main

import (
	"context"
	"maps"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"al.essio.dev/pkg/shellescape"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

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
}

// running holds the flags of a command that judges claims and reports on them.
type running struct {
	sampling
	reporting
	replay string
}

func (r *running) register(cmd *cobra.Command, usualRegime string) {
	r.sampling.register(cmd, usualRegime)
	r.reporting.register(cmd)
	cmd.Flags().StringVar(&r.replay, "case", "", "judge only this case, given as `JSON`; a report's replay command sets it")
}

// execute plans a run over the patterns, carries it out, and delivers the report.
func (r *running) execute(cmd *cobra.Command, patterns []string, planFor func(patterns []string) (plan, error)) error {
	// A user's program has a process group of its own, so a signal must be passed on by ending it.
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	options, err := r.options()
	if err == nil {
		err = r.ready()
	}
	var p plan
	if err == nil {
		p, err = outlasting(ctx, func() (plan, error) { return planFor(patterns) })
	}
	if err != nil {
		return err
	}
	options.Replay = r.replay
	started := time.Now()
	results, err := p.run(ctx, options)
	if err != nil && ctx.Err() == nil {
		return err
	}
	whole := report.New(results)
	whole.Version, whole.Command, whole.Seed, whole.Incomplete = version(), cmd.Name(), options.Seed, err != nil
	whole.Timing = report.Timing{Seconds: time.Since(started).Seconds(), Jobs: options.Jobs}
	whole.Flags = recordedFlags(cmd, patterns, p.subject)
	return r.deliver(whole)
}

func (p plan) run(ctx context.Context, options claim.Options) (results []report.Result, err error) {
	advance, erase := progress(p.claims*options.Cases, "cases")
	defer erase()
	options.Progress = advance
	for i := 0; i < len(p.steps) && err == nil; i++ {
		var more []report.Result
		more, err = outlasting(ctx, func() ([]report.Result, error) { return p.steps[i](ctx, options) })
		results = append(results, more...)
	}
	return results, err
}

// outlasting abandons work that goes on after an interruption, as one long factorisation or a read of standard input can.
func outlasting[T any](ctx context.Context, work func() (T, error)) (nothing T, _ error) {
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

// settingFlags names the flags that affect results, other than the seed and the subject.
var settingFlags = []string{"cases", "regime", "strict", "where", "rtol", "atol", "expect", "value", "column", "confidence", "paths"}

func valuesOf(flag *pflag.Flag) []string {
	if list, repeatable := flag.Value.(pflag.SliceValue); repeatable {
		return list.GetSlice()
	}
	return []string{flag.Value.String()}
}

func recordedFlags(cmd *cobra.Command, patterns []string, subject map[string]string) map[string]string {
	flags := map[string]string{"patterns": shellescape.QuoteCommand(patterns)}
	maps.Copy(flags, subject)
	for _, name := range append([]string{"case", "timeout"}, settingFlags...) {
		if flag := cmd.Flags().Lookup(name); flag != nil {
			flags[name] = strings.Join(valuesOf(flag), "; ")
		}
	}
	maps.DeleteFunc(flags, func(_, text string) bool { return text == "" })
	return flags
}
