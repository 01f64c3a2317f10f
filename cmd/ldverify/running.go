package main

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/report"
)

const (
	maxCases = 1_000_000_000
	maxJobs  = 1024
)

// sampling holds the flags that choose the cases.
type sampling struct {
	seed, regime string
	cases, jobs  int
}

func (s *sampling) register(cmd *cobra.Command, usualRegime string) {
	cmd.Flags().StringVar(&s.seed, "seed", strconv.Itoa(claim.DefaultSeed), "the seed of the cases: a whole number `N`, or random")
	cmd.Flags().IntVar(&s.cases, "cases", claim.DefaultCases, "draw `N` cases for each claim or quantity")
	cmd.Flags().IntVar(&s.jobs, "jobs", runtime.GOMAXPROCS(0), "work on `N` cases at once; the results do not depend on it")
	choice(cmd, &s.regime, "regime", usualRegime, "which cases to draw", "ordinary", "extreme", "boundary", "all")
}

func (s *sampling) options() (options claim.Options, err error) {
	options = claim.Options{Cases: s.cases, Jobs: s.jobs}
	if s.seed == "random" {
		options.Seed = uint64(rand.Uint32())
	} else if options.Seed, err = strconv.ParseUint(s.seed, 10, 64); err != nil {
		return options, fmt.Errorf("--seed is %q, and must be a whole number from 0, or random", s.seed)
	}
	switch {
	case s.cases < 1 || s.cases > maxCases:
		return options, fmt.Errorf("--cases is %d, and must be from 1 to %d", s.cases, maxCases)
	case s.jobs < 1 || s.jobs > maxJobs:
		return options, fmt.Errorf("--jobs is %d, and must be from 1 to %d", s.jobs, maxJobs)
	}
	options.Regimes, err = cases.ParseRegimes(s.regime)
	return options, err
}

// running holds the flags of a command that judges claims and reports on them.
type running struct {
	sampling
	output
	replay          string
	strict, verbose bool
}

func (r *running) register(cmd *cobra.Command, usualRegime string) {
	r.sampling.register(cmd, usualRegime)
	r.output.register(cmd, "text", "json")
	cmd.Flags().StringVar(&r.replay, "case", "", "judge only this case, given as `JSON`; a report's replay command sets it")
	cmd.Flags().BoolVarP(&r.verbose, "verbose", "v", false, "show the details of what passed, too")
}

// execute runs judge over a number of claims, and delivers the report.
func (r *running) execute(cmd *cobra.Command, claims int, flags map[string]string, judge func(claim.Options) ([]report.Result, error)) error {
	options, err := r.options()
	if err == nil {
		err = r.ready()
	}
	if err != nil {
		return err
	}
	started := time.Now()
	advance, erase := progress(claims*options.Cases, "cases")
	options.Replay, options.Progress = r.replay, advance
	results, err := judge(options)
	if erase(); err != nil {
		return err
	}
	whole := report.New(results)
	whole.Version, whole.Command, whole.Seed, whole.Flags = version(), cmd.Name(), options.Seed, flags
	whole.Timing = report.Timing{Seconds: time.Since(started).Seconds(), Jobs: options.Jobs}
	flags["cases"], flags["regime"] = strconv.Itoa(r.cases), r.regime
	if r.replay != "" {
		flags["case"] = r.replay
	}
	if err := r.write(func(w io.Writer) error {
		if r.format == "json" {
			return report.WriteJSON(w, whole)
		}
		return whole.WriteText(w, r.colour(), r.verbose)
	}); err != nil {
		return err
	}
	switch {
	case whole.Fails(r.strict):
		return errFailed
	case whole.Summary[report.Skipped] == len(results) && results[0].Rows == nil:
		return errors.New("nothing was checked: every case was declined as unsupported")
	}
	return nil
}
