package tail

import (
	"context"

	"github.com/ldverify/ldverify/theory"
)

func fluidLoss(context.Context, []part, float64, float64) (Chance, error) {
	return Chance{}, theory.ErrUnsupported
}

func latticeLoss(context.Context, []part, float64, float64) (Chance, error) {
	return Chance{}, theory.ErrUnsupported
}
