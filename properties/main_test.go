package properties

import (
	"runtime/debug"
	"testing"
)

func TestMain(m *testing.M) {
	// Exact arithmetic makes much garbage and keeps little, so the default would collect all the time.
	debug.SetGCPercent(800)
	m.Run()
}
