package theory

import (
	"errors"
	"fmt"
)

// The ways in which a question can have no answer. Test for them with errors.Is.
var (
	// ErrInvalid marks a malformed model or parameter.
	ErrInvalid = errors.New("invalid")
	// ErrUnstable marks a queue whose mean input is not below its mean service.
	ErrUnstable = errors.New("unstable")
	// ErrUnsupported marks a sound question that no solver takes, or one past a limit.
	ErrUnsupported = errors.New("unsupported")
)

func invalidf(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}

// within joins a field's name to the path of its owner.
func within(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}
