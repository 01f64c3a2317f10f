package theory

// parameter is one field of a model, under the name that it has in the catalogue.
type parameter struct {
	field Field
	value Value
}

func processParameter(name string, p *Process) parameter {
	return parameter{Field{Name: name, Shape: ProcessShape}, ProcessValue(p)}
}

func numberParameter(name string, r Range, x float64) parameter {
	return parameter{Field{Name: name, Range: r}, NumberValue(x)}
}

func listParameter(name string, r Range, list []float64) parameter {
	return parameter{Field{Name: name, Shape: ListShape, Range: r}, Value{Shape: ListShape, List: list}}
}

// validateParameters returns the fault of the first parameter that has one. Each model is one of the
// long run, so its processes need a limiting cgf.
func validateParameters(parameters ...parameter) error {
	for _, p := range parameters {
		if err := p.value.validate(p.field.Name, p.field, 0); err != nil {
			return err
		}
		if err := p.value.checkLimit(p.field.Name); err != nil {
			return err
		}
	}
	return nil
}
