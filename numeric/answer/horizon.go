package answer

import (
	"fmt"
	"math"

	"github.com/ldverify/ldverify/theory"
)

// CheckHorizon returns an ErrInvalid unless t is a time over which a valid process can be watched.
func CheckHorizon(process *theory.Process, t float64) error {
	err := CheckNumber("t", t, theory.Positive)
	process.Leaves(func(leaf *theory.Process, _ float64) {
		if err == nil && leaf.Kind.Timing() == theory.Slotted && t != math.Floor(t) {
			err = fmt.Errorf("%w: t is %v, and must be a whole number of slots for the kind %s",
				theory.ErrInvalid, t, leaf.Kind)
		}
	})
	return err
}
