package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/ldverify/ldverify/"

// roomOf returns the room of a package, and the other rooms that it may import.
func roomOf(pkg string) (room string, allowed []string) {
	parts := strings.Split(pkg+"/", "/")
	switch top, second := parts[0], parts[0]+"/"+parts[1]; {
	case top == "theory", top == "properties", top == "cmd":
		return top, nil
	case second == "numeric/kit":
		return second, nil
	case top == "numeric":
		return top, []string{"theory", "numeric/kit"}
	case second == "closedform/expr":
		return second, []string{"numeric/kit"}
	case top == "closedform":
		return second, []string{"theory", "closedform/expr", "numeric/kit"}
	case top == "fixtures":
		return top, []string{"theory"}
	}
	return "", nil
}

func mayImport(pkg, imported string) bool {
	room, allowed := roomOf(pkg)
	target, _ := roomOf(imported)
	return target == room || room == "cmd" || room == "properties" && target != "cmd" || slices.Contains(allowed, target)
}

func TestTheRulesForbidSharedReasoning(t *testing.T) {
	assert.False(t, mayImport("closedform/dow92", "numeric/cumulant"))
	assert.False(t, mayImport("numeric", "closedform/expr"))
	assert.False(t, mayImport("numeric/kit/ball", "theory"))
	assert.True(t, mayImport("closedform/dow92", "numeric/kit/solve"))
}

func TestRoomsImportOnlyWhatTheyMay(t *testing.T) {
	root, files := filepath.Join("..", ".."), 0
	require.NoError(t, fs.WalkDir(os.DirFS(root), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasPrefix(name, ".") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(root, name), nil, parser.ImportsOnly)
		require.NoError(t, err)
		files++
		room, _ := roomOf(path.Dir(name))
		assert.NotEmpty(t, room, "%s is in no room", name)
		for _, spec := range file.Imports {
			imported, own := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			assert.NotEqual(t, "C", imported, "%s uses cgo", name)
			assert.True(t, !own || mayImport(path.Dir(name), imported), "%s imports %s", name, imported)
		}
		return nil
	}))
	assert.Greater(t, files, 50)
}
