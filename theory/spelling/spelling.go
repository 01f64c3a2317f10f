// Package spelling words the error for a name that is not known.
// It is not a stable interface.
package spelling

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

const (
	longestQuoted = 60
	mostListed    = 24
)

// Nearest returns the known name that word is most likely a slip for, or "".
func Nearest(word string, known []string) string {
	if len(word) > longestQuoted {
		return ""
	}
	best, least := "", max(2, len(word)/3)+1
	for _, name := range known {
		d := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(name))
		if d < least && d < len(name) {
			best, least = name, d
		}
	}
	return best
}

// Unknown says that word is no known noun, and offers the nearest name or the choices.
func Unknown(noun, word string, known []string) string {
	message := fmt.Sprintf("unknown %s %.*q", noun, longestQuoted, word)
	if near := Nearest(word, known); near != "" {
		return fmt.Sprintf("%s; did you mean %q?", message, near)
	}
	if len(known) > 0 && len(known) <= mostListed {
		return message + "; the choices are " + strings.Join(known, ", ")
	}
	return message
}
