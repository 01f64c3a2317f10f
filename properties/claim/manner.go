package claim

import (
	"math"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
)

// Manner says how a case fails, in the words that a report shows. Shard reports store them.
type Manner string

// The manners of failing.
const (
	noVerdict       Manner = "no verdict"
	noAnswer        Manner = "a crash, or no answer"
	missingUnstable Manner = "a missing unstable"
	missingInfinity Manner = "a missing inf"
	errorWord       Manner = "an error in place of a number"
	notFinite       Manner = "NaN or an infinity in place of a number"
	grossError      Manner = "a gross error"
	slightError     Manner = "a loss of digits"
	falseStatement  Manner = "the statement is false"
	undefinedSide   Manner = "a side is undefined"
)

// Manner classifies a failure. Whatever stands in place of "unstable" or inf, the fault is a missing test.
func (o Outcome) Manner() Manner {
	switch {
	case o.Crashed || o.Halted:
		return noAnswer
	case o.Status == Undecided:
		return noVerdict
	case o.isOfStatement() && o.HasUndefinedSide():
		return undefinedSide
	case o.isOfStatement():
		return falseStatement
	case o.Want.Word != "":
		return missingUnstable
	case math.IsInf(o.Want.Value, 0):
		return missingInfinity
	case o.Got.Word != "":
		return errorWord
	case !rounded.Finite(o.Got.Value):
		return notFinite
	case o.Status == Inaccurate || o.Error < GrossError:
		return slightError
	}
	return grossError
}

// hasPlaces reports whether failures of this manner in separate places show separate faults.
func (m Manner) hasPlaces() bool {
	return m == errorWord || m == notFinite || m == grossError || m == slightError
}
