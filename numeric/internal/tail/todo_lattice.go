package tail

import (
	"context"

	"github.com/ldverify/ldverify/theory"
)

func latticeDelay(context.Context, []part, float64, float64) (Chance, error) {
	return Chance{}, theory.ErrUnsupported
}

func latticeWorkload(context.Context, []part, float64) (Workload, error) {
	return nil, theory.ErrUnsupported
}
