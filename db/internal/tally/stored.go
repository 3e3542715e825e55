package tally

import (
	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/index"
)

// storedCounts returns the counts that the plan's index has ready.
func storedCounts(r *engine.Run) (counts map[int]uint64, err error) {
	r.Report.Note("read the counts of index %q", r.Index.Name)
	stored := r.Index.Counts
	if r.IsAnchored() {
		err = rings.ReadIndex(r.View, r.Index, func(x *index.View) (err error) {
			stored, err = x.CountsAt(r.Search.Through[0])
			return err
		})
	}
	counts = map[int]uint64{}
	for _, n := range stored {
		if r.Search.MinLength <= n.Length && n.Length <= r.Search.MaxLength {
			counts[n.Length] = uint64(n.Cycles)
		}
	}
	return counts, err
}

// storedTally returns the cycles on each vertex that the plan's index has ready.
func storedTally(r *engine.Run) (cycles.Tally, error) {
	r.Report.Note("read the counts of index %q", r.Index.Name)
	t := cycles.Tally{ByLength: map[int][]uint64{}}
	return t, rings.ReadIndex(r.View, r.Index, func(x *index.View) error {
		return x.ScanCounts(func(v uint32, counts index.Counts) {
			for _, n := range counts {
				if r.Search.MinLength <= n.Length && n.Length <= r.Search.MaxLength {
					column(t, n.Length, int(r.View.IDs))[v] = uint64(n.Cycles)
				}
			}
		})
	})
}
