package subject

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"
)

// Words splits a command as a shell would split its arguments, with quotes, ~ and $NAME. It runs nothing.
func Words(command string) ([]string, error) {
	words, err := fieldsOf(command)
	if err != nil {
		return nil, fmt.Errorf("%w; it is one command with its arguments, and no shell runs it", err)
	}
	if len(words) == 0 {
		return nil, errors.New("it is empty")
	}
	return words, nil
}

// fieldsOf keeps to the grammar of POSIX. The library's own shell.Fields reads Bash, and panics on <(...).
func fieldsOf(command string) ([]string, error) {
	parser := syntax.NewParser(syntax.Variant(syntax.LangPOSIX))
	var words []*syntax.Word
	for word, err := range parser.WordsSeq(strings.NewReader(command)) {
		if err != nil {
			return nil, err
		}
		words = append(words, word)
	}
	return expand.Fields(&expand.Config{Env: expand.FuncEnviron(os.Getenv)}, words...)
}
