package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/render"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/trace"
	"github.com/ldverify/ldverify/numeric/posterior"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/estimate"
	"github.com/ldverify/ldverify/theory"
)

// estimating holds the flags of estimate.
type estimating struct {
	output
	estimate.Question
	reading                                          trace.Options
	service, folder, slot, delay, decimal, separator string
	// notes say how the flags were understood.
	notes []string
}

func newEstimate() *cobra.Command {
	var flags estimating
	cmd := &cobra.Command{
		Use:   "estimate TRACE --service S --buffer U",
		Short: "Estimate the chance of overflow from measured traffic",
		Long: `Fit a Markov chain to a trace with one amount a slot, and print the estimators P^I,
P^II and P^IV of PV01 beside the overflow that the trace itself causes. TRACE is a
file, a workbook's FILE#SHEET, or - for standard input. With --target, either
--service or --buffer may be left out. A list of packets needs --time and --slot,
and a cumulative column needs --counter.`,
		Example: `  ldverify estimate trace.txt --service 1500 --buffer 100000
  ldverify estimate link.csv --column bytes --buffer 1e5 --target 1e-6
  ldverify estimate packets.csv --column length --time time --slot 10ms --delay 50ms --target 1e-3
  zcat trace.gz | ldverify estimate - --service '{"kind":"poisson","rate":3}' --buffer 40`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("name one trace, or - for standard input")
			}
			if err := flags.validate(cmd); err != nil {
				return err
			}
			return flags.run(cmd.Context(), args[0])
		},
	}
	flags.register(cmd, "text", "json")
	cmd.Flags().StringVar(&flags.service, "service", "",
		"the service `S` in a slot: a number, a process as JSON, or @FILE")
	cmd.Flags().Float64Var(&flags.Buffer, "buffer", 0, "the buffer `U`, in the trace's unit")
	cmd.Flags().Float64Var(&flags.M, "m", 3, "P^IV is P^II plus `M` standard deviations")
	cmd.Flags().Float64Var(&flags.Target, "target", 0,
		"find the least service, and the least buffer, whose chance of overflow is `P`")
	cmd.Flags().IntVar(&flags.States, "states", 8, "bin a trace of more than 20 distinct values into `N` states")
	cmd.Flags().StringVar(&flags.reading.Column, "column", "",
		"read the column of a table with this `HEADER`, or at this position from 1")
	cmd.Flags().StringVar(&flags.reading.Time, "time", "",
		"take the rows for events at the seconds or dates in this `COLUMN`, and add them up in slots")
	cmd.Flags().StringVar(&flags.slot, "slot", "", "the `DURATION` of a slot: seconds, or like 10ms, 5m or 1h")
	cmd.Flags().BoolVar(&flags.reading.Counter, "counter", false, "the column is cumulative: take its differences")
	cmd.Flags().StringVar(&flags.delay, "delay", "",
		"in place of --buffer, the service times `D`: slots or, with --slot, a duration")
	cmd.Flags().StringVar(&flags.decimal, "decimal", "", "the trace's decimal `MARK`: point or comma")
	cmd.Flags().StringVar(&flags.separator, "separator", "",
		"the `MARK` between the trace's cells: comma, semicolon, tab, bar or space")
	cmd.Flags().StringVar(&flags.folder, "figures", "",
		"plot the tail against the buffer into `DIR`, as SVG with its data as CSV")
	cmd.Flags().Uint64Var(&flags.Seed, "seed", claim.DefaultSeed,
		"the seed `N` of a random service, when the trace is fed through the queue")
	return cmd
}

// validate checks the flags, and completes the question from them.
func (e *estimating) validate(cmd *cobra.Command) error {
	hasService := cmd.Flags().Changed("service")
	hasDelay := cmd.Flags().Changed("delay")
	hasBuffer := cmd.Flags().Changed("buffer") || hasDelay
	hasTarget := cmd.Flags().Changed("target")
	if err := e.validateReading(cmd); err != nil {
		return err
	}
	if hasDelay {
		if err := e.readDelay(); err != nil {
			return err
		}
	}
	switch {
	case hasDelay && cmd.Flags().Changed("buffer"):
		return errors.New("give --buffer or --delay, and not both")
	case !hasService && !hasBuffer, !hasTarget && hasService != hasBuffer:
		return errors.New("give --service and --buffer, or one of them and --target; --delay can stand for --buffer")
	case !theory.NonNegative.Contains(e.Buffer) || e.Buffer > 1e100:
		return fmt.Errorf("--buffer is %v, and must be from 0 to 1e100", e.Buffer)
	case !theory.NonNegative.Contains(e.M):
		return fmt.Errorf("--m is %v, and must be at least 0", e.M)
	case hasTarget && !(e.Target >= 1e-250 && e.Target < 1):
		return fmt.Errorf("--target is %v, and must be a probability from 1e-250, below 1", e.Target)
	case e.States < 2 || e.States > posterior.MaxStates:
		return fmt.Errorf("--states is %d, and must be from 2 to %d", e.States, posterior.MaxStates)
	case !hasBuffer:
		e.Buffer = math.NaN()
	case !hasService:
		return e.ready()
	}
	node, err := parseAssignments([]string{"service=" + e.service})
	var params theory.Params
	if err == nil {
		params, err = theory.DecodeParams(node, []theory.Field{{Name: "service", Shape: theory.ProcessShape}})
	}
	e.Service = params.Process("service")
	if err != nil {
		return fmt.Errorf("--service: %w", err)
	}
	buffer := e.Service.MeanRate() * e.Delay
	if buffer < 0 || buffer > 1e100 {
		return fmt.Errorf("the service times --delay is %v, and must be from 0 to 1e100", buffer)
	}
	return e.ready()
}

// validateReading checks the flags that say how the trace is read.
func (e *estimating) validateReading(cmd *cobra.Command) (err error) {
	if err := e.reading.Choices.SetDecimal(e.decimal); err != nil {
		return fmt.Errorf("--decimal: %w", err)
	}
	if err := e.reading.Choices.SetSeparator(e.separator); err != nil {
		return fmt.Errorf("--separator: %w", err)
	}
	hasTime := e.reading.Time != ""
	hasSlot := cmd.Flags().Changed("slot")
	switch {
	case hasTime && !hasSlot:
		return errors.New("--time needs --slot, the duration of a slot, such as 10ms")
	case !hasSlot:
		return nil
	case !hasTime && !cmd.Flags().Changed("delay"):
		return errors.New("--slot needs --time, the column of the times, or a --delay to measure")
	}
	e.reading.Slot, err = trace.ParseDuration(e.slot)
	if err != nil {
		return fmt.Errorf("--slot is %.40q, and %w", e.slot, err)
	}
	if e.reading.Slot == 0 {
		return fmt.Errorf("--slot is %.40q, and must be at least 1ns", e.slot)
	}
	return nil
}

// readDelay sets the delay in slots. A bare number counts slots, unless --slot is in bare seconds too.
func (e *estimating) readDelay() error {
	slots, notNumber := strconv.ParseFloat(e.delay, 64)
	_, slotNotNumber := strconv.ParseFloat(e.slot, 64)
	hasSlot := e.reading.Slot > 0
	switch {
	case hasSlot && (notNumber != nil || slotNotNumber == nil):
		delay, err := trace.ParseDuration(e.delay)
		if err != nil {
			return fmt.Errorf("--delay is %.40q, and %w", e.delay, err)
		}
		slots = float64(delay) / float64(e.reading.Slot)
	case notNumber != nil:
		return fmt.Errorf("--delay is %.40q, which is not a number of slots; a duration needs --slot", e.delay)
	case !(slots >= 0 && slots <= 1e20):
		return fmt.Errorf("--delay is %v, and must be from 0 to 1e20 slots", slots)
	}
	e.Delay = slots
	if hasSlot {
		e.notes = append(e.notes, fmt.Sprintf("the delay is %g slots of %v", slots, e.reading.Slot))
	}
	return nil
}

func (e *estimating) run(ctx context.Context, name string) error {
	path, _ := trace.Locate(name)
	if err := e.spare(path); err != nil {
		return err
	}
	file, err := trace.Read(ctx, name, e.reading)
	if err != nil {
		return err
	}
	defer file.Close()
	measured, err := estimate.NewTrace(ctx, file.Each)
	if err != nil {
		return fmt.Errorf("%s: %w", file.Name, err)
	}
	answer, err := measured.Answer(ctx, e.Question)
	if err != nil {
		return err
	}
	answer.Version = version()
	answer.Notes = slices.Concat(file.Notices, e.notes, answer.Notes)
	answer.Warnings = slices.Insert(answer.Warnings, 0, file.Warnings...)
	if e.folder != "" {
		drawing, err := answer.Figure(ctx)
		if err == nil {
			err = save(drawing, e.folder, "tail", path)
		}
		if err != nil {
			return err
		}
	}
	return e.write(func(w io.Writer) error {
		if e.format == "json" {
			return render.JSON(w, answer)
		}
		return render.Estimate(w, answer)
	})
}
