package cases

import (
	"slices"

	"github.com/ldverify/ldverify/theory"
)

// laterKinds share the names of fields, such as "rates" and "size", with the released kinds. A condition
// or a formula that names such a field and no kind means the released ones, and must keep its cases.
var laterKinds = []theory.Kind{
	theory.PhaseType, theory.Modulated, theory.AR1, theory.MMPP, theory.MAP, theory.Renewal,
}

// ImpliableKinds lists the kinds that a field can stand for while no condition names a kind.
func ImpliableKinds() []theory.Kind { return withoutLater(theory.Kinds()) }

func withoutLater(kinds []theory.Kind) []theory.Kind {
	return slices.DeleteFunc(slices.Clone(kinds), func(kind theory.Kind) bool { return slices.Contains(laterKinds, kind) })
}

// implied returns those of the kinds with some field that its mention stands for. The later kinds count only
// if the field is theirs alone, or the conditions have asked for one of them.
func (w *Where) implied(process string, kinds []theory.Kind) []theory.Kind {
	current, earlier := w.kinds[process].kinds, withoutLater(kinds)
	if len(earlier) == 0 || len(withoutLater(current)) < len(current) {
		return kinds
	}
	return earlier
}

// setAside records the later kinds that have every field of a process mentioned so far, given those
// that have one more. They are not drawn, unless a further condition asks for them.
func (w *Where) setAside(process string, kinds []theory.Kind) {
	before, isRecorded := w.aside[process]
	if !isRecorded && w.kinds[process].kinds == nil {
		before = laterKinds
	}
	w.aside[process] = slices.DeleteFunc(slices.Clone(before), func(kind theory.Kind) bool {
		return !slices.Contains(kinds, kind)
	})
}
