package queue

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/ldverify/ldverify/theory"
)

const (
	// A panel spans at most panelStages mean stages. The polynomial through its nodes is then good to 1e-12.
	panelNodes  = 12
	panelStages = 2
	mostPanels  = 48
)

// dam is Q' = min(max(Q + A - c, 0), K), for i.i.d. amounts A of phase type with the density f. Below K its tail obeys
//
//	G(x) = P(A > x + c) + ∫ G(y)·f(x + c - y) dy over 0 < y < min(K, x + c),
//
// which is solved by Gauss's rule on panels. Their width divides both c and K, so G is smooth inside each.
type dam struct {
	// stages is the law of the number of exponential stages in A.
	stages    masses
	stageRate float64
	width     float64
	// nodes and weights are Gauss's rule on (0, 1).
	nodes, weights [panelNodes]float64
}

func damLoss(arrivals, service *theory.Process, buffer float64) (float64, error) {
	d := dam{stageRate: fastestPhase(arrivals)}
	stages, err := reader{units: noStages, stageRate: d.stageRate, least: leastArrival}.readIID(arrivals)
	if err != nil {
		return 0, err
	}
	d.stages = stages
	capacity := service.MeanRate()
	if !every(isConstant, service) || capacity <= 0 || d.stages[0] > 0 {
		return 0, declined("needs a positive, constant service, and amounts that are never 0")
	}
	step := latticeOf([]float64{capacity, buffer}).width()
	d.width = step / math.Ceil(step*d.stageRate/panelStages)
	if buffer/d.width > mostPanels {
		return 0, declined("is capped at %d panels", mostPanels)
	}
	quad.Legendre{}.FixedLocations(d.nodes[:], d.weights[:], 0, 1)
	tail, err := d.solve(int(math.Round(buffer/d.width)), int(math.Round(capacity/d.width)))
	if err != nil {
		return 0, err
	}

	// The mean loss in a slot is E[max(A - c - K, 0)] + ∫ G(y)·P(A > c + K - y) dy.
	longer := d.stages.tails()
	lost := d.mixture(longer.tails().mixed(1, longer), capacity+buffer) / d.stageRate
	for i, value := range tail {
		lost += d.width * d.weights[i%panelNodes] * value * d.mixture(longer, capacity+buffer-d.place(i))
	}
	return lost * d.stageRate / d.stages.mean(), nil
}

// mixture returns the mean of a function of the number of stages that end within an amount.
func (d *dam) mixture(values masses, amount float64) float64 {
	mean := d.stageRate * amount
	return poisson(mean, int(min(float64(len(values)), 2*mean+60))).dot(values)
}

// density returns f at a number of panels.
func (d *dam) density(panels float64) float64 {
	return d.stageRate * d.mixture(d.stages[1:], panels*d.width)
}

// place returns the level of a node, where the nodes of all the panels are counted from the bottom.
func (d *dam) place(node int) float64 {
	return d.width * (float64(node/panelNodes) + d.nodes[node%panelNodes])
}

// solve returns G at the nodes, where K is so many panels and c is shift of them.
func (d *dam) solve(panels, shift int) ([]float64, error) {
	if panels == 0 {
		return nil, nil
	}
	n := panels * panelNodes
	system, direct, longer := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil), d.stages.tails()
	for apart := max(shift-panels+1, 0); apart < panels+shift; apart++ {
		block := d.block(apart)
		for row := max(apart-shift, 0); row < min(panels, panels+apart-shift); row++ {
			top, left := row*panelNodes, (row+shift-apart)*panelNodes
			for i := range panelNodes {
				floats.ScaleTo(system.RawRowView(top + i)[left:left+panelNodes], -1, block.RawRowView(i))
			}
		}
	}
	for i := range n {
		system.Set(i, i, 1+system.At(i, i))
		direct.SetVec(i, d.mixture(longer, d.place(i+shift*panelNodes)))
	}
	var tail mat.VecDense
	if err := tail.SolveVec(system, direct); err != nil {
		return nil, declined("cannot solve the dam's equation: %v", err)
	}
	return tail.RawVector().Data, nil
}

// block returns the weights of G on one panel, for each x + c at a node so many panels above it.
func (d *dam) block(apart int) *mat.Dense {
	block := mat.NewDense(panelNodes, panelNodes, nil)
	for i, x := range d.nodes {
		for k, y := range d.nodes {
			if apart > 0 {
				block.Set(i, k, d.width*d.weights[k]*d.density(float64(apart)+x-y))
				continue
			}
			// The integral ends inside the panel, so the rule is shrunk to (0, x), and G is interpolated.
			weight := d.width * x * d.weights[k] * d.density(x-x*y)
			for j := range d.nodes {
				block.Set(i, j, block.At(i, j)+weight*d.lagrange(j, x*y))
			}
		}
	}
	return block
}

// lagrange returns the polynomial that is 1 at one node and 0 at the others.
func (d *dam) lagrange(node int, x float64) float64 {
	value := 1.0
	for other, place := range d.nodes {
		if other != node {
			value *= (x - place) / (d.nodes[node] - place)
		}
	}
	return value
}
