package claim

import (
	"slices"
	"strings"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/report"
	"github.com/ldverify/ldverify/theory"
)

// GrossError is the error from which a program or a table is wrong, and not just inaccurate.
const GrossError = 1e-4

// enoughCrashes ends a run whose verdict is already clear, since each restart is slow. Fewer do if it has never answered.
const enoughCrashes, hopelessCrashes = 5, 3

// origin says why a case was judged.
type origin int

const (
	drawn origin = iota
	standingIn
	sought
	replayed
)

// tally adds outcomes to a report.Tally, and keeps the failure to show.
type tally struct {
	*report.Tally
	claim     *Claim
	worst     *Outcome
	worstRank []int
	// known holds, in order, the indices of the cases that failed in a baseline.
	known []int
	// settled says that the worst has been shrunk before.
	settled bool
	halted  bool
	crashes int
	// asked counts the cases but for past counterexamples, and lost those of them that crashed, in any regime.
	asked, lost int
}

func newTally(c *Claim) *tally { return &tally{Tally: report.NewTally(), claim: c} }

func countOf(flag bool) int {
	if flag {
		return 1
	}
	return 0
}

// isGross reports whether a failure is more than rounding.
func (o Outcome) isGross() bool {
	return o.Status != Undecided && (o.Regime == cases.Boundary || o.Regime == cases.Ordinary && o.Error >= GrossError)
}

// Ratio returns the subject's answer over the truth, if that is a number.
func (o Outcome) Ratio() (float64, bool) {
	ratio := o.Got.Value / o.Want.Value
	return ratio, o.Status != Declined && o.Got.Word == "" && o.Want.Word == "" && rounded.Finite(ratio) && rounded.Finite(o.Want.Value)
}

// verdictOn judges by one outcome. A user's subject that cannot be run in exact arithmetic is judged by the size of its error.
func (c *Claim) verdictOn(o Outcome, gross bool) report.Verdict {
	if o.Status == Wrong && c.Replay != nil && c.Subject.Enclose == nil && !gross {
		return report.Inaccurate
	}
	return [...]report.Verdict{Passed: report.Holds, Declined: report.Skipped, Undecided: report.Undecided, Inaccurate: report.Inaccurate, Wrong: report.Wrong}[o.Status]
}

// watch decides when to give up on a program. Past counterexamples have no say, or a baseline would change how far a run gets.
func (t *tally) watch(o Outcome) Outcome {
	t.asked, t.lost, t.crashes = t.asked+1, t.lost+countOf(o.Crashed), t.crashes+countOf(o.Crashed && o.Regime != cases.Extreme)
	if t.lost == hopelessCrashes && t.asked == t.lost {
		o.Halted = true
		o.Got.Message += "\nFor a quantity that it does not offer, a program should answer with the error \"unsupported\"."
	}
	t.halted = t.halted || o.Halted || t.crashes >= enoughCrashes
	return o
}

func (t *tally) add(index int, o Outcome, branch int, how origin) {
	if how != replayed {
		o = t.watch(o)
	}
	if t.Capped += countOf(o.Capped); o.Status == Declined {
		t.Declined++
		return
	}
	t.Cases++
	t.Refereed += countOf(o.Refereed)
	t.Conditioned += countOf(o.Conditioned)
	if branch >= 0 {
		t.Branches[branch]++
	}
	if ratio, ok := o.Ratio(); ok && t.claim.Relation != Equal && t.claim.Replay != nil {
		t.AddRatio(ratio, how <= standingIn)
	}
	if o.Conditioned {
		t.AddRegime(report.Regime{Name: string(o.Regime), Cases: 1}) // its error says nothing about the subject
		return
	}
	t.AddError(o.Error)
	t.AddRegime(report.Regime{Name: string(o.Regime), Cases: 1, Failures: countOf(o.Status.Fails()), MaxError: report.Number(o.Error)})
	if o.Status.Fails() {
		t.addFailure(index, o, how)
	}
}

// addFailure keeps the failure that tells a reader the most: the gravest, a gross
// one, a new one, one from the mildest regime, and among those the first.
func (t *tally) addFailure(index int, o Outcome, how origin) {
	t.Failures++
	t.WorstFailure = max(t.WorstFailure, report.Number(o.Error))
	_, known := slices.BinarySearch(t.known, index)
	rank := []int{-int(o.Status), countOf(!o.isGross()), countOf(known), countOf(!o.Halted), slices.Index(cases.AllRegimes(), o.Regime), countOf(o.Error < 0.01), countOf(o.Error < 1e-7), index}
	if t.worst == nil || slices.Compare(rank, t.worstRank) < 0 {
		t.worst, t.worstRank, t.settled = &o, rank, how == replayed
	}
}

// GroupOf names a case's regime and its combination of process kinds.
func GroupOf(d *cases.Domain, c cases.Case) string {
	var kinds []string
	for _, f := range d.Fields {
		if p := c.Params.Process(f.Name); p != nil {
			kinds = append(kinds, string(p.Kind))
		}
	}
	if kinds == nil {
		kinds = []string{"-"}
	}
	return string(c.Regime) + " " + strings.Join(kinds, ",")
}

func (t *tally) track(index int, o Outcome, how origin) {
	group := report.Group{Verdict: t.claim.verdictOn(o, o.isGross()), Drawn: countOf(how == drawn)}
	if o.Status == Declined {
		group.Declined = []int{index}
	} else if group.Worst = report.Number(o.Error); o.Conditioned {
		// It counts as just within the tolerance, so that a more accurate answer is never taken for a worse one.
		group.Worst = min(group.Worst, report.Number(t.claim.tolerance().RTol))
	}
	if o.Status.Fails() {
		group.Failed = []int{index}
	}
	t.AddGroup(GroupOf(t.claim.Domain, o.Case), group)
}

func (t *tally) sample(index int, o Outcome) {
	features := map[string]report.Number{}
	add := func(name string, x float64) {
		if rounded.Finite(x) {
			features[name] = report.Number(cases.Round(x, 4))
		}
	}
	for _, f := range t.claim.Domain.Fields {
		switch v := o.Params[f.Name]; {
		case v.Shape == theory.NumberShape:
			add(f.Name, v.Number)
		case v.Process != nil:
			add(f.Name+".mean", v.Process.MeanRate())
			add(f.Name+".states", v.Process.States())
		}
	}
	if load, isQueue := t.claim.Domain.Load(o.Params); isQueue {
		add("1 - load", 1-load)
	}
	t.Samples = append(t.Samples, report.Sample{Index: index, Error: report.Number(cases.Round(o.Error, 3)), Failed: o.Status.Fails(), Features: features})
}
