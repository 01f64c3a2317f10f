package report

import "strings"

// Unasked names the kinds and quantities that a subject did not meet, only because they came after the first
// release and nobody asked for them.
type Unasked struct {
	Kinds      []string `json:"kinds,omitempty"`
	Quantities []string `json:"quantities,omitempty"`
}

// AddUnasked records more of them in a result, and in its part.
func (r *Result) AddUnasked(more Unasked) {
	r.Unasked.add(more)
	if r.Part != nil {
		r.Part.Unasked = r.Unasked
	}
}

func (u *Unasked) add(more Unasked) {
	u.Kinds = appendNew(u.Kinds, more.Kinds)
	u.Quantities = appendNew(u.Quantities, more.Quantities)
}

// String lists them in words. It is empty if there are none.
func (u Unasked) String() string {
	var lists []string
	add := func(one, many string, names []string) {
		switch {
		case len(names) == 1:
			lists = append(lists, one+" "+names[0])
		case len(names) > 1:
			lists = append(lists, many+" "+strings.Join(names, ", "))
		}
	}
	add("the kind", "the kinds", u.Kinds)
	add("the quantity", "the quantities", u.Quantities)
	return OneLine(strings.Join(lists, " and "))
}

// unasked joins those of all results. The kinds of a quantity that the subject declines are no loss.
func (r *Report) unasked() (all Unasked) {
	for _, result := range r.Results {
		if result.Verdict == Skipped {
			result.Unasked.Kinds = nil
		}
		all.add(result.Unasked)
	}
	return all
}
