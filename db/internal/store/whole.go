package store

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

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
