package subject

import (
	"errors"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/sheet"
	"github.com/ldverify/ldverify/properties/check"
)

// Pin adds the user's own cases, which are one case as JSON or a file of them. All other fields must be set by then.
func (s *Subject) Pin(source string) error {
	if s.Table != "" {
		return errors.New("a table answers only its own rows, and cannot be asked about other cases")
	}
	asking, _ := s.Asking() // Prepare reports the error
	request, err := asking.casesRequest()
	if err != nil {
		return err
	}
	request.Choices, err = s.choices()
	if err != nil {
		return err
	}
	byQuantity, err := request.ReadCases(source)
	if err != nil {
		return err
	}
	file, _ := sheet.SplitLabel(source)
	s.pinFiles = append(s.pinFiles, file)
	if s.pins == nil {
		s.pins = map[string]check.Pins{}
	}
	for name, more := range byQuantity {
		pins := s.pins[name]
		s.pins[name] = check.Pins{Cases: append(pins.Cases, more.Params...), Notes: append(pins.Notes, more.Notes...)}
	}
	return nil
}

// PinFiles lists the names of what Pin has read.
func (s *Subject) PinFiles() []string { return s.pinFiles }
