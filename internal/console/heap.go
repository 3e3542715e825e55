package console

import (
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// LimitHeap keeps garbage from taking the process beyond a bound, unless that is zero. Where more than the bound
// is alive, as the names of a vast load can be, the limit gives way, since collecting without pause would not help.
func LimitHeap(bound int64) {
	if bound <= 0 {
		return
	}
	const slack = 8 << 20
	debug.SetMemoryLimit(bound + slack)
	go func() {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		for range time.Tick(20 * time.Millisecond) {
			metrics.Read(live)
			alive := int64(live[0].Value.Uint64())
			debug.SetMemoryLimit(max(bound, alive+alive/8) + slack)
		}
	}()
}
