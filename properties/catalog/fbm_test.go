package catalog

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
)

func TestEachPlaceRefusesFBMWithoutALimit(t *testing.T) {
	fill := strings.NewReplacer("X", `{"kind":"fbm","mean":1,"variance":1,"hurst":0.3}`, "SMALL", "0.3")
	for name, places := range placesOfTwins {
		for _, place := range places {
			_, err := Must(name).Parse(fill.Replace(place))
			assert.ErrorIs(t, err, theory.ErrUnsupported, place)
			assert.ErrorContains(t, err, "see multiplex.decay", place)
		}
	}
}

func TestHurstVariesOnlyOverAFiniteTime(t *testing.T) {
	for _, q := range Builtin().All() {
		name := q.Name
		if !strings.HasPrefix(name, "process.") {
			continue
		}
		where := cases.NewWhere(q.Domain)
		require.NoError(t, where.Add("process.kind=fbm"))
		sampler := cases.NewSampler(t.Context(), q.Domain, where, []cases.Regime{cases.Ordinary}, 1, name)
		hursts := map[float64]bool{}
		for index := range 20 {
			c, _ := sampler.Draw(t.Context(), index)
			hursts[c.Params.Process("process").Hurst] = true
		}
		assert.Equal(t, name == "process.bandwidth_at", len(hursts) > 1, name)
	}
}
