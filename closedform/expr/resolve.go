package expr

import "strings"

var euler = apply(opExp, integer(1))

// usualConstants are what some names mean where nothing else has that name.
var usualConstants = map[string]*Expr{
	"e": euler, "E": euler, "Pi": apply(opPi), "oo": apply(opInf), "Infinity": apply(opInf),
}

// WithConstants reads e, E, Pi, oo and Infinity as those constants, unless they are defined or are parameters.
func (e *Expr) WithConstants(isParameter func(name string) bool) *Expr {
	return e.Resolve(func(name string) string {
		if isParameter(name) {
			return name
		}
		return ""
	})
}

// Resolve replaces each free name by the full name that it is short for. Where fullName gives "", nothing has
// that name, and it is read as a constant if it is one of WithConstants. Definitions stay as they are written.
// The result is e itself if nothing has changed.
func (e *Expr) Resolve(fullName func(name string) string) *Expr {
	r := resolver{fullName: fullName, varied: e.variedNames(), done: map[*Expr]*Expr{}}
	return r.resolve(e)
}

// resolver is Resolve within one scope.
type resolver struct {
	fullName func(name string) string
	// varied holds the variables of derivatives and limits, which are no constants.
	varied  map[string]bool
	defined *binding
	done    map[*Expr]*Expr
}

func (r resolver) resolve(e *Expr) *Expr {
	result, isDone := r.done[e]
	if isDone {
		return result
	}
	if e.op == opVariable {
		result = r.variable(e)
	} else {
		result = r.operation(e)
	}
	r.done[e] = result
	return result
}

func (r resolver) variable(e *Expr) *Expr {
	if r.defined.find(e.name) != nil {
		return e
	}
	name := strings.TrimPrefix(e.name, parameterPrefix)
	full := r.fullName(name)
	switch {
	case full == "" && usualConstants[e.name] != nil && !r.varied[e.name]:
		return usualConstants[e.name]
	case full == "" || full == name:
		return e
	}
	return Variable(full)
}

func (r resolver) operation(e *Expr) *Expr {
	result := e.withArgs(make([]*Expr, len(e.args)))
	isChanged := false
	for i, arg := range e.args {
		if e.op == opDefine && i == 1 {
			r.defined = &binding{e.name, e.args[0], r.defined}
			r.done = map[*Expr]*Expr{}
		}
		result.args[i] = r.resolve(arg)
		isChanged = isChanged || result.args[i] != arg
	}
	if e.op == opIndex {
		full := r.fullName(e.name)
		if full != "" && full != e.name {
			result.name = full
			isChanged = true
		}
	}
	switch {
	case e.op == opPow && result.args[0] == euler:
		return apply(opExp, result.args[1]) // a power of the rounded e would lose digits
	case isChanged:
		return result
	}
	return e
}
