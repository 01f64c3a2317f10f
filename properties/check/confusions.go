package check

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// confusion is a known way to misread a quantity.
type confusion struct {
	says string
	// mend edits a case into the one that the subject takes for it if way is 1, and back if it is -1.
	// It may be nil.
	mend func(params theory.Params, way float64)
	// factor is the subject's answer over the truth. It may be nil.
	factor func(theory.Params) float64
}

func (c confusion) edited(params theory.Params, way float64) theory.Params {
	if c.mend != nil {
		params = params.Clone()
		c.mend(params, way)
	}
	return params
}

func (c confusion) ratio(params theory.Params) float64 {
	if c.factor == nil {
		return 1
	}
	return c.factor(params)
}

// undone returns the subject with the confusion taken out.
func (c confusion) undone(d *cases.Domain, subject route.Route) route.Route {
	return route.Route{Float: func(ctx context.Context, params theory.Params) (rounded.Value, error) {
		asked := c.edited(params, 1)
		if asked.Validate(d.Fields) != nil {
			return rounded.Value{}, theory.ErrUnsupported
		}
		value, err := subject.Float(ctx, asked)
		return rounded.Doubtful(value.X / c.ratio(params)), err
	}}
}

// confusion returns the first known one without which the subject passes, or "".
func (d *diagnosis) confusion() string {
	if !slices.ContainsFunc(d.failures, func(o claim.Outcome) bool { return !o.Want.IsZero() }) {
		return "" // many a confusion gives 0
	}
	for _, c := range confusions(d.claim.Domain, d.failures) {
		mended := c.undone(d.claim.Domain, d.claim.Subject.Route)
		if d.fitsFailures(mended) && d.passes(mended) {
			return c.says
		}
	}
	return d.otherAnswer()
}

// confusions lists those that could explain some failures, the likelier first.
func confusions(d *cases.Domain, failures []claim.Outcome) []confusion {
	constant := func(says string, k float64) confusion {
		return confusion{says: says, factor: func(theory.Params) float64 { return k }}
	}
	list := []confusion{
		constant("the sign is wrong: the answers are the negatives of the true values", -1),
		constant("the base of the logarithm looks like 10, where it should be e: multiply by log(10)", 1/math.Ln10),
		constant("the base of the logarithm looks like 2, where it should be e: multiply by log(2)", 1/math.Ln2),
		constant("the answers are log(10) times too large: the base of a logarithm was converted once too often", math.Ln10),
		constant("the answers are log(2) times the truth: the base of a logarithm was converted once too often", math.Ln2),
	}
	list = slices.Concat(list, swaps(d, failures[0].Params), offByOne(d), perSource(d))
	ratios := make([]float64, len(failures))
	for i, o := range failures {
		ratios[i] = o.Got.Value / o.Want.Value
	}
	slices.Sort(ratios)
	for _, digits := range []int{2, 4, 7, 12} {
		k := cases.Round(ratios[len(ratios)/2], digits)
		if rounded.Finite(k) && k != 0 && k != 1 {
			says := fmt.Sprintf("the answers are off by a constant factor: they are %v times the true values", k)
			list = append(list, constant(says, k))
		}
	}
	return list
}

// change applies an edit to the numbers at some paths.
func change(d *cases.Domain, params theory.Params, edit func(float64) float64, paths ...string) {
	params.Rewrite(d.Fields, func(path string, _ theory.Field, x float64) float64 {
		if slices.Contains(paths, path) {
			return edit(x)
		}
		return x
	})
}

// swaps lists the ways to take one parameter for another, or for its own inverse, negative or complement.
func swaps(d *cases.Domain, sample theory.Params) (list []confusion) {
	var paths []string
	sample.Clone().Rewrite(d.Fields, func(path string, _ theory.Field, x float64) float64 {
		if !strings.Contains(path, "[") {
			paths = append(paths, path)
		}
		return x
	})
	for i, b := range paths {
		for _, a := range paths[:i] {
			list = append(list, swappedNumbers(d, a, b))
		}
		// Each of these edits is its own inverse.
		misread := func(says string, edit func(float64) float64) confusion {
			return confusion{says: says, mend: func(params theory.Params, _ float64) { change(d, params, edit, b) }}
		}
		list = append(list,
			misread(b+" seems to be taken as its inverse, 1/"+b, func(x float64) float64 { return 1 / x }),
			misread("the sign of "+b+" looks reversed", func(x float64) float64 { return -x }),
			misread(b+" seems to be taken as 1 - "+b, func(x float64) float64 { return 1 - x }))
	}
	var processes []string
	for _, b := range d.Names() {
		if sample.Process(b) == nil {
			continue
		}
		for _, a := range processes {
			swap := func(params theory.Params, _ float64) { params[a], params[b] = params[b], params[a] }
			list = append(list, confusion{says: a + " and " + b + " look swapped", mend: swap})
		}
		processes = append(processes, b)
	}
	return list
}

func swappedNumbers(d *cases.Domain, a, b string) confusion {
	swap := func(params theory.Params, _ float64) {
		x, hasA := params.Lookup(a)
		y, hasB := params.Lookup(b)
		if hasA && hasB {
			change(d, params, func(float64) float64 { return y }, a)
			change(d, params, func(float64) float64 { return x }, b)
		}
	}
	return confusion{says: a + " and " + b + " look swapped", mend: swap}
}

// otherAnswer says whether the subject reports the complement or the inverse of a declared quantity, or returns "".
// It changes the truth and not the subject, since nothing recovers a tiny number from 1 minus it.
func (d *diagnosis) otherAnswer() string {
	if !d.claim.Domain.IsDeclared() {
		return ""
	}
	for _, other := range []struct {
		says string
		of   func(float64) float64
	}{
		{"the answers are the complements of the true values: 1 minus them", func(x float64) float64 { return 1 - x }},
		{"the answers are the inverses of the true values", func(x float64) float64 { return 1 / x }},
	} {
		changed := func(ctx context.Context, params theory.Params) (rounded.Value, error) {
			truth, err := d.claim.Reference.Witness.Float(ctx, params)
			return rounded.Doubtful(other.of(truth.X)), err
		}
		c := *d.claim
		c.Reference = claim.Reference{Witness: route.Route{Float: changed}}
		c.Tolerance = &claim.Tolerance{RTol: c.Tolerance.RTol, ATol: max(c.Tolerance.ATol, 64*rounded.Eps)}
		trial := *d
		trial.claim = &c
		fits := trial.passes(c.Subject.Route)
		d.halted = trial.halted
		if fits {
			return other.says
		}
	}
	return ""
}

// offByOne lists the ways to miscount a declared whole number.
func offByOne(d *cases.Domain) (list []confusion) {
	for _, f := range d.Fields {
		if !d.IsDeclared() || f.Shape != theory.NumberShape || !d.IsDiscrete(f.Name, f) {
			continue
		}
		for _, slip := range []float64{1, -1} {
			list = append(list, confusion{
				says: fmt.Sprintf("%s is off by one: the answers are the true values for %[1]s%+g", f.Name, slip),
				mend: func(params theory.Params, way float64) {
					params[f.Name] = theory.NumberValue(params.Number(f.Name) - way*slip)
				},
			})
		}
	}
	return list
}

// perSource lists the ways to take a total for one source's share, or the reverse.
func perSource(d *cases.Domain) []confusion {
	if d.IsDeclared() {
		return nil
	}
	count := "sources"
	_, hasSources := d.Field(count)
	if !hasSources {
		count = d.Fields[0].Name + ".copies"
	}
	power := func(params theory.Params, exponent float64) float64 {
		return math.Pow(max(params.Number(count), 1), exponent)
	}
	// scaled multiplies some numbers, or the rates of some processes, by a power of the count.
	scaled := func(exponent float64, names ...string) func(theory.Params, float64) {
		var paths []string
		for _, name := range names {
			paths = append(paths, name, name+".rate")
		}
		return func(params theory.Params, way float64) {
			factor := power(params, exponent*way)
			change(d, params, func(x float64) float64 { return x * factor }, paths...)
		}
	}
	share := func(params theory.Params) float64 { return power(params, -1) }
	multiple := func(params theory.Params) float64 { return power(params, 1) }
	const prefix = "per source and total look confused: "
	list := []confusion{
		{says: prefix + "the answer is per source, and must be multiplied by " + count, factor: share},
		{says: prefix + "the answer must be divided by " + count, factor: multiple},
		{says: prefix + d.Dependent + " is a total, but is taken as per source", mend: scaled(-1, d.Dependent)},
		{
			says:   prefix + d.Dependent + " is a total, but it and the answer are taken as per source",
			mend:   scaled(-1, d.Dependent),
			factor: share,
		},
		{says: prefix + d.Dependent + " is divided by " + count + " once too often", mend: scaled(1, d.Dependent)},
	}
	if !hasSources {
		return list
	}
	for _, names := range [][]string{{"peak", "base"}, {"peak"}, {"base"}, {"lambda"}, {"mu"}} {
		says := prefix + strings.Join(names, " and ") + " must be taken per source, not as a total"
		list = append(list, confusion{says: says, mend: scaled(1, names...)})
	}
	return append(list, confusion{
		says: "lambda and mu seem to be taken as mean times, where they are rates",
		mend: func(params theory.Params, _ float64) {
			params["lambda"] = theory.NumberValue(1 / params.Number("lambda"))
			params["mu"] = theory.NumberValue(1 / params.Number("mu"))
		},
	}, confusion{
		says: "sources seems to be taken as the number of states, which is one more",
		mend: func(params theory.Params, way float64) {
			params[count] = theory.NumberValue(params.Number(count) + way)
		},
	})
}
