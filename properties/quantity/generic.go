package quantity

import (
	"github.com/ldverify/ldverify/numeric/certified"
	"github.com/ldverify/ldverify/numeric/cumulant"
	"github.com/ldverify/ldverify/numeric/kit/ball"
	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

var queueFields = []theory.Field{{Name: "arrivals", Shape: theory.ProcessShape}, {Name: "service", Shape: theory.ProcessShape}}

func queueModel(params theory.Params) (arrivals, service *theory.Process) {
	return params.Process("arrivals"), params.Process("service")
}

func generic() []*Quantity {
	anyProcess := OfKinds("process", theory.Kinds()...)
	tilted, bandwidth := anyProcess.Tilted("theta", true)
	atLevel, rate := anyProcess.AtLevel("x")
	cgf := route.Route{
		Name: "Λ(θ), with a Perron root for a chain",
		Float: infallible(func(params theory.Params) rounded.Value {
			return cumulant.Of(params.Process("process")).Value(params.Number("theta"))
		}),
		Enclose: func(params theory.Params) ball.Func {
			return certified.CGF(params.Process("process"), params.Number("theta"))
		},
	}
	queue := &cases.Domain{
		Fields: queueFields, Model: queueModel, Follower: "service",
		Draw: func(s *cases.Source) theory.Params {
			return s.Queue([]string{"arrivals"}, theory.Kinds(), theory.Kinds()[1:])
		},
	}
	return []*Quantity{
		Quantity{Name: "process.cgf", Meaning: "the limiting log-moment generating function Λ(θ)", Domain: tilted, Numeric: cgf}.finish(),
		Quantity{Name: "process.rate", Meaning: "the rate function Λ*(x)", Domain: atLevel, Numeric: rate}.finish(),
		Quantity{Name: "process.bandwidth", Meaning: "the effective bandwidth Λ(θ)/θ, which is the mean at θ = 0", Domain: tilted, Numeric: bandwidth}.finish(),
		Quantity{Name: "queue.exponent", Meaning: "θ*, the rate at which the chance of overflow falls with the buffer", Domain: queue, Numeric: largestRoot(queueModel)}.finish(),
		queueTail().finish(),
	}
}
