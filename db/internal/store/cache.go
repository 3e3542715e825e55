package store

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// cache is what the views of one area keep in memory for each other.
type cache struct {
	nearby  atomic.Pointer[neighborhood]
	ranks   atomic.Pointer[[]uint32]
	derived atomic.Pointer[derived]
	labels  labels
	memos   sharedMemos
	work    *workingSet // only for the holder of the writer's token
	// deadIDsTolerated, which is for that holder too, puts off renumbering after a failure.
	deadIDsTolerated int64

	mu    sync.Mutex
	names []atomic.Pointer[namePage]
	whole keptGraph
	// journal lists the pairs that each commit after the revision journalFrom has changed.
	journal     []journalEntry
	journalFrom int64
}

// keptGraph is the whole graph at some revision.
type keptGraph struct {
	value    *cycles.Graph
	revision int64
}

type journalEntry struct {
	revision int64
	pair     pairs.Pair
}

// mostJournaled is where patching stops paying, and reading the graph anew takes over.
const mostJournaled = 1 << 17

// note records the pairs that a commit has changed, or that they are not known.
func (c *cache) note(revision int64, changed []pairs.Pair, known bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !known || len(c.journal)+len(changed) > mostJournaled {
		c.journal, c.journalFrom, c.whole.value = c.journal[:0], revision, nil
		return
	}
	for _, p := range changed {
		c.journal = append(c.journal, journalEntry{revision, p})
	}
}

// recall returns the kept graph, if it can be patched to match the view, and the pairs to patch, in order.
func (v *View) recall() (value *cycles.Graph, changed []pairs.Pair) {
	c, k := v.cache, &v.cache.whole
	c.mu.Lock()
	defer c.mu.Unlock()
	if k.value == nil || k.revision > v.Revision || k.revision < c.journalFrom {
		return nil, nil
	}
	for i := len(c.journal) - 1; i >= 0 && c.journal[i].revision > k.revision; i-- {
		if c.journal[i].revision <= v.Revision {
			changed = append(changed, c.journal[i].pair)
		}
	}
	if v.txn != nil {
		own, known := v.txn.changedPairs()
		if !known {
			return nil, nil
		}
		changed = append(changed, own...)
	}
	slices.Sort(changed)
	return k.value, slices.Compact(changed)
}

// keep offers the view's graph to later views.
func (v *View) keep(value *cycles.Graph) {
	k := &v.cache.whole
	v.cache.mu.Lock()
	defer v.cache.mu.Unlock()
	if !v.Changed() && (k.value == nil || k.revision <= v.Revision) {
		*k = keptGraph{value, v.Revision}
	}
}

// held returns the kept graph if it is that of a revision.
func (c *cache) held(revision int64) *cycles.Graph {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.whole.revision != revision {
		return nil
	}
	return c.whole.value
}

// namePages returns the shared slots for n pages, which are full and committed.
func (c *cache) namePages(n int) []atomic.Pointer[namePage] {
	c.mu.Lock()
	defer c.mu.Unlock()
	if n > len(c.names) {
		grown := make([]atomic.Pointer[namePage], n+n/8)
		for i := range c.names {
			grown[i].Store(c.names[i].Load())
		}
		c.names = grown
	}
	return c.names[:n]
}
