package check

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/theory"
)

const (
	// mostChance is how likely it may be that a range holds only declined cases by accident.
	// Dozens of ranges are tried, so it is small.
	mostChance = 1e-4
	// leastScattered is the share of the cases from which those that were declined in no one region are mentioned.
	leastScattered = 0.05
)

// gap is a region in which the subject declined every case.
type gap struct {
	name string
	// size is the number of cases in it.
	size   int
	inside func(claim.Outcome) bool
}

func wasDeclined(o claim.Outcome) bool { return o.Got.Word == theory.ErrUnsupported.Error() }

// declinedRegions names the regions that a subject declined, from a sample of outcomes. It takes the one that
// explains the most, and then looks at the rest, so that a limit on the load is not also blamed on a rare kind.
func (t Target) declinedRegions(sample []claim.Outcome) []string {
	var names []string
	rest := slices.Clone(sample)
	for slices.ContainsFunc(rest, wasDeclined) {
		gaps := slices.Concat(t.kindGaps(rest), t.rangeGaps(rest), regimeGaps(rest))
		if len(gaps) == 0 {
			break
		}
		widest := slices.MaxFunc(gaps, func(a, b gap) int { return cmp.Compare(a.size, b.size) })
		names = append(names, widest.name+" (declined)")
		rest = slices.DeleteFunc(rest, widest.inside)
	}
	scattered := countDeclined(rest)
	if scattered > 0 && float64(scattered) >= leastScattered*float64(len(sample)) {
		names = append(names, fmt.Sprintf("%d%% of the cases (declined, in no one kind or range)", 100*scattered/len(sample)))
	}
	return names
}

func countDeclined(outcomes []claim.Outcome) (count int) {
	for _, o := range outcomes {
		if wasDeclined(o) {
			count++
		}
	}
	return count
}

// isNoAccident reports whether so many cases of a sample are unlikely to be all declined by chance.
func isNoAccident(size int, sample []claim.Outcome) bool {
	others := float64(countDeclined(sample)-size+1) / float64(len(sample)-size+2)
	return math.Pow(others, float64(size)) < mostChance
}

// labelGap gathers the labels with which no case was answered. The label "" is in no gap.
func labelGap(sample []claim.Outcome, label func(claim.Outcome) string) (g gap, labels []string) {
	unanswered := map[string]bool{}
	for _, o := range sample {
		unanswered[label(o)] = true
	}
	delete(unanswered, "")
	for _, o := range sample {
		if !wasDeclined(o) {
			delete(unanswered, label(o))
		}
	}
	g.inside = func(o claim.Outcome) bool { return unanswered[label(o)] }
	for _, o := range sample {
		if g.inside(o) {
			g.size++
		}
	}
	return g, slices.Sorted(maps.Keys(unanswered))
}

// kindGaps finds, for each process, the kinds that were declined: always, or when they have copies.
// A kind that was never answered is not drawn again, so it is named however few its cases were.
func (t Target) kindGaps(sample []claim.Outcome) (gaps []gap) {
	for _, f := range t.Fields {
		if f.Shape != theory.ProcessShape {
			continue
		}
		kind := func(o claim.Outcome) string { return string(o.Params.Process(f.Name).Kind) }
		g, kinds := labelGap(sample, kind)
		if g.size > 0 {
			g.name = f.Name + " of the kind " + strings.Join(kinds, ", ")
			gaps = append(gaps, g)
			continue
		}
		g, kinds = labelGap(sample, func(o claim.Outcome) string {
			if o.Params.Process(f.Name).Count() == 1 {
				return ""
			}
			return kind(o)
		})
		if g.size == countDeclined(sample) || isNoAccident(g.size, sample) {
			g.name = f.Name + ".copies above 1 for the kind " + strings.Join(kinds, ", ")
			g.size-- // so that a gap over all kinds, which says the same in fewer words, comes first
			gaps = append(gaps, g)
		}
	}
	return gaps
}

func regimeGaps(sample []claim.Outcome) []gap {
	g, regimes := labelGap(sample, func(o claim.Outcome) string { return string(o.Regime) })
	if !isNoAccident(g.size, sample) || slices.Contains(regimes, string(cases.Ordinary)) {
		return nil
	}
	g.name = "the " + strings.Join(regimes, " and ") + " cases"
	return []gap{g}
}

// rangeGaps finds the ranges of the load, and of each other number, in which no case was answered.
func (t Target) rangeGaps(sample []claim.Outcome) (gaps []gap) {
	for _, name := range t.Variables() {
		number := func(o claim.Outcome) (float64, bool) { return o.Params.Lookup(name) }
		if name == "load" && !t.IsDeclared() {
			number = func(o claim.Outcome) (float64, bool) { return t.Load(o.Params) }
		}
		var answered, declined []float64
		for _, o := range sample {
			x, present := number(o)
			switch {
			case !present || math.IsNaN(x):
			case wasDeclined(o):
				declined = append(declined, x)
			default:
				answered = append(answered, x)
			}
		}
		if len(answered) == 0 {
			continue
		}
		slices.Sort(answered)
		ends := slices.Concat([]float64{math.Inf(-1)}, slices.Compact(answered), []float64{math.Inf(1)})
		for i := range len(ends) - 1 {
			low, high := ends[i], ends[i+1]
			between := slices.DeleteFunc(slices.Clone(declined), func(x float64) bool { return x <= low || x >= high })
			if !isNoAccident(len(between), sample) {
				continue
			}
			inside := func(o claim.Outcome) bool {
				x, present := number(o)
				return present && x > low && x < high
			}
			gaps = append(gaps, gap{name + " " + rangeWords(low, high, between), len(between), inside})
		}
	}
	return gaps
}

// rangeWords describes, by round numbers, the declined values that lie between two answered ones.
func rangeWords(low, high float64, declined []float64) string {
	least, greatest := slices.Min(declined), slices.Max(declined)
	if least == greatest {
		return fmt.Sprintf("= %v", least)
	}
	var words []string
	if !math.IsInf(low, 0) {
		words = append(words, fmt.Sprintf("above %v", roundest(low, least)))
	}
	if !math.IsInf(high, 0) {
		words = append(words, fmt.Sprintf("below %v", 0-roundest(-high, -greatest)))
	}
	return strings.Join(words, " and ")
}
