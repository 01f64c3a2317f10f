package catalog

import (
	"context"
	"testing"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
)

func TestLossIsOrdinaryAndSharpAtAnyModerateLoad(t *testing.T) {
	ctx := context.Background()
	domain := loss().Domain
	for _, load := range []float64{0.5, 1 - 1e-12, 1, 1 + 1e-12, 2.5, 50} {
		params := theory.Params{
			"arrivals": theory.ProcessValue(&theory.Process{Kind: theory.Poisson, Rate: load}),
			"service":  theory.ProcessValue(theory.ConstantRate(1)),
			"buffer":   theory.NumberValue(8),
		}
		regime := domain.RegimeOf(ctx, params)
		if (regime == cases.Ordinary) != (load < 3) {
			t.Errorf("load %v is %v", load, regime)
		}
		share, err := lostShare(ctx, params)
		if err != nil || !share.Within(1e-12) {
			t.Errorf("load %v: the share is %v, %v", load, share, err)
		}
	}
}
