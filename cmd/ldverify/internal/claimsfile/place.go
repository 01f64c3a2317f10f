package claimsfile

import (
	"errors"
	"fmt"

	"go.yaml.in/yaml/v3"

	"github.com/ldverify/ldverify/properties/check"
)

// keysOf gives the keys that may stand for a flag, where they are not just its name.
var keysOf = map[string][]string{"param": {"params"}, "reference": {"formula"}}

// place says where an entry or a quantity stands in its file.
type place struct {
	file string
	// lines holds the line of each key, and of the whole under "".
	lines map[string]int
}

func placeOf(file string, node *yaml.Node) place {
	return place{file: file, lines: map[string]int{"": node.Line}}
}

// count returns how many of the keys are there.
func (p place) count(keys ...string) int {
	count := 0
	for _, key := range keys {
		if p.lines[key] > 0 {
			count++
		}
	}
	return count
}

// Locate puts the file and line before an error.
func (p place) Locate(err error) error {
	if err == nil {
		return nil
	}
	var fault *check.SettingError
	if errors.As(err, &fault) {
		for _, key := range append([]string{fault.Key}, keysOf[fault.Key]...) {
			if p.lines[key] > 0 {
				return fmt.Errorf("%s:%d: %s: %w", p.file, p.lines[key], key, fault.Err)
			}
		}
	}
	return fmt.Errorf("%s:%d: %w", p.file, p.lines[""], err)
}
