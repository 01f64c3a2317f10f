package catalog

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
)

// twins pairs a process of each later kind with one of a released kind that has the same law. All have the mean 1.
var twins = []struct{ later, released string }{
	{
		`{"kind":"mmpp","generator":[[0]],"rates":[2],"size":{"kind":"exponential","mean":0.5}}`,
		`{"kind":"compound","rate":2,"size":{"kind":"exponential","mean":0.5}}`,
	},
	{
		`{"kind":"map","d0":[[-3,1],[0.5,-2.5]],"d1":[[1.5,0.5],[1,1]],"size":0.5}`,
		`{"kind":"compound","rate":2,"size":0.5}`,
	},
	{
		`{"kind":"renewal","gap":{"kind":"exponential","mean":1}}`,
		`{"kind":"poisson","rate":1}`,
	},
	{
		`{"kind":"renewal","gap":1,"size":{"kind":"bernoulli","p":0.25,"size":4}}`,
		`{"kind":"bernoulli","p":0.25,"size":4}`,
	},
	{
		`{"kind":"modulated","transitions":[[0.75,0.25],[0.5,0.5]],"of":[0,3]}`,
		`{"kind":"markov","transitions":[[0.75,0.25],[0.5,0.5]],"rates":[0,3]}`,
	},
	{
		`{"kind":"ar1","mean":1,"variance":0.5,"phi":0}`,
		`{"kind":"gaussian","mean":1,"variance":0.5}`,
	},
	{
		`{"kind":"fbm","mean":1,"variance":0.5,"hurst":0.5}`,
		`{"kind":"gaussian","mean":1,"variance":0.5}`,
	},
	{
		`{"kind":"periodic","period":0.5,"size":{"kind":"gamma","shape":1,"scale":0.5}}`,
		`{"kind":"gamma","shape":2,"scale":0.5}`,
	},
	{
		`{"kind":"phasetype","start":[1],"subgenerator":[[-1]]}`,
		`{"kind":"exponential","mean":1}`,
	},
}

// placesOfTwins holds cases of the released quantities that need only a cgf, with a twin in the place of X.
var placesOfTwins = map[string][]string{
	"process.cgf":            {`{"process":X,"theta":0.4}`, `{"process":X,"theta":-2}`},
	"process.rate":           {`{"process":X,"x":1.7}`, `{"process":X,"x":0}`},
	"process.bandwidth":      {`{"process":X,"theta":0.4}`},
	"queue.exponent":         {`{"arrivals":X,"service":1.5}`, `{"arrivals":0.6,"service":X}`},
	"priority.high_exponent": {`{"arrivals1":X,"service":1.5}`, `{"arrivals1":SMALL,"service":X}`},
	"priority.low_exponent": {
		`{"arrivals1":SMALL,"arrivals2":X,"service":1.8}`,
		`{"arrivals1":SMALL,"arrivals2":SMALL,"service":X}`,
	},
	"gps.exponent": {
		`{"arrivals1":X,"arrivals2":SMALL,"service":1.8,"phi1":0.4}`,
		`{"arrivals1":SMALL,"arrivals2":SMALL,"service":X,"phi1":0.7}`,
	},
	"departure.rate": {
		`{"arrivals":X,"cross":SMALL,"service":2,"z":1.8}`,
		`{"arrivals":SMALL,"cross":SMALL,"service":X,"z":1.2}`,
	},
	"departure.one_phase_rate":  {`{"arrivals":SMALL,"cross":X,"service":2,"z":1.2}`},
	"departure.stationary_rate": {`{"arrivals":X,"service":2,"z":1.8}`, `{"arrivals":SMALL,"service":X,"z":1.2}`},
	"departure.gps_rate":        {`{"arrivals":SMALL,"cross":X,"capacity":2,"p":0.3,"z":1.2}`},
	"network.rate": {
		`{"network":{"inputs":{"a":X},"buffers":{"b":2},"routes":{"a":["b"]}},"streams":["a"],"z":1.5}`,
		`{"network":{"inputs":{"a":SMALL},"buffers":{"b":X},"routes":{"a":["b"]}},"streams":["a"],"z":1.2}`,
	},
	"estimate.p1": {`{"counts":[[9,1],[2,8]],"rates":[0,2],"service":X,"buffer":5}`},
}

func caseWith(t *testing.T, q *Quantity, place, process string) theory.Params {
	t.Helper()
	text := strings.NewReplacer("X", process, "SMALL", `{"kind":"poisson","rate":0.3}`).Replace(place)
	params, err := q.Parse(text)
	if err != nil {
		t.Fatalf("%s %s: %v", q.Name, text, err)
	}
	return params
}

func TestLaterKindsAgreeWithTheirReleasedTwins(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(placesOfTwins)) {
		q := Must(name)
		for _, place := range placesOfTwins[name] {
			for _, twin := range twins {
				want, err := q.Best().Best(t.Context(), caseWith(t, q, place, twin.released))
				if err != nil {
					t.Fatalf("%s %s with %s: %v", name, place, twin.released, err)
				}
				for _, method := range q.Methods {
					got, err := method.Best(t.Context(), caseWith(t, q, place, twin.later))
					isClose := got.X == want.X || math.Abs(got.X/want.X-1) <= max(1e-9, method.Accuracy)
					if err != nil || !isClose {
						t.Errorf("%s %s by %q with %s: got %v, %v; want %v",
							name, place, method.Name, twin.later, got.X, err, want.X)
					}
				}
			}
		}
	}
}

func TestTransientsRefuseLaterKinds(t *testing.T) {
	q := Must("transient.decay")
	for _, twin := range twins {
		_, err := q.Parse(`{"source":` + twin.later + `,"capacity":1.5,"b0":0,"f0":[0.5,0.5],"b":1,"t":1}`)
		if !errors.Is(err, theory.ErrUnsupported) || !strings.Contains(err.Error(), "source must be one onoff") {
			t.Errorf("%s: got %v", twin.later, err)
		}
	}
}

// drawnKinds returns the later kinds in the first cases of a quantity, at any depth.
func drawnKinds(ctx context.Context, q *Quantity, where *cases.Where) []theory.Kind {
	sampler := cases.NewSampler(ctx, q.Domain, where, []cases.Regime{cases.Ordinary}, 1, q.Name)
	var drawn strings.Builder
	for index := range 80 {
		c, _ := sampler.Draw(ctx, index)
		drawn.WriteString(c.Params.String())
	}
	isAbsent := func(kind theory.Kind) bool { return !strings.Contains(drawn.String(), `"`+string(kind)+`"`) }
	return slices.DeleteFunc(cases.LaterKinds(), isAbsent)
}

func TestUnaskedKindsAreThoseThatAskingBrings(t *testing.T) {
	for _, name := range []string{"process.rate", "queue.exponent", "queue.tail", "mminf.exponent"} {
		q := Must(name)
		where := cases.NewWhere(q.Domain)
		unasked := where.Unasked()
		if got := drawnKinds(t.Context(), q, where); len(got) > 0 {
			t.Errorf("%s draws %v unasked", name, got)
		}
		where.Ask(cases.LaterKinds())
		if got := drawnKinds(t.Context(), q, where); !slices.Equal(got, unasked) {
			t.Errorf("%s draws %v when asked, and said %v", name, got, unasked)
		}
	}
}
