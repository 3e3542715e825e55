package console

import (
	"math"
	"runtime"
	"runtime/debug"
	"sync"
	"syscall"
)

// PrepareHeap readies the process for work on a whole graph. Touching fresh memory a small page at
// a time can take a third of such a run, so it asks for huge pages where the heap will grow next.
// Go has no setting for that: it allocates the space without touching it, marks it, and frees it.
var PrepareHeap = sync.OnceFunc(func() {
	const size = 512 << 20
	var limit syscall.Rlimit
	if debug.SetMemoryLimit(-1) < math.MaxInt64 { // huge pages would count against the limit
		return
	}
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur < 1<<40 {
		return
	}
	var system syscall.Sysinfo_t
	if syscall.Sysinfo(&system) != nil || float64(system.Totalram)*float64(system.Unit) < 4*size {
		return
	}
	_ = syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE) // without huge pages all still works
	runtime.GC()
})
