package check

import (
	"context"
	"errors"
	"fmt"

	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/protocol"
	"github.com/ldverify/ldverify/properties/report"
)

// program checks a command that speaks the line protocol. It leaves no process running.
func (s Subject) program(ctx context.Context, targets []Target, settings Settings) ([]report.Result, error) {
	program, err := protocol.Start(s.Command, s.Folder, s.Timeout)
	if err != nil {
		return nil, err
	}
	defer program.Close(ctx)
	var results []report.Result
	for _, target := range targets {
		before := program.StderrBytes()
		result, err := Function(ctx, target, program.Route(target.Name), settings)
		if errors.Is(err, claim.ErrNoCases) && len(targets) > 1 {
			whole := &report.Result{Verdict: report.Skipped, Evidence: report.Numerical, Notes: []string{err.Error()}}
			result, err = report.Join(&report.Part{ID: target.Name, Whole: whole}).Result(false), nil
		}
		if err != nil && result.ID != "" {
			return append(results, result), err
		} else if err != nil {
			return results, err
		}
		if program.StderrBytes()-before >= protocol.FloodBytes {
			result.Part.Notes = append(result.Part.Notes, fmt.Sprintf("the program floods its standard error, with over %d MiB, which was discarded", protocol.FloodBytes>>20))
			result = result.Part.Result(settings.Shard.Count > 1)
		}
		if results = append(results, result); program.Stuck && !program.Answered {
			break // every other quantity would wait as long, to say the same
		}
	}
	return results, nil
}
