package catalog

import (
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/theory"
)

var queueFields = []theory.Field{
	{Name: "arrivals", Shape: theory.ProcessShape},
	{Name: "service", Shape: theory.ProcessShape},
}

func queueModel(params theory.Params) (arrivals, service *theory.Process) {
	return params.Process("arrivals"), params.Process("service")
}

// queueQuantities lists what can be asked of one buffer with any arrivals and service.
func queueQuantities(families ...sourceFamily) []*Quantity {
	drawQueue := func(s *cases.Source) theory.Params {
		return s.Queue([]string{"arrivals"}, cases.ReleasedKinds(), cases.ReleasedKinds()[1:])
	}
	exponent := Graded(Quantity{
		Name:    "queue.exponent",
		Meaning: "θ*, the rate at which the chance of overflow falls with the buffer",
		Aliases: []Alias{
			{"adjustment coefficient", "ruin theory"},
			{"Lundberg exponent", "ruin theory"},
			{"Lundberg coefficient", "ruin theory"},
			{"QoS exponent", "wireless networks"},
			{"asymptotic decay rate", "teletraffic"},
			{"dominant eigenvalue", "fluid queues, with its sign reversed"},
		},
		Domain: &cases.Domain{
			Schema:    cases.Schema{Fields: queueFields, Model: queueModel},
			Generator: cases.Generator{Draw: drawQueue, Dependent: "service"},
		},
		Methods:    []Method{Solver(largestRoot(queueModel))},
		Definition: PositiveRoot,
		Neighbours: []string{"delay.exponent"},
	})
	for _, family := range families {
		special := family.special(family.exponent, "arrivals", "service")
		special.Kinds["service"] = theory.Constant
		exponent.SpecialCases = append(exponent.SpecialCases, special)
	}
	return []*Quantity{exponent, queueTail()}
}
