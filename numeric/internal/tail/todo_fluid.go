package tail

import (
	"context"

	"github.com/ldverify/ldverify/theory"
)

func fluidBacklog(context.Context, []part, float64) (Backlog, error) {
	return nil, theory.ErrUnsupported
}

func fluidDelay(context.Context, []part, float64, float64) (Chance, error) {
	return Chance{}, theory.ErrUnsupported
}
