package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheWorkflowsPassActionlint(t *testing.T) {
	t.Parallel()
	actionlint := needs(t, "actionlint")
	page, err := os.ReadFile("../../docs/ci.md")
	require.NoError(t, err)
	recipe := regexp.MustCompile("(?s)```yaml\n(on:.*?)```").FindSubmatch(page)
	require.NotNil(t, recipe)
	// As a local action, its metadata and the recipe's inputs are checked too.
	folder := t.TempDir()
	require.NoError(t, os.CopyFS(filepath.Join(folder, ".github"), os.DirFS("../../.github")))
	require.NoError(t, os.Mkdir(filepath.Join(folder, ".git"), 0o700))
	local := strings.Replace(string(recipe[1]), "ldverify/ldverify/.github/actions/gate@main", "./.github/actions/gate", 1)
	require.NoError(t, os.WriteFile(filepath.Join(folder, ".github", "workflows", "recipe.yml"), []byte(local), 0o600))
	command := exec.Command(actionlint)
	command.Dir = folder
	output, err := command.CombinedOutput()
	assert.NoError(t, err, string(output))
}

func TestTheActionGatesAndWritesItsReports(t *testing.T) {
	t.Parallel()
	script, err := filepath.Abs("../../.github/actions/gate/run.sh")
	require.NoError(t, err)
	folder := t.TempDir()
	ldverify(t, folder, "check", "mminf.exponent", "--save-baseline", "known", "--", "subject", "above-3")
	for fault, outcome := range map[string]string{"above-3": "passed", "above-1": "failed"} {
		command := exec.Command(needs(t, "bash"), script)
		command.Dir = folder
		command.Env = append(os.Environ(), "COMMAND=check", "ARGUMENTS=-- subject '"+fault+"'", "BASELINE=known", "REPORTS="+fault, "GITHUB_STEP_SUMMARY="+fault+".md")
		output, err := command.CombinedOutput()
		assert.Equal(t, outcome == "passed", err == nil, string(output))
		summary, err := os.ReadFile(filepath.Join(folder, fault+".md"))
		require.NoError(t, err)
		assert.Contains(t, string(summary), "ldverify check: "+outcome)
		assert.FileExists(t, filepath.Join(folder, fault, "report.html"))
	}
}
