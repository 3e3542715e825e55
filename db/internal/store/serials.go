package store

import (
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// A serial tells apart the edges that join the same vertices, either way, at the same time. Nearly every edge
// is the first of its kind, and if all serials of a chunk are 1 or 2, each takes one bit. But to look for an
// earlier edge would take a read. So only an edge that is later than all that the layers hold gets a first
// serial, and only if the log has none like it. Any other gets one above all serials so far.

// freshSerials knows the edges after a time. They are all in the log.
type freshSerials struct {
	after, latest int64
	// taken has a key for each of them. While they come in order of time, those of the latest time are enough.
	taken     map[uint64]struct{}
	unordered bool
}

// take reports whether an edge is the first with its key. Two that merely share a key are taken for alike.
func (s *freshSerials) take(p pairs.Pair, time int64) bool {
	known := len(s.taken)
	remember(&s.taken, uint64(p)*0x9e3779b97f4a7c15+uint64(time), struct{}{})
	return len(s.taken) > known
}

// moveTo gets ready for an edge at some time.
func (s *freshSerials) moveTo(time int64, log []layers.Change) {
	const few = 8 // clearing a map takes as long as it has ever been
	switch {
	case s.unordered || time == s.latest:
	case time < s.latest:
		s.unordered = true
		for i := range log {
			if c := &log[i]; c.Time > s.after {
				s.take(c.Pair, c.Time)
			}
		}
	case len(s.taken) <= few:
		s.latest = time
		clear(s.taken)
	default:
		s.latest, s.taken = time, nil
	}
}

func (t *Txn) newSerial(p pairs.Pair, time int64) int64 {
	if t.work.serials == nil {
		latest := t.edges.Bounds().Until
		t.work.serials = &freshSerials{after: latest, latest: latest}
	}
	if s := t.work.serials; time > s.after {
		s.moveTo(time, t.edges.Log.Changes)
		if s.take(p, time) {
			t.Serials = max(t.Serials, 2)
			return columns.FirstSerial(p)
		}
	}
	t.Serials++
	return t.Serials
}
