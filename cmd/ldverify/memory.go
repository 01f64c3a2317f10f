package main

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// restrainHeap makes the collector work harder once the heap is large, as it is for a long table. Left alone,
// it lets the heap grow to twice what is live. The limit rises with what is live, so a run that needs more goes on.
// It does not return, unless the user has set a limit.
func restrainHeap() {
	const leastLimit = 450 << 20
	if os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	for range time.Tick(100 * time.Millisecond) {
		metrics.Read(live)
		debug.SetMemoryLimit(max(leastLimit, int64(live[0].Value.Uint64())/4*5))
	}
}
