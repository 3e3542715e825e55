package console

import (
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// Buffers is the memory that any work needs besides its bound.
const Buffers = 16 << 20

// LimitHeap keeps garbage from taking the process beyond a bound, unless that is zero. Where more than the bound
// is alive, as the names of a vast load can be, the limit gives way, since collecting without pause would not help.
// It gives way least where the bound is just used up.
func LimitHeap(bound int64) {
	if bound <= 0 {
		return
	}
	const least, outside = 16 << 20, 16 << 20   // the program and Pebble can take some 64 MiB outside the heap
	limit := max(least, bound-outside-bound/10) // the collector overshoots a little
	debug.SetMemoryLimit(limit)
	go func() {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		for range time.Tick(20 * time.Millisecond) {
			metrics.Read(live)
			alive := int64(live[0].Value.Uint64())
			distance := max(bound+Buffers-alive, alive-bound-Buffers)
			debug.SetMemoryLimit(max(limit, alive+min(alive/16, distance/2)+least/2))
		}
	}()
}
