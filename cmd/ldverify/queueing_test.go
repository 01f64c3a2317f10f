package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/stored"
	"github.com/ldverify/ldverify/properties/report"
)

// queueingFaults holds what is wrong in version 1.2.7 of the package. Each was confirmed in Octave alone.
var queueingFaults = map[string]string{
	"engset.help": "engset(1, 1, 3) is 2/3, the chance that a call is blocked; the formula in its help gives 3/4",
	"qsmh1.Q":     "every call fails, since it uses is_scalar, which Octave does not have",
}

func TestOctavesQueueingPackageIsJudged(t *testing.T) {
	t.Parallel()
	version, err := exec.Command("octave-cli", "--eval", `disp(pkg("list", "queueing"){1}.version)`).Output()
	if err != nil || string(version) != "1.2.7\n" {
		t.Skip("version 1.2.7 of octave-queueing is not installed")
	}
	claims := filepath.Join("testdata", "queueing", "claims.yaml")
	command := exec.Command("ldverify", "check", "--claims", claims, "--cases", "20", "--format", "json")
	command.Env = append(os.Environ(), "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1") // idle threads spin
	output, err := command.Output()
	require.EqualError(t, err, "exit status 1")
	whole, err := stored.ReadReport(string(output))
	require.NoError(t, err)
	assert.Len(t, whole.Results, 19)
	for _, result := range whole.Results {
		want := report.Holds
		fault, isFaulty := queueingFaults[result.ID]
		if isFaulty {
			want = report.Wrong
		}
		assert.Equal(t, want, result.Verdict, "%s %s", result.ID, fault)
		assert.Zero(t, result.Declined, result.ID)
	}
}
