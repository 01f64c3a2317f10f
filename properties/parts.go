package properties

import (
	"context"
	"fmt"
	"slices"

	"github.com/ldverify/ldverify/closedform/expr"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// The parts from which any paper's claims are built.

type solver = func(context.Context, theory.Params) (rounded.Value, error)

// witnessed returns a reference that asks a witness in float64, and on a
// disagreement or past the witness's cap, the enclosure of a generic route.
func witnessed(name string, witness solver, referee route.Route) route.Route {
	return route.Route{
		Name: name,
		Float: func(ctx context.Context, params theory.Params) (rounded.Value, error) {
			value, err := witness(ctx, params)
			return rounded.Doubtful(value.X), err
		},
		Enclose: referee.Enclose,
	}
}

// computed returns the route of a plain function whose rounding error is not tracked.
func computed(name string, f func(theory.Params) float64) route.Route {
	return route.Route{Name: name, Float: func(_ context.Context, params theory.Params) (rounded.Value, error) {
		return rounded.Exact(f(params)), nil
	}}
}

// substituted returns the route of a formula with some parameters replaced by expressions.
func substituted(edition expr.Edition, f *expr.Formula, name string, values map[string]string) route.Route {
	r := route.FromExpr(name, edition.Expand(f).Substitute(parsed(values)))
	r.Formulas = []*expr.Formula{f}
	return r
}

func parsed(texts map[string]string) map[string]*expr.Expr {
	values := map[string]*expr.Expr{}
	for name, text := range texts {
		values[name] = expr.MustParse(text)
	}
	return values
}

// finite returns a domain without its boundary.
func finite(d *cases.Domain) *cases.Domain {
	narrowed := *d
	narrowed.Finite = true
	return &narrowed
}

// extended returns a domain with one more number.
func extended(d *cases.Domain, field theory.Field, draw func(*cases.Source) float64) *cases.Domain {
	wider := *d
	wider.Fields = append(slices.Clone(d.Fields), field)
	wider.Draw = func(s *cases.Source) theory.Params {
		params := d.Draw(s)
		if params != nil {
			params[field.Name] = theory.NumberValue(draw(s))
		}
		return params
	}
	return &wider
}

// checked returns a domain with one more condition, which the message states.
func checked(d *cases.Domain, message string, holds func(theory.Params) bool) *cases.Domain {
	narrowed := *d
	narrowed.Check = func(params theory.Params) error {
		if d.Check != nil {
			if err := d.Check(params); err != nil {
				return err
			}
		}
		if !holds(params) {
			return fmt.Errorf("%w: %s", theory.ErrInvalid, message)
		}
		return nil
	}
	return &narrowed
}

// stated returns the part of a domain on which the paper states a formula.
func stated(d *cases.Domain, f *expr.Formula) *cases.Domain {
	condition := route.FromExpr(f.Domain, expr.MustParse(f.Domain))
	return checked(finite(d), "the case must meet "+f.Domain, func(params theory.Params) bool {
		holds, err := condition.Float(context.Background(), params)
		if holds.Noise > 0 {
			holds.X, err = condition.Exact(context.Background(), params)
		}
		return err == nil && holds.X == 1
	})
}

// upOrDown adds the parameter "down", which turns a statement about a rate of
// stepping up into its twin about stepping down.
func upOrDown(d *cases.Domain) *cases.Domain {
	d = extended(d, theory.Field{Name: "down", Range: theory.Probability, Optional: true}, func(s *cases.Source) float64 { return float64(s.Int(0, 1)) })
	return checked(d, "down must be 0 or 1", func(params theory.Params) bool { return isDown(params) || params.Number("down") == 0 })
}

func isDown(params theory.Params) bool { return params.Number("down") == 1 }

var upOrDownBranches = expr.MustParse("if(down == 1, 1, 0)")

// either returns the route that follows "down".
func either(name string, up, down route.Route) route.Route {
	pick := func(params theory.Params) route.Route {
		if isDown(params) {
			return down
		}
		return up
	}
	picked := route.Route{
		Name: name,
		Float: func(ctx context.Context, params theory.Params) (rounded.Value, error) {
			return pick(params).Float(ctx, params)
		},
		Formulas: slices.Concat(up.Formulas, down.Formulas),
	}
	if up.Enclose != nil && down.Enclose != nil {
		picked.Enclose = func(params theory.Params) ball.Func { return pick(params).Enclose(params) }
	}
	return picked
}

func capped(format string, limit float64) error {
	return fmt.Errorf("%w: the witness is capped at "+format, theory.ErrUnsupported, limit)
}

// best returns a route whose float64 side falls back on its enclosure by itself.
func best(r route.Route) route.Route {
	const enough = claim.DefaultRTol / 20
	float := func(ctx context.Context, params theory.Params) (rounded.Value, error) {
		if value, err := r.Float(ctx, params); err == nil && value.Within(enough) {
			return value, nil
		}
		return r.Best(ctx, params)
	}
	return route.Route{Name: r.Name, Float: float, Enclose: r.Enclose, Formulas: r.Formulas}
}

// resolved returns a search that declines a case which float64 is too coarse for.
// As the subject of a claim, it is then never blamed for what it cannot know.
func resolved(r route.Route) route.Route {
	const coarsest = 2e-10
	return route.Route{Name: r.Name, Float: func(ctx context.Context, params theory.Params) (rounded.Value, error) {
		value, err := r.Float(ctx, params)
		if err == nil && !value.Within(coarsest) {
			err = capped("cases that float64 resolves to %g", coarsest)
		}
		return value, err
	}}
}

// reparameterised returns a route that is asked an edited case.
func reparameterised(name string, r route.Route, edit func(theory.Params) theory.Params) route.Route {
	edited := route.Route{Name: name, Float: func(ctx context.Context, params theory.Params) (rounded.Value, error) {
		return r.Float(ctx, edit(params))
	}}
	if r.Enclose != nil {
		edited.Enclose = func(params theory.Params) ball.Func { return r.Enclose(edit(params)) }
	}
	return edited
}

// ordinaryOnly returns a domain that draws only ordinary cases.
func ordinaryOnly(d *cases.Domain) *cases.Domain {
	narrowed := *d
	narrowed.OrdinaryOnly = true
	return &narrowed
}
