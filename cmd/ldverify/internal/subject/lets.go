package subject

import (
	"slices"

	"github.com/ldverify/ldverify/properties/check"
)

// withoutLets returns the subject with the symbols of Let written out in its formula, its value and its conditions.
// A statement and a reference are read with them instead.
func (s Subject) withoutLets() (Subject, error) {
	if len(s.Let) == 0 || s.Statement != "" {
		return s, nil
	}
	lets, err := check.NewRestatement(s.Let)
	if err != nil {
		return s, err
	}
	s.Formula, err = lets.Formula(s.Formula)
	if err != nil {
		return s, check.InSetting("formula", err)
	}
	s.Value, err = lets.Formula(s.Value)
	if err != nil {
		return s, check.InSetting("value", err)
	}
	s.Where, err = lets.Conditions(s.Where)
	return s, err
}

// ConditionsOn returns those of the conditions that apply to one of the subject's quantities, as they were typed.
// It is for a formula that Prepare has accepted.
func (s Subject) ConditionsOn(quantity string) []string {
	s, _ = s.Asking()
	plain, _, _ := s.withoutLaTeX()
	plain, _ = plain.withoutLets()
	targets, _ := check.Targets(s.Catalog, s.Quantities, plain.Where)
	at := slices.IndexFunc(targets, func(t check.Target) bool { return t.Name == quantity })
	var conditions []string
	for i, condition := range s.Where {
		if at < 0 || targets[at].Follows(plain.Where[i]) {
			conditions = append(conditions, condition)
		}
	}
	return conditions
}
