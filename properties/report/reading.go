package report

// Reading says how a text that was given in LaTeX was read.
type Reading struct {
	// Setting is the flag or the field that held it, such as "formula".
	Setting string `json:"setting"`
	LaTeX   string `json:"latex"`
	Plain   string `json:"plain"`
}

// SetReadings records readings in the result, and in its part so that they outlast a merge.
func (r *Result) SetReadings(readings []Reading) {
	r.ReadAs = readings
	if r.Part != nil {
		r.Part.ReadAs = readings
	}
}

// Text is the subject's own reading as it is, and any other one after its setting.
func (r Reading) Text() string {
	if r.Setting == "formula" || r.Setting == "statement" {
		return r.Plain
	}
	return r.Setting + ": " + r.Plain
}

func (f *fields) addReadings(readings []Reading) {
	for _, reading := range readings {
		f.add("read as", reading.Text())
	}
}
