package store

import (
	"cmp"
	"encoding/binary"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// A consumer knows a log only by the names of its graph and its index, and its place there only by a number. If a
// later log of those names used the same numbers, the consumer would skip its first entries and never know. So the
// database remembers where each log has ended, even after its graph has gone.

// noteLogEnds adds to a commit the ends of the logs that it drops, unless they have given out no number.
func (s *Store) noteLogEnds(batch *pebble.Batch, changes graphStates) (err error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	for name, now := range changes {
		was := s.graphs[name]
		if was == nil {
			continue
		}
		for i := range was.record.Indexes {
			if x := &was.record.Indexes[i]; x.Log.Last > 0 && (now == nil || now.record.Index(x.Name) == nil) {
				err = cmp.Or(err, batch.Set(keyspace.LogEnd(name, x.Name), binary.AppendUvarint(nil, uint64(x.Log.Last)), nil))
			}
		}
	}
	return err
}

// BeginLog returns the record of an index's new log. If an earlier one had its names, it goes on after a gap.
func (t *Txn) BeginLog(name string, log index.Log) (catalog.LogRecord, error) {
	end, err := disk.Get(t.Base.reader, keyspace.LogEnd(t.Name, name))
	if end != nil {
		last, size := binary.Uvarint(end)
		if size != len(end) || size == 0 || last >= catalog.MaxSeq {
			return catalog.LogRecord{}, codec.Damaged("the end of the earlier log of index %q is malformed", name)
		}
		log.BreakAfter(int64(last))
	}
	return catalog.LogRecord{Stamp: catalog.NewStamp(), Log: log}, err
}
