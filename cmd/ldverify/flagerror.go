package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

// plainFlagError rewords the complaint about a flag's value that pflag passes on from the standard library.
func plainFlagError(err error) error {
	var invalid *pflag.InvalidValueError
	if !errors.As(err, &invalid) {
		return err
	}
	kind := invalid.GetFlag().Value.Type()
	var fault string
	switch {
	case kind == "duration":
		fault = "not a duration such as 500ms or 2m"
	case errors.Is(err, strconv.ErrRange):
		fault = "out of range"
	case !errors.Is(err, strconv.ErrSyntax):
		return err
	case kind == "bool":
		fault = "neither true nor false"
	case strings.HasPrefix(kind, "uint"):
		fault = "not a whole number from 0 up"
	case strings.HasPrefix(kind, "int"):
		fault = "not a whole number"
	default:
		fault = "not a number such as 1500, 0.25 or 1e-6"
	}
	return fmt.Errorf("--%s is %.40q, which is %s", invalid.GetFlag().Name, invalid.GetValue(), fault)
}
