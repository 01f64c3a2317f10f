package claim

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/report"
)

// GrossError is the error from which a program or a table is wrong, and not just inaccurate.
const GrossError = 1e-4

// enoughCrashes ends a run whose verdict is already clear, since each restart is slow.
const enoughCrashes = 5

// Errors are counted in decades from 1e-16 to 1, with all beyond in the end ones.
const leastDecade, greatestDecade = -16, 0

// tally sums up outcomes. Their order does not matter, and its size does not grow with them.
type tally struct {
	report.Result
	regimes  map[cases.Regime]*report.Regime
	decades  map[int]int
	branches []int
	answered cases.KindSet
	// worst is the failure to show, and grossMiss says that one was more than rounding.
	worst     *Outcome
	worstRank []int
	grossMiss bool
	halted    bool
	crashes   int
	leastRTol float64
}

func newTally(branches int) *tally {
	return &tally{regimes: map[cases.Regime]*report.Regime{}, decades: map[int]int{}, branches: make([]int, branches), answered: cases.KindSet{}}
}

func count(flag bool) int {
	if flag {
		return 1
	}
	return 0
}

func (t *tally) add(index int, o Outcome, branch int) {
	t.Capped += count(o.Capped)
	if o.Status == Declined {
		t.Declined++
		return
	}
	t.answered.Add(o.Params)
	t.Cases++
	t.Refereed += count(o.Refereed)
	t.Conditioned += count(o.Conditioned)
	t.crashes += count(o.Crashed && o.Regime != cases.Extreme)
	t.halted = t.halted || o.Halted || t.crashes >= enoughCrashes
	if branch >= 0 {
		t.branches[branch]++
	}
	regime := t.regimes[o.Regime]
	if regime == nil {
		regime = &report.Regime{Name: string(o.Regime)}
		t.regimes[o.Regime] = regime
	}
	regime.Cases++
	if o.Conditioned {
		return // its error says nothing about the subject
	}
	t.decades[int(math.Floor(min(max(math.Log10(o.Error), leastDecade), greatestDecade)))]++
	regime.MaxError = max(regime.MaxError, report.Number(o.Error))
	t.MaxError = max(t.MaxError, regime.MaxError)
	if o.Status.Fails() {
		regime.Failures++
		t.addFailure(index, o)
	}
}

// addFailure keeps the failure that tells a reader the most: the gravest, a gross
// one, one from the mildest regime, and among those the first.
func (t *tally) addFailure(index int, o Outcome) {
	t.Failures++
	t.leastRTol = max(t.leastRTol, o.Error)
	gross := o.Status != Undecided && (o.Regime == cases.Boundary || o.Regime == cases.Ordinary && o.Error >= GrossError)
	t.grossMiss = t.grossMiss || gross
	rank := []int{-int(o.Status), count(!gross), count(!o.Halted), slices.Index(cases.AllRegimes(), o.Regime), count(o.Error < 0.01), count(o.Error < 1e-7), index}
	if t.worst == nil || slices.Compare(rank, t.worstRank) < 0 {
		t.worst, t.worstRank = &o, rank
	}
}

func (t *tally) result(branchNames []string) report.Result {
	r := t.Result
	for _, name := range cases.AllRegimes() {
		if regime := t.regimes[name]; regime != nil {
			r.Regimes = append(r.Regimes, *regime)
		}
	}
	for _, decade := range slices.Sorted(maps.Keys(t.decades)) {
		name := cmp.Or(map[int]string{-1: "<1", greatestDecade: ">=1"}[decade], fmt.Sprintf("<1e%d", decade+1))
		r.Decades = append(r.Decades, report.Count{Name: name, Cases: t.decades[decade]})
	}
	for i, name := range branchNames {
		r.Branches = append(r.Branches, report.Count{Name: name, Cases: t.branches[i]})
	}
	return r
}
