package conformance

import (
	"cmp"
	"fmt"
	"math"

	"github.com/ldverify/ldverify/numeric/law"
	"github.com/ldverify/ldverify/theory"
)

// defined works out a process from its theory.Definition. It calls no law and no
// solver, nor a record's Mean or Support, since those are under test.
type defined interface {
	// method says how, for a report.
	method() string
	cgf(theta float64) (float64, error)
	slope(theta float64) (float64, error)
	mean() (float64, error)
	support() (low, high float64)
	edgeCost(side law.Side) (float64, error)
}

var errNotSettled = fmt.Errorf("%w: the sum that defines the process does not settle within the cap",
	theory.ErrUnsupported)

// DefinedCGF returns the limiting cgf of a valid process, worked out from its definition alone.
func DefinedCGF(p *theory.Process) func(theta float64) (float64, error) { return definitionOf(p).cgf }

// definitionOf returns a valid process, with its copies.
func definitionOf(p *theory.Process) defined {
	return copies{oneCopyOf(p), float64(p.Count())}
}

func oneCopyOf(p *theory.Process) defined {
	switch d := p.Definition().(type) {
	case theory.ByMasses:
		return masses(d)
	case theory.ByDensity:
		return density(d)
	case theory.ByCount:
		return randomSum{d.LogMass, definitionOf(d.Size)}
	case theory.ByChain:
		return finiteChain{d, p.Kind.IsFluid()}
	case theory.BySteps:
		return endlessChain(d)
	case theory.ByMarkedMoves:
		return markedMoves{d, definitionOf(d.Size)}
	case theory.ByGaps:
		return gapsOf(d)
	case theory.ByPeriod:
		return evenGapsOf(d)
	case theory.ByNormalPaths:
		return normalPathsOf(d)
	case theory.ByPhases:
		return absorption(d)
	case theory.ByModulation:
		return modulationOf(d)
	case theory.ByCovariance:
		return covariances(d)
	case theory.ByParts:
		var sum parts
		for _, part := range d.Of {
			sum = append(sum, definitionOf(part))
		}
		return sum
	}
	return undefined{}
}

// undefined stands for a record whose Definition returns nil. Its NaNs agree with nothing.
type undefined struct{}

func (undefined) method() string               { return "no definition" }
func (undefined) cgf(float64) (float64, error) { return math.NaN(), nil }
func (undefined) mean() (float64, error)       { return math.NaN(), nil }
func (undefined) support() (low, high float64) { return math.NaN(), math.NaN() }

// copies is the sum of independent copies of one process.
type copies struct {
	one   defined
	count float64
}

func (c copies) method() string { return c.one.method() }

func (c copies) cgf(theta float64) (float64, error) {
	value, err := c.one.cgf(theta)
	return c.count * value, err
}

func (c copies) mean() (float64, error) {
	value, err := c.one.mean()
	return c.count * value, err
}

func (c copies) support() (low, high float64) {
	low, high = c.one.support()
	return c.count * low, c.count * high
}

// parts is the sum of independent processes.
type parts []defined

func (parts) method() string { return "the definitions of the parts, added" }

func (ps parts) addUp(of func(defined) (float64, error)) (total float64, firstErr error) {
	for _, part := range ps {
		value, err := of(part)
		if err == nil && math.IsInf(value, 1) {
			return value, nil // whatever the others are
		}
		total += value
		firstErr = cmp.Or(firstErr, err)
	}
	return total, firstErr
}

func (ps parts) cgf(theta float64) (float64, error) {
	return ps.addUp(func(part defined) (float64, error) { return part.cgf(theta) })
}

func (ps parts) mean() (float64, error) { return ps.addUp(defined.mean) }

func (ps parts) support() (low, high float64) {
	for _, part := range ps {
		partLow, partHigh := part.support()
		low += partLow
		high += partHigh
	}
	return low, high
}
