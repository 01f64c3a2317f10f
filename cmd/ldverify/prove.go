package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/spf13/cobra"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/protocol"
	"github.com/ldverify/ldverify/cmd/ldverify/internal/subject"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/properties/claim"
)

// proving holds the flags of prove, which are some of those of check.
type proving struct{ checking }

func newProve() *cobra.Command {
	var flags proving
	s := &flags.subject
	*s = subject.Subject{Catalog: catalog.Builtin(), Confidence: subject.DefaultConfidence, Timeout: protocol.DefaultTimeout}
	cmd := &cobra.Command{
		Use:   "prove STATEMENT",
		Short: "Prove your own equation or inequality, or find where it fails",
		Long: `Prove an equation or an inequality, or find a case on which it fails.

A statement is =, <, <=, > or >= between two formulas, in infix or in LaTeX. A name is
any real number unless --where or --param says more. The verdict is proved; wrong, with
a counterexample; or holds, with the reason why it is not proved. --verbose prints the steps.`,
		Example: `  ldverify prove 'diff(x*log(x/m) - x + m, x) = log(x/m)' --where 'x > 0' --where 'm > 0'
  ldverify prove 'log(1 + p*expm1(s)) <= p*s + s^2/8' --where 'p in [0, 1]'
  ldverify prove 'sum(k, 1, n, k) = n*(n + 1)/2' --where 'n in 1..50'
  ldverify prove 'process.cgf(x, t) >= x.mean*t' --param 'x is process'`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || strings.TrimSpace(args[0]) == "" {
				return errors.New("give one statement, in quotes, such as 'exp(x) >= 1 + x'")
			}
			s.Statement = strings.TrimSpace(args[0])
			return blameStatement(flags.execute(cmd, nil, func([]string) (plan, error) { return flags.plan() }))
		},
	}
	flags.register(cmd, "ordinary")
	flags.truth.defining.register(cmd)
	registerWhere(cmd, &s.Where)
	registerLet(cmd, &s.Let)
	cmd.Flags().StringArrayVar(&s.Params, "param", nil,
		"the `DECLARATION` of a name, repeatable: 'n in 1..200', 'x is process', 'p is probabilities(2..6)'")
	cmd.Flags().StringArrayVar(&flags.pins, "pin", nil,
		"run your own cases first, and keep them in a baseline: `JSON|FILE` of JSON Lines or a table; repeatable")
	cmd.Flags().Float64Var(&s.Tolerance.RTol, "rtol", claim.DefaultRTol,
		"the relative error `X` that passes where a side is known only in float64")
	cmd.Flags().Float64Var(&s.Tolerance.ATol, "atol", 0, "the absolute error `X` that passes there")
	return cmd
}

// blameStatement rewords an error of the setting "statement", which is no flag.
func blameStatement(err error) error {
	var setting *check.SettingError
	if errors.As(err, &setting) && setting.Key == "statement" {
		return fmt.Errorf("the statement: %w", setting.Err)
	}
	return err
}

func (p *proving) plan() (plan, error) {
	s := p.subject
	s.Regime = p.regime
	s.Gated = p.gate.isOn()
	s.Replay = p.replayCommand
	if err := p.truth.load(&s); err != nil {
		return plan{}, err
	}
	if err := p.pin(&s); err != nil {
		return plan{}, err
	}
	job, err := s.Prepare()
	recorded := p.recorded()
	recorded["statement"] = s.Statement
	planned := plan{steps: []step{step(job)}, claims: s.Sampled(), subject: recorded, inputs: s.PinFiles()}
	return p.truth.added(planned), err
}

// replayCommand repeats one case.
func (p *proving) replayCommand(_, params string) string {
	s := p.subject
	words := []string{"ldverify", "prove", s.Statement}
	add := func(flag string, values ...string) {
		for _, value := range values {
			words = append(words, flag, value)
		}
	}
	add("--define", p.truth.files...)
	add("--let", s.Let...)
	add("--param", s.Params...)
	add("--where", s.Where...)
	if s.Tolerance.RTol != claim.DefaultRTol {
		add("--rtol", fmt.Sprint(s.Tolerance.RTol))
	}
	if s.Tolerance.ATol != 0 {
		add("--atol", fmt.Sprint(s.Tolerance.ATol))
	}
	add("--case", params)
	return shellescape.QuoteCommand(words)
}

// negatedStatement matches a comparison that begins with a minus sign, unless it is a short flag such as -o=FILE.
var negatedStatement = regexp.MustCompile(`(?s)^-(?:[^-hov]|[hov][^=]).*(?:[=<>≤≥]|\\[lg]e)`)

// shieldStatement puts a space before such an argument of prove, which would otherwise be read as flags.
func shieldStatement(args []string) []string {
	shielded := slices.Clone(args)
	for i, arg := range args {
		if args[0] == "prove" && negatedStatement.MatchString(arg) {
			shielded[i] = " " + arg
		}
	}
	return shielded
}
