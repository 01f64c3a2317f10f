package queue

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ldverify/ldverify/theory"
)

const (
	// mostWork caps the multiplications of one state reduction, and mostEntries its memory.
	mostWork    = 3e8
	mostEntries = 1 << 23
	// leastOverflow is how much rarer than the event of interest it must be that the queue meets its cut.
	leastOverflow = 1e-15
)

// lindley is the chain N' = max(N + A - B, 0) of whole units, together with the state of its sources. It is cut
// at a level that rises until the queue all but never meets it.
//
// On a lattice a unit is one step. Where the arrivals are of phase type, a unit is an exponential stage: an amount
// is a random number of stages, and a service of c completes a Poisson number of them.
type lindley struct {
	// served yields B, whose greatest value is fall, and net yields A - B + fall.
	net, served source
	fall        int
	// The units are steps of grid if stageRate is 0.
	grid      lattice
	stageRate float64

	// law is that of N under the last cut, and overflow the mean number of units that it loses in a slot.
	law      masses
	overflow float64
}

// lindleyOf writes out a slotted queue, on a lattice that holds some more amounts too.
func lindleyOf(arrivals, service *theory.Process, more ...float64) (*lindley, error) {
	l := &lindley{stageRate: fastestPhase(arrivals)}
	in, out := reader{stageRate: l.stageRate, least: leastArrival}, reader{least: leastService}
	if l.stageRate > 0 {
		in.units, out.units = noStages, l.completed
	} else {
		l.grid = latticeOf(append(amountsOf(arrivals, service), more...))
		in.units, out.units = l.grid.point, l.grid.point
	}
	input, err := in.read(arrivals)
	if err != nil {
		return nil, err
	}
	if l.served, err = out.read(service); err != nil {
		return nil, err
	}
	l.fall = longest(l.served.yields) - 1
	l.net, err = paired(input, l.served, func(a, b masses) masses { return l.negated(b).plus(a, math.MaxInt) })
	return l, err
}

func noStages(amount float64) (masses, error) {
	if amount != 0 {
		return nil, declined("does not take fixed arrivals beside those of phase type")
	}
	return masses{1}, nil
}

// completed returns the law of the stages that an amount of service completes.
func (l *lindley) completed(amount float64) (masses, error) {
	mean := l.stageRate * amount
	if mean < 0 || mean > mostUnits/2 {
		return nil, errUnits
	}
	return poisson(mean, 2*int(mean)+100).trimmed(leastService), nil
}

// negated returns the law of fall - B.
func (l *lindley) negated(service masses) masses {
	law := make(masses, l.fall+1).mixed(1, service)
	slices.Reverse(law)
	return law
}

func longest(laws []masses) (length int) {
	for _, law := range laws {
		length = max(length, len(law))
	}
	return length
}

// cutAt solves the chain that is held at or below top. The greatest rises, whose masses are below least,
// are left out of it, and count as overflow.
func (l *lindley) cutAt(top int, least float64) error {
	n := len(l.net.moves)
	var kept, tails, excesses []masses
	for _, yield := range l.net.yields {
		tail := yield.tails()
		kept, tails = append(kept, yield.trimmed(least)), append(tails, tail)
		excesses = append(excesses, tail.tails().mixed(1, tail))
	}
	rise := max(longest(kept)-1-l.fall, 0)
	states, down, up := n*(top+1), n*(min(l.fall, top)+1), n*(min(rise, top)+1)
	if states*(down+up) > mostEntries || states*down*up > mostWork {
		return declined("is capped below a chain of %d states that moves by up to %d", states, max(down, up))
	}
	chain := newBand(states, down, up)
	lost := make([]float64, states)
	for from := range states {
		lowest := from/n - l.fall // the level that a yield of 0 leads to
		for state, move := range l.net.moves[from%n] {
			last := min(top-lowest, len(kept[state])-1)
			for units, mass := range kept[state][:last+1] {
				*chain.at(from, n*max(lowest+units, 0)+state) += move * mass
			}
			if lowest+last == top {
				*chain.at(from, n*top+state) += move * tails[state][last]
			}
			lost[from] += move * excesses[state][last]
		}
	}
	joint := chain.stationary()
	l.law, l.overflow = make(masses, top+1), floats.Dot(joint, lost)
	for state, mass := range joint {
		l.law[state/n] += mass
	}
	return nil
}

// uncut raises the cut until it no longer matters to a chance, which is read off the law of N.
func (l *lindley) uncut(chance func() float64) (float64, error) {
	least := leastOverflow
	for top := 32; ; top += top / 2 {
		if err := l.cutAt(top, least); err != nil {
			return 0, err
		}
		value := chance()
		if l.overflow > leastOverflow*max(value, leastChance) {
			// The next cut takes the overflow to about the power 3/2. No rarer rise matters to it.
			least = 1e-5 * math.Pow(min(l.overflow, 1), 1.5)
			continue
		}
		if value < leastChance && value+l.overflow > 0 {
			return 0, errTooRare
		}
		return value, nil
	}
}

// above returns P(Q > level) under the present cut.
func (l *lindley) above(tails masses, level float64) float64 {
	if l.stageRate > 0 {
		return poisson(l.stageRate*level, len(tails)).dot(tails)
	}
	return tails[int(min(l.grid.steps(level), float64(len(tails)-1)))]
}

func (l *lindley) Above(level float64) (float64, error) {
	return l.uncut(func() float64 { return l.above(l.law.tails(), level) })
}

func (l *lindley) Tail(level float64) (float64, error) {
	switch {
	case level == 0:
		return 1, nil
	case l.stageRate > 0:
		return l.Above(level)
	}
	return l.Above((math.Ceil(l.grid.steps(level)) - 0.5) * l.grid.width())
}

func (l *lindley) Mean() (float64, error) {
	if _, err := l.Above(0); err != nil { // the mean of N is at least P(N > 0)
		return 0, err
	}
	if l.stageRate > 0 {
		return l.law.mean() / l.stageRate, nil
	}
	return l.law.mean() * l.grid.width(), nil
}

func (l *lindley) Quantile(epsilon float64) (float64, error) {
	if epsilon == 0 {
		return 0, declined("needs a positive epsilon")
	}
	if _, err := l.uncut(func() float64 { return epsilon }); err != nil {
		return 0, err
	}
	tails := l.law.tails()
	if l.stageRate > 0 {
		return inverse(func(level float64) float64 { return l.above(tails, level) }, epsilon), nil
	}
	steps := slices.IndexFunc(tails, func(tail float64) bool { return tail <= epsilon })
	return float64(steps) * l.grid.width(), nil
}

func (l *lindley) Delay(d float64) (float64, error) {
	if len(l.served.yields) > 1 || d > math.MaxInt32 {
		return 0, declined("needs an i.i.d. service, and a delay below 2^31")
	}
	return l.uncut(func() float64 { return l.served.yields[0].times(int(d), len(l.law)).dot(l.law.tails()) })
}

func (l *lindley) Prefactor() (float64, error) {
	return 0, declined("finds no prefactor in a tail that falls in steps")
}

// latticeLoss cuts the chain at the buffer.
func latticeLoss(arrivals, service *theory.Process, buffer float64) (float64, error) {
	l, err := lindleyOf(arrivals, service, buffer)
	if err != nil {
		return 0, err
	}
	top, err := l.grid.point(buffer)
	if err != nil {
		return 0, err
	}
	if err := l.cutAt(len(top)-1, 0); err != nil || l.overflow == 0 {
		return 0, err
	}
	if l.overflow < leastChance {
		return 0, errTooRare
	}
	input, err := reader{units: l.grid.point, least: leastArrival}.read(arrivals)
	if err != nil {
		return 0, err
	}
	return l.overflow / input.mean(), nil
}

// jumpChainOf writes out a queue whose arrivals and service are both Poisson streams on a lattice. Their events
// come at one rate in every state, so the queue has the same law after an event as at a random time.
func jumpChainOf(arrivals, service *theory.Process) (*lindley, error) {
	l := &lindley{grid: latticeOf(amountsOf(arrivals, service))}
	rises, err := jumpRates(arrivals, l.grid)
	if err != nil {
		return nil, err
	}
	falls, err := jumpRates(service, l.grid)
	if err != nil {
		return nil, err
	}
	l.fall = len(falls) - 1
	net := append(make(masses, l.fall), rises...).mixed(1, l.negated(falls))
	floats.Scale(1/floats.Sum(net), net)
	l.net = independent(net)
	return l, nil
}

// jumpRates returns the rate at which a sum of Poisson streams brings a job of each number of steps.
func jumpRates(streams *theory.Process, grid lattice) (rates masses, err error) {
	streams.Leaves(func(leaf *theory.Process, copies float64) {
		count, isCounted := leaf.Definition().(theory.ByCount)
		if !isCounted {
			err = fmt.Errorf("%w: a %s process is no Poisson stream", theory.ErrUnsupported, leaf.Kind)
		}
		if err != nil {
			return
		}
		var size masses
		size, err = reader{units: grid.point, least: leastArrival}.readIID(count.Size)
		rates = rates.mixed(copies*streamRate(count), size)
	})
	return rates, err
}

// streamRate returns the rate of a Poisson stream, which has no event in a unit of time with the chance exp(-rate).
func streamRate(count theory.ByCount) float64 { return -count.LogMass(0) }
