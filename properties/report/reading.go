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

// addReadings shows the subject's own reading as it is, and each other one after its setting.
func (f *fields) addReadings(readings []Reading) {
	for _, reading := range readings {
		text := reading.Plain
		if reading.Setting != "formula" && reading.Setting != "statement" {
			text = reading.Setting + ": " + text
		}
		f.add("read as", text)
	}
}
