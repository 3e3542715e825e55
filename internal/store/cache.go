package store

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
)

// cache is what the views of one area keep in memory for each other.
type cache struct {
	nearby atomic.Pointer[Nearby]
	ranks  atomic.Pointer[[]uint32]

	mu    sync.Mutex
	names []atomic.Pointer[namePage]
	whole *cycles.Graph
	// wholeRevision is the revision that whole shows.
	wholeRevision int64
}

func newCache() *cache { return &cache{} }

// namePages returns up to n shared slots. Only a view of committed data may add slots.
func (c *cache) namePages(n int, committed bool) []atomic.Pointer[namePage] {
	c.mu.Lock()
	defer c.mu.Unlock()
	if committed && n > len(c.names) {
		grown := make([]atomic.Pointer[namePage], n)
		for i := range c.names {
			grown[i].Store(c.names[i].Load())
		}
		c.names = grown
	}
	return c.names[:min(n, len(c.names))]
}

// Held returns what Whole would, if that takes no work, or else nil.
func (v *View) Held() *cycles.Graph {
	v.cache.mu.Lock()
	defer v.cache.mu.Unlock()
	if v.cache.wholeRevision != v.Revision {
		return nil
	}
	return v.cache.whole
}

// Whole returns the graph in flat arrays, and keeps it for later views.
func (v *View) Whole(ctx context.Context) (*cycles.Graph, error) {
	c := v.cache
	c.mu.Lock()
	g, revision := c.whole, c.wholeRevision
	c.mu.Unlock()
	if g != nil && revision == v.Revision {
		return g, nil
	}
	g, err := v.readWhole(ctx)
	if err == nil {
		c.mu.Lock()
		c.whole, c.wholeRevision = g, v.Revision
		c.mu.Unlock()
	}
	return g, err
}

func (v *View) readWhole(ctx context.Context) (*cycles.Graph, error) {
	start, heads := make([]uint32, v.IDs+1), make([]uint32, 0, v.Pairs)
	err := v.scanPages(outTable, func(page []bundle) error {
		for _, b := range page {
			heads = append(heads, b.pair.neighbor())
			if v.Undirected && b.count > 1 {
				heads = append(heads, b.pair.neighbor())
			}
			start[b.pair.vertex()+1] = uint32(len(heads))
		}
		return context.Cause(ctx)
	})
	if err != nil {
		return nil, err
	}
	for i := 1; i < len(start); i++ {
		start[i] = max(start[i], start[i-1])
	}
	return cycles.FromLists(start, heads, v.Undirected), nil
}
