package subject

import (
	"context"
	"errors"
	"fmt"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/protocol"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/report"
)

// checkProgram checks a command that speaks the line protocol.
func (s Subject) checkProgram(
	ctx context.Context, program *protocol.Program, targets []check.Target, settings check.Settings,
) ([]report.Result, error) {
	var results []report.Result
	probed := false
	for _, target := range targets {
		before := program.StderrBytes()
		settings.Reference = s.versions[target.Name]
		result, err := check.Function(ctx, target, program.Route(target.Name), settings)
		switch {
		case errors.Is(err, claim.ErrNoCases) && len(targets) > 1:
			result = skipped(target.Name, err.Error())
		case err != nil:
			return appendBegun(results, result), err
		}
		if program.StderrBytes()-before >= protocol.FloodBytes {
			const note = "the program floods its standard error, with over %d MiB, which was discarded"
			result.Part.Notes = append(result.Part.Notes, fmt.Sprintf(note, protocol.FloodBytes>>20))
			result = result.Part.Result(settings.Shard.Count > 1)
		}
		if !probed && program.LastFault() != "" {
			probed = true
			if err := program.CannotStart(ctx); err != nil {
				return nil, err
			}
		}
		results = append(results, result)
		if program.Stuck && !program.Answered {
			break // every other quantity would wait as long, to say the same
		}
	}
	if s.Gated && probed && !program.Stuck && !everAnswers(ctx, program, targets, settings) {
		const message = "%q never answered, so there is nothing for a baseline to hold or to compare: %s"
		return nil, fmt.Errorf(message, s.Command[0], program.LastFault())
	}
	s.noteUnasked(results)
	return results, nil
}

// everAnswers gives a program that has only crashed some more chances, since its first cases may have been unlucky.
func everAnswers(ctx context.Context, program *protocol.Program, targets []check.Target, s check.Settings) bool {
	const chances = 20
	for index := 0; index < chances && !program.Answered && !program.Stuck; index++ {
		t := targets[index%len(targets)]
		sampler := cases.NewSampler(ctx, t.Domain, t.Where, s.Regimes, s.Seed, "")
		if len(sampler.Regimes) == 0 {
			continue
		}
		input, ok := sampler.Draw(ctx, index)
		if ok {
			_, _ = program.Route(t.Name).Float(ctx, input.Params) // the program notes whether it answered
		}
	}
	return program.Answered
}

func skipped(id, reason string) report.Result {
	whole := &report.Result{Verdict: report.Skipped, Evidence: report.Numerical, Notes: []string{reason}}
	return report.Join(&report.Part{ID: id, Whole: whole}).Result(false)
}
