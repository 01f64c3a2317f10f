package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	module = "github.com/ldverify/ldverify/"
	// root is the module's folder, from here.
	root = "../.."
)

// rooms lists the top-level folders. Each imports only itself and those before it.
var rooms = []string{"theory", "numeric", "closedform", "fixtures", "properties", "cmd"}

// stablePackages are those whose Go interface is promised.
var stablePackages = []string{"theory", "numeric", "closedform", "properties/ldtest"}

// outsideWorld lists the standard packages that open files or connections, or start processes.
var outsideWorld = []string{"os", "io/ioutil", "path/filepath", "syscall", "net", "plugin"}

// edgeLibraries lists the libraries of formats, plots and terminals, which only the command may link.
var edgeLibraries = []string{
	"go.yaml.in/yaml", "gonum.org/v1/plot", "github.com/spf13", "github.com/schollz/progressbar", "golang.org/x/term",
	"github.com/xuri", "html/template", "encoding/xml", "os/exec",
}

// within reports whether a package is one of some folders, or lies below one.
func within(pkg string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(pkg+"/", folder+"/") })
}

// roomOf returns a package's place in rooms, or -1.
func roomOf(pkg string) int {
	top, _, _ := strings.Cut(pkg, "/")
	return slices.Index(rooms, top)
}

// paperOf returns the paper that a package belongs to, or "".
func paperOf(pkg string) string {
	for _, parent := range []string{"closedform/", "properties/papers/"} {
		rest, found := strings.CutPrefix(pkg, parent)
		name, _, _ := strings.Cut(rest, "/")
		if found && name != "expr" && name != "recipe" && name != "internal" {
			return name
		}
	}
	return ""
}

// brokenRule returns the rule that forbids one of the module's packages to import another, or "".
func brokenRule(pkg, imported string) string {
	paper, importedPaper := paperOf(pkg), paperOf(imported)
	switch {
	case roomOf(imported) > roomOf(pkg):
		return "a room imports only the rooms before it"
	case paper != "" && importedPaper != "" && importedPaper != paper:
		return "no paper imports another"
	case within(pkg, "properties/papers/internal") && within(imported, "properties/papers") && importedPaper != "":
		return "what the papers share imports no paper's claims"
	case within(pkg, "numeric/kit") && !within(imported, "numeric/kit"):
		return "the kit knows no queueing"
	case within(pkg, "closedform/expr") && !within(imported, "closedform/expr", "numeric/kit"):
		return "the symbolic engine knows no queueing"
	case within(pkg, "closedform") && paper != "" && within(imported, "numeric") && !within(imported, "numeric/kit"):
		return "a paper's formulas share no reasoning with the generic solvers"
	case within(pkg, "closedform") && paper != "" && (imported == "closedform" || imported == "closedform/recipe"):
		return "a paper's formulas reach the generic solvers through no other package"
	case within(pkg, "fixtures"):
		return "fixtures are data alone"
	}
	return ""
}

func TestEachRuleForbidsSomething(t *testing.T) {
	for _, pair := range [][2]string{
		{"theory", "numeric/kit/ball"},
		{"numeric", "closedform/expr"},
		{"closedform/oc94", "closedform/recipe"},
		{"properties/check", "cmd/ldverify/internal/table"},
		{"closedform/mr02", "closedform/dow92"},
		{"properties/papers/oc94", "properties/papers/bpt99"},
		{"properties/papers/oc94", "closedform/bpt99"},
		{"properties/papers/internal/routes", "properties/papers/dow92"},
		{"numeric/kit/ball", "theory"},
		{"closedform/expr", "theory"},
		{"closedform/dow92", "numeric/cumulant"},
		{"fixtures", "theory"},
	} {
		assert.NotEmpty(t, brokenRule(pair[0], pair[1]), pair)
	}
	assert.Empty(t, brokenRule("closedform/dow92", "numeric/kit/solve"))
	assert.Empty(t, brokenRule("properties/papers/dow92", "closedform/dow92"))
}

// sourceFiles returns the doc comment and the imports of every Go file, by its path in the module.
func sourceFiles(t *testing.T) map[string]*ast.File {
	t.Helper()
	files := map[string]*ast.File{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasPrefix(name, ".") {
			return err
		}
		mode := parser.ImportsOnly | parser.ParseComments
		files[name], err = parser.ParseFile(token.NewFileSet(), filepath.Join(root, name), nil, mode)
		return err
	})
	require.NoError(t, err)
	require.Greater(t, len(files), 50)
	return files
}

func importsOf(file *ast.File) []string {
	var paths []string
	for _, spec := range file.Imports {
		paths = append(paths, strings.Trim(spec.Path.Value, `"`))
	}
	return paths
}

func isTest(name string) bool { return strings.HasSuffix(name, "_test.go") }

func TestPackagesImportOnlyWhatTheyMay(t *testing.T) {
	for name, file := range sourceFiles(t) {
		assert.GreaterOrEqual(t, roomOf(name), 0, "%s is in no room", name)
		for _, imported := range importsOf(file) {
			assert.NotEqual(t, "C", imported, "%s uses cgo", name)
			pkg, isOwn := strings.CutPrefix(imported, module)
			if isOwn && pkg != path.Dir(name) {
				assert.Empty(t, brokenRule(path.Dir(name), pkg), "%s imports %s", name, pkg)
			}
		}
	}
}

func TestOnlyTheCommandTouchesFilesAndProcesses(t *testing.T) {
	for name, file := range sourceFiles(t) {
		if within(name, "cmd") || isTest(name) {
			continue
		}
		for _, imported := range importsOf(file) {
			assert.False(t, within(imported, slices.Concat(outsideWorld, edgeLibraries)...), "%s imports %s", name, imported)
		}
	}
}

// A user's tests pay for all that the kit links, through other libraries too.
func TestTheTestKitLinksNoLibraryOfTheEdge(t *testing.T) {
	output, err := exec.Command("go", "list", "-deps", module+"properties/ldtest").Output()
	require.NoError(t, err)
	linked := strings.Fields(string(output))
	require.Contains(t, linked, module+"properties/check")
	for _, pkg := range linked {
		assert.False(t, within(pkg, edgeLibraries...), "ldtest links %s", pkg)
	}
}

func TestAPackageThatCanBeImportedSaysIfItIsNotStable(t *testing.T) {
	docs := map[string]string{}
	for name, file := range sourceFiles(t) {
		if !isTest(name) && file.Name.Name != "main" && !strings.Contains(name, "/internal/") {
			docs[path.Dir(name)] += file.Doc.Text()
		}
	}
	for pkg, doc := range docs {
		saysSo := strings.Contains(strings.Join(strings.Fields(doc), " "), "not a stable interface")
		assert.Equal(t, !slices.Contains(stablePackages, pkg), saysSo, `whether %s says "not a stable interface"`, pkg)
	}
}
