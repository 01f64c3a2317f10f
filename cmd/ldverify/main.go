// Command ldverify checks large-deviations formulas for queues: the papers' own,
// and yours. Run it without arguments for help.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/ldverify/ldverify/properties/report"
)

var (
	// errFailed ends a run whose report has already said what is wrong.
	errFailed      = errors.New("failed")
	errInterrupted = errors.New("the run was interrupted, and is incomplete")
)

func main() {
	// The solvers keep almost nothing alive, so the collector would run every few megabytes.
	// It counts this block as live, and the block is never touched, so it takes no memory.
	ballast := make([]byte, 16<<20)
	go restrainHeap()
	status := run()
	runtime.KeepAlive(ballast)
	os.Exit(status)
}

// run returns 0 if all is well, 1 for a discrepancy, 2 for a usage or input error,
// and after an interruption the 130 that a shell would give.
func run() int {
	root := newRoot()
	root.SetArgs(shieldStatement(os.Args[1:]))
	switch err := root.Execute(); {
	case err == nil:
		return 0
	case errors.Is(err, errFailed):
		return 1
	case errors.Is(err, errInterrupted):
		fmt.Fprintln(os.Stderr, "ldverify:", err)
		return 130
	default:
		fmt.Fprintln(os.Stderr, "ldverify:", report.Printable(err.Error()))
		return 2
	}
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "ldverify",
		Short: "Check large-deviations formulas for queues",
		Long: `ldverify checks large-deviations formulas for queues against generic solvers,
and reports each discrepancy as a small counterexample that can be replayed.

The exit status is 0 if all is well, 1 for a discrepancy, and 2 for bad input.`,
		Example: `  ldverify verify
  ldverify check mminf.exponent --formula 'mu/alpha - lambda/capacity'
  ldverify eval onoff.exponent sources=10 lambda=0.4 mu=1 peak=1 capacity=4.5
  ldverify explain dow92/prop4`,
		Version: version(), SilenceUsage: true, SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w (see `%s --help`)", plainFlagError(err), cmd.CommandPath())
	})
	root.AddCommand(
		newVerify(), newCheck(), newProve(), newReproduce(), newEstimate(), newVectors(), newInit(),
		newEval(), newServe(), newList(), newExplain(), newMutate(), newMerge(),
	)
	return root
}

func version() string {
	info, ok := debug.ReadBuildInfo()
	if ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
