package cases

import (
	"math"

	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// Generator says how a domain's cases are drawn, sorted into regimes and shrunk.
// Every field may be left empty.
type Generator struct {
	// Draw proposes a case for the source's regime, and the sampler rejects a poor
	// one. Without it, each parameter is drawn by itself from its declared range.
	Draw func(*Source) theory.Params

	// Answer gives a case's value, from which its regime is told. Without it, a case
	// belongs to the regime that it was drawn for.
	Answer route.Route
	// Theta gives the θ at which a case tilts the schema's Model. A case is ordinary only
	// if that θ is moderate. Without it, the answer is taken to be θ.
	Theta func(theory.Params) float64

	// Typical reports cheaply whether a textbook would print a case, as far as Answer does not tell. A typed
	// case is ordinary only if so. It should hold for what Draw gives as ordinary.
	Typical func(theory.Params) bool
	// MayChoose reports whether a case may be typed or aimed at. It bars those that are far slower to answer
	// than the cases of Draw, and those that are valid but outside what the quantity is meant for.
	MayChoose func(theory.Params) bool

	// Finite leaves out the cases whose answer is 0, infinite or unstable.
	Finite bool
	// OrdinaryOnly draws ordinary cases under any regime, for a route that can take no others.
	OrdinaryOnly bool

	// AnyLoad says that a queue has an answer at a load of 1 or more, and that a moderate overload is ordinary.
	AnyLoad bool

	// Dependent names the parameter whose natural size depends on the Model's input: a
	// capacity, a level or a θ. When the input is shrunk it moves too, so that the load,
	// or the reach of θ, stays as it was.
	Dependent string
	// Signed says that the dependent parameter may be negative in an ordinary case.
	Signed bool
}

// Propose draws one case, which need not be valid.
func (d *Domain) Propose(s *Source) theory.Params {
	draw := d.Draw
	if draw == nil {
		draw = d.drawFields
	}
	params := draw(s)
	if params != nil && s.where.isFirm() {
		s.conformCase(params)
	}
	return params
}

func (d *Domain) drawFields(s *Source) theory.Params {
	params := theory.Params{}
	size := s.lengthFor(s.Int(2, 5), d.Names()) // lists and matrices that stand side by side mostly go together
	for _, f := range d.Fields {
		params[f.Name] = s.field(f, size)
	}
	return params
}

// field draws a parameter of which nothing is known but its declaration. A network or
// a list of names cannot be drawn so: their domains need a Draw.
func (s *Source) field(f theory.Field, size int) theory.Value {
	list := func() []float64 {
		numbers := make([]float64, size)
		for i := range numbers {
			numbers[i] = s.inRange(f.Range)
		}
		return numbers
	}
	switch f.Shape {
	case theory.ProcessShape:
		return theory.ProcessValue(s.Process(f.Name, ReleasedKinds()...))
	case theory.ListShape:
		return theory.Value{Shape: theory.ListShape, List: list()}
	case theory.SharesShape:
		return theory.Value{Shape: theory.ListShape, List: s.Shares(size)}
	case theory.MatrixShape:
		rows := make([][]float64, size)
		for i := range rows {
			rows[i] = list()
		}
		return theory.Value{Shape: theory.MatrixShape, Matrix: rows}
	default:
		return theory.NumberValue(s.Named(f.Name, s.inRange(f.Range)))
	}
}

func (s *Source) inRange(r theory.Range) float64 {
	switch r {
	case theory.Probability:
		return s.Probability()
	case theory.Count:
		return s.Count()
	case theory.Real:
		return math.Copysign(s.Amount(), s.Uniform(-1, 3))
	default:
		return s.Amount()
	}
}
