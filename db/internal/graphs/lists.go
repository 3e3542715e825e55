package graphs

import (
	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// lists is what has been read on demand.
type lists struct {
	nearby *store.Nearby
	seen   *Surroundings
	pairs  map[cycles.Edge][]cycles.Link // that StoredBetween has read
	kept   int                           // their size, in links
}

// Nearby returns the graph as it is stored, to be read list by list.
func (r *Reader) Nearby() *store.Nearby {
	l := r.lists
	if l.nearby == nil {
		r.Report.Note("local search: reads only the edge lists that it reaches")
		r.Report.Prepared()
		l.nearby = r.View.Nearby()
		l.nearby.KeepAtMost(r.MemoryOfLists())
	}
	return l.nearby
}

// Seen is [Reader.Nearby] through the lens.
func (r *Reader) Seen() *Surroundings {
	if r.lists.seen == nil {
		r.lists.seen = newSurroundings(r.Nearby(), r.Lens, r.MemoryOfLists())
	}
	return r.lists.seen
}

// SeenWithin is [Reader.Seen] for a search that needs only the links of a period. It may show later ones too.
func (r *Reader) SeenWithin(period store.Period) cycles.LinkSource {
	recent := r.Nearby().Since(period.Since)
	if r.Lens.Clear() {
		return recent
	}
	s := newSurroundings(recent, r.Lens, r.MemoryOfLists())
	s.since, s.until = period.Since, period.Until
	return s
}

// StoredBetween is [Surroundings.Between] for the rings of slices, which share many of their pairs. It forgets
// what it has read before that takes much memory.
func (r *Reader) StoredBetween(u, v uint32) []cycles.Link {
	const usuallyKept, bytesPerKept = 1 << 18, 64
	l, pair := r.lists, cycles.Edge{From: u, To: v}
	links, known := l.pairs[pair]
	if known {
		return links
	}
	kept := l.kept + r.Nearby().Reads()
	if most := r.MemoryOfLists(); l.pairs == nil || kept > usuallyKept || (most > 0 && bytesPerKept*int64(kept) > most) {
		l.pairs, l.kept, l.seen = map[cycles.Edge][]cycles.Link{}, 0, nil
		r.Nearby().Forget()
	}
	links = r.Seen().Between(u, v)
	l.pairs[pair] = links
	l.kept += 2 + len(links)
	return links
}
