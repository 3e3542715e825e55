package cli

import (
	"context"
	"fmt"
	"iter"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/db"
)

// memoryGuard ends the reading of files that take more than --memory. It goes by what the collector finds
// alive, so it covers every format without their help.
//
// A query holds all of a file's graph, and all of that counts. A load keeps its edges within the bound by
// itself, and holds names besides. What counts there is what grows while no edge comes, as when a document is read whole.
type memoryGuard struct {
	ctx    context.Context
	cancel context.CancelCauseFunc

	streams     bool
	moved, done atomic.Bool // an edge has come since the last look; the last has come
}

// guardMemory returns a guard for a query's bound or a load's. With neither it does nothing.
func guardMemory(ctx context.Context, ofQuery int64, load *db.LoadOptions) *memoryGuard {
	g := &memoryGuard{}
	g.ctx, g.cancel = context.WithCancelCause(ctx)
	if load != nil && load.Memory > 0 {
		g.streams = true
		go g.run(load.Memory, "raise it, or convert the file to a table of edges, which is read a row at a time")
	} else if ofQuery > 0 {
		go g.run(ofQuery, "raise it, or store the graph with 'lcdb load' and query the database")
	}
	return g
}

func (g *memoryGuard) stop() { g.cancel(nil) }

func (g *memoryGuard) run(bound int64, cure string) {
	const buffers = 32 << 20 // that any reading needs
	ticker := time.NewTicker(10 * time.Millisecond)
	defer ticker.Stop()
	_, base := heapSizes()
	for g.ctx.Err() == nil && !g.done.Load() {
		alive, allocated := heapSizes()
		if g.moved.Swap(false) {
			base = allocated
		} else if alive-base > bound+buffers && !g.done.Load() {
			g.cancel(fmt.Errorf("reading needs more than the %s of --memory; %s", humanize.IBytes(uint64(bound)), cure))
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

// limitHeap tells the collector of a bound, if there is one, or it would let garbage double it.
func (a *app) limitHeap(memory int64) {
	if memory > 0 && a.shell == nil {
		debug.SetMemoryLimit(memory + memory/8 + 64<<20)
	}
}
