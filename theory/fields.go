package theory

import (
	"fmt"
	"math"
)

// Shape is the type of a parameter or of a process's field.
type Shape int

// The shapes.
const (
	NumberShape Shape = iota
	ListShape
	MatrixShape
	ProcessShape
	PartsShape // a list of processes
	NetworkShape
	NamesShape
	SharesShape // a list, or one number; the value has the shape that was given
)

func (s Shape) String() string {
	return [...]string{"a number", "a list of numbers", "a matrix", "a process", "a list of processes", "a network", "a list of names", "a number or a list of numbers"}[s]
}

// Range is the set in which each number of a field must lie.
type Range int

// The ranges. Every one of them leaves out the infinities and NaN.
const (
	Real Range = iota
	NonNegative
	Positive
	Probability
	Count // a whole number from 1 to 1e15
)

// maxCount keeps a count exact in float64.
const maxCount = 1e15

func (r Range) String() string {
	return [...]string{"finite", "at least 0", "above 0", "between 0 and 1", "a whole number from 1 to 1e15"}[r]
}

// Contains reports whether x lies in the range.
func (r Range) Contains(x float64) bool {
	switch {
	case !(math.Abs(x) <= math.MaxFloat64):
		return false
	case r == NonNegative:
		return x >= 0
	case r == Positive:
		return x > 0
	case r == Probability:
		return x >= 0 && x <= 1
	case r == Count:
		return x >= 1 && x <= maxCount && x == math.Trunc(x)
	}
	return true
}

// Field describes one parameter of a quantity, or one field of a process.
type Field struct {
	Name  string
	Shape Shape
	Range Range
	// Optional says that Default stands in when the field is left out.
	Optional bool
	Default  float64
}

func (f Field) String() string {
	if f.Optional {
		return fmt.Sprintf("%s=%g", f.Name, f.Default)
	}
	return f.Name
}

type kindSpec struct {
	kind    Kind
	meaning string
	fields  []Field
}

var (
	rateField   = Field{Name: "rate", Range: NonNegative}
	ratesField  = Field{Name: "rates", Shape: ListShape}
	lambdaField = Field{Name: "lambda", Range: Positive}
	muField     = Field{Name: "mu", Range: Positive}
	copiesField = Field{Name: "copies", Range: Count, Optional: true, Default: 1}
)

var kindSpecs = []kindSpec{
	{Constant, "the same amount each slot, or per unit time", []Field{rateField}},
	{Bernoulli, "i.i.d.: size with probability p, else 0", []Field{
		{Name: "p", Range: Probability}, {Name: "size", Range: NonNegative, Optional: true, Default: 1}}},
	{Poisson, "i.i.d. Poisson counts", []Field{rateField}},
	{Compound, "a Poisson count of i.i.d. amounts", []Field{rateField, {Name: "size", Shape: ProcessShape}}},
	{Exponential, "i.i.d. exponential amounts", []Field{{Name: "mean", Range: Positive}}},
	{Gamma, "i.i.d. gamma amounts", []Field{{Name: "shape", Range: Positive}, {Name: "scale", Range: Positive}}},
	{Gaussian, "i.i.d. normal amounts", []Field{{Name: "mean"}, {Name: "variance", Range: NonNegative}}},
	{Discrete, "i.i.d. amounts from a finite list", []Field{
		{Name: "values", Shape: ListShape}, {Name: "probs", Shape: ListShape, Range: NonNegative}}},
	{Markov, "a discrete-time chain that yields rates[j] in state j", []Field{
		{Name: "transitions", Shape: MatrixShape, Range: NonNegative}, ratesField}},
	{Fluid, "a continuous-time Markov fluid", []Field{{Name: "generator", Shape: MatrixShape}, ratesField}},
	{BirthDeath, "a fluid that steps from i to i+1 at births[i], and back at deaths[i]", []Field{
		{Name: "births", Shape: ListShape, Range: NonNegative}, {Name: "deaths", Shape: ListShape, Range: NonNegative}, ratesField}},
	{OnOff, "a fluid source that turns on at rate lambda and off at rate mu", []Field{
		lambdaField, muField, {Name: "peak", Range: NonNegative}, {Name: "base", Range: NonNegative, Optional: true}}},
	{MMInf, "M/M/∞ calls that each send at rate alpha", []Field{lambdaField, muField, {Name: "alpha", Range: Positive}}},
	{Sum, "independent processes, added", []Field{{Name: "of", Shape: PartsShape}}},
}

// Kinds lists every process kind.
func Kinds() []Kind {
	kinds := make([]Kind, len(kindSpecs))
	for i, spec := range kindSpecs {
		kinds[i] = spec.kind
	}
	return kinds
}

func (k Kind) spec() kindSpec {
	for _, spec := range kindSpecs {
		if spec.kind == k {
			return spec
		}
	}
	return kindSpec{}
}

// Fields lists the kind's own fields, or nil for an unknown kind. Do not modify the list.
func (k Kind) Fields() []Field { return k.spec().fields }

// Meaning describes the kind in one line.
func (k Kind) Meaning() string { return k.spec().meaning }

// number returns the storage of a field of NumberShape.
func (p *Process) number(name string) *float64 {
	switch name {
	case "rate":
		return &p.Rate
	case "p":
		return &p.P
	case "size":
		return &p.Size
	case "mean":
		return &p.Mean
	case "variance":
		return &p.Variance
	case "shape":
		return &p.Shape
	case "scale":
		return &p.Scale
	case "lambda":
		return &p.Lambda
	case "mu":
		return &p.Mu
	case "peak":
		return &p.Peak
	case "base":
		return &p.Base
	default:
		return &p.Alpha
	}
}

// list returns the storage of a field of ListShape.
func (p *Process) list(name string) *[]float64 {
	switch name {
	case "values":
		return &p.Values
	case "probs":
		return &p.Probs
	case "births":
		return &p.Births
	case "deaths":
		return &p.Deaths
	default:
		return &p.Rates
	}
}

// matrix returns the storage of the kind's field of MatrixShape.
func (p *Process) matrix() *[][]float64 {
	if p.Kind == Markov {
		return &p.Transitions
	}
	return &p.Generator
}

// get returns a field's value, which shares memory with p.
func (p *Process) get(f Field) Value {
	switch f.Shape {
	case NumberShape:
		return Value{Number: *p.number(f.Name)}
	case ListShape:
		return Value{Shape: ListShape, List: *p.list(f.Name)}
	case MatrixShape:
		return Value{Shape: MatrixShape, Matrix: *p.matrix()}
	case ProcessShape:
		return Value{Shape: ProcessShape, Process: p.Jump}
	default:
		return Value{Shape: PartsShape, Parts: p.Of}
	}
}

func (p *Process) set(f Field, v Value) {
	switch f.Shape {
	case NumberShape:
		*p.number(f.Name) = v.Number
	case ListShape:
		*p.list(f.Name) = v.List
	case MatrixShape:
		*p.matrix() = v.Matrix
	case ProcessShape:
		p.Jump = v.Process
	default:
		p.Of = v.Parts
	}
}
