package theory

import (
	"slices"

	"github.com/ldverify/ldverify/theory/spelling"
)

// FCFSQueue is a stream that shares a first-come, first-served buffer with
// cross traffic. No process may have a negative mean.
type FCFSQueue struct {
	// Arrivals is the stream whose departures are asked about.
	Arrivals *Process
	// Cross is nil where the stream is alone.
	Cross   *Process
	Service *Process
}

// Validate returns an ErrInvalid that names the first field at fault, or an
// ErrUnsupported for a process past a limit. It does not test stability.
func (q FCFSQueue) Validate() error {
	processes := map[string]*Process{"arrivals": q.Arrivals, "service": q.Service}
	if q.Cross != nil {
		processes["cross"] = q.Cross
	}
	for _, name := range sortedNames(processes) {
		if err := validateParameters(processParameter(name, processes[name])); err != nil {
			return err
		}
	}
	return validateMeans(processes)
}

// GPSLink is a stream that shares a constant capacity with cross traffic, under
// generalised processor sharing. Neither may have a negative mean.
type GPSLink struct {
	// Arrivals is the stream whose departures are asked about.
	Arrivals, Cross *Process
	// Capacity is above 0, and the stream is sure of the share P of it.
	Capacity, P float64
}

// Validate returns an ErrInvalid that names the first field at fault, or an
// ErrUnsupported for a process past a limit. It does not test stability.
func (l GPSLink) Validate() error {
	err := validateParameters(
		processParameter("arrivals", l.Arrivals),
		processParameter("cross", l.Cross),
		numberParameter("capacity", Positive, l.Capacity),
		numberParameter("p", Probability, l.P),
	)
	if err != nil {
		return err
	}
	return validateMeans(map[string]*Process{"arrivals": l.Arrivals, "cross": l.Cross})
}

// NetworkOutput is the total of some of a network's inputs, each taken as it
// leaves its last buffer. No input or service may have a negative mean.
type NetworkOutput struct {
	Network *Network
	// Streams names one or more of the inputs, each once.
	Streams []string
}

// Validate returns an ErrInvalid that names the first field at fault, or an
// ErrUnsupported for a network that has a cycle or is past a limit.
func (o NetworkOutput) Validate() error {
	if err := o.Network.validate("network"); err != nil {
		return err
	}
	if err := o.Network.checkLimit("network"); err != nil {
		return err
	}
	if len(o.Streams) == 0 {
		return invalidf("streams is empty")
	}
	for i, stream := range o.Streams {
		if o.Network.Inputs[stream] == nil {
			return invalidf("streams: %s", spelling.Unknown("input", stream, sortedNames(o.Network.Inputs)))
		}
		if slices.Index(o.Streams, stream) < i {
			return invalidf("streams names %.60q twice", stream)
		}
	}
	if err := validateMeans(o.Network.Inputs); err != nil {
		return err
	}
	return validateMeans(o.Network.Buffers)
}

// validateMeans checks what departures need of valid processes. Their rates are
// kept at or above 0, so the rate that costs nothing must be among those.
func validateMeans(processes map[string]*Process) error {
	for _, name := range sortedNames(processes) {
		if processes[name].MeanRate() < 0 {
			return invalidf("the mean of %s is negative, so its departures are not defined", name)
		}
	}
	return nil
}
