package theory

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ldverify/ldverify/theory/jsontree"
	"github.com/ldverify/ldverify/theory/spelling"
)

// maxNetworkSize bounds the inputs, and the buffers, of a network.
const maxNetworkSize = 12

// Network is a set of FCFS buffers, with the route that each input takes through them.
type Network struct {
	Inputs map[string]*Process
	// Buffers holds each buffer's service.
	Buffers map[string]*Process
	Routes  map[string][]string
}

func sortedNames[T any](m map[string]T) []string { return slices.Sorted(maps.Keys(m)) }

// eachProcess visits the inputs and then the buffers, in the order of their names.
func (n *Network) eachProcess(visit func(path string, p *Process)) {
	for _, name := range sortedNames(n.Inputs) {
		visit("inputs."+name, n.Inputs[name])
	}
	for _, name := range sortedNames(n.Buffers) {
		visit("buffers."+name, n.Buffers[name])
	}
}

func (n *Network) clone() *Network {
	if n == nil {
		return nil
	}
	c := &Network{maps.Clone(n.Inputs), maps.Clone(n.Buffers), maps.Clone(n.Routes)}
	for _, processes := range []map[string]*Process{c.Inputs, c.Buffers} {
		for name, p := range processes {
			processes[name] = p.Clone()
		}
	}
	for name, route := range c.Routes {
		c.Routes[name] = slices.Clone(route)
	}
	return c
}

func (n *Network) validate(path string) (err error) {
	switch {
	case n == nil || len(n.Inputs) == 0:
		return invalidf("%s has no inputs", path)
	case max(len(n.Inputs), len(n.Buffers)) > maxNetworkSize:
		return fmt.Errorf("%w: %s is past the limit of %d inputs and %d buffers", ErrUnsupported, path, maxNetworkSize, maxNetworkSize)
	}
	n.eachProcess(func(name string, p *Process) {
		if err == nil {
			err = p.validate(within(path, name), 0)
		}
	})
	if err != nil {
		return err
	}
	for _, input := range sortedNames(n.Routes) {
		if n.Inputs[input] == nil {
			return invalidf("%s.routes: %s", path, spelling.Unknown("input", input, sortedNames(n.Inputs)))
		}
		for _, buffer := range n.Routes[input] {
			if n.Buffers[buffer] == nil {
				return invalidf("%s.routes.%s: %s", path, input, spelling.Unknown("buffer", buffer, sortedNames(n.Buffers)))
			}
		}
	}
	for _, input := range sortedNames(n.Inputs) {
		if _, routed := n.Routes[input]; !routed {
			return invalidf("%s.routes.%s is missing", path, input)
		}
	}
	_, err = n.Order()
	return err
}

// Order lists the buffers so that each comes after all that feed it. A cycle is an ErrUnsupported.
func (n *Network) Order() (order []string, err error) {
	for waiting := sortedNames(n.Buffers); len(waiting) > 0; {
		next := slices.IndexFunc(waiting, func(buffer string) bool {
			for _, route := range n.Routes {
				for i := 1; i < len(route); i++ {
					if route[i] == buffer && !slices.Contains(order, route[i-1]) {
						return false
					}
				}
			}
			return true
		})
		if next < 0 {
			return nil, fmt.Errorf("%w: the routes form a cycle among the buffers %q", ErrUnsupported, waiting)
		}
		order, waiting = append(order, waiting[next]), slices.Delete(waiting, next, next+1)
	}
	return order, nil
}

func decodeNames(path string, node *jsontree.Node) ([]string, error) {
	names := []string{}
	for _, item := range node.Elements() {
		if names = append(names, item.Text); item.Kind != jsontree.String {
			return nil, invalidf("%s must be %v", path, NamesShape)
		}
	}
	if node.Kind != jsontree.Array {
		return nil, invalidf("%s must be %v, not %v", path, NamesShape, node.Kind)
	}
	return names, nil
}

func decodeNetwork(path string, node *jsontree.Node) (*Network, error) {
	parts := []string{"inputs", "buffers", "routes"}
	if err := rejectUnknown(path+": ", "field", node, nil, parts...); err != nil {
		return nil, err
	}
	n := &Network{map[string]*Process{}, map[string]*Process{}, map[string][]string{}}
	for _, part := range parts {
		members := node.Get(part)
		if members == nil || members.Kind != jsontree.Object {
			return nil, invalidf("%s needs %s, as an object", path, part)
		}
		for i, name := range members.Keys {
			var err error
			switch where := within(within(path, part), name); part {
			case "inputs":
				n.Inputs[name], err = decodeProcess(where, &members.Items[i])
			case "buffers":
				n.Buffers[name], err = decodeProcess(where, &members.Items[i])
			default:
				n.Routes[name], err = decodeNames(where, &members.Items[i])
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return n, nil
}

func appendNames(b []byte, names []string) []byte {
	return appendJoined(b, "[]", names, jsontree.AppendString)
}

func appendMembers[T any](b []byte, members map[string]T, appendValue func([]byte, T) []byte) []byte {
	return appendJoined(b, "{}", sortedNames(members), func(b []byte, name string) []byte {
		return appendValue(append(jsontree.AppendString(b, name), ':'), members[name])
	})
}

func (n *Network) appendJSON(b []byte, canonical bool) []byte {
	appendProcess := func(b []byte, p *Process) []byte { return p.appendJSON(b, canonical) }
	b = appendMembers(append(b, `{"inputs":`...), n.Inputs, appendProcess)
	b = appendMembers(append(b, `,"buffers":`...), n.Buffers, appendProcess)
	return append(appendMembers(append(b, `,"routes":`...), n.Routes, appendNames), '}')
}
