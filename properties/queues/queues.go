// Package queues holds the exact measures of a queue, such as its tail, mean, loss and delay, to their definitions.
// The subject of such a claim is the catalogue's method, and the witness is one of package numeric/witness/queue.
// Further claims tie the decay rate for many sources to the papers, and a closed form to the generic solver.
// It is not a stable interface.
package queues

import (
	"context"
	"slices"

	"github.com/ldverify/ldverify/numeric/kit/rounded"
	"github.com/ldverify/ldverify/numeric/witness/queue"
	"github.com/ldverify/ldverify/properties/cases"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/claim"
	"github.com/ldverify/ldverify/properties/route"
	"github.com/ldverify/ldverify/theory"
)

// The costs of a claim. A far tail needs a long chain.
const (
	nearCost = 6
	farCost  = 16
)

const (
	backlogMethod  = "Lindley's chain by state reduction, or Kolmogorov's equations by eigenvectors"
	workloadMethod = "the level-crossing equations, solved forwards"
	lossMethod     = "the balance equations of the finite buffer"
)

// measure is one claim. Its tolerance is the default, since each witness declines what it cannot give to ten digits.
type measure struct {
	quantity string
	// isFar says that the chances of the cases are below 1e-100.
	isFar   bool
	draw    func(*cases.Source, depth) theory.Params
	method  string
	witness witness
}

type witness func(arrivals, service *theory.Process, params theory.Params) (float64, error)

func measures() []measure {
	above := backlogAt(queue.Backlog.Above, "buffer")
	return []measure{
		{"queue.tail", false, drawTail, backlogMethod, backlogAt(queue.Backlog.Tail, "buffer")},
		{"queue.tail_above", false, drawTail, backlogMethod, above},
		{"queue.tail_above", true, drawTail, backlogMethod, above},
		{"queue.mean", false, drawMean, backlogMethod, ofLaw(queue.BacklogOf, queue.Backlog.Mean)},
		{"queue.quantile", false, drawQuantile, backlogMethod, backlogAt(queue.Backlog.Quantile, "epsilon")},
		{"queue.loss", false, drawLoss, lossMethod, loss},
		{"queue.loss", true, drawLoss, lossMethod, loss},
		{"delay.tail", false, drawDelay, backlogMethod, backlogAt(queue.Backlog.Delay, "d")},
		{"delay.exponent", false, drawAnyQueue, "the cheapest path to a long delay", cheapestDelay},
		{"workload.tail", false, drawWorkloadTail, workloadMethod, workloadTail},
		{"workload.tail", true, drawWorkloadTail, workloadMethod, workloadTail},
		{"workload.mean", false, drawWorkloadMean, workloadMethod, ofLaw(queue.WorkloadOf, queue.Workload.Mean)},
		{"workload.prefactor", false, drawPrefactor, workloadMethod, ofLaw(queue.WorkloadOf, queue.Workload.Prefactor)},
	}
}

// Claims returns a claim for each measure, such as queues/queue.mean, and for some a second one far in the tail,
// such as queues/queue.loss-far. Those about finite horizons and many sources follow.
func Claims() []*claim.Claim {
	var claims []*claim.Claim
	for _, m := range measures() {
		claims = append(claims, m.claim())
	}
	claims = append(claims, bandwidthClaim(), scanClaim())
	return slices.Concat(claims, limitClaims(), sourcesClaims())
}

func (m measure) claim() *claim.Claim {
	quantity := catalog.Must(m.quantity)
	witness := route.Route{Name: m.method, Float: m.witness.float}
	c := &claim.Claim{
		ID:        "queues/" + m.quantity,
		Citation:  "the definition of " + m.quantity,
		Statement: m.quantity + " follows from the equations of the queue",
		Solved:    quantity.Solved,
		Subject:   claim.Solver(quantity.Truth()),
		Reference: claim.Reference{Witness: witness, IsChance: quantity.IsChance},
		Cost:      nearCost,
	}
	reach := near
	if m.isFar {
		c.ID += "-far"
		c.Statement = m.quantity + " keeps its relative accuracy below 1e-100"
		c.Cost, reach = farCost, far
	}
	c.Domain = domainOf(quantity.Schema, func(s *cases.Source) theory.Params { return m.draw(s, reach) })
	return c
}

// domainOf returns the domain of the cases that are drawn, and no others: the witnesses take only small models.
func domainOf(schema cases.Schema, draw func(*cases.Source) theory.Params) *cases.Domain {
	return &cases.Domain{
		Schema:    schema,
		Generator: cases.Generator{Draw: draw, OrdinaryOnly: true, MayChoose: func(theory.Params) bool { return false }},
	}
}

func (w witness) float(_ context.Context, params theory.Params) (rounded.Value, error) {
	value, err := w(params.Process("arrivals"), params.Process("service"), params)
	return rounded.Doubtful(value), err
}

// ofLaw returns the witness that solves a queue, and takes a measure of its law.
func ofLaw[Law any](solve func(_, _ *theory.Process) (Law, error), take func(Law) (float64, error)) witness {
	return func(arrivals, service *theory.Process, _ theory.Params) (float64, error) {
		law, err := solve(arrivals, service)
		if err != nil {
			return 0, err
		}
		return take(law)
	}
}

// backlogAt returns the witness of a measure of the backlog at the named parameter.
func backlogAt(take func(queue.Backlog, float64) (float64, error), name string) witness {
	return func(arrivals, service *theory.Process, params theory.Params) (float64, error) {
		backlog, err := queue.BacklogOf(arrivals, service)
		if err != nil {
			return 0, err
		}
		return take(backlog, params.Number(name))
	}
}

func workloadTail(arrivals, service *theory.Process, params theory.Params) (float64, error) {
	workload, err := queue.WorkloadOf(arrivals, service)
	if err != nil {
		return 0, err
	}
	return workload.Above(params.Number("buffer"))
}

func loss(arrivals, service *theory.Process, params theory.Params) (float64, error) {
	return queue.Loss(arrivals, service, params.Number("buffer"))
}
