package theory

import (
	"fmt"
	"math"
	"slices"
)

// FBM is fractional Brownian input: the work in a time t is normal, with the mean Mean·t and the
// variance Variance·t^(2·Hurst). At a Hurst of 1/2 it is Brownian motion.
const FBM Kind = "fbm"

func init() {
	builtIn(Record{
		Kind:    FBM,
		Meaning: "fractional Brownian input: normal work in a time t, with variance·t^(2·hurst)",
		Timing:  Motion,
		Members: []Member{
			numberMember(Field{Name: "mean"}, AmountUnit, func(p *Process) *float64 { return &p.Mean }),
			numberMember(Field{Name: "variance", Range: NonNegative}, SquaredAmountUnit,
				func(p *Process) *float64 { return &p.Variance }),
			numberMember(Field{Name: "hurst"}, NoUnit, func(p *Process) *float64 { return &p.Hurst }),
		},

		Example:    &Process{Kind: FBM, Mean: 2, Variance: 3, Hurst: 0.5},
		Check:      checkFBM,
		States:     oneState,
		Mean:       func(p *Process) float64 { return p.Mean },
		Support:    gaussianSupport,
		Amounts:    gaussianAmounts,
		Definition: fbmPaths,
	})
}

func checkFBM(p *Process, path string) error {
	if p.Hurst <= 0 || p.Hurst >= 1 {
		return invalidf("%s.hurst is %g, and must lie strictly between 0 and 1", path, p.Hurst)
	}
	return nil
}

// fbmPaths has the covariance of Mandelbrot and Van Ness (1968).
func fbmPaths(p *Process) Definition {
	power := func(t float64) float64 { return math.Pow(math.Abs(t), 2*p.Hurst) }
	covariance := func(s, t float64) float64 { return p.Variance * (power(s) + power(t) - power(t-s)) / 2 }
	return ByNormalPaths{Drift: p.Mean, Covariance: covariance}
}

// HasLimit reports whether a valid process has a limiting cgf, on which every quantity of the long run rests.
// Only fractional Brownian input can lack one.
func (p *Process) HasLimit() bool {
	if p.Kind == Sum {
		return !slices.ContainsFunc(p.Of, lacksLimit)
	}
	return p.Kind != FBM || p.Hurst == 0.5 || p.Variance == 0
}

func lacksLimit(p *Process) bool { return !p.HasLimit() }

// CheckLimit returns an ErrUnsupported unless a valid process HasLimit. The error names the field, after the path.
func (p *Process) CheckLimit(path string) error {
	if p.HasLimit() {
		return nil
	}
	if p.Kind == Sum {
		i := slices.IndexFunc(p.Of, lacksLimit)
		return p.Of[i].CheckLimit(indexed(within(path, "of"), i))
	}
	return fmt.Errorf("%w: %s.hurst is %g, and fbm has no limiting cgf unless hurst is 1/2; "+
		"see multiplex.decay, or process.bandwidth_at", ErrUnsupported, path, p.Hurst)
}

// CheckLimits is CheckLimit for each process among some valid parameters.
func (ps Params) CheckLimits(fields []Field) error {
	for _, f := range fields {
		if err := ps[f.Name].checkLimit(f.Name); err != nil {
			return err
		}
	}
	return nil
}

func (v Value) checkLimit(name string) error {
	switch v.Shape {
	case NetworkShape:
		return v.Network.checkLimit(name)
	case ProcessShape:
		return v.Process.CheckLimit(name)
	case PartsShape:
		for i, part := range v.Parts {
			if err := part.CheckLimit(indexed(name, i)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (n *Network) checkLimit(path string) (err error) {
	n.eachProcess(func(name string, p *Process) {
		if err == nil {
			err = p.CheckLimit(within(path, name))
		}
	})
	return err
}
