package expr

import (
	"fmt"
	"strings"

	"github.com/ldverify/ldverify/closedform/expr/tex"
)

// Defines reports whether a name is one of the symbols. That of a function is asked for as "f()".
func (l Lets) Defines(name string) bool {
	name, isFunction := strings.CutSuffix(name, "()")
	return l.scope.find(name, isFunction) != nil
}

// readEither reads a text of the given kind, in the plain syntax or in LaTeX.
func (l Lets) readEither(text string, kind tex.Kind, whole func(*parser) *Expr) (*Expr, error) {
	if !tex.Is(text) {
		return l.read(text, whole)
	}
	plain, err := tex.Translate(text, kind, l.Defines)
	if err != nil {
		return nil, err
	}
	e, err := l.read(plain, whole)
	if err != nil {
		return nil, fmt.Errorf("it is read as %.200q, and there: %w", plain, err)
	}
	return e, nil
}
