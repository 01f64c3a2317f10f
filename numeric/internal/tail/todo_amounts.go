package tail

import (
	"context"

	"github.com/ldverify/ldverify/theory"
)

func amountsTail(context.Context, []part, float64, float64) (Chance, error) {
	return Chance{}, theory.ErrUnsupported
}

func amountsBacklog(context.Context, []part, float64) (Backlog, error) {
	return nil, theory.ErrUnsupported
}

func amountsDelay(context.Context, []part, float64, float64) (Chance, error) {
	return Chance{}, theory.ErrUnsupported
}

func amountsLoss(context.Context, []part, float64, float64) (Chance, error) {
	return Chance{}, theory.ErrUnsupported
}
