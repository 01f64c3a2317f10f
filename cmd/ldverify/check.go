package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"al.essio.dev/pkg/shellescape"
	"github.com/spf13/cobra"

	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/protocol"
	"github.com/ldverify/ldverify/properties/quantity"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/theory"
)

type checking struct {
	running
	formula, table string
	command, where []string
	tolerance      claim.Tolerance
	timeout        time.Duration
}

func registerWhere(cmd *cobra.Command, conditions *[]string) {
	cmd.Flags().StringArrayVar(conditions, "where", nil, "a `CONDITION` on the cases, repeatable: base=0, 'lambda in [0.1, 10]', 'load < 0.8'")
}

func newCheck() *cobra.Command {
	var flags checking
	cmd := &cobra.Command{
		Use:   "check [QUANTITY...] (--formula EXPR | --table FILE | -- COMMAND ARG...)",
		Short: "Test your own formula, table or program, and learn what is wrong with it",
		Long: `Test your own formula, table or program against a quantity of the catalogue.

A formula is infix, over the quantity's parameters. A table is CSV, TSV or vectors,
with a column for each parameter and one called value. A program speaks the line
protocol ("ldverify init" prints one); with no quantity named, it is asked for each.`,
		Example: `  ldverify check mminf.exponent --formula 'mu/alpha - lambda/capacity'
  ldverify check process.cgf --where process.kind=poisson --formula 'process.rate*expm1(theta)'
  ldverify check onoff.exponent --table paper.csv --where base=0
  ldverify check -- python3 adapter.py`,
		ValidArgsFunction: completeFrom(quantity.Names),
		RunE: func(cmd *cobra.Command, patterns []string) error {
			if dash := cmd.ArgsLenAtDash(); dash >= 0 {
				patterns, flags.command = patterns[:dash], patterns[dash:]
			}
			if err := flags.validate(cmd, patterns); err != nil {
				return err
			}
			targets, err := check.Targets(patterns, flags.where)
			if err != nil {
				return err
			}
			claims := len(targets)
			if flags.table != "" {
				claims = 0 // its rows are not drawn, so there is no bar
			}
			return flags.execute(cmd, claims, flags.recorded(), func(options claim.Options) ([]report.Result, error) {
				return flags.judge(cmd.Context(), targets, check.Settings{Options: options, Tolerance: flags.tolerance, Replay: flags.replayCommand})
			})
		},
	}
	flags.register(cmd, "ordinary")
	registerWhere(cmd, &flags.where)
	cmd.Flags().StringVar(&flags.formula, "formula", "", "the formula `EXPR` to check")
	cmd.Flags().StringVar(&flags.table, "table", "", "the `FILE` of numbers to check; - is standard input")
	cmd.Flags().Float64Var(&flags.tolerance.RTol, "rtol", claim.DefaultRTol, "the relative error `X` that passes; it is widened where the problem is ill-conditioned")
	cmd.Flags().Float64Var(&flags.tolerance.ATol, "atol", 0, "the absolute error `X` that passes")
	cmd.Flags().DurationVar(&flags.timeout, "timeout", protocol.DefaultTimeout, "the wait `D` for a program's answer; its first may take six times as long, up to a minute")
	return cmd
}

func (c *checking) validate(cmd *cobra.Command, patterns []string) error {
	given := slices.DeleteFunc([]bool{cmd.Flags().Changed("formula"), c.table != "", len(c.command) > 0}, func(is bool) bool { return !is })
	switch {
	case len(given) != 1:
		return errors.New("give one subject to check: --formula EXPR, --table FILE, or -- COMMAND")
	case cmd.Flags().Changed("formula") && len(patterns) == 0:
		return errors.New("name the quantity that the formula computes (see `ldverify list quantities`)")
	case !theory.NonNegative.Contains(c.tolerance.RTol) || !theory.NonNegative.Contains(c.tolerance.ATol):
		return errors.New("--rtol and --atol must be finite, and at least 0")
	case c.timeout <= 0:
		return fmt.Errorf("--timeout is %v, and must be above 0", c.timeout)
	}
	return nil
}

func (c *checking) judge(ctx context.Context, targets []check.Target, s check.Settings) (results []report.Result, err error) {
	if c.table != "" {
		return check.Table(ctx, targets, c.table, s)
	}
	if len(c.command) > 0 {
		// The program has a process group of its own, so a signal must be passed on by ending it.
		ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
		defer stop()
		if results, err = check.Program(ctx, targets, c.command, c.timeout, s); ctx.Err() != nil {
			return nil, errors.New("interrupted")
		}
		return results, err
	}
	for _, target := range targets {
		result, err := check.Formula(ctx, target, c.formula, s)
		if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}

// recorded returns the flags that affect the results, other than those of every run.
func (c *checking) recorded() map[string]string {
	flags := map[string]string{"rtol": fmt.Sprint(c.tolerance.RTol), "atol": fmt.Sprint(c.tolerance.ATol)}
	for name, text := range map[string]string{
		"formula": c.formula, "table": c.table, "command": shellescape.QuoteCommand(c.command), "where": strings.Join(c.where, "; "),
	} {
		if text != "" {
			flags[name] = text
		}
	}
	if len(c.command) > 0 {
		flags["timeout"] = c.timeout.String()
	}
	return flags
}

func (c *checking) replayCommand(name, params string) string {
	arguments := []string{"ldverify", "check", name}
	add := func(flag, value string, needed bool) {
		if needed {
			arguments = append(arguments, flag, value)
		}
	}
	add("--formula", c.formula, c.formula != "")
	add("--table", c.table, c.table != "")
	for _, condition := range c.where {
		_, err := check.Targets([]string{name}, []string{condition})
		add("--where", condition, err == nil && len(c.command) == 0)
	}
	add("--rtol", fmt.Sprint(c.tolerance.RTol), c.tolerance.RTol != claim.DefaultRTol)
	add("--atol", fmt.Sprint(c.tolerance.ATol), c.tolerance.ATol != 0)
	add("--timeout", c.timeout.String(), c.timeout != protocol.DefaultTimeout)
	if add("--case", params, true); len(c.command) > 0 {
		arguments = append(append(arguments, "--"), c.command...)
	}
	return shellescape.QuoteCommand(arguments)
}
