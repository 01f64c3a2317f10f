package cases

import (
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// A later kind is one that is not among the ReleasedKinds. A program may crash on a kind that it has never heard of,
// so a later kind is drawn only where it is asked for: by Ask, or by a condition that leaves no released kind.

// LaterKinds lists the kinds that the first release did not have.
func LaterKinds() []theory.Kind { return slices.DeleteFunc(theory.Kinds(), isReleased) }

func isReleased(kind theory.Kind) bool { return slices.Contains(releasedKinds, kind) }

// Ask mixes some later kinds into every generator that can take them. It comes before any condition.
func (w *Where) Ask(kinds []theory.Kind) { w.asked = kinds }

// mayDraw reports whether a kind is a released one, or was asked for.
func (w *Where) mayDraw(kind theory.Kind) bool {
	return isReleased(kind) || w != nil && slices.Contains(w.asked, kind)
}

// DrawableKinds lists the released kinds, and those that were asked for.
func (w *Where) DrawableKinds() []theory.Kind { return slices.Concat(releasedKinds, w.asked) }

// PossibleKinds lists the kinds that the conditions allow a process, whether or not they were asked for.
func (w *Where) PossibleKinds(process string) []theory.Kind {
	if w.kinds[process].kinds == nil {
		return theory.Kinds()
	}
	return slices.Concat(w.kinds[process].kinds, w.withheld[process])
}

// WithAsked returns a generator's usual kinds, followed by those of some later ones that were asked for.
func (s *Source) WithAsked(usual []theory.Kind, later ...theory.Kind) []theory.Kind {
	kinds := slices.Clip(usual)
	for _, kind := range later {
		switch {
		case slices.Contains(usual, kind):
		case s.where.mayDraw(kind):
			kinds = append(kinds, kind)
		case s.unasked != nil:
			s.unasked[kind] = true
		}
	}
	return kinds
}

// widened adds the later kinds that were asked for to a list that stands for any process: one that holds
// every released kind, but perhaps for the constant.
func (s *Source) widened(kinds []theory.Kind) []theory.Kind {
	isMissing := func(kind theory.Kind) bool { return !slices.Contains(kinds, kind) }
	if !s.heedsLaterKinds() || slices.ContainsFunc(releasedKinds[1:], isMissing) {
		return kinds
	}
	return s.WithAsked(kinds, LaterKinds()...)
}

// heedsLaterKinds spares most draws the listing of the later kinds.
func (s *Source) heedsLaterKinds() bool {
	return s.unasked != nil || s.where != nil && len(s.where.asked) > 0
}

// withhold splits the kinds that the conditions leave a process into those that are drawn and those that wait
// to be asked for. None waits if a condition names the kinds, or if no other is left.
func (w *Where) withhold(process string, kinds []theory.Kind) (drawn, withheld []theory.Kind) {
	for _, kind := range kinds {
		if w.mayDraw(kind) || slices.Contains(w.named, process) {
			drawn = append(drawn, kind)
		} else {
			withheld = append(withheld, kind)
		}
	}
	if drawn == nil {
		return withheld, nil
	}
	return drawn, withheld
}

// Unasked lists the later kinds that the domain's generator would draw too, if they were asked for.
// A kind that is drawn in some place, if only as the size of a job, is not among them.
func (w *Where) Unasked() []theory.Kind {
	// The generator is watched at work. It draws a service of any kind only half the time.
	const proposals = 16
	if !slices.ContainsFunc(w.domain.Fields, func(f theory.Field) bool { return f.Shape == theory.ProcessShape }) {
		return nil
	}
	source := &Source{Regime: Ordinary, where: w, unasked: map[theory.Kind]bool{}}
	drawn := map[theory.Kind]bool{}
	for i := range uint64(proposals) {
		source.numbers, source.choices = newRand(0, i), newRand(1, i)
		source.begin(false)
		for _, v := range w.domain.Propose(source) {
			markKinds(drawn, v)
		}
	}
	for _, allowed := range w.kinds {
		for _, kind := range allowed.kinds {
			drawn[kind] = true
		}
	}
	for _, kinds := range w.withheld {
		for _, kind := range kinds {
			source.unasked[kind] = true
		}
	}
	return slices.DeleteFunc(LaterKinds(), func(kind theory.Kind) bool { return !source.unasked[kind] || drawn[kind] })
}

// markKinds records the kinds of the processes in a value, at any depth.
func markKinds(seen map[theory.Kind]bool, v theory.Value) {
	for _, p := range innerProcesses(v) {
		seen[p.Kind] = true
		for _, m := range p.Kind.Members() {
			markKinds(seen, m.Get(p))
		}
	}
}
