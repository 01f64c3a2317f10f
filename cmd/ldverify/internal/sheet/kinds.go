package sheet

import (
	"slices"

	"github.com/ldverify/ldverify/theory"
	"github.com/ldverify/ldverify/theory/jsontree"
)

// addKinds gives each process of a row its kind, where the row has none and only one kind has the fields that it gives.
func addKinds(owner *jsontree.Node, fields []theory.Field) {
	for _, f := range fields {
		process := owner.Get(f.Name)
		if f.Shape != theory.ProcessShape || process == nil || process.Kind != jsontree.Object {
			continue
		}
		fitting := kindsThatFit(process)
		if process.Get("kind") == nil && len(fitting) == 1 {
			kind := jsontree.Node{Kind: jsontree.String, Text: string(fitting[0])}
			_ = process.Insert("kind", kind) // an object takes any key
		}
		if process.Get("kind") != nil {
			addKinds(process, theory.Kind(process.Get("kind").Text).Fields())
		}
	}
}

// kindsThatFit lists the kinds that have every known field of a process.
func kindsThatFit(process *jsontree.Node) []theory.Kind {
	fitting := theory.Kinds()
	for _, kind := range theory.Kinds() {
		for _, given := range kind.Fields() {
			if process.Get(given.Name) == nil {
				continue
			}
			isGiven := func(f theory.Field) bool { return f.Name == given.Name }
			lacksIt := func(other theory.Kind) bool { return !slices.ContainsFunc(other.Fields(), isGiven) }
			fitting = slices.DeleteFunc(fitting, lacksIt)
		}
	}
	return fitting
}
