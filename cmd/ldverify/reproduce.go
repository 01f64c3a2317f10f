package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ldverify/ldverify/properties"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/figure"
	"github.com/ldverify/ldverify/properties/quantity"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/properties/reproduce"
)

func exhibitID(e reproduce.Exhibit) string { return e.ID }

func newReproduce() *cobra.Command {
	var flags running
	var folder string
	var paths int
	cmd := &cobra.Command{
		Use:   "reproduce [PATTERN...]",
		Short: "Set the papers' printed numbers and figures beside computed ones",
		Long: `Set what the papers print beside what is computed. A pattern is a paper, an id such
as oc94/fig3, or a glob. DOW92 and BPT99 print no numbers.`,
		Example: "  ldverify reproduce\n  ldverify reproduce oc94 --figures figures",
		ValidArgsFunction: completeFrom(func() (ids []string) {
			for _, e := range reproduce.All() {
				ids = append(ids, e.ID)
			}
			return ids
		}),
		RunE: func(cmd *cobra.Command, patterns []string) error {
			exhibits, err := properties.Matching(reproduce.All(), exhibitID, patterns, "paper with printed results, or figure")
			if err != nil {
				return err
			}
			if paths < reproduce.LeastPaths || paths > reproduce.MostPaths {
				return fmt.Errorf("--paths is %d, and must be from %d to %d", paths, reproduce.LeastPaths, reproduce.MostPaths)
			}
			recorded := map[string]string{"strict": strconv.FormatBool(flags.strict), "paths": strconv.Itoa(paths)}
			return flags.execute(cmd, 0, recorded, func(options claim.Options) ([]report.Result, error) {
				return show(cmd.Context(), exhibits, folder, paths, options)
			})
		},
	}
	flags.sampling.register(cmd, "all")
	flags.output.register(cmd, "text", "json")
	cmd.Flags().BoolVar(&flags.strict, "strict", false, "let an erratum fail the run too")
	cmd.Flags().StringVar(&folder, "figures", "", "draw each figure into `DIR`, as SVG with its data as CSV")
	cmd.Flags().IntVar(&paths, "paths", reproduce.UsualPaths, "draw `N` sample paths for PV01; the paper has 10000")
	return cmd
}

func show(ctx context.Context, exhibits []reproduce.Exhibit, folder string, paths int, options claim.Options) (results []report.Result, err error) {
	effort := reproduce.Effort{Goal: quantity.UsualGoal(), Paths: paths}
	effort.Seed, effort.Jobs = options.Seed, options.Jobs
	for _, exhibit := range exhibits {
		result, drawing, err := exhibit.Run(ctx, effort)
		if err == nil && drawing != nil && folder != "" {
			err = save(drawing, folder, strings.ReplaceAll(exhibit.ID, "/", "-"))
		}
		if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}

func save(drawing *figure.Figure, folder, name string) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return cannotWrite(folder, err)
	}
	for extension, render := range map[string]func() ([]byte, error){".svg": drawing.SVG, ".csv": drawing.CSV} {
		file := filepath.Join(folder, name+extension)
		data, err := render()
		if err == nil {
			err = replaceFile(file, data)
		}
		if err != nil {
			return cannotWrite(file, err)
		}
	}
	return nil
}
