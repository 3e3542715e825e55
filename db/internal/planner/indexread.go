package planner

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
)

// coveringIndex returns the smallest index that holds all of the query's cycles under the same rules.
// The query may narrow only the lengths and the vertices, which a stored cycle shows. No index serves a member
// that is avoided, which takes edges from its merged vertex, or a transaction whose changes it has not seen.
func (r *Run) coveringIndex() (best *store.IndexRecord) {
	if r.query.NoIndex || r.delta != nil || r.alteration != nil || r.lens.AvoidedMembers != nil || r.view.Changed() || r.query.Shard.Count > 1 {
		return nil
	}
	for i := range r.view.Indexes {
		x := &r.view.Indexes[i]
		if (best == nil || x.Counts.Total() < best.Counts.Total()) && x.Covers(&r.query) && !x.IsOutdated() {
			best = x
		}
	}
	return best
}

// readIndex returns a view of an index. A run reads only one.
func (r *Run) readIndex(x *store.IndexRecord) *index.View {
	if r.indexKeys == nil {
		r.indexKeys = r.view.IndexKeys(x)
	}
	return x.View(r.indexKeys, r.view.IDs)
}

// required returns the vertices that every cycle must have.
func (r *Run) required() []uint32 {
	if e := r.search.ThroughEdge; e != nil {
		return append([]uint32{e.From, e.To}, r.search.Through...)
	}
	return r.search.Through
}

func (r *Run) indexProducer(ctx context.Context, x *store.IndexRecord) producer {
	r.note("read index %q", x.Name)
	return func(shortest, longest int, visit func(index.Cycle) bool) error {
		var from index.Place
		if r.page != nil {
			from = r.page.from
		}
		var turned []uint32
		return r.readIndex(x).Scan(ctx, r.required(), from, func(c index.Cycle, place index.Place) bool {
			if len(c.Vertices) < shortest || len(c.Vertices) > longest || (r.local() && !slices.Contains(c.Vertices, r.required()[0])) {
				return true
			}
			turned = append(turned[:0], c.Vertices...)
			if !r.refit(turned) {
				return true
			}
			if r.page != nil {
				r.page.last = place
			}
			return visit(index.Cycle{Vertices: turned, Links: c.Links})
		})
	}
}

// storedCounts returns the counts that the covering index has ready.
func (r *Run) storedCounts() (map[int]uint64, error) {
	x := r.coveringIndex()
	r.note("read the counts of index %q", x.Name)
	stored := x.Counts
	if r.local() {
		var err error
		stored, err = r.readIndex(x).CountsAt(r.search.Through[0])
		if err != nil {
			return nil, err
		}
	}
	counts := map[int]uint64{}
	for _, n := range stored {
		if r.search.MinLength <= n.Length && n.Length <= r.search.MaxLength {
			counts[n.Length] = uint64(n.Cycles)
		}
	}
	return counts, nil
}

// storedTally returns the cycles on each vertex that the covering index has ready.
func (r *Run) storedTally() (t cycles.Tally, err error) {
	x := r.coveringIndex()
	r.note("read the counts of index %q", x.Name)
	t.ByLength = map[int][]uint64{}
	return t, r.readIndex(x).ScanCounts(func(v uint32, counts index.Counts) {
		for _, n := range counts {
			if r.search.MinLength <= n.Length && n.Length <= r.search.MaxLength {
				column(t, n.Length, int(r.view.IDs))[v] = uint64(n.Cycles)
			}
		}
	})
}

// column returns a tally's counts for a length, which it makes if needed.
func column(t cycles.Tally, length, size int) []uint64 {
	if t.ByLength[length] == nil {
		t.ByLength[length] = make([]uint64, size)
	}
	return t.ByLength[length]
}
