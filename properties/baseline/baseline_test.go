package baseline

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ldverify/ldverify/properties/report"
)

const sample = `ldverify baseline 1
command check
flag seed 1
flag where "load < 0.9"
claim "my claim" wrong groups=3 count=200 draws=1a2b3c4d
cases "my claim" ordinary markov,constant skipped drawn=2 worst=0 declined=1,4
cases "my claim" ordinary onoff,constant holds drawn=98 worst=2e-15
cases "my claim" ordinary poisson,constant wrong drawn=100 worst=0.5 failed=-1..2,7
past "my claim" fails {"x":1}
claim other skipped
end 2
`

func TestAFileReadsBackAsItWasWritten(t *testing.T) {
	b, err := Parse(sample)
	require.NoError(t, err)
	assert.Empty(t, cmp.Diff(sample, b.String()))
	assert.Equal(t, []int{-1, 0, 1, 2, 7}, b.History()["my claim"].Failed)
}

func TestAFileThatIsCutOrLosesARecordIsDamaged(t *testing.T) {
	for length := range len(sample) - 1 {
		_, err := Parse(sample[:length])
		assert.Error(t, err, sample[:length])
	}
	for line := range strings.Lines(sample) {
		if _, err := Parse(strings.Replace(sample, line, "", 1)); !strings.HasPrefix(line, "past") && !strings.HasPrefix(line, "flag where") {
			assert.Error(t, err, line)
		}
	}
	_, err := Parse(strings.Replace(sample, "..2,7", "..2000000000", 1))
	assert.ErrorContains(t, err, "8: the baseline is damaged: it is past the limit")
}

func standingAfter(t *testing.T, edits ...string) report.Standing {
	t.Helper()
	old, err := Parse(sample)
	require.NoError(t, err)
	now, err := Parse(strings.NewReplacer(edits...).Replace(sample))
	require.NoError(t, err)
	c := comparison{old: old.Claims["my claim"], now: now.Claims["my claim"], fails: report.Verdict.Fails}
	return c.conclude().Standing
}

func TestWhatCountsAsWorse(t *testing.T) {
	const passing, redrawn = "holds drawn=98 worst=2e-15", "draws=ffffffff"
	for want, runs := range map[report.Standing][][]string{
		report.KnownFailure: {{}, {"2e-15", "9e-14"}, {"0.5", "4"}, {"draws=1a2b3c4d", redrawn, "..2,7", "..2,8"},
			{passing, "wrong drawn=98 worst=0.5 failed=9", "draws=1a2b3c4d", redrawn}},
		report.Improved: {{"..2,7", "..2"}, {"0.5", "0.01"}, {"skipped drawn=2 worst=0 declined=1,4", "holds drawn=2 worst=1e-12"}},
		report.Regressed: {
			{"..2,7", "..2,8"}, {"2e-15", "2e-13"}, {"0.5", "6"}, {passing, passing + " declined=9"}, {"drawn=98", "drawn=5"}, {"..2,7", "..2,7,199"},
			{passing, "wrong drawn=98 worst=2e-15 failed=9"}, {passing, "wrong drawn=98 worst=2e-15 failed=9..40", "draws=1a2b3c4d", redrawn},
			{passing, passing + " declined=9..40", "draws=1a2b3c4d", redrawn},
		},
	} {
		for _, edits := range runs {
			assert.Equal(t, want, standingAfter(t, edits...), edits)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		b, err := Parse(text)
		if err != nil {
			require.Regexp(t, `^\d+: `, err.Error())
			return
		}
		again, err := Parse(b.String())
		require.NoError(t, err)
		require.Equal(t, b.String(), again.String())
	})
}
