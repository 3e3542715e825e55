package index

import (
	"context"
	"fmt"

	"github.com/lcdb-go/lcdb/internal/planner"
	"github.com/lcdb-go/lcdb/internal/store"
)

// Check compares an index with itself, and with a fresh search.
func Check(ctx context.Context, view *store.View, x *store.IndexRecord) error {
	var stored, found store.Digest
	if err := view.CheckIndex(ctx, x, func(c store.Cycle) { store.Include(&stored, identity(c, view.Undirected)) }); err != nil {
		return err
	}
	search, count := x.Query, int64(0)
	search.NoIndex = true
	run, err := planner.StartAsIs(view, search)
	if err != nil {
		return err
	}
	defer run.Close()
	err = run.Each(ctx, func(c store.Cycle) bool {
		store.Include(&found, identity(c, view.Undirected))
		count++
		return true
	})
	if err == nil && found != stored {
		return fmt.Errorf("%w: its %d cycles are not the %d that a search finds", store.ErrDamaged, x.Counts.Total(), count)
	}
	return err
}

// identity is the same for a cycle wherever it starts, and if undirected whichever way it goes.
func identity(c store.Cycle, undirected bool) (edges store.Digest) {
	for i, v := range c.Vertices {
		e := store.EdgeID{From: v, To: c.Vertices[(i+1)%len(c.Vertices)]}
		if undirected && e.To < e.From {
			e.From, e.To = e.To, e.From
		}
		if len(c.Links) > 0 {
			e.Time, e.Serial = c.Links[i].Time, c.Links[i].Serial
		}
		store.Include(&edges, e)
	}
	return edges
}
