package cli

import (
	"context"
	"fmt"
	"iter"
	"runtime"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/db"
)

// memoryGuard ends work that takes more than --memory, where that could not be foreseen. It goes by what the
// collector finds alive, so it covers every format and every search without their help.
//
// For a query, everything counts. A load keeps its edges within the bound by
// itself, and holds names besides. What counts there is what grows while no edge comes, as when a document is read whole.
type memoryGuard struct {
	ctx    context.Context
	cancel context.CancelCauseFunc

	streams     bool
	moved, done atomic.Bool // an edge has come since the last look; the last has come
}

// guardQuery returns a guard for a query's bound. Without one it does nothing.
func guardQuery(ctx context.Context, bound int64, work, cure string) *memoryGuard {
	g := &memoryGuard{}
	g.ctx, g.cancel = context.WithCancelCause(ctx)
	if bound > 0 {
		runtime.GC() // or the garbage of earlier work would be added to the bound
		base, _ := heapSizes()
		go g.run(base, bound, work, cure)
	}
	return g
}

// guardLoad is guardQuery for a load's bound.
func guardLoad(ctx context.Context, bound int64) *memoryGuard {
	g := guardQuery(ctx, bound, "reading", "raise it, or convert the file to a table of edges, which is read a row at a time")
	g.streams = bound > 0
	return g
}

func (g *memoryGuard) stop() { g.cancel(nil) }

func (g *memoryGuard) run(base, bound int64, work, cure string) {
	ticker := time.NewTicker(10 * time.Millisecond)
	defer ticker.Stop()
	for g.ctx.Err() == nil && !g.done.Load() {
		alive, allocated := heapSizes()
		if g.moved.Swap(false) {
			base = allocated
		} else if alive-base > bound+console.Buffers && !g.done.Load() {
			g.cancel(fmt.Errorf("%s needs more than the %s of --memory; %s", work, humanize.IBytes(uint64(bound)), cure))
		}
		<-ticker.C
	}
}

// heapSizes returns what the last collection left, and that with all that has been allocated since.
func heapSizes() (alive, allocated int64) {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64()), int64(samples[1].Value.Uint64())
}

// watching passes on the edges that the guarded reading yields.
func (g *memoryGuard) watching(edges iter.Seq2[db.Edge, error]) iter.Seq2[db.Edge, error] {
	if !g.streams {
		return edges
	}
	return func(yield func(db.Edge, error) bool) {
		defer g.done.Store(true)
		edges(func(e db.Edge, err error) bool {
			if !g.moved.Load() {
				g.moved.Store(true)
			}
			return yield(e, err)
		})
	}
}

// within returns the options of a database for a query with a bound, unless that is zero. The usual cache, with what its
// allocator wastes, would take all of the 64 MiB that come on top.
func within(bound int64, options db.Options) db.Options {
	if bound > 0 {
		options.Cache = 4 << 20
	}
	return options
}

// limitHeap holds the process to a command's --memory. The shell's process outlives the command.
func (a *app) limitHeap(memory int64) {
	if a.shell == nil && a.releaseSignals != nil {
		console.LimitHeap(memory)
	}
}
