package main

import (
	"maps"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ldverify/ldverify/properties/report"
)

// keptFlags names the flags that affect results, other than the subject. A baseline never names
// that, so opening one runs no program.
var keptFlags = []string{
	"seed", "cases", "regime", "kinds", "strict", "where", "rtol", "atol",
	"expect", "value", "column", "separator", "decimal", "confidence", "timeout", "paths",
}

// settingsOf returns what a baseline keeps of a run's flags.
func settingsOf(cmd *cobra.Command, patterns []string, seed uint64) report.Settings {
	settings := report.Settings{report.Patterns: patterns}
	for _, name := range keptFlags {
		flag := cmd.Flags().Lookup(name)
		if flag == nil {
			continue
		}
		list, repeatable := flag.Value.(pflag.SliceValue)
		if repeatable {
			settings[name] = list.GetSlice()
		} else if flag.Value.String() != "" {
			settings[name] = []string{flag.Value.String()}
		}
	}
	settings["seed"] = []string{strconv.FormatUint(seed, 10)}
	return settings
}

// recordedFlags gives a report its flags. The seed has a field of its own.
func recordedFlags(settings report.Settings, subject map[string]string, replay string) map[string]string {
	flags := map[string]string{"case": replay}
	maps.Copy(flags, subject)
	for name, values := range settings {
		flags[name] = strings.Join(values, "; ")
	}
	maps.DeleteFunc(flags, func(name, text string) bool { return text == "" || name == "seed" })
	return flags
}
