package check

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/protocol"
	"github.com/ldverify/ldverify/properties/report"
)

// Program checks a command that speaks the line protocol. It leaves no process running.
func Program(ctx context.Context, targets []Target, command []string, timeout time.Duration, s Settings) ([]report.Result, error) {
	program, err := protocol.Start(command, timeout)
	if err != nil {
		return nil, err
	}
	defer program.Close()
	var results []report.Result
	for _, target := range targets {
		before := program.StderrBytes()
		result, err := Function(ctx, target, program.Route(target.Name), s)
		if errors.Is(err, claim.ErrNoCases) && len(targets) > 1 {
			result, err = report.Result{ID: target.Name, Verdict: report.Skipped, Evidence: report.Numerical, Notes: []string{err.Error()}}, nil
		}
		if err != nil {
			return nil, err
		}
		if program.StderrBytes()-before >= protocol.FloodBytes {
			result.Notes = append(result.Notes, fmt.Sprintf("the program floods its standard error, with over %d MiB, which was discarded", protocol.FloodBytes>>20))
		}
		if results = append(results, result); program.Stuck && !program.Answered {
			break // every other quantity would wait as long, to say the same
		}
	}
	return results, nil
}
