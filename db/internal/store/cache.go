package store

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/vertices"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// cache is what the views of one area keep in memory for each other.
type cache struct {
	nearby   atomic.Pointer[neighborhood]
	vertices vertices.Cache
	derived  atomic.Pointer[derived]
	labels   labels
	memos    sharedMemos
	work     *workingSet // only for the holder of the writer's token
	// deadIDsTolerated, which is for that holder too, puts off renumbering after a failure.
	deadIDsTolerated int64

	mu    sync.Mutex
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

func (c *cache) holdsWhole() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.whole.value != nil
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

// Derived returns what derive makes of this revision of the graph. It keeps the last result for
// later views that ask with the same key.
func Derived[T any](v *View, key string, derive func() (T, error)) (T, error) {
	unchanged := !v.Changed()
	if last := v.cache.derived.Load(); unchanged && last != nil && last.revision == v.Revision && last.key == key {
		if result, ok := last.result.(T); ok {
			return result, nil
		}
	}
	result, err := derive()
	if err == nil && unchanged {
		v.cache.derived.Store(&derived{v.Revision, key, result})
	}
	return result, err
}

type derived struct {
	revision int64
	key      string
	result   any
}

// mostMemos bounds how many results are kept, each of which may have an entry for every vertex.
const mostMemos = 8

// sharedMemos is the results that the snapshots of one revision keep for each other.
type sharedMemos struct {
	mu       sync.Mutex
	revision int64
	results  map[string]any
}

// Memo returns what compute makes of the vertices, and keeps it under a key. Snapshots share a result,
// and must not change it. A transaction keeps its own for as long as vertices are only added, and
// hands it on to the next: its caller must catch up with those.
func Memo[T any](v *View, key string, compute func() (T, error)) (T, error) {
	var kept any
	v.withMemos(func(memos *map[string]any) { kept = (*memos)[key] })
	if result, ok := kept.(T); ok {
		return result, nil
	}
	result, err := compute()
	if err != nil {
		return result, err
	}
	v.withMemos(func(memos *map[string]any) {
		if len(*memos) >= mostMemos {
			clear(*memos)
		}
		remember(memos, key, any(result))
	})
	return result, nil
}

func (v *View) withMemos(use func(*map[string]any)) {
	if v.txn != nil {
		use(&v.txn.work.memos)
		return
	}
	shared := &v.cache.memos
	shared.mu.Lock()
	defer shared.mu.Unlock()
	if shared.revision != v.Revision {
		shared.revision, shared.results = v.Revision, nil
	}
	use(&shared.results)
}

// Held returns what Whole would, if that takes no work, or else nil.
func (v *View) Held() *cycles.Graph {
	if v.Changed() {
		return nil
	}
	return v.cache.held(v.Revision)
}

// Whole returns the graph in flat arrays. It keeps them for later views, which patch them.
func (v *View) Whole(ctx context.Context) (g *cycles.Graph, err error) {
	g, changed := v.recall()
	if g == nil {
		g, err = v.readWhole(ctx)
	} else if len(changed) > 0 || g.Vertices() != int(v.IDs) {
		counts, nearby := map[cycles.Edge]int{}, v.Nearby()
		for _, p := range changed {
			counts[cycles.Edge{From: p.Vertex(), To: p.Neighbor()}] = int(nearby.Count(p.Vertex(), p.Neighbor()))
		}
		nearby.Close()
		g, err = g.With(int(v.IDs), counts), v.Err()
	}
	if err == nil {
		v.keep(g)
	}
	return g, err
}

func (v *View) readWhole(ctx context.Context) (*cycles.Graph, error) {
	v.Loads++
	start, heads := make([]uint32, v.IDs+1), make([]uint32, 0, v.Pairs)
	err := v.edges.ScanPairs(ctx, layers.Out, func(page []pairs.Entry) error {
		for _, b := range page {
			heads = append(heads, b.Pair.Neighbor())
			if v.Undirected && b.Count > 1 {
				heads = append(heads, b.Pair.Neighbor())
			}
			start[b.Pair.Vertex()+1] = uint32(len(heads))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for i := 1; i < len(start); i++ {
		start[i] = max(start[i], start[i-1])
	}
	undirected := v.Undirected
	return cancellable.Run(ctx, len(heads), func() *cycles.Graph { return kernel.FromLists(start, heads, undirected) })
}
