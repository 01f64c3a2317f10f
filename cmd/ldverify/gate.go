package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/outfile"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/stored"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/textfile"
	"github.com/ldverify/ldverify/properties/baseline"
	"github.com/ldverify/ldverify/properties/report"
)

// gating holds the flags that compare a run with a baseline, and save it as one.
type gating struct {
	compared, saved string
	// old is the baseline that is compared with, or nil.
	old *baseline.Baseline
}

func (g *gating) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&g.compared, "baseline", "",
		"fail only on what is worse than in the baseline `FILE`, whose seed and flags are reused")
	cmd.Flags().StringVar(&g.saved, "save-baseline", "", "record this run in `FILE`, as a baseline")
}

func (g *gating) isOn() bool { return g.compared != "" || g.saved != "" }

// parseBaseline refuses the baseline of another command.
func parseBaseline(file, text, command string) (*baseline.Baseline, error) {
	b, err := stored.ReadBaseline(text)
	if err != nil {
		return nil, fmt.Errorf("%s:%w", file, err)
	}
	if b.Command != command {
		return nil, fmt.Errorf("%s is a baseline of %.20q, and this run is of %q", file, b.Command, command)
	}
	return b, nil
}

// load reads the baselines before the run. It returns the one whose counterexamples go on, or nil.
func (g *gating) load(command, reportFile string) (past *baseline.Baseline, err error) {
	for _, file := range []string{g.compared, g.saved} {
		if file != "" && (filepath.Clean(file) == filepath.Clean(reportFile) || outfile.Spare(reportFile, []string{file}) != nil) {
			return nil, fmt.Errorf("--output would overwrite the baseline %s", file)
		}
	}
	if g.saved != "" {
		past, err = g.replaced(command)
		if err != nil {
			return nil, err
		}
	}
	if g.compared == "" {
		return past, nil
	}
	text, err := textfile.Read(g.compared)
	if err == nil {
		g.old, err = parseBaseline(g.compared, text, command)
	}
	return g.old, err
}

// replaced returns the baseline that saving would replace, and refuses to lose any other file.
func (g *gating) replaced(command string) (*baseline.Baseline, error) {
	if g.saved == "-" {
		return nil, errors.New("--save-baseline needs a file")
	}
	info, err := os.Stat(g.saved)
	if err != nil || info.Size() == 0 || !info.Mode().IsRegular() {
		return nil, outfile.Check(g.saved)
	}
	text, err := textfile.Read(g.saved)
	var past *baseline.Baseline
	if err == nil {
		past, err = parseBaseline(g.saved, text, command)
	}
	if err != nil {
		return nil, fmt.Errorf("%w; it is left as it is, so remove it to save a new one", err)
	}
	return past, nil
}

// reuse gives each flag that the user left alone its value in the baseline.
func (g *gating) reuse(cmd *cobra.Command, patterns []string) ([]string, error) {
	if g.old == nil {
		return patterns, nil
	}
	for _, name := range keptFlags {
		flag := cmd.Flags().Lookup(name)
		if flag == nil || flag.Changed {
			continue
		}
		for _, value := range g.old.Settings[name] {
			if flag.Value.Set(value) != nil {
				return nil, fmt.Errorf("%s: the baseline is damaged: %.40q is no value of --%s", g.compared, value, name)
			}
		}
	}
	if len(patterns) == 0 {
		return g.old.Settings[report.Patterns], nil
	}
	return patterns, nil
}

// missingDefinition refuses a run that defines nothing, if it is to check a quantity that the baseline's run defined.
func (g *gating) missingDefinition(patterns []string) error {
	if g.old == nil {
		return nil
	}
	for _, setting := range slices.Sorted(maps.Keys(g.old.Settings)) {
		name, isDefinition := strings.CutPrefix(setting, report.Definition)
		isQuantity := isDefinition && !strings.Contains(name, " ") // other keys are those of references
		if isQuantity && (len(patterns) == 0 || slices.Contains(patterns, name)) {
			const message = "%s checks your own quantity %.60q, and a baseline supplies no definition: " +
				"give its --param and reference, or its --define, again"
			return fmt.Errorf(message, g.compared, name)
		}
	}
	return nil
}

// finish compares a run with the baseline, delivers its report, and saves it if it is whole.
func (g *gating) finish(whole *report.Report, out *reporting) error {
	var recorded *baseline.Baseline
	if g.saved != "" && !whole.Incomplete && !whole.CheckedNothing() {
		recorded = baseline.Of(whole)
	}
	if g.old != nil {
		g.old.Compare(whole)
	}
	outcome := out.deliver(whole)
	if recorded != nil && (outcome == nil || errors.Is(outcome, errFailed)) {
		return cmp.Or(outfile.Save(g.saved, []byte(stored.BaselineText(recorded))), outcome)
	}
	return outcome
}
