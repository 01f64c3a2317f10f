package main

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/claimsfile"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/subject"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/textfile"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/report"
)

// defining holds the flag --define, and what the run has defined.
type defining struct {
	subject.Definitions
	files []string
}

func (d *defining) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&d.files, "define", nil,
		"add the quantities of the claims `FILE` to the catalogue; repeatable")
}

// load adds the files' quantities to the subject's catalogue. A file may call those of the files before it.
func (d *defining) load(s *subject.Subject) error {
	s.Definitions = &d.Definitions
	for _, file := range d.files {
		text, err := textfile.Read(file)
		if err != nil {
			return check.InSetting("define", err)
		}
		s.Catalog, err = claimsfile.Define(file, text, *s)
		if err != nil {
			return err
		}
	}
	return nil
}

// inputs lists the files that the definitions come from, which no output may replace.
func (d *defining) inputs() []string { return slices.Concat(d.files, d.Files()) }

// definedCatalog gives --define to a command whose RunE is set. While that runs, known holds the defined
// quantities too. Their programs end with the command, even if a signal ends it.
func definedCatalog(cmd *cobra.Command, known *catalog.Catalog) *defining {
	d := &defining{}
	d.register(cmd)
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var s subject.Subject
		if err := d.load(&s); err != nil {
			return err
		}
		*known = s.Catalog
		if !d.HasPrograms() {
			return run(cmd, args)
		}
		ctx, stop := interruptible(cmd)
		defer stop()
		defer d.Close(ctx)
		cmd.SetContext(ctx)
		_, err := unlessInterrupted(ctx, func() (struct{}, error) { return struct{}{}, run(cmd, args) })
		if ctx.Err() != nil {
			return errInterrupted
		}
		return err
	}
	return d
}

// declaring holds the flags that say what the truth is.
type declaring struct {
	defining
	// command is --reference-command, as it was typed.
	command string
	flags   *pflag.FlagSet
}

func (d *declaring) register(cmd *cobra.Command, s *subject.Subject) {
	d.defining.register(cmd)
	d.flags = cmd.Flags()
	cmd.Flags().StringArrayVar(&s.Params, "param", nil,
		"the `DECLARATION` of a parameter of your own quantity, repeatable: 'n in 1..200', 'a in [0.1, 150]'")
	cmd.Flags().StringVar(&s.Reference, "reference", "",
		"the truth, as an `EXPR` that is evaluated as in exact arithmetic")
	cmd.Flags().StringVar(&d.command, "reference-command", "",
		"the truth, as the `WORDS` of a program; a catalogue quantity's own truth is then the referee")
}

// declare gives the subject its whole catalogue, and its quantity if that is the user's own.
func (d *declaring) declare(s *subject.Subject) error {
	if err := d.load(s); err != nil {
		return err
	}
	// An empty one, as from a variable that is not set, must not fall back on the catalogue's truth.
	if d.flags.Changed("reference") && s.Reference == "" {
		return check.InSetting("reference", errors.New("it is empty"))
	}
	if d.flags.Changed("reference-command") {
		var err error
		s.ReferenceCommand, err = subject.Words(d.command)
		if err != nil {
			return check.InSetting("reference-command", err)
		}
	}
	return s.Declare()
}

// added returns a plan with its definitions. A fault of a reference program ends it.
func (d *defining) added(p plan) plan {
	p.inputs = append(p.inputs, d.inputs()...)
	p.definitions = d.Texts()
	p.finish = d.Close
	for i, next := range p.steps {
		p.steps[i] = d.guarded(next)
	}
	return p
}

func (d *defining) guarded(next step) step {
	return func(ctx context.Context, options claim.Options) (results []report.Result, err error) {
		err = d.Guard(ctx, func(ctx context.Context) error {
			results, err = next(ctx, options)
			return err
		})
		return results, err
	}
}
